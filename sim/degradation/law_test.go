package degradation

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/nines/nines/sim"
	"gonum.org/v1/gonum/stat/distuv"
)

// levy is the Lévy distribution, for which gonum has no CDF.
var levy = distuv.AlphaStable{Alpha: 0.5, Beta: 1, C: 1}

// The tails are written from the textbook forms, so they check the meaning of gonum's parameters too.
func TestEveryDistributionIsSampledAndHasAPreciseTail(t *testing.T) {
	normal := func(z float64) float64 { return math.Erfc(z/math.Sqrt2) / 2 }
	for _, c := range []struct {
		dist        Distribution
		middle, far float64
		tail        func(x float64) float64
	}{
		{levy, 2, 0, func(x float64) float64 { return math.Erf(math.Sqrt(1 / (2 * x))) }},
		{distuv.Bernoulli{P: 0.3}, 0.5, 0.9, func(float64) float64 { return 0.3 }},
		{distuv.Beta{Alpha: 1, Beta: 9}, 0.1, 0.999, func(x float64) float64 { return math.Pow(1-x, 9) }},
		{distuv.Binomial{N: 1, P: 0.4}, 0.5, 0.7, func(float64) float64 { return 0.4 }},
		{distuv.NewCategorical([]float64{1, 2, 1}, nil), 1.5, 1.7, func(float64) float64 { return 0.25 }},
		{distuv.Chi{K: 2}, 1, 20, func(x float64) float64 { return math.Exp(-x * x / 2) }},
		{distuv.ChiSquared{K: 2}, 1, 300, func(x float64) float64 { return math.Exp(-x / 2) }},
		{distuv.Exponential{Rate: 4}, 0.2, 100, func(x float64) float64 { return math.Exp(-4 * x) }},
		{distuv.F{D1: 2, D2: 6}, 1, 1e12, func(x float64) float64 { return math.Pow(1+x/3, -3) }},
		{distuv.Gamma{Alpha: 2, Beta: 4}, 0.5, 50, func(x float64) float64 { return (1 + 4*x) * math.Exp(-4*x) }},
		{distuv.GumbelRight{Mu: 5, Beta: 2}, 6, 200, func(x float64) float64 { return -math.Expm1(-math.Exp(-(x - 5) / 2)) }},
		{distuv.InverseGamma{Alpha: 1, Beta: 3}, 4, 1e30, func(x float64) float64 { return -math.Expm1(-3 / x) }},
		{distuv.Laplace{Mu: 5, Scale: 2}, 6, 200, func(x float64) float64 { return math.Exp(-(x-5)/2) / 2 }},
		{distuv.Logistic{Mu: 5, S: 2}, 6, 200, func(x float64) float64 { return math.Exp(-(x-5)/4) / (2 * math.Cosh((x-5)/4)) }},
		{distuv.LogNormal{Mu: 1, Sigma: 2}, 4, 1e15, func(x float64) float64 { return normal((math.Log(x) - 1) / 2) }},
		{distuv.NoncentralT{Nu: 1}, 1, 100, func(x float64) float64 { return math.Atan(1/x) / math.Pi }},
		{&distuv.Normal{Mu: 5, Sigma: 2}, 6, 45, func(x float64) float64 { return normal((x - 5) / 2) }},
		{distuv.Pareto{Xm: 2, Alpha: 3}, 3, 1e20, func(x float64) float64 { return 8 / (x * x * x) }},
		{distuv.Poisson{Lambda: 2}, 1.5, 40.5, func(x float64) (sum float64) {
			for k := math.Ceil(x); k < 100; k++ {
				sum += math.Exp(-2) * math.Pow(2, k) / math.Gamma(k+1)
			}
			return sum
		}},
		{distuv.StudentsT{Mu: 5, Sigma: 2, Nu: 1}, 6, 1e30, func(x float64) float64 { return math.Atan(2/(x-5)) / math.Pi }},
		{distuv.NewTriangle(1, 5, 2, rand.NewPCG(1, 1)), 3, 5 - 0x1p-40, func(x float64) float64 { return (5 - x) * (5 - x) / 12 }},
		{distuv.Uniform{Min: 1, Max: 5}, 2, 5 - 0x1p-40, func(x float64) float64 { return (5 - x) / 4 }},
		{distuv.Weibull{K: 0.5, Lambda: 4}, 2, 1e5, func(x float64) float64 { return math.Exp(-math.Sqrt(x / 4)) }},
		{Lomax{Shape: 3, Scale: 2}, 1, 1e30, func(x float64) float64 { return math.Pow(1+x/2, -3) }},
	} {
		name := fmt.Sprintf("%T", c.dist)
		r := estimate(t, Process{K: 1, Stage: c.dist, Shock: Fixed(c.middle)}, sim.CycleFailure, Crude{}, sim.Replications(1e4))
		agrees(t, name+" as a stage", r.Estimate, r.StdErr, c.tail(c.middle), 0.02)
		r = estimate(t, Process{K: 1, Stage: Fixed(c.middle), Shock: c.dist}, sim.CycleFailure, Auto{}, sim.Replications(1e4))
		agrees(t, name+" as the shock", r.Estimate, r.StdErr, 1-c.tail(c.middle), 0.02)

		l, err := newLaw("Stage", c.dist, 0)
		if err != nil {
			t.Fatal(err)
		}
		if c.far > 0 {
			if got, want := l.survival(c.far), c.tail(c.far); !(math.Abs(got/want-1) < 1e-9) {
				t.Errorf("%s: tail at %g is %g, want %g", name, c.far, got, want)
			}
			for _, x := range []float64{0, 5e-324, 1e-100, 1e100, math.Inf(1)} {
				if sum := l.cdf(x) + l.survival(x); math.Abs(sum-1) > 1e-9 {
					t.Errorf("%s: the tails at %g sum to %g", name, x, sum)
				}
			}
		}
	}
}

