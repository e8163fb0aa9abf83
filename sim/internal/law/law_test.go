package law

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
)

var samples = []Law{AtRate(0.5), {Weibull, 0.7, 3, 0}, {Weibull, 2.5, 40, 5}, {LogNormal, 0.8, 24, 0},
	{Gamma, 0.3, 2, 0}, {Gamma, 3, 7, 0}, {Gamma, 400.5, 0.1, 0}, {Uniform, 0, 4, 1}}

func near(t *testing.T, what string, l Law, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s of %v: got %v, want %v", what, l, got, want)
	}
}

func TestBothTailsKeepTheirDigits(t *testing.T) {
	normal, erlang := Law{LogNormal, 1, 1, 0}, Law{Gamma, 3, 1, 0}
	const beyondTenSigma = 7.619853024160526e-24
	near(t, "survival", normal, normal.Survival(math.Exp(10)), beyondTenSigma, 1e-12)
	near(t, "wear", normal, normal.Wear(math.Exp(-10)), beyondTenSigma, 1e-12)
	near(t, "survival", erlang, erlang.Survival(200), math.Exp(-200)*(1+200+200*200/2), 1e-12)
	near(t, "wear", erlang, erlang.Wear(1e-12), 1e-36/6, 1e-11)
}

func TestAtUndoesWear(t *testing.T) {
	for _, l := range samples {
		for wear := 1e-40; wear < 600; wear *= 2.7 {
			if l.Location == 0 || wear > 1e-6 && wear < 10 { // elsewhere the time itself has too few digits
				near(t, "wear", l, l.Wear(l.At(wear)), wear, 1e-9)
			}
		}
	}
}

func TestDensityHazardAndMeansAgreeWithTheSurvival(t *testing.T) {
	for _, l := range samples {
		from, to := l.At(0.1), l.At(2)
		integral := func(f func(float64) float64) float64 { return quad.Fixed(f, from, to, 2000, nil, 0) }
		near(t, "density", l, integral(l.Density), l.CDF(to)-l.CDF(from), 1e-8)
		near(t, "hazard", l, integral(l.Hazard), 1.9, 1e-8)
		near(t, "partial mean", l, integral(l.Survival), l.MeanUpTo(to)-l.MeanUpTo(from), 1e-8)
		near(t, "mean", l, l.MeanUpTo(l.At(200)), l.Mean(), 1e-10)
		near(t, "rescaled mean", l, l.WithMean(50).Mean(), 50, 1e-12)
	}
}

func TestDrawsFollowTheirLaws(t *testing.T) {
	const n = 20_000
	random := rand.New(rand.NewPCG(1, 2))
	for _, l := range samples {
		share := func(what string, want float64, hit func() bool) {
			hits := 0.0
			for range n {
				if hit() {
					hits++
				}
			}
			near(t, what, l, hits/n, want, 4*math.Sqrt((1-want)/want/n))
		}
		early, late := l.At(0.2), l.At(1.5)
		share("draws", l.Survival(late), func() bool { return l.Draw(random) > late })
		share("later draws", math.Exp(-1.3), func() bool { return l.DrawBeyond(random, early) > late })
		for _, limit := range []float64{l.At(0.4), late, math.Inf(1)} {
			share("steady ages", l.MeanUpTo(early/2)/l.MeanUpTo(limit), func() bool { age, _ := l.DrawSteady(random, limit); return age < early/2 })
			share("steady lives", (l.MeanUpTo(early)-early*l.Survival(early))/l.MeanUpTo(limit), func() bool { _, life := l.DrawSteady(random, limit); return life < early })
		}
	}
}

func TestADensityIsZeroWhereTheHazardOverflows(t *testing.T) {
	narrow := Law{Weibull, 1000, 1, 0}
	near(t, "density", narrow, narrow.Density(3), 0, 0)
}
