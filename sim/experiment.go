package sim

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/nines/nines/internal/input"
	"github.com/nines/nines/sim/internal/rng"
	"github.com/nines/nines/sim/internal/run"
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
	return solveWith(ctx, options, func(p *problem) error {
		p.blank.Name, p.blank.Unit, p.blank.Measure = e.Name, e.Unit, cmp.Or(e.Measure, "mean")
		p.timeUnit = e.Unit
		switch {
		case e.Sample == nil:
			return input.Errorf("the experiment has no Sample function")
		case e.Outputs < 0 || e.Outputs > mostOutputs:
			return input.Errorf("an experiment has from 1 to %d outputs, not %d", mostOutputs, e.Outputs)
		case p.method != nil:
			return input.Errorf("method %v is for Markov models, and does not apply here", p.method)
		}
		return nil
	}, func(p *problem) (Result, error) {
		out, err := p.simulate(e.simulation(p.blank.Measure))
		return first(out.results), err
	})
}

func (e Experiment) simulation(m Measure) *simulation {
	s := &simulation{method: cmp.Or(e.Method, "crude"), summary: e.Summary, advice: "; try a larger budget"}
	if e.Advice != "" {
		s.advice = "; " + e.Advice
	}
	t := target{measure: m, probability: e.Probability}
	if e.Bound != nil {
		t.bound = func(sums []*stats.Sums, chance float64) (float64, float64) {
			return e.Bound(slices.Clone(sums[0].Mean), chance)
		}
	} else if e.Probability && e.Combine == nil {
		t.bound = func(_ []*stats.Sums, chance float64) (float64, float64) { return 0, chance }
	}
	s.targets = []target{t}
	s.job.Streams = []run.Stream{{Layout: stats.NewLayout(max(1, e.Outputs), nil), New: e.sampler}}
	s.job.Figures = func(sums []*stats.Sums) []run.Figure {
		value, terms := e.linearise(sums[0].Mean)
		return []run.Figure{s.figure(sums, value, math.Abs(value), terms...)}
	}
	s.job.Cost = 8
	return s
}

func (e Experiment) sampler(guard *run.Guard) run.Sampler {
	var random *rand.Rand
	var source *rng.Source
	return run.OneByOne(guard, max(1, e.Outputs), func(src *rng.Source, out []float64) int64 {
		if src != source {
			source, random = src, rand.New(src)
		}
		return int64(max(1, e.Sample(random, out)))
	})
}

// linearise returns the estimate, and its slopes by central differences.
func (e Experiment) linearise(means []float64) (float64, []term) {
	if e.Combine == nil {
		return means[0], []term{{weight: 1, per: 1}}
	}
	const step = 1e-5
	at := func(i int, factor float64) float64 {
		moved := slices.Clone(means)
		moved[i] *= factor
		return e.Combine(moved)
	}
	var terms []term
	for i, mean := range means {
		if mean != 0 {
			terms = append(terms, term{cell{0, i}, (at(i, 1+step) - at(i, 1-step)) / (2 * step), mean})
		}
	}
	return at(0, 1), terms
}

// first returns the first result, if there is one.
func first(results []Result) Result {
	if len(results) == 0 {
		return Result{}
	}
	return results[0]
}
