package differences

import (
	"errors"
	"math"
	"strings"

	"github.com/nines/nines/internal/outcome"
	"github.com/nines/nines/sim/internal/answer"
	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/engine"
	"github.com/nines/nines/sim/internal/exact"
	"github.com/nines/nines/sim/internal/model"
)

// askAroundTree asks for the neighbours of each rate, chance and period of a tree.
func (s *study) askAroundTree() error {
	rates := s.params
	s.params = nil
	for i, n := range s.Tree.Nodes {
		for _, own := range []struct {
			chain.Param
			change func(n *model.Node, factor float64)
		}{
			{rates[2*i], (*model.Node).Hasten},
			{rates[2*i+1], func(n *model.Node, factor float64) { n.Repair *= factor }},
			{chain.Param{Name: n.Name + ".every", Value: n.Every}, func(n *model.Node, factor float64) { n.Every *= factor }},
			{chain.Param{Name: n.Name + ".probability", Value: math.Mod(n.Chance, 1)}, func(n *model.Node, factor float64) { n.Chance *= factor }},
		} {
			if own.Value == 0 {
				continue
			} else if s.members != nil && len(s.params) == mostSimulated {
				return engine.ErrUnable
			}
			step := s.step(1)
			if strings.HasSuffix(own.Name, ".probability") { // it must stay a chance
				step = min(step, -math.Log(n.Chance)/2)
			}
			found, err := s.vary(step, func(spec *model.Spec, factor float64) answer.Measure {
				own.change(&spec.Tree.Nodes[i], factor)
				return s.Measure()
			})
			if s.params, s.slopes = append(s.params, own.Param), append(s.slopes, []slope{found}); err != nil {
				return err
			}
		}
	}
	return nil
}

// Removals is the engine for the causes of a tree's downtime, where the order of failures leaves no one set to blame.
// It asks Of, which is exact, what each event's never failing would save, and what its failing at once would cost.
type Removals struct{ Of engine.Engine }

// Cost is that of two answers for each event.
func (e Removals) Cost(p *engine.Problem) (float64, error) {
	if p.Tree == nil || p.Kind != engine.Causes || p.Measure().Name() != answer.Unavailability {
		return 0, engine.ErrUnable
	}
	cost, err := e.Of.Cost(estimate(p))
	return cost * float64(1+2*p.Tree.Events), err
}

// Plan solves them all.
func (e Removals) Plan(p *engine.Problem) (engine.Plan, error) {
	plan, err := e.Of.Plan(estimate(p))
	if err != nil {
		return plan, err
	}
	a := &plan.Answer
	whole, savings := a.Results[0], 0.0
	for event, name := range p.Names() {
		working, workingErr := e.with(p, event, false)
		failed, failedErr := e.with(p, event, true)
		if err := errors.Join(workingErr, failedErr); err != nil {
			return engine.Plan{}, err
		}
		saving := max(0, 1-working/whole.Estimate)
		savings += saving
		a.Importance = append(a.Importance, answer.Importance{Component: name, Birnbaum: failed - working, FussellVesely: 1 - working/whole.Estimate,
			Achievement: failed / whole.Estimate, Reduction: whole.Estimate / working})
	}
	for _, own := range a.Importance {
		share := max(0, own.FussellVesely) / savings
		a.Causes = append(a.Causes, answer.NewCause(own.Component, share, answer.Bound(share, 4*whole.StdErr/whole.Estimate), 1))
	}
	a.Results[0].Summary += outcome.BySavings
	return plan, nil
}

// with returns the measure where an event never fails of its own accord, or is failed from the start and for good.
func (e Removals) with(p *engine.Problem, event int, failed bool) (float64, error) {
	own := estimate(p)
	own.Tree = p.Tree.Pinned(event, failed)
	plan, err := e.Of.Plan(own)
	switch {
	case errors.Is(err, exact.ErrNeverDown), errors.Is(err, exact.ErrRange):
		return 0, nil
	case errors.Is(err, exact.ErrStartsDown):
		return 1, nil
	case err != nil:
		return 0, err
	}
	return plan.Answer.Results[0].Estimate, nil
}
