// Package solver is the chain engine: it solves the equations of a Markov model's states.
package solver

import (
	"errors"
	"fmt"
	"math"

	"github.com/nines/nines/sim/internal/answer"
	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/engine"
	"github.com/nines/nines/sim/internal/exact"
)

// Engine solves a model, part by part if it has independent parts, or gives up at its limits.
type Engine struct{ exact.Limits }

// Cost is the most that an attempt can take. Leaving out unlikely states often makes it far less.
func (e Engine) Cost(p *engine.Problem) (float64, error) {
	if p.Kind == engine.Reweight {
		return 0, engine.CannotGive("exact", p.Kind)
	}
	return float64(e.Work) / 1e9, nil
}

// Plan solves for each measure.
func (e Engine) Plan(p *engine.Problem) (plan engine.Plan, err error) {
	a := &plan.Answer
	for _, m := range p.Measures {
		found, summary, err := e.solve(p, m)
		if errors.Is(err, exact.ErrTooLarge) {
			err = engine.Unable(fmt.Errorf("%w; simulate it instead, with method auto or zva-auto", err))
		}
		if err != nil {
			return engine.Plan{}, err
		}
		a.Results = append(a.Results, answer.NewSolved(m, found.Value, found.Bound, summary))
		switch p.Kind {
		case engine.Sensitivities:
			a.Derivatives = derivatives(p.Chain.Params(), found, a.Results[0])
		case engine.Causes:
			for t, typ := range p.Spec.Types {
				var share exact.Number
				if t < len(found.Causes) {
					share = found.Causes[t]
				}
				a.Causes = append(a.Causes, answer.NewCause(typ.Name, share.Value, answer.Bound(share.Value, share.Bound), 1))
			}
		}
	}
	return plan, nil
}

func (e Engine) solve(p *engine.Problem, m answer.Measure) (found exact.Answer, summary string, err error) {
	q := exact.Query{Measure: exact.Measures[m.Name()], Time: m.Time(), Derivatives: p.Kind == engine.Sensitivities, Causes: p.Kind == engine.Causes}
	parts, copies := independentParts(p)
	found, err = exact.Series(p.Ctx, parts, q, e.Limits)
	// Parts are combined through time, which may be too long or too stiff where the whole's linear equations are not.
	if copies > 1 && (errors.Is(err, exact.ErrRange) || errors.Is(err, exact.ErrTooStiff) && !m.IsMission()) {
		if whole, wholeErr := exact.Solve(p.Ctx, p.Chain, q, e.Limits); !errors.Is(wholeErr, exact.ErrTooLarge) {
			found, err, copies = whole, wholeErr, 1
		}
	}
	summary = fmt.Sprintf("Solved exactly, on %d states", found.States)
	if copies > 1 {
		summary = fmt.Sprintf("Solved exactly, as %d independent parts", copies)
	}
	if found.Truncated {
		summary += ", leaving out states too unlikely to matter"
	}
	return found, summary + ".", err
}

// independentParts returns the model's independent parts, and how many there are with their copies.
func independentParts(p *engine.Problem) (parts []exact.Part, copies int) {
	if p.Spec == nil {
		return []exact.Part{{Chain: p.Chain, Copies: 1}}, 1
	}
	for _, part := range p.Spec.Parts() {
		parts = append(parts, exact.Part{Chain: chain.Compile(part.Spec), Copies: part.Copies, Types: part.Types})
		copies += part.Copies
	}
	return parts, copies
}

func derivatives(params []chain.Param, found exact.Answer, r answer.Result) (all []answer.Derivative) {
	byName := map[string]exact.Derivative{}
	for _, d := range found.Derivatives {
		byName[d.Param.Name] = d
	}
	for _, param := range params {
		d := byName[param.Name]
		bound := answer.Bound(d.Value, d.Bound)
		slack := bound*(param.Value/r.Estimate) + math.Abs(d.Elasticity)*(r.StdErr/r.Estimate)
		all = append(all, answer.Derivative{
			Parameter: param.Name, Value: param.Value, Estimate: d.Value, StdErr: bound, Low: d.Value - bound, High: d.Value + bound,
			Elasticity: d.Elasticity, ElasticityLow: d.Elasticity - slack, ElasticityHigh: d.Elasticity + slack})
	}
	return all
}
