// Package differences is the engine that takes sensitivities from another engine's answers at nearby values. A measure
// is nearly a power of each time scale, so on logarithmic scales even a step long enough to outweigh a simulation's noise has little bias.
package differences

import (
	"cmp"
	"math"

	"github.com/nines/nines/sim/internal/answer"
	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/engine"
	"github.com/nines/nines/sim/internal/run"
	"github.com/nines/nines/sim/internal/sampling"
	"github.com/nines/nines/sim/internal/stats"
)

// Engine asks Of for the measure itself, and Near for its neighbours. A nil Near means Of.
type Engine struct{ Of, Near engine.Engine }

// mostSimulated bounds the parameters where each takes two simulations.
const mostSimulated = 48

func estimate(p *engine.Problem) *engine.Problem {
	own := *p
	own.Kind = engine.Estimate
	return &own
}

// Cost is that of two answers for each parameter. It leaves alone what other engines can differentiate.
func (e Engine) Cost(p *engine.Problem) (float64, error) {
	if p.Kind != engine.Sensitivities || p.IsCustom() || p.Spec != nil && p.Spec.Counted() && !p.Measure().IsMissionTotal() {
		return 0, engine.ErrUnable
	}
	cost, err := e.Of.Cost(estimate(p))
	return cost * float64(1+2*len(p.Chain.Params())), err
}

// study holds the answers that a question needs. The first is the measure itself.
type study struct {
	*engine.Problem
	near    engine.Engine
	solved  []answer.Result
	members []sampling.Member
	// member gives each answer's simulation, or -1.
	member []int
	params []chain.Param
	// slopes add up to each parameter's elasticity.
	slopes [][]slope
}

// Plan plans them all.
func (e Engine) Plan(p *engine.Problem) (engine.Plan, error) {
	s := &study{Problem: estimate(p), near: cmp.Or(e.Near, e.Of), params: p.Chain.Params()}
	if _, err := s.ask(e.Of, s.Problem); err != nil {
		return engine.Plan{}, err
	}
	around := s.askAround
	if p.Tree != nil {
		around = s.askAroundTree
	} else if s.members != nil && len(s.params) > mostSimulated {
		return s.byStandIn()
	}
	if err := around(); err != nil {
		return engine.Plan{}, err
	}
	if s.members == nil {
		return engine.Plan{Answer: s.answer()}, nil
	}
	return s.describe(sampling.Join(s.members, s.figures), byDifferences), nil
}

// describe gives a joined simulation its target, and a sentence on its derivatives.
func (s *study) describe(sim *sampling.Simulation, how string) engine.Plan {
	sim.Targets, sim.Details = []sampling.Target{s.members[0].Target(0)}, sampling.Derivatives(s.params)
	sim.Targets[0].Measure = s.Measure()
	sim.Summarise = func(sums []*stats.Sums) string { return s.members[0].Describe(s.members[0].Own(sums)) + how }
	return engine.Plan{Simulation: sim}
}

const byDifferences = " The derivatives are differences between answers at nearby values."

// ask adds an answer, and returns its number.
func (s *study) ask(e engine.Engine, p *engine.Problem) (int, error) {
	plan, err := engine.Try(e, p)
	switch {
	case err != nil:
		return 0, err
	case plan.Simulation == nil:
		s.solved, s.member = append(s.solved, plan.Answer.Results[0]), append(s.member, -1)
	default:
		s.solved, s.member = append(s.solved, answer.Result{}), append(s.member, len(s.members))
		s.members = append(s.members, sampling.Member{Simulation: plan.Simulation})
	}
	return len(s.solved) - 1, nil
}

// values returns every answer as it stands.
func (s *study) values(sums []*stats.Sums) (values []run.Figure) {
	each := sampling.FiguresOf(s.members, sums)
	for i, r := range s.solved {
		if values = append(values, run.Figure{Value: r.Estimate, Scale: r.Estimate, Errors: make([]float64, len(sums)), Bias: r.StdErr}); s.member[i] >= 0 {
			values[i] = each[s.member[i]][0]
		}
	}
	return values
}

func (s *study) figures(sums []*stats.Sums) []run.Figure {
	values, largest := s.values(sums), 0.0
	elasticities, timesMeasure := make([]run.Figure, len(s.params)), make([]run.Figure, len(s.params))
	for i, slopes := range s.slopes {
		for _, own := range slopes {
			own.addTo(&elasticities[i], values)
		}
		timesMeasure[i].Absorb(1, elasticities[i])
		timesMeasure[i].Absorb(elasticities[i].Value/values[0].Value, values[0])
		largest = max(largest, math.Abs(elasticities[i].Value))
	}
	for i := range elasticities {
		elasticities[i].Scale = largest
	}
	return sampling.WithSlopes(values[0], elasticities, timesMeasure)
}

func (s *study) answer() (a answer.Answer) {
	r := s.solved[0]
	r.Summary += byDifferences
	for i, e := range s.figures(nil)[1 : 1+len(s.params)] {
		per := r.Estimate / cmp.Or(s.params[i].Value, 1)
		a.Derivatives = append(a.Derivatives, r.SolvedDerivative(s.params[i].Name, s.params[i].Value, e.Value*per, e.StdErr()*per, e.Value))
	}
	a.Results = []answer.Result{r}
	return a
}
