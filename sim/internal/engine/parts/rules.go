package parts

import (
	"cmp"
	"math"
	"slices"

	"github.com/nines/nines/sim/internal/answer"
	"github.com/nines/nines/sim/internal/engine"
	"github.com/nines/nines/sim/internal/model"
	"github.com/nines/nines/sim/internal/run"
)

// rule combines parts. Each adds two terms, made from its values, and the whole follows from their sums.
type rule struct {
	terms func(values []float64) (a, b float64)
	// total also returns the error that the rule itself may bring, with either sign.
	total func(a, b float64) (value, bias float64)
}

// hazard returns −log of the chance that a part is not down, or has not gone down. It is finite, so that it has a slope.
func hazard(chance float64) float64 { return -math.Log1p(-min(chance, 1-0x1p-53)) }

// rule asks the parts for what the measure needs, and returns how to combine it.
func (w *whole) rule(m answer.Measure) (rule, error) {
	// Parts that are down more at some times than at others overlap more than their means say, by about so much.
	inStep := 0.0
	if m.IsMissionTotal() || m.IsLongRun() && slices.ContainsFunc(w.Spec.Types, func(t model.Type) bool { return t.Test.Hides() }) {
		inStep = 2
	}
	switch m.Name() {
	case answer.MTTF:
		return w.meanTime()
	case answer.MTBF: // a part's going down counts only while all others are up
		return rule{func(v []float64) (float64, float64) { return hazard(v[0]), 1 / v[1] / (1 - v[0]) },
			func(hazard, rate float64) (float64, float64) { return math.Exp(hazard) / rate, inStep * hazard / rate },
		}, cmp.Or(w.ask(answer.Unavailability, 0), w.ask(m, math.Inf(1)))
	case answer.Outages:
		return rule{func(v []float64) (float64, float64) { return hazard(v[0]), v[1] / (1 - v[0]) },
			func(hazard, outages float64) (float64, float64) {
				return outages * math.Exp(-hazard), inStep * hazard * outages
			},
		}, cmp.Or(w.ask(answer.Unavailability.Over(m.Time()), 0), w.ask(m, 0))
	}
	return rule{func(v []float64) (float64, float64) { return hazard(v[0]), 0 },
		func(hazard, _ float64) (float64, float64) { return -math.Expm1(-hazard), inStep * hazard * hazard }}, w.ask(m, 0)
}

// meanTime first takes the parts' failure rates to add up, which is right if their lifetimes are exponential.
// It then corrects for their slow start by the hazard at that time. That is right for a delay, but a part that is still
// wearing in by then can leave an error as large as the correction.
func (w *whole) meanTime() (rule, error) {
	if err := w.ask(answer.MTTF, math.Inf(1)); err != nil {
		return rule{}, err
	}
	rough, err := w.rough(rule{func(v []float64) (float64, float64) { return 1 / v[0], 0 },
		func(rate, _ float64) (float64, float64) { return 1 / rate, 0 }})
	if guess := rough.Value; err != nil || !(guess > 0) || math.IsInf(guess, 1) {
		return rule{}, cmp.Or(err, engine.ErrUnable)
	}
	return rule{func(v []float64) (float64, float64) { return 1 / v[0], hazard(v[1]) },
		func(rate, hazard float64) (float64, float64) {
			return rough.Value / hazard, rough.Value/hazard - 1/rate
		}}, w.ask(answer.Unreliability.Over(rough.Value), 0)
}

// combined is a figure, and apart from its errors that of the rule.
type combined struct {
	run.Figure
	misfit, misfitNoise float64
}

// combine applies a rule, given the figures of each simulation. Its slopes are taken by differences.
func (w *whole) combine(r rule, each [][]run.Figure) (f combined) {
	const step = 1e-6
	var a, b float64
	for _, part := range w.parts {
		for k, member := range part.member {
			if part.values[k] = each[member][0].Value; w.members[member].Targets[0].Probability {
				part.values[k] = min(part.values[k], 1)
			}
		}
		own, other := r.terms(part.values)
		a, b = a+float64(part.Copies)*own, b+float64(part.Copies)*other
	}
	f.Value, f.misfit = r.total(a, b)
	f.Scale = f.Value
	noise := 0.0 // in the rule's error
	for _, part := range w.parts {
		for k, value := range part.values {
			if member, simulated := part.member[k]; simulated {
				moved, copies := slices.Clone(part.values), float64(part.Copies)
				moved[k] *= 1 - step
				a0, b0 := r.terms(part.values)
				a1, b1 := r.terms(moved)
				shifted, bias := r.total(a+copies*(a1-a0), b+copies*(b1-b0))
				f.Absorb((f.Value-shifted)/(step*value), each[member][0])
				noise = math.Hypot(noise, (f.misfit-bias)/(step*value)*each[member][0].StdErr())
			}
		}
	}
	f.misfit, f.misfitNoise = math.Sqrt(max(0, f.misfit*f.misfit-noise*noise)), noise
	return f
}
