package sim

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nines/nines/internal/input"
	"github.com/nines/nines/sim/internal/answer"
	"github.com/nines/nines/sim/internal/engine"
)

// Estimate computes a measure of a model. With no options it chooses the method and stops at ±1 %
// with 95 % confidence. If ctx ends first, it returns what it has together with ctx's error.
func Estimate(ctx context.Context, model Model, measure Measure, options ...Option) (Result, error) {
	a, err := ask(ctx, options, about(model, engine.Estimate, measure), (*call).answer)
	return first(a), err
}

// EstimateAll is like [Estimate], but takes several measures from one set of paths, by [MSDIS] or
// [DIS]. A precision applies to them all. A simulated Unreliability cannot share its paths.
func EstimateAll(ctx context.Context, model Model, measures []Measure, options ...Option) ([]Result, error) {
	if len(measures) == 0 {
		return nil, input.Errorf("no measures were given")
	}
	a, err := ask(ctx, options, about(model, engine.EstimateAll, measures...), (*call).answer)
	return twin[[]Result](a.Results), err
}

// Reweight simulates a model once, and gives the measure as it would be with every failure rate
// multiplied by each factor, by changing only the likelihood ratios. A precision applies to them all.
func Reweight(ctx context.Context, model Model, measure Measure, failureFactors []float64, options ...Option) ([]Result, error) {
	if len(failureFactors) == 0 || slices.ContainsFunc(failureFactors, func(f float64) bool { return !(f > 0) || math.IsInf(f, 1) }) {
		return nil, input.Errorf("reweighting needs factors that are positive and finite, not %v", failureFactors)
	}
	a, err := ask(ctx, options, about(model, engine.Reweight, measure), func(c *call) (answer.Answer, error) {
		c.Factors = failureFactors
		return c.answer()
	})
	results := twin[[]Result](a.Results)
	for i := range results {
		if r := &results[i]; failureFactors[i] != 1 {
			r.System = nil // it is not the system that the result describes
			r.Summary = fmt.Sprintf("%s, reweighted to %v times the failure rates.", strings.TrimSuffix(r.Summary, "."), failureFactors[i])
		}
	}
	return results, err
}

// Sensitivities computes a measure's derivatives with respect to every failure and repair rate, in
// one run. Simulation uses the likelihood-ratio method: [DIS] takes all of a derivative's terms from
// the same paths, [MSDIS] those of the rare mean and of the other apart, and [FourTerms] each apart.
// A precision applies to the measure, and to every elasticity as a share of the largest.
func Sensitivities(ctx context.Context, model Model, measure Measure, options ...Option) (Sensitivity, error) {
	a, err := ask(ctx, options, about(model, engine.Sensitivities, measure), func(c *call) (answer.Answer, error) {
		a, err := c.answer()
		a.Derivatives = byUnavailability(c.Spec, a.Derivatives)
		if c.blank.System != nil {
			c.blank.System.byWrittenRates(a.Derivatives)
		}
		return a, err
	})
	// A rate of zero has no moves to measure.
	return Sensitivity{first(a), slices.DeleteFunc(twin[[]Derivative](a.Derivatives), func(d Derivative) bool { return d.Value == 0 })}, err
}

// Causes finds, for each component, the probability that one of its failures is the one that first
// takes the system down. A precision applies to the MTTF, and to each share as a part of the whole.
func Causes(ctx context.Context, system System, options ...Option) (Breakdown, error) {
	return breakdown(ctx, system, MTTF, options)
}

// DowntimeCauses finds each component's share of the long-run time spent down. While several units are
// failed, they are put in a random order, and the one that completes a cut set is blamed (the Shapley value).
// So the units of a cut set share its outage equally, and a failed unit that is in none gets nothing.
// A dynamic fault tree's shares go instead by what each event's never failing would save, and the Summary says so.
func DowntimeCauses(ctx context.Context, system System, options ...Option) (Breakdown, error) {
	b, err := breakdown(ctx, system, Unavailability, options)
	if errors.Is(err, engine.ErrUnable) && !engine.Explains(err) { // no engine gave a reason
		err = errors.New("this method cannot share out the downtime: an exact answer needs a system that is repaired, " +
			"that no failure brings back up, and whose coupled parts and decision diagram are small")
	}
	return b, err
}

func breakdown(ctx context.Context, system System, measure Measure, options []Option) (Breakdown, error) {
	a, err := ask(ctx, options, about(system, engine.Causes, measure), (*call).answer)
	return Breakdown{first(a), twin[[]Cause](a.Causes), twin[[]Importance](a.Importance)}, err
}
