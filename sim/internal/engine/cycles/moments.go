package cycles

import (
	"errors"
	"math"

	"github.com/nines/nines/internal/input"
	"github.com/nines/nines/sim/internal/answer"
	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/cycle"
	"github.com/nines/nines/sim/internal/engine"
	"github.com/nines/nines/sim/internal/exact"
	"github.com/nines/nines/sim/internal/sampling"
	"github.com/nines/nines/sim/internal/walk"
)

// Moments returns those of one cycle or, for MSDIS, of an average one of the two samples.
func (e Ratio) Moments(of *engine.Problem) (exact.Moments, error) {
	d, err := e.ratioDesign(&Problem{Problem: *of})
	if err != nil {
		return exact.Moments{}, err
	}
	r := ratios[d.Measure()]
	rare, err := d.rareMoments(exact.DefaultLimits)
	if err != nil || d.Shared || r.common == cycle.None {
		return rare, err
	}
	common, err := d.cycleMoments(r.common, d.Common, exact.DefaultLimits)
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

// ErrRemembers refuses what needs a rule without a memory.
var ErrRemembers = input.Errorf("under blr a move's probability depends on the path so far, not on the state alone")

// scheme describes a change of measure to the exact solver.
func scheme(newRule func() walk.Rule) (exact.Scheme, error) {
	if newRule == nil {
		return exact.Scheme{}, nil
	}
	rule := newRule()
	if _, remembers := rule.(walk.Memory); remembers {
		return exact.Scheme{}, ErrRemembers
	}
	return exact.Scheme{Bias: rule.Weigh}, nil
}

var exactOutputs = map[cycle.Quantity]exact.Output{cycle.Hit: exact.Hit, cycle.Uptime: exact.PassageTime,
	cycle.Downtime: exact.DownTime, cycle.Outages: exact.Outages, cycle.Length: exact.CycleTime}

func (p *Problem) cycleMoments(q cycle.Quantity, rule func() walk.Rule, limits exact.Limits) (exact.Moments, error) {
	s, err := scheme(rule)
	if err != nil {
		return exact.Moments{}, err
	}
	s.ExactStart, s.SkipEvents = q == cycle.Uptime || q == cycle.Length, p.Kind != engine.Moments
	return exact.MomentsOf(p.Ctx, p.Chain, exactOutputs[q], s, limits)
}

// sampleMoments returns the moments of the rare quantity alone.
func (d *design) sampleMoments(limits exact.Limits) (exact.Moments, error) {
	if limits == glance && d.Automatic && !d.Solved { // the chain has been found too large
		return exact.Moments{}, exact.ErrTooLarge
	}
	if d.collecting == nil {
		return d.cycleMoments(ratios[d.Measure()].rare, d.Rule, limits)
	}
	found, err := d.collecting.cycleMoments(cycle.Hit, d.Rule, limits)
	found.Mean /= d.collecting.Chain.(*chain.Collecting).Scale
	return found, err
}

// rareMoments returns the moments of the sample that carries the rare event. For DIS that is the only one.
func (d *design) rareMoments(limits exact.Limits) (exact.Moments, error) {
	m := d.Measure()
	if !d.Shared || m == answer.Gamma {
		return d.sampleMoments(limits)
	}
	s, err := scheme(d.Rule)
	if err != nil {
		return exact.Moments{}, err
	}
	s.SkipEvents = d.Kind != engine.Moments
	return exact.RatioMoments(d.Ctx, d.Chain, exact.Measures[m], s, limits)
}

// glance bounds the exact variance test that goes with each simulation, to some tens of milliseconds.
var glance = exact.Limits{States: 6000, Moves: 80_000, Work: 1e8}

// learn returns the function that keeps the true variance, if it could be found, for the warnings and the stopping rule.
func learn(s *sampling.Simulation) func(exact.Moments, error) error {
	return func(found exact.Moments, err error) error {
		if errors.Is(err, exact.ErrTooLarge) || errors.Is(err, ErrRemembers) {
			return nil
		}
		s.Streams[0].KnownRelVariance = found.RelVariance
		return err
	}
}