func TestBinomialTailIsPrecise(t *testing.T) {
	if got := preciseSurvival(distuv.Binomial{N: 30, P: 0.1})(29); math.Abs(got/1e-30-1) > 1e-9 {
		t.Errorf("got %g, want 1e-30", got)
	}
}

func TestACoarseTailIsFlagged(t *testing.T) {
	p := exposedFor(2, distuv.NoncentralT{Nu: 5, Mu: 6}, Fixed(1e4))
	warns(t, estimate(t, p, sim.CycleFailure, Conditional{}, sim.Replications(200)), "too coarse")
}

func TestARoughCDFIsFlagged(t *testing.T) {
	p := exposedFor(2, distuv.NoncentralT{Nu: 5, Mu: 40}, Fixed(100))
	warns(t, estimate(t, p, sim.CycleFailure, Conditional{}, sim.Replications(200)), "only approximates")
}

func TestAStudentsTWithNoMeanIsRefused(t *testing.T) {
	p := exposedFor(2, distuv.StudentsT{Mu: 50, Sigma: 1, Nu: 1}, Fixed(200))
	_, err := Estimate(t.Context(), p, sim.MTTF, Auto{}, sim.Replications(200))
	refused(t, err, "no finite mean")
}

type (
	meanOnly struct{}
	unseeded struct {
		meanOnly
		Src rand.Source
	}
	neverAccepts struct{ unseeded }
	// borrowed reaches a Src that belongs to the caller.
	borrowed struct{ *distuv.Exponential }
)

func (meanOnly) Mean() float64 { return 1 }
func (unseeded) Rand() float64 { return rand.Float64() }
func (n neverAccepts) Rand() float64 {
	for {
		n.Src.Uint64()
	}
}

func TestBadDistributionsAreRefused(t *testing.T) {
	for want, d := range map[string]Distribution{
		"Lambda is 0":       distuv.Weibull{K: 1},
		"Alpha is NaN":      distuv.Gamma{Alpha: math.NaN(), Beta: 1},
		"Lambda is +Inf":    distuv.Poisson{Lambda: math.Inf(1)},
		"Rate is -1":        &distuv.Exponential{Rate: -1},
		"use Fixed":         distuv.Uniform{Min: 3, Max: 3},
		"P is 2":            distuv.Bernoulli{P: 2},
		"whole number":      distuv.Binomial{N: 2.5, P: 0.5},
		"at most 2":         distuv.AlphaStable{Alpha: 3, C: 1},
		"time is -1":        Fixed(-1),
		"drew +Inf":         Lomax{Shape: 1e-4, Scale: 1},
		"NewTriangle":       distuv.Triangle{},
		"Categorical":       distuv.Categorical{},
		"cannot be sampled": meanOnly{},
		"no seed could":     unseeded{},
		"does not end":      neverAccepts{},
	} {
		_, err := newLaw("Stage", d, 0)
		refused(t, err, want)
	}
}

func TestAnEmbeddedPointerIsLeftAlone(t *testing.T) {
	inner := &distuv.Exponential{Rate: 1}
	r := estimate(t, Process{K: 1, Stage: borrowed{inner}, Shock: Fixed(1)}, sim.CycleFailure, Crude{}, sim.Replications(1e4))
	agrees(t, "tail", r.Estimate, r.StdErr, 1/math.E, 0.02)
	if inner.Src != nil {
		t.Error("the caller's Src was set")
	}
}

func TestExtremeParametersGiveAnAnswerOrAnError(t *testing.T) {
	extremes := []float64{1e-300, 1e-9, 1, 1e9, 1e300}
	for _, a := range extremes {
		for _, b := range extremes {
			for _, d := range []Distribution{
				distuv.Gamma{Alpha: a, Beta: b}, distuv.Beta{Alpha: a, Beta: b}, distuv.Weibull{K: a, Lambda: b},
				distuv.Poisson{Lambda: a}, distuv.Binomial{N: math.Ceil(a), P: min(b, 0.5)}, Lomax{a, b},
			} {
				r, err := FailureProbability(t.Context(), exposedFor(2, d, d), Crude{}, sim.Replications(100))
				if err != nil {
					refused(t, err, "")
				} else if !(r.Estimate >= 0 && r.Estimate <= 1) {
					t.Errorf("%#v gives %v", d, r.Estimate)
				}
			}
		}
	}
}
