package sim

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nines/nines/internal/input"
	"github.com/nines/nines/sim/internal/cycle"
)

// Estimate computes a measure of a model. With no options it chooses the method and stops at ±1 %
// with 95 % confidence. If ctx ends first, it returns what it has together with ctx's error.
func Estimate(ctx context.Context, model Model, measure Measure, options ...Option) (Result, error) {
	return solveWith(ctx, options, about(model, measure), func(p *problem) (Result, error) {
		p.question.call = "estimate"
		return p.estimate(measure)
	})
}

func (p *problem) estimate(m Measure) (Result, error) {
	return choose(p, func(effort effort) (Result, error) {
		r, _, err := p.solve(m, effort, extras{})
		return r, err
	}, func() (Result, error) {
		if p.splits(m) {
			return p.estimateByParts(m)
		}
		s, err := p.plan(m)
		if err != nil {
			return Result{}, err
		}
		out, err := p.simulate(s)
		return first(out.results), err
	})
}

// plan returns the simulation that estimates one measure.
func (p *problem) plan(m Measure) (*simulation, error) {
	if whole, ok := p.method.(lifetimeEstimator); ok {
		return p.planLifetimes(whole, m)
	}
	if m.isMission() {
		return p.planMission(m)
	}
	d, err := p.design(m)
	if err != nil {
		return nil, err
	}
	c := d.lay(cycle.Plain(!d.shared), m)
	c.estimate([]Measure{m}, 1)
	return c.simulation, c.learn(d.rareMoments(m, glance))
}

// EstimateAll is like [Estimate], but takes several measures from one set of paths, by [MSDIS] or
// [DIS]. A precision applies to them all. A simulated Unreliability cannot share its paths.
func EstimateAll(ctx context.Context, model Model, measures []Measure, options ...Option) ([]Result, error) {
	return solveWith(ctx, options, about(model, measures...), func(p *problem) ([]Result, error) {
		p.question.call = "all"
		if len(measures) == 0 {
			return nil, input.Errorf("no measures were given")
		}
		return choose(p, func(effort effort) ([]Result, error) {
			results := make([]Result, len(measures))
			for i, m := range measures {
				var err error
				if results[i], _, err = p.solve(m, effort, extras{}); err != nil {
					return nil, err
				}
			}
			return results, nil
		}, func() ([]Result, error) {
			d, err := p.ratioDesign("several measures at once", measures...)
			if err != nil {
				return nil, err
			}
			c := d.lay(cycle.Plain(!d.shared), measures...)
			c.estimate(measures, 1)
			if err := c.learn(d.rareMoments(measures[0], glance)); err != nil {
				return nil, err
			}
			out, err := p.simulate(c.simulation)
			return out.results, err
		})
	})
}

// Reweight simulates a model once, and gives the measure as it would be with every failure rate
// multiplied by each factor, by changing only the likelihood ratios. A precision applies to them all.
func Reweight(ctx context.Context, model Model, measure Measure, failureFactors []float64, options ...Option) ([]Result, error) {
	return solveWith(ctx, options, about(model, measure), func(p *problem) ([]Result, error) {
		p.question.call, p.question.factors = "reweight", failureFactors
		if len(failureFactors) == 0 || slices.ContainsFunc(failureFactors, func(f float64) bool { return !(f > 0) || math.IsInf(f, 1) }) {
			return nil, input.Errorf("reweighting needs factors that are positive and finite, not %v", failureFactors)
		}
		d, err := p.ratioDesign("reweighted results", measure)
		if err != nil {
			return nil, err
		}
		c := d.lay(cycle.Reweighted(failureFactors), measure)
		c.estimate([]Measure{measure}, len(failureFactors))
		out, err := p.simulate(c.simulation)
		for i := range out.results {
			if r := &out.results[i]; failureFactors[i] != 1 {
				r.System = nil // it is not the system that the result describes
				r.Summary = fmt.Sprintf("%s, reweighted to %v times the failure rates.", strings.TrimSuffix(r.Summary, "."), failureFactors[i])
			}
		}
		return out.results, err
	})
}
