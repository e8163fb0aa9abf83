package widgets

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/go-echarts/go-echarts/v2/opts"

	"github.com/nines/nines/internal/echarts"
	"github.com/nines/nines/internal/format"
	"github.com/nines/nines/sim"
)

var timelineTitles = map[sim.Measure][2]string{
	"reliability": {"Reliability over time", "chance of no outage so far"}, "unreliability": {"Unreliability over time", "chance of an outage so far"},
	"availability": {"Availability over time", "chance of being up"}, "unavailability": {"Unavailability over time", "chance of being down"},
}

// OverTime shows curves of one measure from [sim.OverTime], each with its band if it was simulated. They are told
// apart by their Name, and drawn in the first one's unit of time. The vertical axis is logarithmic if their
// chances of failing differ much in size.
func OverTime(curves ...sim.Timeline) *Chart {
	first := item(curves, 0)
	how, titles := style{factor: 1, complement: isComplement(string(first.Measure))}, timelineTitles[first.Measure]
	names := unique(each(curves, func(t sim.Timeline) string { return cmp.Or(t.Name, "design") }))
	var lines []Series
	var peaks []float64
	end, level, subtitle := 0.0, "", ""
	for i, curve := range curves {
		s := timelineSeries(curve, format.Factor(curve.Unit, first.Unit), how)
		if len(curves) > 1 {
			s.Name = names[i]
		} else {
			subtitle = curve.Name
		}
		if len(s.Low) > 0 && curve.Level > 0 {
			level = "bands at " + format.Percent(curve.Level, 6) + " confidence"
		}
		lines, peaks, end = append(lines, s), append(peaks, slices.Max(append(slices.Clone(s.Y), 0))), max(end, item(s.X, max(len(s.X)-1, 0)))
	}
	unit, factor := format.SensibleUnit(end, first.Unit)
	x := axis{title: withUnit("time", first.Unit), shownTitle: withUnit("time", unit), display: echarts.Display{Factor: factor}}
	y := axis{title: titles[1], kind: suitedKind(peaks), display: echarts.Display{Complement: how.complement}, say: how.say}
	c := newChart(titles[0], phrase(" · ", subtitle, level), x, y, "design", x.title, cmp.Or(string(first.Measure), "estimate"), "low", "high", "one minus it")
	c.xAxis().Min, c.xAxis().Max, c.yAxis().Min = 0, echarts.Value(end), 0
	if y.kind == echarts.Log { // every curve starts from zero, so the axis must stop somewhere
		c.yAxis().Min = slices.Min(slices.DeleteFunc(peaks, func(peak float64) bool { return !(peak > 0) })) / 100
	}
	for i, curve := range curves {
		if curve.Measure != first.Measure {
			c.err = fmt.Errorf("one chart cannot hold both %s and %s", first.Measure, curve.Measure)
		}
		s, added := lines[i], len(c.line.MultiSeries)
		c.warn(s.Name, sim.Result{Warnings: curve.Warnings})
		for j := 0; y.kind == echarts.Log && j < len(s.Y); j++ { // run off the edge, and leave no triangle
			s.Y[j] = max(s.Y[j], math.SmallestNonzeroFloat64)
		}
		c.plot(s, 0, func(j int) float64 {
			p := curve.Points[j]
			return c.row(s.Name, s.X[j], p.Estimate, p.Low, p.High, complementCell(resultAt(curve, p)))
		})
		line := &c.line.MultiSeries[added]
		line.ShowSymbol, line.LineStyle = opts.Bool(false), &opts.LineStyle{Type: [...]string{"solid", "dashed"}[i/len(palette)%2]}
	}
	c.data.dropEmptyColumns()
	return c
}

func resultAt(curve sim.Timeline, p sim.TimePoint) sim.Result {
	return sim.Result{Measure: curve.Measure, Estimate: p.Estimate, Low: p.Low, High: p.High, Complement: p.Complement}
}

// timelineSeries has no band if that would be too thin to see.
func timelineSeries(curve sim.Timeline, timeFactor float64, how style) (s Series) {
	peak, widest := 0.0, 0.0
	for _, p := range curve.Points {
		v := how.drawn(resultAt(curve, p))
		s.append(p.Time*timeFactor, v.Estimate, v.Low, v.High)
		peak, widest = max(peak, v.Estimate), max(widest, v.High-v.Low)
	}
	if widest <= 1e-4*peak {
		s.Low, s.High = nil, nil
	}
	return s
}
