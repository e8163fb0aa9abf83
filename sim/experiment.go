package sim

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/nines/nines/internal/input"
	"github.com/nines/nines/sim/internal/answer"
	"github.com/nines/nines/sim/internal/engine"
	"github.com/nines/nines/sim/internal/run"
	"github.com/nines/nines/sim/internal/sampling"
	"github.com/nines/nines/sim/internal/stats"
)

// Experiment is any simulation made of independent replications, Markovian or not.
type Experiment struct {
	// Name, Method, Summary, Unit and Measure are copied to the Result.
	Name, Method, Summary, Unit string
	Measure                     Measure
	// Outputs is how many values a replication gives. Zero means 1. Diagnostics look at the first.
	Outputs int
	// Sample runs one replication, fills out, which starts zeroed, and returns the events it used.
	// It is called from several goroutines, and must take all its randomness from rng.
	Sample func(rng *rand.Rand, out []float64) (events int)
	// Combine turns the outputs' means into the estimate. Nil means the first mean.
	Combine func(means []float64) float64
	// Probability says that the estimate lies between 0 and 1.
	Probability bool
	// Bound gives the interval for a run whose first output was always zero, from the means and an
	// upper bound on the chance that it is not. Nil gives 0 to that chance for an uncombined
	// Probability, and otherwise no bound.
	Bound func(means []float64, chance float64) (low, high float64)
	// Advice ends any warning by saying what to try, as in "try conditioning".
	Advice string
}

// Run estimates an experiment's mean, with the same budgets, seeds, workers,
// diagnostics and progress as [Estimate].
func Run(ctx context.Context, e Experiment, options ...Option) (Result, error) {
	const mostOutputs = 1000
	return ask(ctx, options, func(c *call) error {
		c.blank.Name, c.blank.Unit, c.blank.Measure = e.Name, e.Unit, cmp.Or(e.Measure, "mean")
		switch {
		case e.Sample == nil:
			return input.Errorf("the experiment has no Sample function")
		case e.Outputs < 0 || e.Outputs > mostOutputs:
			return input.Errorf("an experiment has from 1 to %d outputs, not %d", mostOutputs, e.Outputs)
		case c.method != nil:
			return input.Errorf("method %v is for Markov models, and does not apply here", c.method)
		}
		return nil
	}, func(c *call) (Result, error) {
		a, err := c.follow(engine.Plan{Simulation: e.simulation(answer.Measure(c.blank.Measure))})
		return first(a), err
	})
}

func (e Experiment) simulation(m answer.Measure) *sampling.Simulation {
	s := &sampling.Simulation{Method: cmp.Or(e.Method, "crude"), Summary: e.Summary, Advice: "; try a larger budget"}
	if e.Advice != "" {
		s.Advice = "; " + e.Advice
	}
	t := sampling.Target{Measure: m, Probability: e.Probability, Signed: true}
	if e.Bound != nil {
		t.Bound = func(sums []*stats.Sums, chance float64) (float64, float64) {
			return e.Bound(slices.Clone(sums[0].Mean), chance)
		}
	} else if e.Probability && e.Combine == nil {
		t.Bound = func(_ []*stats.Sums, chance float64) (float64, float64) { return 0, chance }
	}
	s.Targets = []sampling.Target{t}
	s.Streams = []run.Stream{{Layout: stats.NewLayout(max(1, e.Outputs), nil), New: e.sampler, Cost: 8, Rare: true}}
	s.Figures = func(sums []*stats.Sums) []run.Figure {
		value, terms := e.linearise(sums[0].Mean)
		return []run.Figure{s.Figure(sums, value, math.Abs(value), terms...)}
	}
	return s
}

func (e Experiment) sampler(guard *run.Guard) run.Sampler {
	return run.WithRand(guard, max(1, e.Outputs), func(random *rand.Rand, out []float64) int64 { return int64(max(1, e.Sample(random, out))) })
}

// linearise returns the estimate, and its slopes by central differences.
func (e Experiment) linearise(means []float64) (float64, []sampling.Term) {
	if e.Combine == nil {
		return means[0], []sampling.Term{{Weight: 1, Per: 1}}
	}
	const step = 1e-5
	at := func(i int, factor float64) float64 {
		moved := slices.Clone(means)
		moved[i] *= factor
		return e.Combine(moved)
	}
	var terms []sampling.Term
	for i, mean := range means {
		if mean != 0 {
			terms = append(terms, sampling.Cell{Output: i}.Term((at(i, 1+step)-at(i, 1-step))/(2*step), mean))
		}
	}
	return at(0, 1), terms
}
