package widgets

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/go-echarts/go-echarts/v2/opts"
	"github.com/go-echarts/go-echarts/v2/types"

	"github.com/nines/nines/internal/echarts"
	"github.com/nines/nines/internal/format"
	"github.com/nines/nines/internal/outcome"
	"github.com/nines/nines/sim"
)

// mostBars is as many as fit a screen.
const mostBars = 20

// bar is one row of a chart that ranks things.
type bar struct {
	name, group string
	interval
	// cells go into the chart's data.
	cells []any
}

// ranking draws the largest bars, from the top down. Colours go to the groups in the order of their names.
func ranking(title string, r sim.Result, most int, xTitle, rowTitle string, bars []bar, say func(v interval, largest float64) string, columns ...string) *Chart {
	slices.SortStableFunc(bars, func(a, b bar) int { return cmp.Compare(math.Abs(b.value), math.Abs(a.value)) })
	shown := bars[:min(most, len(bars))]
	subtitle := phrase(" · ", r.Name, missionName(r)+" "+spoken(r), confidence(r))
	c := newRowChart(title, subtitle, axis{title: xTitle}, rowTitle, each(shown, func(b bar) string { return b.name }), columns...)
	c.warn("", r)
	boxes := map[string][]opts.LineData{}
	var centres, whiskers []opts.LineData
	for i, b := range bars {
		y, row := float64(i), c.row(b.cells...)
		if i < len(shown) {
			boxes[b.group] = append(boxes[b.group], point(0, y-0.34, b.value, y+0.34))
			centres = append(centres, point(b.value, y, row))
			whiskers = append(whiskers, point(b.low, y, b.high, y))
		}
	}
	for _, group := range slices.Compact(slices.Sorted(slices.Values(each(shown, func(b bar) string { return b.group })))) {
		c.mark(echarts.Box, group, "", boxes[group]...).ItemStyle.Opacity = opts.Float(0.8)
	}
	c.add(types.ChartScatter, "", echarts.Ink, centres...).Symbol = "none" // for the tooltips
	c.mark(echarts.Segment, "", grey, point(0, -infinity, 0, infinity))
	if r.Stopped != sim.StopSolved {
		c.mark(echarts.Whisker, "", echarts.Ink, whiskers...)
	}
	c.margin(each(shown, func(b bar) string {
		b.solved = r.Stopped == sim.StopSolved
		return say(b.shown(), math.Abs(shown[0].value))
	}))
	if len(shown) < len(bars) {
		c.Note(fmt.Sprintf("These are the largest %d of %d. The CSV has them all.", len(shown), len(bars)))
	}
	return c
}

// margin writes a text to the right of each row.
func (c *Chart) margin(texts []string) {
	var points []opts.LineData
	for i, text := range texts {
		points = append(points, named(text, point(infinity, float64(i), infinity, float64(i))))
	}
	c.mark(echarts.Text, "", echarts.Ink, points...)
}

func sayElasticity(v interval, largest float64) string {
	if max(-v.low, v.high) < largest/1e4 {
		return "≈ 0"
	}
	return format.NotationFor(largest, largest/100).Interval(v.value, v.low, v.high, 3)
}

// sayShare takes a percentage.
func sayShare(v interval, _ float64) string {
	if v.high < 0.01 && (v.value > 0 || v.solved) || v.high-v.low < 1e-4*v.value {
		return percentage(v.value / 100)
	}
	return format.Plain.Interval(v.value, v.low, v.high, 3) + "%"
}

// Sensitivities shows the result of [sim.Sensitivities] as a tornado of elasticities with their error bars. An elasticity
// is the percentage by which the measure changes when a rate rises by 1%, so the rate to improve first is on top.
func Sensitivities(s sim.Sensitivity) *Chart { return tornado(s, mostBars) }

func tornado(s sim.Sensitivity, most int) *Chart {
	what := "rate"
	if s.Result.System != nil && slices.ContainsFunc(s.Derivatives, func(d sim.Derivative) bool { return !strings.HasSuffix(d.Parameter, "_rate") }) {
		what = "parameter"
	}
	bars := each(s.Derivatives, func(d sim.Derivative) bar {
		b := bar{name: d.Parameter, group: "other " + what + "s", interval: interval{value: d.Elasticity, low: d.ElasticityLow, high: d.ElasticityHigh}}
		if s.Result.System != nil && !strings.Contains(b.name, ".") { // one of the library's own names, such as test_interval
			b.name = strings.ReplaceAll(b.name, "_", " ")
		}
		for _, kind := range []string{"failure", "repair"} {
			if component, ok := strings.CutSuffix(d.Parameter, "."+kind+"_rate"); ok {
				b.name, b.group = component+" "+kind, kind+" rates"
			}
		}
		b.cells = []any{d.Parameter, d.Value, b.interval, d}
		return b
	})
	measure := s.Result.Measure.Title()
	if measure != strings.ToUpper(measure) {
		measure = strings.ToLower(measure[:1]) + measure[1:]
	}
	return ranking("Sensitivity of "+measure+" to each "+what, s.Result, most, "elasticity (% change in "+measure+" for a 1% rise in the "+what+")",
		what, bars, sayElasticity, what, "value", "elasticity", "derivative")
}

// Causes ranks the components by their share: of first outages for the result of [sim.Causes], and of the downtime
// for that of [sim.DowntimeCauses].
func Causes(b sim.Breakdown) *Chart { return causes(b, mostBars) }

