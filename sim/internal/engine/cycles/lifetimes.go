package cycles

import (
	"fmt"
	"math"

	"github.com/nines/nines/internal/input"
	"github.com/nines/nines/sim/internal/answer"
	"github.com/nines/nines/sim/internal/cycle"
	"github.com/nines/nines/sim/internal/engine"
	"github.com/nines/nines/sim/internal/exact"
	"github.com/nines/nines/sim/internal/run"
	"github.com/nines/nines/sim/internal/sampling"
	"github.com/nines/nines/sim/internal/stats"
)

// Lifetimes estimates the MTTF by averaging whole times to failure.
type Lifetimes struct {
	byCycles
	// Name is the estimator's on the command line, and Title has its settings.
	Name, Title string
	Biasing     Biasing
	cycle.Lifetime
}

// prepare checks that the estimator suits the question and its biasing, and prepares it.
func (e Lifetimes) prepare(of *engine.Problem) (*Problem, Bias, error) {
	if of.Kind != engine.Estimate && of.Kind != engine.Moments {
		return nil, Bias{}, engine.CannotGive(e.Title, of.Kind)
	}
	if m := of.Measure(); m != answer.MTTF {
		return nil, Bias{}, input.Errorf("%s estimates only the MTTF; for %s use MSDIS or DIS", e.Title, m.Name())
	}
	p := &Problem{Problem: *of}
	b, err := e.Biasing.Prepare(p)
	if b.NeverReturns {
		err = errNeverReturns("the "+e.Name+" estimator", e.Biasing)
	}
	return p, b, err
}

// Plan runs the exact variance test, and refuses lifetimes too long for even one to end.
func (e Lifetimes) Plan(of *engine.Problem) (engine.Plan, error) {
	p, b, err := e.prepare(of)
	if err != nil {
		return engine.Plan{}, err
	}
	s := &sampling.Simulation{Method: b.Name, Estimator: e.Name, Summary: fmt.Sprintf("Simulated whole lifetimes by %s.", e.Title),
		Biased: !b.Plain, Advice: "; try MSDIS with zva-auto, or method auto", Targets: []sampling.Target{{Measure: answer.MTTF}}}
	s.Streams = []run.Stream{e.Stream(p.paths(b.Rule))}
	s.Streams[0].Cost, s.Streams[0].Rare = p.eventCost(), true
	s.Figures = func(sums []*stats.Sums) []run.Figure {
		mean := sums[0].Mean[0]
		f := s.Figure(sums, mean, mean, sampling.Cell{}.Term(1, 1))
		if b.Perfect && e.Filtered { // no path can be hiding, and rounding grows with the path
			f.Floor = mean * max(1e-9, sampling.Rounding*math.Sqrt(float64(sums[0].Events)/float64(sums[0].N)))
		}
		return []run.Figure{f}
	}
	const endless = 1e10
	found, err := e.moments(p, b, glance)
	if err == nil && found.Events > max(endless, float64(p.Budget.Events)) {
		return engine.Plan{}, fmt.Errorf("one lifetime would take about %.2g events, so %s cannot answer%s", found.Events, e.Title, s.Advice)
	}
	return engine.Plan{Simulation: s}, learn(s)(found, err)
}

// Moments returns those of one lifetime.
func (e Lifetimes) Moments(of *engine.Problem) (exact.Moments, error) {
	p, b, err := e.prepare(of)
	if err != nil {
		return exact.Moments{}, err
	}
	return e.moments(p, b, exact.DefaultLimits)
}

func (e Lifetimes) moments(p *Problem, b Bias, limits exact.Limits) (exact.Moments, error) {
	s, err := scheme(b.Rule)
	if err != nil {
		return exact.Moments{}, err
	}
	s.Sampled, s.Filtered = e.Sampled, e.Filtered
	return exact.MomentsOf(p.Ctx, p.Chain, exact.Lifetime, s, limits)
}
