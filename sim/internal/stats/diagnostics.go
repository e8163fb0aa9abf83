package stats

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Hits counts the replications whose first output is not zero.
func (s *Sums) Hits() int64 { return s.Histogram.Total() }

// LargestShare returns the largest first output's share of their total.
func (s *Sums) LargestShare() float64 {
	if s.N == 0 || s.Mean[0] == 0 {
		return 0
	}
	return min(1, s.Largest/math.Abs(s.Mean[0])/float64(s.N))
}

// VarianceError returns the relative standard error of the first output's sample variance.
// It nears 1 when a single replication makes up the variance.
func (s *Sums) VarianceError() float64 {
	if s.N == 0 || s.Cross[0] == 0 {
		return 0
	}
	return math.Sqrt(max(0, s.Fourth/s.Cross[0]/s.Cross[0]-1/float64(s.N)))
}

// TailIndex returns Hill's estimate from the first output's largest values, of which it takes
// min(n/5, 3√n) as Vehtari and others advise for importance weights. It is zero for too few hits.
func (s *Sums) TailIndex() float64 {
	hits := float64(s.Hits())
	tail := math.Floor(min(hits/5, 3*math.Sqrt(hits)))
	if tail < 5 {
		return 0
	}
	h := s.Histogram
	left, sum := tail, 0.0
	for i := len(h.Counts) - 1; ; i-- {
		// Take a bin's values to be evenly spread on a log scale.
		low, high := math.Log(BinEdge(h.First+i)), math.Log(BinEdge(h.First+i+1))
		count := float64(h.Counts[i])
		if count < left {
			sum += count * (low + high) / 2
			left -= count
			continue
		}
		threshold := high - (high-low)*left/count
		return (sum+left*(threshold+high)/2)/tail - threshold
	}
}

// Quantile returns the multiple of the standard error that gives a two-sided
// interval at level from n replications, by Student's law.
func Quantile(level float64, n int64) float64 {
	const nearlyNormal = 1000
	freedom := float64(n - 1)
	switch {
	case n < 2:
		return math.Inf(1)
	case n > nearlyNormal:
		z := math.Sqrt2 * math.Erfinv(level)
		return z * (1 + (z*z+1)/(4*freedom))
	}
	x := mathext.InvRegIncBeta(freedom/2, 0.5, 1-level)
	return math.Sqrt(freedom * (1 - x) / x)
}
