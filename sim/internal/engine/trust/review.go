package trust

import (
	"context"
	"math"

	"github.com/nines/nines/sim/internal/answer"
	"github.com/nines/nines/sim/internal/engine"
	"github.com/nines/nines/sim/internal/run"
)

// Checked is an engine whose simulated answers are held against a short run of another, and get a warning if they differ.
type Checked struct {
	engine.Engine
	By engine.Engine
}

// Plan leaves the answer as the engine gives it, so that it can be studied alone.
func (e Checked) Plan(p *engine.Problem) (engine.Plan, error) {
	plan, err := e.Engine.Plan(p)
	if s := plan.Simulation; err == nil && s != nil && !s.Sure && p.Kind != engine.Reweight {
		plan.Review = func(ctx context.Context, a *answer.Answer) {
			for i := range a.Results {
				if r := &a.Results[i]; !a.Doubted || r.Warnings == nil { // a budget that ran out is no reason to doubt the interval
					r.Warnings = append(e.check(ctx, *p, *r), r.Warnings...)
				}
			}
		}
	}
	return plan, err
}

func (e Checked) check(ctx context.Context, p engine.Problem, r answer.Result) []string {
	const finest, seconds = 0.015, 1
	p.Ctx, p.Question = ctx, engine.Question{Kind: engine.Estimate, Measures: []answer.Measure{r.Measure}}
	plan, err := engine.Try(e.By, &p)
	other, by := plan.Answer, "the exact solution"
	if s := plan.Simulation; err == nil && s != nil {
		budget := run.Budget{RelErr: min(0.5, max(finest, r.RelErr())), Events: s.Streams[0].Events(seconds), Level: 0.95, Seed: ^p.Budget.Seed, Workers: p.Budget.Workers}
		other, err = s.Run(ctx, budget, run.NewPool(ctx, &s.Job, budget), nil)
		by = name(s)
	}
	if err != nil || other.Doubted && other.Results[0].Replications < 30 {
		return nil
	}
	found := other.Results[0]
	if !(math.Abs(r.Estimate-found.Estimate) > telling*math.Hypot(r.StdErr, found.StdErr)) {
		return nil
	}
	return []string{disagreement(r.Method, run.Figure{Value: r.Estimate, Floor: r.StdErr}, by, run.Figure{Value: found.Estimate, Floor: found.StdErr}, false)}
}

// Fallback is an engine whose doubted answers are replaced, if a slower engine can solve the problem.
type Fallback struct {
	engine.Engine
	Instead engine.Engine
}

// Plan asks the slower engine only once the simulation is in doubt.
func (e Fallback) Plan(p *engine.Problem) (engine.Plan, error) {
	plan, err := e.Engine.Plan(p)
	plan.Review = func(_ context.Context, a *answer.Answer) {
		if !a.Doubted || p.Budget.RelErr == 0 {
			return
		}
		if solved, err := engine.Try(e.Instead, p); err == nil {
			*a = solved.Answer
		}
	}
	return plan, err
}
