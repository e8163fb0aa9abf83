package degradation

import (
	"math"
	"slices"

	"github.com/nines/nines/internal/input"
	"github.com/nines/nines/sim"
)

// The mean lengths of a cycle, from one arrival at stage M to the next, for [Estimate].
const (
	// CycleLength is the mean over all cycles, the paper's E[Y].
	CycleLength sim.Measure = "cycle-length"
	// CycleWithFailure is the mean over cycles that fail, repair included: E[Y_F].
	CycleWithFailure sim.Measure = "cycle-with-failure"
	// CycleWithoutFailure is the mean over cycles that end in maintenance: E[Y_NF].
	CycleWithoutFailure sim.Measure = "cycle-without-failure"
)

// formula writes a measure in terms of the means of a replication's outputs.
type formula struct {
	outputs int
	// fill puts the rare quantity first, since the diagnostics look at that one.
	fill func(w *walker, t tally, out []float64)
	// combine is nil if the measure is the first mean.
	combine func(means []float64) float64
	// needs lists the laws whose means must be finite.
	needs []*law
	// rare marks a first output whose mean is the failure probability.
	rare        bool
	probability bool
}

func (m *model) formula(measure sim.Measure) (formula, error) {
	fromNew := m.stages[:m.M]
	afterFailure := slices.Concat(fromNew, []*law{m.repair})
	afterSurvival := slices.Concat(m.stages[m.L:m.M], []*law{m.maintenance})
	both := slices.Concat(afterFailure, afterSurvival)
	// These times are independent of the tally, so the products are unbiased.
	failing := func(w *walker, t tally) float64 { return t.toShock + t.failed*w.expected(afterFailure...) }
	surviving := func(w *walker, t tally) float64 { return t.toMaintenance + t.survived*w.expected(afterSurvival...) }
	cycle := func(w *walker, t tally) float64 { return failing(w, t) + surviving(w, t) }
	perFirst := func(means []float64) float64 { return means[1] / means[0] }

	switch measure {
	case sim.CycleFailure:
		return formula{outputs: 1, rare: true, probability: true,
			fill: func(_ *walker, t tally, out []float64) { out[0] = t.failed }}, nil
	case CycleLength:
		return formula{outputs: 1, needs: both,
			fill: func(w *walker, t tally, out []float64) { out[0] = cycle(w, t) }}, nil
	case CycleWithFailure:
		return formula{outputs: 2, combine: perFirst, needs: afterFailure, rare: true,
			fill: func(w *walker, t tally, out []float64) { out[0], out[1] = t.failed, failing(w, t) }}, nil
	case CycleWithoutFailure:
		return formula{outputs: 2, combine: perFirst, needs: afterSurvival,
			fill: func(w *walker, t tally, out []float64) { out[0], out[1] = t.survived, surviving(w, t) }}, nil
	case sim.MTBF:
		return formula{outputs: 2, combine: perFirst, needs: both, rare: true,
			fill: func(w *walker, t tally, out []float64) { out[0], out[1] = t.failed, cycle(w, t) }}, nil
	case sim.MTTF:
		// The third output is the part of a life that no maintained cycle accounts for.
		return formula{outputs: 3, combine: perFirst, needs: slices.Concat(fromNew, afterSurvival), rare: true,
			fill: func(w *walker, t tally, out []float64) {
				ends := t.failed*w.expected(fromNew...) + t.toShock
				out[0], out[1], out[2] = t.failed, ends+surviving(w, t), ends
			}}, nil
	case sim.Unavailability:
		if _, longest := support(m.repair.dist); longest == 0 {
			return formula{}, input.Errorf("unavailability is zero while repair takes no time: set Repair")
		}
		return formula{outputs: 3, needs: both, rare: true, probability: true,
			combine: func(means []float64) float64 { return means[2] / means[1] },
			fill: func(w *walker, t tally, out []float64) {
				out[0], out[1], out[2] = t.failed, cycle(w, t), t.failed*w.expected(m.repair)
			}}, nil
	}
	return formula{}, input.Errorf("a degradation process has no measure %q", measure)
}

// checkFinite refuses a measure whose estimate would wander for ever.
func (m *model) checkFinite(measure sim.Measure, f formula) error {
	infinite := func(l *law) bool { return math.IsNaN(l.mean) || math.IsInf(l.mean, 0) }
	if i := slices.IndexFunc(f.needs, infinite); i >= 0 {
		return input.Errorf("%s is infinite, since %s has no finite mean", measure, f.needs[i].name)
	}
	if i := slices.IndexFunc(m.exposed(), infinite); i >= 0 && infinite(m.shock) && measure != sim.CycleFailure {
		return input.Errorf("%s may be infinite, since neither %s nor %s has a finite mean", measure, m.exposed()[i].name, m.shock.name)
	}
	return nil
}

// checkPossible refuses a measure that rests on a kind of cycle that never happens.
func (m *model) checkPossible(measure sim.Measure, f formula) error {
	if m.shock.cdf == nil {
		return nil
	}
	var shortest, longest float64
	for _, s := range m.exposed() {
		low, high := support(s.dist)
		shortest, longest = shortest+low, longest+high
	}
	if f.rare && m.shock.cdf(longest) == 0 {
		return input.Errorf("the process can never fail: stages %d to %d take at most %g, and the shock comes later", m.M, m.K-1, longest)
	}
	if measure == CycleWithoutFailure && m.shock.survival(shortest) == 0 {
		return input.Errorf("every cycle fails: stages %d to %d take at least %g, and the shock comes no later", m.M, m.K-1, shortest)
	}
	return nil
}
