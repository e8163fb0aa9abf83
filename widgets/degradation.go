package widgets

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/go-echarts/go-echarts/v2/opts"
	"github.com/go-echarts/go-echarts/v2/types"

	"github.com/nines/nines/internal/echarts"
	"github.com/nines/nines/sim/degradation"
)

// DegradationPath shows one history of a degradation process, from [degradation.SamplePath]: its stage against time.
func DegradationPath(p degradation.Path) *Chart {
	var stages []string
	for stage := range p.K + 1 {
		names := map[int]string{p.L: "L = ", p.M: "M = ", p.K: "K = "}
		stages = append(stages, names[stage]+strconv.Itoa(stage))
	}
	time := withUnit("time", p.TimeUnit)
	c := newChart("A path of the degradation process", p.Name, axis{title: time},
		axis{title: "stage", kind: echarts.Category, categories: append(stages, "failed")}, "stage", "phase", "start", "end")
	c.line.Trigger, c.xAxis().Min = "item", 0

	phases := []struct {
		name, colour string
		stays        []opts.LineData
	}{{name: "wearing", colour: blue}, {name: "open to a shock", colour: orange},
		{name: "maintenance", colour: green}, {name: "repair after failure", colour: vermilion}}
	var jumps []opts.LineData
	previous := 0.0
	for _, step := range p.Steps {
		level, phase := float64(step.Stage), &phases[0]
		switch {
		case step.Stage == degradation.Failed:
			level, phase = float64(p.K+1), &phases[3]
		case step.Stage == p.K:
			phase = &phases[2]
		case step.Stage >= p.M:
			phase = &phases[1]
		}
		stage := any(step.Stage)
		if step.Stage == degradation.Failed {
			stage = "failed"
		}
		// A stay that takes no time must still show.
		end := max(step.End, step.Start+p.Steps[len(p.Steps)-1].End/400)
		phase.stays = append(phase.stays, point(step.Start, level, end, level, c.row(stage, phase.name, step.Start, step.End)))
		jumps, previous = append(jumps, point(step.Start, previous, step.Start, level)), level
	}
	c.mark(echarts.Segment, "", grey, jumps...)
	for _, phase := range phases {
		c.mark(echarts.Segment, phase.name, phase.colour, phase.stays...).LineStyle = &opts.LineStyle{Width: 5}
	}
	return c
}

// SplittingTree shows a path of [degradation.SamplePath] from stage M on, split into copies at each stage.
// A copy fails if its shock comes before it reaches stage K.
func SplittingTree(p degradation.Path) *Chart {
	// Leaves take the rows 1, 2, 3 and so on, and a branch stands midway between its outermost children.
	y, first, last := make([]float64, len(p.Tree)), map[int]float64{}, map[int]float64{}
	leaves, failed := 0, 0
	for i, b := range p.Tree {
		if b.Stage == p.K-1 {
			leaves++
			y[i] = float64(leaves)
		}
		if b.Failed {
			failed++
		}
	}
	for i, b := range slices.Backward(p.Tree) {
		if b.Stage != p.K-1 {
			y[i] = (first[i] + last[i]) / 2
		}
		first[b.Parent], last[b.Parent] = y[i], max(last[b.Parent], y[i])
	}

	c := newChart("A splitting tree", phrase(" · ", p.Name, fmt.Sprintf("%d of %d copies fail", failed, leaves)),
		axis{title: withUnit("time since reaching stage M", p.TimeUnit)}, axis{title: "copy"}, "branch", "parent", "stage", "start", "end", "shock", "outcome")
	c.line.Trigger = "item"
	c.yAxis().Inverse, c.yAxis().SplitLine = opts.Bool(true), &opts.SplitLine{Show: opts.Bool(false)}
	c.yAxis().Min, c.yAxis().Max = 0.1, max(float64(leaves), 4)+0.9 // wide enough for whole ticks
	c.setHeight(min(max(150+20*leaves, 340), 700))
	byStage := map[int][]opts.LineData{}
	var forks, leads, shocks, survivors []opts.LineData
	for i, b := range p.Tree {
		cells := []any{i, b.Parent, b.Stage, b.Start, b.End, nil, nil}
		if b.Stage == p.K-1 {
			cells[5], cells[6] = b.Shock, either(b.Failed, "fails", "reaches maintenance")
		}
		row := c.row(cells...)
		byStage[b.Stage] = append(byStage[b.Stage], point(b.Start, y[i], b.End, y[i], row))
		if y[i] == first[b.Parent] {
			forks = append(forks, point(b.Start, y[i], b.Start, last[b.Parent]))
		}
		if b.Failed {
			shocks = append(shocks, point(b.Shock, y[i], row))
			leads = append(leads, point(min(b.Shock, b.Start), y[i], b.Start, y[i])) // from a shock in an earlier stage
		} else if b.Stage == p.K-1 {
			survivors = append(survivors, point(b.End, y[i], row))
		}
	}
	c.mark(echarts.Segment, "", grey, forks...)
	c.mark(echarts.Segment, "", vermilion, leads...).LineStyle = dashed()
	colours := []string{blue, orange, purple, sky}
	for stage := p.M; stage < p.K; stage++ {
		c.mark(echarts.Segment, fmt.Sprint("stage ", stage), colours[(stage-p.M)%len(colours)], byStage[stage]...).LineStyle = &opts.LineStyle{Width: 2}
	}
	c.add(types.ChartScatter, "reaches maintenance", green, survivors...)
	s := c.add(types.ChartScatter, "shock comes first: failure", vermilion, shocks...)
	s.Symbol, s.SymbolSize = "diamond", 11
	return c
}
