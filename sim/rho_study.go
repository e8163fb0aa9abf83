package sim

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/nines/nines/internal/input"
)

// RhoStudy is how a method's variance depends on its biasing probability ρ, for each of several ε.
type RhoStudy []RhoCurve

// RhoCurve is a [RhoStudy] at one ε.
type RhoCurve struct {
	Epsilon float64
	// Simulated has one run for each ρ that was asked for.
	Simulated Curve
	// Rhos, in rising order, and Exact go together. They are nil where [ExactMoments] has no answer.
	Rhos  []float64
	Exact []Moments
	// The exact variance is infinite below FiniteFrom and above FiniteTo. Where no such limit
	// was found within the range studied, they are 0 and 1.
	FiniteFrom, FiniteTo float64
	// Best is the ρ of least variance within the range studied: by the exact curve if there is one,
	// and else among the runs that gave no warning. It is zero if no ρ qualifies.
	Best float64
}

// StudyRho simulates method(ρ) on build(ε) for each of rhos and epsilons. Where the chain is small it
// adds the exact variance, on a finer grid over the same range of ρ. Each run has the given options,
// and with no budget among them makes 20,000 replications. If it is cancelled or a run fails, it returns
// what it has together with the error.
func StudyRho(ctx context.Context, build func(epsilon float64) Model, measure Measure, method func(rho float64) Method,
	epsilons, rhos []float64, options ...Option,
) (RhoStudy, error) {
	if build == nil || method == nil || len(epsilons) == 0 || len(rhos) == 0 {
		return nil, input.Errorf("a study of ρ needs a model, a method, and at least one ε and one ρ")
	}
	for _, rho := range rhos {
		if !(rho > 0 && rho < 1) {
			return nil, input.Errorf("rho must be between 0 and 1, not %v", rho)
		}
	}
	if hasBudget := new(settings).take(options); !hasBudget {
		// A precision might never be reached where the variance is infinite.
		options = append(slices.Clip(options), Replications(2e4))
	}

	steps := startSteps(ctx, "Study of ρ", measure, len(epsilons)*len(rhos))
	defer steps.finish()
	var study RhoStudy
	for i, epsilon := range epsilons {
		model := build(epsilon)
		study = append(study, RhoCurve{Epsilon: epsilon, Simulated: Curve{Parameter: "rho"}, FiniteTo: 1})
		curve := &study[len(study)-1]
		least := math.Inf(1)
		for j, rho := range rhos {
			steps.begin(i*len(rhos) + j)
			r, err := Estimate(ctx, model, measure, append(slices.Clip(options), method(rho))...)
			if err != nil {
				return study, fmt.Errorf("at ε = %v and ρ = %v: %w", epsilon, rho, err)
			}
			curve.Simulated.Values, curve.Simulated.Results = append(curve.Simulated.Values, rho), append(curve.Simulated.Results, r)
			if len(r.Warnings) == 0 && r.RelVariance < least {
				curve.Best, least = rho, r.RelVariance
			}
		}
		curve.solve(rhos, func(rho float64) (Moments, error) { return ExactMoments(ctx, model, measure, method(rho)) })
		if err := ctx.Err(); err != nil {
			return study, err
		}
	}
	return study, nil
}

// rhoSearch remembers the exact moments at every ρ that it tries. It moves
// along log(ρ/(1−ρ)), since what matters may lie very near 0 or 1.
type rhoSearch struct {
	moments func(rho float64) (Moments, error)
	found   map[float64]Moments
}

func logOdds(rho float64) float64      { return math.Log(rho / (1 - rho)) }
func fromLogOdds(odds float64) float64 { return 1 / (1 + math.Exp(-odds)) }

// variance is NaN where there is no answer. It keeps the answer for the curve if asked to.
func (s *rhoSearch) variance(rho float64, keep bool) float64 {
	m, err := s.moments(rho)
	if err != nil {
		return math.NaN()
	}
	if keep {
		s.found[rho] = m
	}
	return m.RelVariance
}

// solve fills in the exact curve, if there is one.
func (c *RhoCurve) solve(rhos []float64, moments func(rho float64) (Moments, error)) {
	const steps = 40
	s := rhoSearch{moments, map[float64]Moments{}}
	if math.IsNaN(s.variance(rhos[0], true)) {
		return
	}
	for _, rho := range rhos[1:] {
		s.variance(rho, true)
	}
	low, high := logOdds(slices.Min(rhos)), logOdds(slices.Max(rhos))
	for i := 1; i < steps && low < high; i++ {
		s.variance(fromLogOdds(low+(high-low)*float64(i)/steps), true)
	}

	// The second moment is convex in ρ, so it is finite on one interval.
	grid := slices.Sorted(maps.Keys(s.found))
	finite := slices.DeleteFunc(slices.Clone(grid), func(rho float64) bool { return math.IsInf(s.found[rho].RelVariance, 1) })
	c.Best = 0
	if len(finite) > 0 {
		if i := slices.Index(grid, finite[0]); i > 0 {
			c.FiniteFrom = s.boundary(grid[i], grid[i-1])
		}
		if i := slices.Index(grid, finite[len(finite)-1]); i < len(grid)-1 {
			c.FiniteTo = s.boundary(grid[i], grid[i+1])
		}
		c.Best = s.minimum()
	}
	c.Rhos = slices.Sorted(maps.Keys(s.found))
	for _, rho := range c.Rhos {
		c.Exact = append(c.Exact, s.found[rho])
	}
}

// boundary bisects between a ρ of finite variance and one of infinite variance.
// It keeps the first few finite points, which show the curve's rise.
func (s *rhoSearch) boundary(finite, infinite float64) float64 {
	inside, outside := logOdds(finite), logOdds(infinite)
	for i := range 24 {
		if middle := (inside + outside) / 2; s.variance(fromLogOdds(middle), i < 8) < math.Inf(1) {
			inside = middle
		} else {
			outside = middle
		}
	}
	return fromLogOdds(outside)
}

// minimum closes in on the best ρ by halving the gaps on both sides of the best so far.
func (s *rhoSearch) minimum() (best float64) {
	const rounds = 12
	for round := 0; ; round++ {
		grid, at := slices.Sorted(maps.Keys(s.found)), 0
		for i, rho := range grid {
			if s.found[rho].RelVariance < s.found[grid[at]].RelVariance {
				at = i
			}
		}
		if round == rounds {
			return grid[at]
		}
		for _, neighbour := range []int{at - 1, at + 1} {
			if neighbour >= 0 && neighbour < len(grid) {
				s.variance(fromLogOdds((logOdds(grid[at])+logOdds(grid[neighbour]))/2), true)
			}
		}
	}
}
