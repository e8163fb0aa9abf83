// Package parts is the engine that answers for a system's independent parts one by one, by any other
// engine, and combines them. The parts that are simulated make one run.
package parts

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/nines/nines/sim/internal/answer"
	"github.com/nines/nines/sim/internal/engine"
	"github.com/nines/nines/sim/internal/exact"
	"github.com/nines/nines/sim/internal/model"
	"github.com/nines/nines/sim/internal/run"
	"github.com/nines/nines/sim/internal/sampling"
	"github.com/nines/nines/sim/internal/stats"
)

// Engine asks Each about every part. Of a part that has had to be simulated, it asks further measures of Again.
type Engine struct{ Each, Again engine.Engine }

// Cost adds up the parts'. It refuses γ, which is about the whole's own cycles.
func (e Engine) Cost(p *engine.Problem) (total float64, err error) {
	if p.Spec == nil || p.Kind != engine.Estimate || p.Measure() == answer.Gamma {
		return 0, engine.ErrUnable
	}
	parts := p.Spec.Parts()
	if len(parts) < 2 {
		return 0, engine.ErrUnable
	}
	for _, part := range parts {
		cost, err := e.Each.Cost(p.About(part.Spec))
		if err != nil {
			return 0, err
		}
		total += cost
	}
	return total, nil
}

// whole gathers the parts' answers.
type whole struct {
	Engine
	*engine.Problem
	parts   []part
	members []sampling.Member
	// trials holds the figure of each member that has been tried.
	trials [][]run.Figure
}

// part holds a value for each measure asked so far. Where one is simulated, member gives its simulation.
type part struct {
	model.Part
	values []float64
	member map[int]int
}

// Plan asks each part for what the measure's rule needs.
func (e Engine) Plan(p *engine.Problem) (engine.Plan, error) {
	w := &whole{Engine: e, Problem: p}
	for _, own := range p.Spec.Parts() {
		w.parts = append(w.parts, part{Part: own, member: map[int]int{}})
	}
	r, err := w.rule(p.Measure())
	if err != nil {
		return engine.Plan{}, err
	}
	f, err := w.rough(r)
	if err != nil {
		return engine.Plan{}, err
	}
	if f.misfit > tolerated*f.Value+3*f.misfitNoise {
		return engine.Plan{}, engine.Unable(errors.New("the parts fail too soon, or too much in step, for their answers to be combined"))
	}
	return w.plan(r), nil
}

// mostSimulated bounds the simulations, each of which has to be prepared and has a least length. More are better done as one.
const mostSimulated = 12

// tolerated is the relative error that a rule may bring.
const tolerated = 1e-3

// ask adds each part's answer for a measure. A part that cannot go down gets the value never.
func (w *whole) ask(m answer.Measure, never float64) error {
	for i := range w.parts {
		part := &w.parts[i]
		own, value := w.About(part.Spec), never
		own.Measures = []answer.Measure{m}
		plan, err := engine.Plan{}, exact.ErrNeverDown
		if len(part.member) > 0 {
			plan, err = w.Again.Plan(own)
		} else if part.Spec.CanGoDown() {
			plan, err = w.Each.Plan(own)
		}
		switch {
		case errors.Is(err, exact.ErrNeverDown):
		case err != nil:
			return err
		case plan.Simulation == nil:
			value = plan.Answer.Results[0].Estimate
		case len(w.members) == mostSimulated:
			return engine.ErrUnable
		default:
			part.member[len(part.values)] = len(w.members)
			w.members = append(w.members, sampling.Member{Simulation: plan.Simulation, Label: fmt.Sprintf("In the part with %q: ", part.Spec.Types[0].Name)})
		}
		part.values = append(part.values, value)
	}
	return nil
}

func (w *whole) plan(r rule) engine.Plan {
	m, simulated := w.Measure(), 0
	for _, part := range w.parts {
		simulated += min(1, len(part.member))
	}
	if simulated == 0 {
		f := w.combine(r, nil)
		summary := fmt.Sprintf("Combined %d independent parts, each solved exactly.", len(w.parts))
		return engine.Plan{Answer: answer.Answer{Results: []answer.Result{answer.NewSolved(m, f.Value, f.misfit+exact.Accuracy*f.Value, summary)}}}
	}
	s := sampling.Join(w.members, func(sums []*stats.Sums) []run.Figure {
		f := w.combine(r, sampling.FiguresOf(w.members, sums))
		f.Bias += f.misfit
		return []run.Figure{f.Figure}
	})
	s.Summary = fmt.Sprintf("Combined %d independent parts, of which %d were simulated by %s and the rest solved exactly.", len(w.parts), simulated, cmp.Or(w.members[0].Name, s.Method))
	s.Targets = []sampling.Target{{Measure: m, Probability: m.IsProbability()}}
	return engine.Plan{Simulation: s}
}

// rough returns what a rule makes of a short trial of each simulation.
func (w *whole) rough(r rule) (combined, error) {
	const seconds = 0.05
	for _, m := range w.members[len(w.trials):] {
		sums, err := m.Trial(w.Ctx, w.Budget.Seed, func(s run.Stream) int64 { return s.Events(seconds) })
		if err != nil {
			return combined{}, err
		}
		f := m.Figures(sums)[0]
		w.trials = append(w.trials, []run.Figure{{Value: f.Value, Floor: f.StdErr()}})
	}
	return w.combine(r, w.trials), nil
}
