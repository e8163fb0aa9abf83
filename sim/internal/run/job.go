// Package run spends a budget on independent replications. Work comes in chunks whose random
// stream and size depend only on the seed and their number, and chunks are merged in an order
// that depends only on their contents. So the result is the same wherever they were computed.
package run

import (
	"cmp"
	"math"
	"math/rand/v2"

	"github.com/nines/nines/sim/internal/rng"
	"github.com/nines/nines/sim/internal/stats"
)

// Sampler runs replications until their outputs fill block, which starts zeroed, or they have used
// the events. It finishes all that it begins. If its Guard has failed, what it returns is ignored.
type Sampler func(src *rng.Source, block []float64, events int64) (n int, used int64)

// Replication runs one replication, fills out, which starts zeroed, and returns the events it used.
type Replication func(src *rng.Source, out []float64) (events int64)

// OneByOne returns the Sampler that repeats a replication of so many outputs.
func OneByOne(guard *Guard, outputs int, replicate Replication) Sampler {
	return func(src *rng.Source, block []float64, events int64) (n int, used int64) {
		for ; len(block) > 0 && used < events && guard.err == nil; block = block[outputs:] {
			n, used = n+1, used+replicate(src, block[:outputs])
		}
		return n, used
	}
}

// WithRand is like OneByOne, for a replication that draws through package rand.
func WithRand(guard *Guard, outputs int, replicate func(random *rand.Rand, out []float64) (events int64)) Sampler {
	var random *rand.Rand
	var source *rng.Source
	return OneByOne(guard, outputs, func(src *rng.Source, out []float64) int64 {
		if src != source {
			source, random = src, rand.New(src)
		}
		return replicate(random, out)
	})
}

// Stream is a sequence of independent, identically distributed replications.
type Stream struct {
	Layout *stats.Layout
	// New returns a sampler for one goroutine.
	New func(guard *Guard) Sampler
	// LeastShare is the share of the events that the stream gets however little it needs.
	LeastShare float64
	// Cost is roughly how many times dearer an event is than in a small chain. Zero means 1.
	Cost int64
	// Least is the replications that it needs before a run may stop at a precision. Zero means 2,000.
	Least int64
	// Rare marks a stream whose first output carries a rare event. A job has at least one.
	Rare bool
	// KnownRelVariance is the true relative variance of that output, or zero if unknown.
	KnownRelVariance float64
}

// Scaled returns the stream with its outputs multiplied by a factor.
func (s Stream) Scaled(factor float64) Stream {
	newSampler := s.New
	s.New = func(guard *Guard) Sampler {
		sample := newSampler(guard)
		return func(src *rng.Source, block []float64, events int64) (int, int64) {
			n, used := sample(src, block, events)
			for i := range block[:n*s.Layout.Outputs] {
				block[i] *= factor
			}
			return n, used
		}
	}
	return s
}

// Job is some streams, and the figures that their means give.
type Job struct {
	Streams []Stream
	// Figures returns the estimates so far, the main one first. Every stream has a replication.
	Figures func(sums []*stats.Sums) []Figure
}

// Seconds returns about how long the events in some sums took on one core.
func (j *Job) Seconds(sums []*stats.Sums) float64 {
	return secondsAnEvent * (&State{Sums: sums}).work(j)
}

// secondsAnEvent is that of a small chain.
const secondsAnEvent = 6e-9

// CostOf returns the Cost of an event that takes so many nanoseconds.
func CostOf(nanoseconds float64) int64 { return int64(nanoseconds / (1e9 * secondsAnEvent)) }

// Events returns how many of a stream's take about so long on one core.
func (s Stream) Events(seconds float64) int64 { return int64(seconds/secondsAnEvent)/s.cost() + 1 }

// Worst returns the figure that is furthest from any precision.
func Worst(figures []Figure) Figure {
	worst := figures[0]
	for _, f := range figures[1:] {
		if f.Shortfall() > worst.Shortfall() {
			worst = f
		}
	}
	return worst
}

// Figure is an estimate with its errors.
type Figure struct {
	Value float64
	// Scale is what a relative precision is relative to.
	Scale float64
	// Errors holds the standard error that each stream contributes.
	Errors []float64
	// Floor is the error that the sample variance cannot show.
	Floor float64
	// Bias is an error that more work would not lessen, so a run does not wait for it.
	Bias float64
	// Urgency makes a precision so many times finer for this figure. Zero means 1.
	Urgency float64
}

// Sampling returns the standard error that the replications show.
func (f Figure) Sampling() float64 {
	total := 0.0
	for _, e := range f.Errors {
		total = math.Hypot(total, e)
	}
	return total
}

// Noise returns the part of the standard error that falls as a run goes on.
func (f Figure) Noise() float64 { return math.Hypot(f.Sampling(), f.Floor) }

// StdErr returns the whole standard error.
func (f Figure) StdErr() float64 { return math.Hypot(f.Noise(), f.Bias) }

// Shortfall returns the standard error that counts against a precision, relative to the scale. A bias counts while it is the lesser part.
func (f Figure) Shortfall() float64 {
	return math.Hypot(f.Noise(), min(f.Bias, f.Noise())) / f.Scale * max(1, f.Urgency)
}

// Absorb adds the errors of an independent figure, on which f depends with the given slope.
func (f *Figure) Absorb(slope float64, other Figure) {
	if f.Errors == nil {
		f.Errors = make([]float64, len(other.Errors))
	}
	for i, e := range other.Errors {
		f.Errors[i] = math.Hypot(f.Errors[i], slope*e)
	}
	f.Floor, f.Bias = math.Hypot(f.Floor, slope*other.Floor), f.Bias+math.Abs(slope*other.Bias)
}

// Task names one chunk of a stream.
type Task struct {
	Stream, Chunk int
	// The chunk ends with the replication that reaches either limit.
	Events, Replications int64
}

// Task returns a whole chunk. The first are small, so that a trace starts early and a cheap answer
// comes soon. Later they take about a millisecond, and in a long run about a thousandth of it.
func (j *Job) Task(stream, chunk int) Task {
	const smallest, usual, longRun = 128, 1 << 18, 1024
	events := max(smallest, usual/j.Streams[stream].cost()) << min(chunk/longRun, 24)
	if chunk < 64 {
		events = min(events, (smallest/4*int64(4+chunk%4))<<(chunk/4))
	}
	return Task{Stream: stream, Chunk: chunk, Events: events, Replications: math.MaxInt64}
}

func (s Stream) cost() int64 { return max(1, s.Cost) }

func (s Stream) least() int64 { return cmp.Or(s.Least, leastReplications) }
