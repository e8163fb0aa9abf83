package degradation

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/nines/nines/internal/input"
	"github.com/nines/nines/sim"
)

// Reliability returns the asymptotic reliability function exp(−t/MTTF) at each of times, from
// one estimate of the MTTF, to which the options apply. It is the probability of no failure by
// time t in the limit of rare failures. A result warns where that limit is far off.
func Reliability(ctx context.Context, p Process, times []float64, method Method, options ...sim.Option) (sim.Curve, error) {
	life, err := estimateLife(ctx, p, times, method, options)
	if life.Replications == 0 {
		return sim.Curve{}, err
	}
	curve := sim.Curve{Parameter: "time", Unit: life.Unit, Values: slices.Clone(times)}
	for _, t := range times {
		r := life.at(t, life.Estimate, func(x float64) float64 { return math.Exp(-x) })
		r.Measure = "reliability"
		curve.Results = append(curve.Results, r)
	}
	return curve, err
}

func unreliability(ctx context.Context, p Process, t float64, method Method, options []sim.Option) (sim.Result, error) {
	life, err := estimateLife(ctx, p, []float64{t}, method, options)
	if life.Replications == 0 {
		return sim.Result{}, err
	}
	r := life.at(t, min(t, life.Estimate), func(x float64) float64 { return -math.Expm1(-x) })
	r.Measure = sim.Unreliability(t)
	return r, err
}

// life is an MTTF, with what shows how nearly exponential the time to failure is.
type life struct {
	sim.Result
	probability float64
	// delay is the mean time from new to stage M, plus that from there to a shock that strikes.
	delay float64
}

func estimateLife(ctx context.Context, p Process, times []float64, method Method, options []sim.Option) (life, error) {
	if len(times) == 0 {
		return life{}, input.Errorf("the reliability function needs at least one time")
	}
	for _, t := range times {
		if !(t >= 0) || math.IsInf(t, 0) {
			return life{}, input.Errorf("time %v must be finite and not negative", t)
		}
	}
	r, means, err := run(ctx, p, sim.MTTF, method, options)
	if means == nil || means[0] == 0 {
		return life{Result: r}, err
	}
	return life{r, means[0], means[2] / means[0]}, err
}

// at maps the MTTF to law(t/MTTF), where law is exp(−x) or its complement.
// It warns unless the delay is short beside the given time scale.
func (l life) at(t, scale float64, law func(x float64) float64) sim.Result {
	value := func(mttf float64) float64 {
		if t == 0 {
			return law(0)
		}
		return law(t / max(mttf, 0))
	}
	interval := func(low, high float64) (float64, float64) {
		return min(value(low), value(high)), max(value(low), value(high))
	}
	r := l.Result
	r.Unit = ""
	r.Summary += " The time to failure is taken as exponential."
	r.Estimate = value(l.Estimate)
	r.Low, r.High = interval(l.Low, l.High)
	r.StdErr, r.Variance, r.RelVariance = 0, 0, 0
	// By the delta method, a relative change in the MTTF moves the value by x·exp(−x) times as much.
	if x := t / l.Estimate; x > 0 && r.Estimate > 0 {
		slope := x * math.Exp(-x)
		r.StdErr = slope * l.StdErr / l.Estimate
		r.RelVariance = l.RelVariance * (slope / r.Estimate) * (slope / r.Estimate)
		r.Variance = r.RelVariance * r.Estimate * r.Estimate
	} else if t > 0 && math.IsInf(l.Estimate, 1) {
		r.StdErr, r.Variance, r.RelVariance = l.StdErr, l.Variance, l.RelVariance
	}
	r.Trace = slices.Clone(l.Trace)
	for i := range r.Trace {
		point := &r.Trace[i]
		point.Estimate = value(point.Estimate)
		point.Low, point.High = interval(point.Low, point.High)
	}
	const tolerated = 0.05
	r.Warnings = slices.Clone(l.Warnings)
	switch {
	case t == 0:
	case l.probability > tolerated:
		r.Warnings = append(r.Warnings, fmt.Sprintf("The exponential law holds for rare failures, but a cycle fails with probability %.2g. "+
			"The interval leaves out that error.", l.probability))
	case l.delay > tolerated*scale:
		r.Warnings = append(r.Warnings, fmt.Sprintf("The exponential law holds over times far longer than the %.3g %s that a failure takes to develop. "+
			"The interval leaves out that error.", l.delay, l.Unit))
	}
	return r
}
