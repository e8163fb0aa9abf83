package exact

import (
	"context"
	"errors"
	"math"

	"github.com/nines/nines/sim/internal/chain"
)

// Bias is a memoryless change of measure. It fills q with weights proportional to the chances
// of sampling the moves out of s. If all are zero, or Bias is nil, the chain's own are used.
type Bias func(s chain.State, moves []chain.Move, q []float64)

// Scheme says how a replication is sampled and weighted. The zero value is crude
// simulation with mean holding times.
type Scheme struct {
	Bias Bias
	// Sampled draws the holding times, in place of using their means.
	Sampled bool
	// Filtered weights each holding time by the likelihood ratio up to and including
	// the jump that ends it, in place of the whole path's.
	Filtered bool
	// ExactStart leaves a cycle's first holding time unweighted, at its mean.
	ExactStart bool
	// SkipEvents leaves Moments.Events at zero, which can halve the work.
	SkipEvents bool
}

// Output is what a replication records, before it is weighted.
type Output int

const (
	// Hit is 1 if a cycle goes down before it returns to the start. Its mean is γ.
	Hit Output = iota
	// PassageTime is the time until a cycle goes down or returns.
	PassageTime
	// Lifetime is the time until the system goes down, through any number of cycles.
	Lifetime
	// CycleTime is the length of a whole cycle, which is biased until it first
	// goes down and crude from there to the start.
	CycleTime
	// DownTime is the time that a whole cycle spends down.
	DownTime
	// Outages is the number of times that a whole cycle goes down.
	Outages
)

// Moments describes one replication.
type Moments struct {
	Mean float64
	// RelVariance is the variance over the squared mean. It may be +Inf.
	RelVariance float64
	// Events is the mean number of moves.
	Events float64
}

// Variance may underflow or overflow where RelVariance does not.
func (m Moments) Variance() float64 { return m.RelVariance * m.Mean * m.Mean }

// MomentsOf returns the exact moments of an output under a scheme. It refuses
// if the scheme's mean would not be the chain's.
func MomentsOf(ctx context.Context, c chain.Chain, output Output, scheme Scheme, limits Limits) (Moments, error) {
	return newJob(ctx, limits).moments(c, scheme, output)
}

// RatioMoments returns those of a measure that is estimated as a ratio of two outputs of the same
// cycles. The variance is that of the delta method, for one cycle, and includes the covariance.
func RatioMoments(ctx context.Context, c chain.Chain, measure Measure, scheme Scheme, limits Limits) (Moments, error) {
	outputs := map[Measure][]Output{
		MTTF: {PassageTime, Hit}, Gamma: {Hit}, Unavailability: {DownTime, CycleTime}, MTBF: {CycleTime, Outages},
	}[measure]
	if outputs == nil {
		return Moments{}, errors.New("unreliability is not a ratio over cycles")
	}
	return newJob(ctx, limits).moments(c, scheme, outputs...)
}

// moments takes one output, or a numerator and a denominator.
func (j *job) moments(c chain.Chain, scheme Scheme, outputs ...Output) (Moments, error) {
	p, err := j.newPaths(c, scheme, outputs[0])
	if err != nil {
		return Moments{}, err
	}
	m, sum := Moments{Mean: 1}, p.newTally()
	for k, output := range outputs {
		t, mean, err := p.tally(output)
		if err != nil {
			return Moments{}, err
		}
		if k == 0 {
			m.Mean = mean
			sum.add(1/mean, t)
		} else {
			m.Mean /= mean
			sum.add(-1/mean, t)
		}
		if !(min(mean, m.Mean) >= smallest && max(mean, m.Mean) <= 1/smallest) {
			return Moments{}, ErrRange
		}
	}
	if m.RelVariance, err = p.variance(sum); err != nil {
		return Moments{}, err
	}
	if !scheme.SkipEvents {
		m.Events, err = p.events()
	}
	return m, err
}

// TimesToFailure returns the MTTF from each state, which is zero for a down state and NaN
// for one that cannot be reached. The function is safe for concurrent use.
func TimesToFailure(ctx context.Context, c chain.Chain, limits Limits) (func(chain.State) float64, error) {
	p, err := newJob(ctx, limits).newPaths(c, Scheme{}, Lifetime)
	if err != nil {
		return nil, err
	}
	t, mean, err := p.tally(Lifetime)
	if err != nil {
		return nil, err
	}
	if !(mean <= 1/smallest) {
		return nil, ErrRange
	}
	states, times := p.index, t.mean
	return func(s chain.State) float64 {
		if i := states.find(s); i >= 0 {
			return times[i]
		}
		if c.Down(s) {
			return 0
		}
		return math.NaN()
	}, nil
}
