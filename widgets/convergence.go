package widgets

import (
	"cmp"
	"slices"

	"github.com/nines/nines/internal/echarts"
	"github.com/nines/nines/sim"
)

// tracePoints is as many as a band needs to look smooth. More would only swell the notebook.
const tracePoints = 60

// Convergence shows each result's estimate and confidence band as its work grows. Results are told
// apart by their Name, or else by their method. Add the exact value with [Chart.Mark].
func Convergence(results ...sim.Result) *Chart {
	measured := cmp.Or(common(results, quantity), "estimate")
	work, workOf := "simulated events", func(p sim.Point) int64 { return p.Events }
	if !slices.ContainsFunc(results, func(r sim.Result) bool { return r.Events > 0 }) {
		work, workOf = "replications", func(p sim.Point) int64 { return p.Replications }
	}
	c := newChart("Convergence of the estimate", phrase(" · ", common(results, modelName), common(results, confidence)),
		axis{title: work, kind: echarts.Log}, axis{title: measured, kind: suitedKind(each(results, estimateOf))},
		"run", "events", "replications", measured, "low", "high")
	c.digest = resultsTable(results)
	c.warnOfUnits(each(results, unitName))
	// The scale is set by the later bands. With several runs the worst sets it, so it looks back less far.
	lookBack := int64(100)
	if len(results) > 1 {
		lookBack = 20
	}
	var solved []int
	names := labels(results)
	for i, r := range results {
		c.warn(names[i], r)
		if r.Stopped == sim.StopSolved {
			solved = append(solved, i)
			continue
		}
		c.needed = append(c.needed, r.Low, r.High)
		trace := traceOf(r)
		// The very first estimates are mostly off the scale, and their bands would cover the chart.
		end := workOf(item(trace, max(len(trace)-1, 0)))
		trace = thin(slices.DeleteFunc(trace, func(p sim.Point) bool { return workOf(p) < end/(40*lookBack) }), tracePoints)
		s := Series{Name: names[i]}
		for _, p := range trace {
			s.append(float64(workOf(p)), p.Estimate, p.Low, p.High)
			if workOf(p) >= end/lookBack {
				c.focus = append(c.focus, p.Estimate, p.Low, p.High)
				if len(results) == 1 && p.High < 2*r.Estimate { // keeps the answer in the middle
					c.focus = append(c.focus, 2*r.Estimate-p.Low, 2*r.Estimate-p.High)
				}
			}
		}
		c.plot(s, i, func(j int) float64 {
			p := trace[j]
			return c.row(names[i], p.Events, p.Replications, p.Estimate, p.Low, p.High)
		})
	}
	c.loose = len(c.line.MultiSeries)
	for _, i := range solved {
		c.Mark(names[i], results[i].Estimate)
		c.row(names[i], nil, nil, results[i].Estimate, results[i].Low, results[i].High)
	}
	if len(solved) == len(results) && len(solved) > 0 {
		c.Note("The model was solved, not simulated, so there is no convergence to show. Name a method, such as sim.BFB{}, to simulate it.")
	}
	return c
}

func estimateOf(r sim.Result) float64 { return r.Estimate }

// traceOf returns a trace that ends at the result itself.
func traceOf(r sim.Result) []sim.Point {
	trace := slices.Clone(r.Trace)
	last := sim.Point{Replications: r.Replications, Events: r.Events, Estimate: r.Estimate, Low: r.Low, High: r.High}
	if n := len(trace); r.Replications > 0 && (n == 0 || trace[n-1].Replications < r.Replications) {
		trace = append(trace, last)
	}
	return trace
}