func causes(b sim.Breakdown, most int) *Chart {
	bars := each(b.Causes, func(c sim.Cause) bar {
		percent := interval{value: 100 * c.Share, low: 100 * c.Low, high: 100 * c.High}
		return bar{name: c.Component, interval: percent,
			cells: []any{c.Component, interval{value: c.Share, low: c.Low, high: c.High}}}
	})
	title, whole := "What takes the system down", "system failures"
	if b.Result.Measure == sim.Unavailability {
		title, whole = "What keeps the system down", "downtime"
	}
	part := partOf(b.Result.System)
	c := ranking(title, b.Result, most, "share of "+whole+" (%)", part, bars, sayShare, part, "share")
	switch {
	case strings.HasSuffix(b.Result.Summary, outcome.BySavings): // a dynamic tree's shares have another meaning
		c.Note(strings.TrimSpace(outcome.BySavings))
	case b.Result.Measure == sim.Unavailability:
		c.Note(fmt.Sprintf("The %[1]ss of a cut set share its outage equally, and a failed %[1]s that is in none gets nothing (the Shapley value).", unitOf(b.Result.System)))
	case part != "event" || repairsAny(*b.Result.System):
		c.Note("This counts outages, however short. A part that fails seldom but is slow to repair may cause more of the downtime.")
	}
	c.xAxis().Min = 0
	return c
}

// Designs shows the result of [sim.Compare]: each design's estimate with its interval.
// For that of [sim.CompareAll] it draws the first measure only, where [Show] draws them all.
func Designs(designs sim.Comparison) *Chart {
	if groups := byMeasure(designs); len(groups) > 1 && len(groups[0]) > 1 {
		designs = groups[0]
	}
	names, how := labels(designs), styleOf(designs...)
	if len(designs) == 1 {
		names[0] = cmp.Or(designs[0].Name, names[0])
	}
	x := how.axis(designs)
	c := newRowChart(cmp.Or(common(designs, measureName), "Estimate")+" by design", common(designs, confidence), x, "design", names, "design", x.title, "one minus it", "method")
	c.yAxis().SplitLine = nil
	c.warnOfUnits(each(designs, unitName))
	var points, whiskers []opts.LineData
	var texts []string
	for i, r := range designs {
		y, v := float64(i), how.drawn(r)
		points = append(points, point(v.Estimate, y, c.row(names[i], intervalOf(r), complementCell(r), r.Method)))
		if r.Stopped != sim.StopSolved {
			whiskers = append(whiskers, point(v.Low, y, v.High, y))
		}
		texts = append(texts, how.number(r))
		c.warn(names[i], r)
	}
	c.data.dropEmptyColumns()
	c.add(types.ChartScatter, "", "", points...).SymbolSize = 11
	c.mark(echarts.Whisker, "", "", whiskers...)
	c.margin(texts)
	return c
}

// Efficiency compares methods by work-normalised relative variance: the square of the relative
// standard error, times the seconds that the run took. It does not depend on the budget, and it is
// in proportion to the time that a method needs for any given precision.
func Efficiency(results ...sim.Result) *Chart {
	names := labels(results)
	costs := each(results, func(r sim.Result) float64 {
		if r.Stopped == sim.StopSolved {
			return 0
		}
		relative := r.StdErr / r.Estimate
		if !echarts.Finite(relative) || math.IsInf(r.Diagnostics.ExactRelVariance, 1) {
			return infinity
		}
		return relative * relative * r.Seconds
	})
	order := ascending(costs)
	c := newRowChart("Cost of each method for the same precision", phrase(" · ", common(results, modelName), common(results, measureName), "shorter is better"),
		axis{title: "work-normalised relative variance (seconds)", kind: echarts.Log}, "method", each(order, func(i int) string { return names[i] }),
		"method", "work-normalised relative variance", "estimate", "relative variance of a replication", "seconds")
	var boxes, ends []opts.LineData
	var texts []string
	best := 0.0
	for place, i := range order {
		r, y, cost := results[i], float64(place), costs[i]
		boxes = append(boxes, point(0, y-0.34, cost, y+0.34))
		ends = append(ends, point(cost, y, c.row(names[i], cost, intervalOf(r), r.RelVariance, r.Seconds)))
		text := format.Readable(cost, 2)
		switch {
		case r.Stopped == sim.StopSolved:
			text = "solved in " + format.Seconds(r.Seconds)
		case cost < infinity && best > 0:
			text += " (" + format.Readable(cost/best, 2) + "×)"
		case cost < infinity:
			best = cost
		}
		if len(r.Warnings) > 0 {
			text += " (doubtful)"
		}
		texts = append(texts, text)
		c.warn(names[i], r)
	}
	if best > 0 {
		c.xAxis().Min = best / 10
		if slices.Contains(costs, infinity) { // leave room for infinity to look longer
			c.xAxis().Max = 10 * slices.Max(slices.DeleteFunc(slices.Clone(costs), func(x float64) bool { return x == infinity }))
		}
	}
	c.mark(echarts.Box, "", "", boxes...).ItemStyle.Opacity = opts.Float(0.8)
	c.add(types.ChartScatter, "", echarts.Ink, ends...).Symbol = "none"
	c.margin(texts)
	return c
}
