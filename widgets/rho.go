package widgets

import (
	"fmt"
	"math"
	"slices"

	"github.com/go-echarts/go-echarts/v2/opts"
	"github.com/go-echarts/go-echarts/v2/types"

	"github.com/nines/nines/internal/echarts"
	"github.com/nines/nines/internal/format"
	"github.com/nines/nines/sim"
)

// VarianceVsRho shows the result of [sim.StudyRho]. It plots the variance of one replication, over the squared
// mean, against the biasing probability ρ: the simulated points, the exact curve, where the variance is infinite,
// and the best ρ. A slider moves through the study's values of ε.
func VarianceVsRho(study sim.RhoStudy) *Chart {
	var all []sim.Result
	var rhos []float64
	for _, curve := range study {
		all, rhos = append(all, curve.Simulated.Results...), append(rhos, curve.Simulated.Values...)
	}
	x := axis{title: "ρ, the biased probability of a failure"}
	if slices.ContainsFunc(rhos, func(rho float64) bool { return rho < 0.01 || rho > 0.99 }) {
		x.kind = echarts.Logit
	}
	c := newChart("Variance against ρ", phrase(" · ", common(all, modelName), common(all, measureName), common(all, methodName), common(all, estimatorName)),
		x, axis{title: "relative variance of one replication", kind: echarts.Log}, "ε", "ρ", "source", "relative variance", "estimate", "note")
	if len(study) > 1 {
		c.slider = &echarts.Slider{Name: "ε", Stops: each(study, func(c sim.RhoCurve) string { return format.Number(c.Epsilon, 4) })}
	}
	exact := make([][]opts.LineData, len(study))
	for stop, curve := range study {
		if len(curve.Rhos) != len(curve.Exact) || len(curve.Simulated.Values) != len(curve.Simulated.Results) {
			c.err = fmt.Errorf("the study at ε = %g has values of ρ without results", curve.Epsilon)
			return c
		}
		for i, m := range curve.Exact {
			row := c.row(curve.Epsilon, curve.Rhos[i], "exact", m.RelVariance, nil, nil)
			if m.RelVariance < infinity { // the shading tells of the rest
				exact[stop] = append(exact[stop], point(curve.Rhos[i], m.RelVariance, row))
			}
		}
		if len(study) > 1 && exact[stop] != nil {
			ghost := c.add(types.ChartLine, "exact, other ε", grey, each(exact[stop], withoutRow)...)
			ghost.ShowSymbol, ghost.LineStyle = opts.Bool(false), &opts.LineStyle{Width: 1}
		}
	}
	for stop, curve := range study {
		first := len(c.line.MultiSeries)
		c.drawRhoCurve(curve, exact[stop])
		c.focus = append(c.focus, rhoFocus(curve)...)
		for i := first; i < len(c.line.MultiSeries); i++ {
			c.line.MultiSeries[i].Id = fmt.Sprintf("%d:%d", stop, i)
		}
	}
	c.loose = len(c.line.MultiSeries)
	if slices.ContainsFunc(study, func(c sim.RhoCurve) bool { return c.FiniteFrom > 0 || c.FiniteTo < 1 && c.Exact != nil }) {
		c.Note("In the shaded region the true variance is infinite. A run there still reports a finite one, and an interval that cannot be trusted.")
	}
	c.data.dropEmptyColumns()
	return c
}

func withoutRow(p opts.LineData) opts.LineData { return opts.LineData{Value: p.Value.([]any)[:2]} }

func (c *Chart) drawRhoCurve(curve sim.RhoCurve, exact []opts.LineData) {
	if exact != nil {
		c.add(types.ChartLine, "exact", blue, exact...).ShowSymbol = opts.Bool(false)
	}
	points := map[bool][]opts.LineData{}
	best := math.NaN()
	for i, r := range curve.Simulated.Results {
		rho, variance, doubtful := curve.Simulated.Values[i], relVarianceOf(r), len(r.Warnings) > 0
		note := item(r.Warnings, 0)
		points[doubtful] = append(points[doubtful], point(rho, variance, c.row(curve.Epsilon, rho, "simulated", variance, r.Estimate, note)))
		if rho == curve.Best {
			best = variance
		}
	}
	if points[false] != nil {
		c.add(types.ChartScatter, "simulated", vermilion, points[false]...)
	}
	if points[true] != nil {
		c.add(types.ChartScatter, "simulated, with a warning", vermilion, points[true]...).Symbol = "emptyCircle"
	}
	if curve.Exact != nil {
		var shade []opts.LineData
		if curve.FiniteFrom > 0 {
			shade = append(shade, point(-infinity, -infinity, curve.FiniteFrom, infinity))
		}
		if curve.FiniteTo < 1 {
			shade = append(shade, point(curve.FiniteTo, -infinity, infinity, infinity))
		}
		if exact == nil {
			shade = []opts.LineData{point(-infinity, -infinity, infinity, infinity)}
		}
		if shade != nil {
			c.mark(echarts.Box, "infinite variance", orange, shade...).ItemStyle.Opacity = opts.Float(0.2)
		}
		if i := slices.Index(curve.Rhos, curve.Best); i >= 0 {
			best = curve.Exact[i].RelVariance
		}
	}
	if curve.Best > 0 {
		label := "best ρ = "
		if tried := curve.Simulated.Values; len(tried) > 0 && (curve.Exact == nil || curve.Best <= slices.Min(tried) || curve.Best >= slices.Max(tried)) {
			label = "best tried: "
		}
		c.MarkX(label+nearOne(curve.Best, 3), curve.Best)
		s := c.add(types.ChartScatter, "", echarts.Ink, point(curve.Best, best))
		s.Symbol, s.SymbolSize = "diamond", 11
	}
}

// rhoFocus returns the variances that the axis should cover. It leaves out the exact curve's pole and
// any dip to zero variance, and the runs that are wrong by many powers of ten.
func rhoFocus(curve sim.RhoCurve) []float64 {
	focus := each(curve.Simulated.Results, relVarianceOf)
	least, low, high := infinity, infinity, 0.0
	for i, m := range curve.Exact {
		least = min(least, m.RelVariance)
		if m.RelVariance < infinity && slices.Contains(curve.Simulated.Values, curve.Rhos[i]) {
			low, high = min(low, m.RelVariance), max(high, m.RelVariance)
		}
	}
	if high == 0 {
		return append(focus, least)
	}
	low = max(least, low/1000)
	return append(each(focus, func(v float64) float64 { return min(max(v, low/10), 1000*high) }), low, high, 30*low)
}

// nearOne writes a probability with more digits if it is close to 1: 0.99987 is not 1.
func nearOne(p float64, digits int) string {
	for gap := 1 - p; gap > 1e-12 && gap < 0.01; gap *= 10 {
		digits++
	}
	return format.Number(p, digits)
}
