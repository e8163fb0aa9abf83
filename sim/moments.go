package sim

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/nines/nines/internal/input"
	"github.com/nines/nines/sim/internal/cycle"
	"github.com/nines/nines/sim/internal/exact"
	"github.com/nines/nines/sim/internal/walk"
)

// Moments are the true moments of one replication of an estimator. After n events its
// standard error is √(Variance·Events/n).
type Moments struct {
	// Variance and RelVariance, which is that over the mean squared, may be infinite.
	Mean, Variance, RelVariance float64
	// Events is the mean number of transitions in a replication.
	Events float64
}

// ExactMoments solves for the moments that a method would have, on a model small enough to solve.
// The change of measure must depend on the state alone, which all but [BLR] do. For [MSDIS] a
// replication is an average one of its two samples, at the best division of the events.
func ExactMoments(ctx context.Context, model Model, measure Measure, method Method) (Moments, error) {
	return solveWith(ctx, []Option{method}, about(model, measure), func(p *problem) (Moments, error) {
		found, err := p.moments(measure)
		return Moments{found.Mean, found.Variance(), found.RelVariance, found.Events}, err
	})
}

func (p *problem) moments(m Measure) (exact.Moments, error) {
	if whole, ok := p.method.(lifetimeEstimator); ok {
		l, b, err := p.prepareLifetimes(whole, m)
		if err != nil {
			return exact.Moments{}, err
		}
		return p.lifetimeMoments(l, b, exact.DefaultLimits)
	}
	d, err := p.ratioDesign("exact moments", m)
	if err != nil {
		return exact.Moments{}, err
	}
	r := ratios[m]
	rare, err := d.rareMoments(m, exact.DefaultLimits)
	if err != nil || d.shared || r.common == cycle.None {
		return rare, err
	}
	common, err := p.cycleMoments(r.common, d.common, exact.DefaultLimits)
	both := divided(rare, common)
	if both.Mean = rare.Mean / common.Mean; r.inverse {
		both.Mean = common.Mean / rare.Mean
	}
	return both, err
}

// divided returns the spread and length of an average replication, when MSDIS divides the events between two samples.
func divided(a, b exact.Moments) exact.Moments {
	needA, needB := math.Sqrt(a.RelVariance*a.Events), math.Sqrt(b.RelVariance*b.Events)
	share := needA / (needA + needB)
	if math.IsNaN(share) {
		share = 1
	}
	share = max(leastShare, min(1-leastShare, share))
	events := 1 / (share/a.Events + (1-share)/b.Events)
	return exact.Moments{RelVariance: (needA*needA/share + needB*needB/(1-share)) / events, Events: events}
}

var errRemembers = input.Errorf("under blr a move's probability depends on the path so far, not on the state alone")

// scheme describes a change of measure to the exact solver.
func scheme(newRule func() walk.Rule) (exact.Scheme, error) {
	if newRule == nil {
		return exact.Scheme{}, nil
	}
	rule := newRule()
	if _, remembers := rule.(walk.Memory); remembers {
		return exact.Scheme{}, errRemembers
	}
	return exact.Scheme{Bias: rule.Weigh}, nil
}

var exactOutputs = map[cycle.Quantity]exact.Output{cycle.Hit: exact.Hit, cycle.Uptime: exact.PassageTime,
	cycle.Downtime: exact.DownTime, cycle.Outages: exact.Outages, cycle.Length: exact.CycleTime}

func (p *problem) cycleMoments(q cycle.Quantity, rule func() walk.Rule, limits effort) (exact.Moments, error) {
	s, err := scheme(rule)
	if err != nil {
		return exact.Moments{}, err
	}
	s.ExactStart = q == cycle.Uptime || q == cycle.Length
	return exact.MomentsOf(p.preparing, p.chain, exactOutputs[q], s, limits)
}

// rareMoments returns the moments of the sample that carries the rare event. For DIS that is the only one.
func (d *design) rareMoments(m Measure, limits effort) (exact.Moments, error) {
	if !d.shared || m == CycleFailure {
		return d.cycleMoments(ratios[m].rare, d.rule, limits)
	}
	s, err := scheme(d.rule)
	if err != nil {
		return exact.Moments{}, err
	}
	return exact.RatioMoments(d.preparing, d.chain, exactMeasures[m], s, limits)
}

func (p *problem) lifetimeMoments(l lifetimes, b bias, limits effort) (exact.Moments, error) {
	s, err := scheme(b.rule)
	if err != nil {
		return exact.Moments{}, err
	}
	s.Sampled, s.Filtered = l.Sampled, l.Filtered
	return exact.MomentsOf(p.preparing, p.chain, exact.Lifetime, s, limits)
}

// glance bounds the exact variance test that goes with each simulation, to some tens of milliseconds.
var glance = effort{States: 6000, Moves: 80_000, Work: 1e8}

// learn keeps the true variance for the warnings and the stopping rule, if it could be found.
func (s *simulation) learn(found exact.Moments, err error) error {
	if errors.Is(err, exact.ErrTooLarge) || errors.Is(err, errRemembers) {
		return nil
	}
	s.job.KnownRelVariance = found.RelVariance
	return err
}

// checkLifetimes runs the exact variance test, and refuses lifetimes too long for even one to end.
func (p *problem) checkLifetimes(s *simulation, l lifetimes, b bias) error {
	const endless = 1e10
	found, err := p.lifetimeMoments(l, b, glance)
	if err == nil && found.Events > max(endless, float64(p.budget.Events)) {
		return fmt.Errorf("one lifetime would take about %.2g events, so %v cannot answer%s", found.Events, p.method, s.advice)
	}
	return s.learn(found, err)
}
