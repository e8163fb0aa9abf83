package engine

import (
	"cmp"
	"slices"

	"github.com/nines/nines/sim/internal/answer"
	"github.com/nines/nines/sim/internal/run"
	"github.com/nines/nines/sim/internal/sampling"
	"github.com/nines/nines/sim/internal/stats"
)

// Each answers for several measures, or factors, by asking its engine about one at a time. Those that are simulated make one run.
type Each struct{ Engine }

// split returns a problem for each result. It returns nil if p asks for one only.
func split(p *Problem) (each []*Problem, err error) {
	add := func(own Problem, m answer.Measure) {
		own.Question = Question{Kind: Estimate, Measures: []answer.Measure{m}}
		each = append(each, &own)
	}
	switch {
	case p.Kind == EstimateAll:
		for _, m := range p.Measures {
			add(*p, m)
		}
	case p.Kind == Reweight && p.IsCustom():
		return nil, ErrUnable
	case p.Kind == Reweight:
		for _, factor := range p.Factors {
			spec := p.Copy()
			spec.Hasten(factor)
			add(*p.About(spec), p.Measure())
		}
	}
	return each, nil
}

// Cost adds up the engine's.
func (e Each) Cost(p *Problem) (total float64, err error) {
	each, err := split(p)
	if each == nil && err == nil {
		return e.Engine.Cost(p)
	}
	for _, own := range each {
		cost, ownErr := e.Engine.Cost(own)
		total, err = total+cost, cmp.Or(err, ownErr)
	}
	return total, err
}

// Plan joins the engine's plans.
func (e Each) Plan(p *Problem) (Plan, error) {
	each, err := split(p)
	if each == nil && err == nil {
		return e.Engine.Plan(p)
	}
	solved, places := make([]answer.Result, len(each)), []int(nil)
	var members []sampling.Member
	for i := 0; i < len(each) && err == nil; i++ {
		var plan Plan
		if plan, err = e.Engine.Plan(each[i]); plan.Simulation != nil {
			members, places = append(members, sampling.Member{Simulation: plan.Simulation}), append(places, i)
		} else if err == nil {
			solved[i] = plan.Answer.Results[0]
		}
	}
	if err != nil || members == nil {
		return Plan{Answer: answer.Answer{Results: solved}}, err
	}
	s := sampling.Join(members, func(sums []*stats.Sums) (figures []run.Figure) {
		for _, own := range sampling.FiguresOf(members, sums) {
			figures = append(figures, own[0])
		}
		return figures
	})
	for _, m := range members {
		s.Targets = append(s.Targets, m.Target(0))
	}
	s.Name, s.Summary = members[0].Name, members[0].Summary
	s.Doubts = func(sums []*stats.Sums, i int) []string { return members[i].Warnings(members[i].Own(sums), 0) }
	s.Details = func(a *answer.Answer, state *run.State, _ float64) string {
		results := slices.Clone(solved)
		for i, m := range members {
			r := a.Results[i]
			r.Method, r.Estimator, r.Summary = m.Method, m.Estimator, m.Describe(m.Own(state.Sums))
			results[places[i]] = r
		}
		a.Results = results
		return ""
	}
	return Plan{Simulation: s}, nil
}
