package degradation

import (
	"slices"

	"github.com/nines/nines/internal/input"
)

// Conditional is the conditional Monte Carlo estimator of Asmussen and Kroese, the paper's
// equation (6). It integrates out the longest stage, so it gains when one long stage causes
// the failure, as with heavy tails. Where the stages from M on differ, it sums one term for
// each. They must be continuous.
type Conditional struct{}

// String returns "conditional".
func (Conditional) String() string { return "conditional" }

func (c Conditional) plan(m *model) (plan, error) {
	stages := m.exposed()
	// Stages tie only at zero. Then none is the longest, and only a shock at zero fails the cycle.
	allZero := 1.0
	for _, s := range stages {
		if s.discrete {
			return plan{}, input.Errorf("conditioning on the longest stage would be biased, since draws of %s can tie: use GivenStages or Splitting", s.name)
		}
		if s.survival == nil {
			return plan{}, input.Errorf("conditioning on the longest stage needs a CDF, which %s lacks: use GivenStages or Splitting", s.name)
		}
		allZero *= s.negative
	}
	identical := !slices.ContainsFunc(stages, func(s *law) bool { return s != stages[0] })
	p := newPlan(m, c, "Conditional Monte Carlo on the longest stage", func(w *walker, l leaf) {
		shock, failed := w.draw(m.shock), 0.0
		if identical {
			failed = float64(len(stages)) * stages[0].survival(max(shock-l.earlier, l.longest))
		} else {
			failed = w.eachLongest(shock)
		}
		if shock == 0 {
			failed += allZero
		}
		w.record(l, shock, failed)
	})
	p.largest = float64(len(stages))
	p.advice = "try a larger budget, or GivenStages if an early shock causes the failures"
	if p.lastUnused = identical; !identical {
		p.leafTerms = len(stages)
	}
	return p, nil
}

// eachLongest sums, over the stages, the probability given the others that this one is
// the longest and outlasts the shock. Subtracting it from the total would lose the short ones.
func (w *walker) eachLongest(shock float64) (failed float64) {
	var before, after span
	for i, length := range slices.Backward(w.lengths) {
		w.scratch[i], after = after, after.with(length)
	}
	for i, stage := range w.model.exposed() {
		after = w.scratch[i]
		failed += stage.survival(max(shock-before.sum-after.sum, before.longest, after.longest))
		before = before.with(w.lengths[i])
	}
	return failed
}

// GivenStages draws the stages and integrates out the shock. It gains when an unusually
// early shock causes the failure, as with an exponential shock of tiny rate.
type GivenStages struct{}

// String returns "given-stages".
func (GivenStages) String() string { return "given-stages" }

func (g GivenStages) plan(m *model) (plan, error) {
	shock := m.shock
	if shock.cdf == nil {
		return plan{}, input.Errorf("conditioning on the stages needs a CDF, which %s lacks: use Conditional or Splitting", shock.name)
	}
	p := newPlan(m, g, "Conditional Monte Carlo given the stages", func(w *walker, l leaf) {
		failed := shock.cdf(l.total)
		w.failed += failed
		if !w.timed {
			return
		}
		survived := shock.survival(l.total)
		w.survived += survived
		w.toMaintenance += survived * l.total
		if failed < 0.5 {
			// E[V; V ≤ S] is the integral of F(S) − F(v) from 0 to S, sampled here at one point.
			w.toShock += l.total * max(failed-shock.cdf(l.total*w.uniform()), 0)
		} else if v := w.draw(shock); v <= l.total {
			w.toShock += v
		}
	})
	p.advice = "try a larger budget, or Conditional if a long stage causes the failures"
	return p, nil
}
