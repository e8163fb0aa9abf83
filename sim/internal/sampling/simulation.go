// Package sampling turns a simulation's sums into results. It runs any engine's
// simulation under a budget, with its progress, its interruption and its warnings.
package sampling

import (
	"context"
	"math"

	"github.com/nines/nines/sim/internal/answer"
	"github.com/nines/nines/sim/internal/run"
	"github.com/nines/nines/sim/internal/stats"
)

// Simulation is a job, and how to read an answer from it.
type Simulation struct {
	run.Job
	// Method, Estimator and Summary go into each result.
	Method, Estimator, Summary string
	// Name tells it from another of the same method. Empty means the method's.
	Name string
	// Summarise replaces Summary with one that goes by the sums. It may be nil.
	Summarise func(sums []*stats.Sums) string
	// Targets describe the job's first figures.
	Targets []Target
	// Details may be nil.
	Details Details
	// Biased reports that replications carry likelihood ratios, and Sure that no kind of path can hide from them.
	Biased, Sure bool
	// Advice ends a warning, by saying what to try.
	Advice string
	// Unmet returns what the sample is too small to have met, or "". It may be nil.
	Unmet func(sums []*stats.Sums, relErr float64) string
	// Leverage returns, for an estimate, its relative error over the rare mean's. Nil means 1.
	Leverage func(estimate float64) float64

	// Doubts replaces the usual reasons to distrust target i. It may be nil.
	Doubts func(sums []*stats.Sums, i int) []string

	joined bool
}

// Details adds to an answer what the figures after the targets say, with intervals
// of z standard errors. It returns any reason to doubt that, as an unfinished sentence.
type Details func(a *answer.Answer, state *run.State, z float64) (doubt string)

// Target is a figure that becomes a result.
type Target struct {
	Measure answer.Measure
	// Probability holds the result between 0 and 1. Signed lets any other be negative.
	Probability, Signed bool
	// Rare is the output that carries the rare event.
	Rare Cell
	// Bound gives a one-sided interval from an upper bound on the chance of a hit, when
	// there was none. Nil means that nothing can be said.
	Bound func(sums []*stats.Sums, chance float64) (low, high float64)
}

// Cell locates one output of a job.
type Cell struct{ Stream, Output int }

// Mean returns the output's mean.
func (c Cell) Mean(sums []*stats.Sums) float64 { return sums[c.Stream].Mean[c.Output] }

// Term says that a figure moves by Weight when a cell's mean moves by Per.
type Term struct {
	Cell
	Weight, Per float64
}

// Term returns the cell's term.
func (c Cell) Term(weight, per float64) Term { return Term{c, weight, per} }

// unseen, over the number of replications, is a relative error added to every figure. A sample of n
// may well miss a kind of path of probability 3/n, however small its own variance; 1.5 is that over z.
const unseen = 1.5

// Rounding is the relative error that floating point leaves in a simulated figure.
const Rounding = 1e-13

// Figure returns a value with its standard errors by the delta method.
func (s *Simulation) Figure(sums []*stats.Sums, value, scale float64, terms ...Term) run.Figure {
	f := run.Figure{Value: value, Scale: scale, Errors: make([]float64, len(sums))}
	fewest := int64(math.MaxInt64)
	own := make([]stats.Term, 0, len(terms))
	for i, stream := range s.Streams {
		own = own[:0]
		for _, t := range terms {
			if t.Stream == i {
				own = append(own, stats.Term{Output: t.Output, Weight: t.Weight, Per: t.Per})
			}
		}
		f.Errors[i], fewest = sums[i].StdErr(stream.Layout, own), min(fewest, sums[i].N)
	}
	f.Floor = scale * max(unseen/float64(fewest), Rounding)
	return f
}

// Trial returns a short pilot run's sums for each stream, from random numbers that no run uses.
func (s *Simulation) Trial(ctx context.Context, seed uint64, events func(run.Stream) int64) ([]*stats.Sums, error) {
	const chunk, replications, longestPath = -1, 20_000, 1 << 27
	worker := run.NewWorker(ctx, &s.Job, seed, longestPath)
	sums := make([]*stats.Sums, len(s.Streams))
	for i := range sums {
		var err error
		if sums[i], err = worker.Do(run.Task{Stream: i, Chunk: chunk, Events: events(s.Streams[i]), Replications: replications}); err != nil {
			return nil, err
		}
	}
	return sums, nil
}

// Describe returns the summary for some sums.
func (s *Simulation) Describe(sums []*stats.Sums) string {
	if s.Summarise != nil {
		return s.Summarise(sums)
	}
	return s.Summary
}
