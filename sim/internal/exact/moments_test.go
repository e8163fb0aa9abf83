package exact

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/model"
)

// balanced is balanced failure biasing.
func balanced(rho float64) Bias {
	return func(_ chain.State, moves []chain.Move, q []float64) {
		var failures, repairs float64
		for _, m := range moves {
			if m.Repair {
				repairs += m.Rate
			} else {
				failures += float64(m.Ways)
			}
		}
		for k, m := range moves {
			if q[k] = rho * float64(m.Ways) / failures; m.Repair {
				q[k] = (1 - rho) * m.Rate / repairs
			}
		}
	}
}

// towards weights each move by the value of where it leads, plus a constant.
func towards(c chain.Chain, value func(chain.State) float64, plus func(totalRate float64) float64) Bias {
	return func(s chain.State, moves []chain.Move, q []float64) {
		var total float64
		for _, m := range moves {
			total += m.Rate
		}
		for k, m := range moves {
			q[k] = m.Rate * (plus(total) + value(c.Apply(s, m, nil)))
		}
	}
}

func momentsOf(t testing.TB, c chain.Chain, output Output, scheme Scheme) Moments {
	t.Helper()
	m, err := MomentsOf(t.Context(), c, output, scheme, Limits{})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func threeTypes(units int, eps float64) *chain.System {
	return system(kind(units, 2, eps, 1), kind(units, 2, 1.5*eps, 1), kind(units, 2, 2*eps*eps, 1))
}

// The variances in the next tests come from a separate solver, for the papers' examples.
func TestDirectAndRatioVariancesOfGlynnEtAl(t *testing.T) {
	for eps, want := range map[float64][2]float64{0.1: {58.8056, 248.376}, 0.01: {3.33915e5, 1.60895e7}, 0.001: {3.11118e9, 1.54943e12}} {
		c := system(copies(3, kind(3, 2, eps, 1)))
		near(t, "direct", momentsOf(t, c, Lifetime, Scheme{}).Variance(), want[0], 5e-6)
		ratio, err := RatioMoments(t.Context(), c, MTTF, Scheme{}, Limits{})
		if err != nil {
			t.Fatal(err)
		}
		near(t, "ratio", ratio.Variance(), want[1], 5e-6)
	}
}

func TestFailureBiasingVariancesOfLEcuyerAndTuffin(t *testing.T) {
	for _, c := range []struct {
		units     int
		eps, want float64
	}{{3, 1e-3, 6.214e-5}, {6, 1e-2, 6.165e-11}, {6, 1e-3, 8.671e-19}, {12, 0.1, math.Inf(1)}, {12, 1e-3, 2.285e-47}} {
		near(t, fmt.Sprint(c), momentsOf(t, threeTypes(c.units, c.eps), Hit, Scheme{Bias: balanced(0.5)}).Variance(), c.want, 3e-4)
	}
}

func TestHalfWidthsOfShahabuddinEtAl(t *testing.T) {
	inf := math.Inf(1)
	for _, c := range []struct{ lambda, rho, want float64 }{
		{1e-3, 0.5, 176}, {1e-3, 0.9, 39.4}, {1e-3, 0.99, inf},
		{1e-5, 0.5, 1.91e6}, {1e-5, 0.9, 4.76e5}, {1e-5, 0.99, 1.35e5}, {1e-5, 0.999, 1.81e5}, {1e-5, 0.9999, inf},
	} {
		directed := func(_ chain.State, moves []chain.Move, q []float64) {
			var repairs float64
			for k, m := range moves {
				if m.Repair {
					q[k], repairs = m.Rate, repairs+m.Rate
				}
			}
			for k, m := range moves {
				switch {
				case m.Repair:
					q[k] *= (1 - c.rho) / repairs
				case len(moves) < 3:
					q[k] = c.rho
				default:
					q[k] = c.rho * []float64{1 - c.rho, c.rho}[m.Level]
				}
			}
		}
		pairs := crewed(1, copies(10, kind(2, 1, c.lambda, 1)))
		time, hit := momentsOf(t, pairs, PassageTime, Scheme{}), momentsOf(t, pairs, Hit, Scheme{Bias: directed})
		const z = 2.5758293
		halfWidth := z * time.Mean / hit.Mean * math.Sqrt(time.RelVariance*time.Events/4e5+hit.RelVariance*hit.Events/3.6e6)
		near(t, fmt.Sprint(c), halfWidth, c.want, 4e-3)
	}
}

func TestHybridVarianceRatiosOfShahabuddinEtAl(t *testing.T) {
	for _, c := range []struct {
		lambda float64
		k      int
		want   float64
	}{{1, 2, 0.0295}, {1, 3, 0.000386}, {10, 2, 0.251}, {10, 3, 0.0279}} {
		first, second := kind(2, 0, c.lambda, 100), kind(2, 0, c.lambda, 100)
		first.Crew, second.Crew = 0, 1
		spec := &model.Spec{Types: []model.Type{first, second}, Crews: []model.Crew{{Size: 1}, {Size: 1}}}
		spec.DownWhen = downAt(spec, 4)
		whole := chain.Compile(spec)
		hybrid, err := Hybrid(t.Context(), whole, c.k, Limits{})
		if err != nil {
			t.Fatal(err)
		}
		before, after := momentsOf(t, whole, Lifetime, Scheme{}), momentsOf(t, hybrid, Lifetime, Scheme{})
		near(t, fmt.Sprint(c), after.Variance()*after.Events/(before.Variance()*before.Events), c.want, 2e-3)
	}
}

func TestHybridKeepsTheMTTF(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for trial := range 100 {
		c := chain.Compile(randomSpec(random))
		if newOracle(c, 500) == nil {
			continue
		}
		hybrid, err := Hybrid(t.Context(), c, 1+trial%4, Limits{})
		if err != nil {
			t.Fatal(trial, err)
		}
		near(t, fmt.Sprint("trial ", trial), solved(t, hybrid, Query{}).Value, solved(t, c, Query{}).Value, 1e-10)
	}
	if _, err := Hybrid(t.Context(), manyTiers(100), 3, Limits{}); !errors.Is(err, ErrTooLarge) {
		t.Errorf("with 100 types and k = 3: %v", err)
	}
}

func TestTwoUnitsInClosedForm(t *testing.T) {
	for _, eps := range []float64{0.1, 1e-3, 1e-40} {
		c := crewed(1, kind(2, 1, eps, 1))
		crude := momentsOf(t, c, Lifetime, Scheme{})
		near(t, "crude variance", crude.RelVariance, 1/(1+eps), 1e-12)
		near(t, "crude events", crude.Events, 2*(1+eps)/eps, 1e-9)

		times, err := TimesToFailure(t.Context(), c, Limits{})
		if err != nil {
			t.Fatal(err)
		}
		perfect := momentsOf(t, c, Lifetime, Scheme{Filtered: true, Bias: towards(c, times, func(rate float64) float64 { return 1 / rate })})
		near(t, "zero-variance events", perfect.Events, (1+eps)*(1+eps)*(1+2*eps)/(eps*eps*eps), 1e-9)
		if eps < 1e-16 {
			continue // beyond the digits of a probability near 1
		}
		if perfect.RelVariance > 1e-22 {
			t.Errorf("ε = %g: the zero-variance measure has %g", eps, perfect.RelVariance)
		}
		critical := 1 - 1/((1+eps)*(1+eps))
		for _, rho := range []float64{0.999 * critical, 1.001 * critical} {
			if v := momentsOf(t, c, Lifetime, Scheme{Bias: balanced(rho)}).RelVariance; math.IsInf(v, 1) != (rho > critical) {
				t.Errorf("ε = %g, ρ = %g: variance %g", eps, rho, v)
			}
		}
	}
}

func TestVarianceAtTheEndsOfTheRange(t *testing.T) {
	// Only the straight path to failure matters, so a sampler that takes it with the chance s has 1/s - 1.
	c := system(kind(16, 1, 1, 1e20))
	near(t, "crude", momentsOf(t, c, Hit, Scheme{}).RelVariance, 1e300, 1e-10)
	near(t, "balanced", momentsOf(t, c, Hit, Scheme{Bias: balanced(0.5)}).RelVariance, 1<<15-1, 1e-10)
	near(t, "nearly perfect", momentsOf(t, c, Hit, Scheme{Bias: balanced(1 - 0x1p-40)}).RelVariance, 15*0x1p-40, 1e-6)
	ratio, err := RatioMoments(t.Context(), c, MTTF, Scheme{Bias: balanced(0.5), ExactStart: true}, Limits{})
	if err != nil {
		t.Fatal(err)
	}
	near(t, "ratio", ratio.RelVariance, 1<<15-1, 1e-10)
}

func TestMeasureThatNeverReturns(t *testing.T) {
	c := system(kind(2, 1, 0.1, 1))
	if m := momentsOf(t, c, Hit, Scheme{Bias: balanced(1)}); m.RelVariance > 1e-30 || m.Events != 2 {
		t.Errorf("γ: %+v", m)
	}
	near(t, "down time", momentsOf(t, c, DownTime, Scheme{Bias: balanced(1)}).Mean, 0.05, 1e-12)
	if _, err := RatioMoments(t.Context(), c, MTTF, Scheme{Bias: balanced(1)}, Limits{}); !errors.Is(err, errBiased) {
		t.Errorf("MTTF: %v", err)
	}
}

// simulate records the outputs of one replication straight from their definitions, and counts its moves.
func simulate(random *rand.Rand, c chain.Chain, scheme Scheme, last Output) (out [Outages + 1]float64, events float64) {
	s, ratio, wentDown, known := c.Start(), 1.0, false, 0.0
	for ; ; events++ {
		moves := c.Moves(s, nil)
		q, rate, weight := make([]float64, len(moves)), 0.0, 0.0
		scheme.Bias(s, moves, q)
		for k, m := range moves {
			if wentDown {
				q[k] = m.Rate
			}
			rate, weight = rate+m.Rate, weight+q[k]
		}
		k := 0
		for u := random.Float64()*weight - q[0]; u > 0; u -= q[k] {
			k++
		}
		ratio *= moves[k].Rate / rate / (q[k] / weight)
		next, hold, factor := c.Apply(s, moves[k], nil), 1/rate, 1.0
		if events == 0 && scheme.ExactStart && last != Lifetime {
			known, hold = hold, 0
		}
		if scheme.Sampled {
			hold *= random.ExpFloat64()
		}
		if scheme.Filtered {
			factor = ratio
		}
		if out[CycleTime] += hold * factor; c.Down(s) {
			out[DownTime] += hold * factor
		} else if c.Down(next) {
			out[Outages], wentDown = out[Outages]+factor, true
		}
		if s = next; wentDown && last < CycleTime || slices.Equal(s, c.Start()) && last != Lifetime {
			break
		}
	}
	for k := range out {
		if !scheme.Filtered {
			out[k] *= ratio
		}
	}
	out[CycleTime] += known
	out[Hit], out[PassageTime], out[Lifetime] = out[Outages], out[CycleTime], out[CycleTime]
	return out, events + 1
}

func TestMomentsAgainstSimulation(t *testing.T) {
	const runs = 20_000
	c, random := crewed(1, kind(2, 1, 0.3, 2), kind(3, 2, 0.1, 1)), rand.New(rand.NewPCG(7, 8))
	mild := func(_ chain.State, moves []chain.Move, q []float64) {
		for k, m := range moves {
			q[k] = m.Rate * map[bool]float64{false: 1.15 + 0.2*float64(m.Type), true: 1}[m.Repair]
		}
	}
	agrees := func(name string, samples []float64, want float64) {
		var mean, square float64
		for _, v := range samples {
			mean, square = mean+v/runs, square+v*v/runs
		}
		if stdErr := math.Sqrt((square - mean*mean) / runs); !(math.Abs(mean-want) <= 4*stdErr) {
			t.Errorf("%s: simulated %g ± %g, exact %g", name, mean, stdErr, want)
		}
	}
	for _, scheme := range []Scheme{{Bias: mild}, {Bias: mild, Sampled: true, ExactStart: true}, {Bias: mild, Filtered: true, Sampled: true}} {
		for measure, outputs := range [][]Output{MTTF: {PassageTime, Hit}, Gamma: {Lifetime}, Unavailability: {DownTime, CycleTime}, MTBF: {CycleTime, Outages}} {
			name := fmt.Sprintf("%v %v %v", scheme.Sampled, scheme.Filtered, outputs)
			samples, events, residuals := make([][Outages + 1]float64, runs), make([]float64, runs), make([]float64, runs)
			for i := range samples {
				samples[i], events[i] = simulate(random, c, scheme, outputs[0])
			}
			for k, output := range outputs {
				m, values, squares := momentsOf(t, c, output, scheme), make([]float64, runs), make([]float64, runs)
				for i, sample := range samples {
					gap := sample[output]/m.Mean - 1
					values[i], squares[i] = sample[output], gap*gap
					residuals[i] += float64(1-2*k) * sample[output] / m.Mean
				}
				agrees(name+" mean", values, m.Mean)
				agrees(name+" variance", squares, m.RelVariance)
				agrees(name+" events", events, m.Events)
			}
			if len(outputs) == 2 {
				m, err := RatioMoments(t.Context(), c, Measure(measure), scheme, Limits{})
				if err != nil {
					t.Fatal(err)
				}
				for i, r := range residuals {
					residuals[i] = r * r
				}
				agrees(name+" ratio's variance", residuals, m.RelVariance)
				near(t, name+" ratio", m.Mean, solved(t, c, Query{Measure: Measure(measure)}).Value, 1e-12)
			}
		}
	}
}

func BenchmarkGammaMoments(b *testing.B) {
	for name, c := range map[string]chain.Chain{"finite": threeTypes(12, 1e-3), "infinite": threeTypes(12, 0.1), "five-types": manyTiers(5)} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				momentsOf(b, c, Hit, Scheme{Bias: balanced(0.5), SkipEvents: true})
			}
		})
	}
}
