package widgets

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/go-echarts/go-echarts/v2/charts"

	"github.com/nines/nines/internal/echarts"
	"github.com/nines/nines/sim"
)

// Sweep shows curves from [sim.Sweep] or [sim.SweepFunc]: a measure against a parameter, with its confidence band.
// An axis is logarithmic if its values differ much in size.
func Sweep(curves ...sim.Curve) *Chart {
	c, how := sweepChart(curves)
	for i, name := range labels(each(curves, func(c sim.Curve) sim.Result { return item(c.Results, 0) })) {
		if len(curves) == 1 {
			name = ""
		}
		c.plotCurve(curves[i], i, name, how, "")
	}
	c.data.dropEmptyColumns()
	return c
}

// sweepChart returns the empty axes for some curves.
func sweepChart(curves []sim.Curve) (*Chart, style) {
	var all []sim.Result
	var values []float64
	for _, curve := range curves {
		all, values = append(all, curve.Results...), append(values, curve.Values...)
	}
	first, how := item(curves, 0), styleOf(all...)
	x, y := timeAxis(first.Parameter, first.Unit, values), how.axis(all)
	x.kind, y.title = spacing(values), cmp.Or(common(all, quantity), common(all, plainMeasure), "estimate")
	title := cmp.Or(common(all, measureName), common(all, plainMeasure), "Estimate") + " against " + first.Parameter
	c := newChart(title, phrase(" · ", common(all, modelName), common(all, confidence)), x, y,
		"curve", x.title, y.title, "low", "high", "one minus it", "method")
	c.warnOfUnits(each(curves, func(curve sim.Curve) string { return curve.Unit }))
	c.warnOfUnits(each(all, unitName))
	return c, how
}

// plotCurve draws the nth curve, and returns its series or nil.
func (c *Chart) plotCurve(curve sim.Curve, n int, name string, how style, drawing Style) *charts.SingleSeries {
	if len(curve.Values) != len(curve.Results) {
		c.err = fmt.Errorf("the curve over %s has %d values but %d results", curve.Parameter, len(curve.Values), len(curve.Results))
		return nil
	}
	s, order := Series{Name: name, Style: drawing}, ascending(curve.Values)
	for _, j := range order {
		r := curve.Results[j]
		if v := how.drawn(r); r.Stopped == sim.StopSolved {
			s.append(curve.Values[j], v.Estimate, math.NaN(), math.NaN())
		} else {
			s.append(curve.Values[j], v.Estimate, v.Low, v.High)
		}
		c.warn(phrase(", ", name, curve.Parameter+" = "+setting(curve.Values[j], curve.Unit)), r)
	}
	added := len(c.line.MultiSeries)
	c.plot(s, n, func(j int) float64 {
		r := curve.Results[order[j]]
		return c.row(name, s.X[j], r.Estimate, r.Low, r.High, complementCell(r), r.Method)
	})
	return &c.line.MultiSeries[added]
}

// complementCell keeps the digits of an availability or a reliability in the CSV.
func complementCell(r sim.Result) any {
	if !isComplement(r.Measure.Name()) {
		return nil
	}
	return failing(r).Estimate
}

// plainMeasure leaves out a mission time, which may be what is swept.
func plainMeasure(r sim.Result) string { return r.Measure.Name() }

// spacing is logarithmic for values of very different sizes, unless they come in even steps.
func spacing(values []float64) string {
	sorted := slices.Compact(slices.Sorted(slices.Values(values)))
	if n := len(sorted); n < 2 || sorted[0] <= 0 || n > 2 && sorted[(n-1)/2] > 0.3*sorted[n-1] {
		return echarts.Linear
	}
	return suitedKind(values)
}

// ascending returns the indices of values, smallest value first.
func ascending(values []float64) []int {
	order := make([]int, len(values))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(values[a], values[b]) })
	return order
}
