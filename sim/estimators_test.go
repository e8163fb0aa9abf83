package sim

import (
	"fmt"
	"math"
	"testing"
)

func mustMoments(t testing.TB, model Model, m Measure, method Method) Moments {
	t.Helper()
	found, err := ExactMoments(t.Context(), model, m, method)
	if err != nil {
		t.Fatal(err)
	}
	return found
}

// The exact values in this file come from linear solves made apart from this code.

func TestCrudeEstimatorsOf2017(t *testing.T) {
	for _, row := range []struct{ eps, mttf, direct, ratio, lifetimes, cycles float64 }{
		{0.1, 8.771929825, 58.8056, 248.376, 2e5, 1e6},
		{0.01, 583.9680812, 3.33915e5, 1.60895e7, 1e5, 4e6},
		{0.001, 55833.99668, 3.11118e9, 1.54943e12, 3e4, 1e7},
	} {
		system := shipped(t, "three-by-three", "eps", row.eps)
		for _, c := range []struct {
			method      Method
			variance, n float64
		}{{Direct{}, row.direct, row.lifetimes}, {DIS{Crude{}}, row.ratio, row.cycles}} {
			within(t, fmt.Sprint("exact variance of ", c.method), mustMoments(t, system, MTTF, c.method).Variance, c.variance, 1e-5)
			if testing.Short() && row.eps < 0.1 {
				continue
			}
			r := mustEstimate(t, system, MTTF, c.method, Replications(c.n))
			agrees(t, r, row.mttf)
			// A lifetime is nearly exponential, so the sample variance's relative error is about 3/√failures.
			within(t, fmt.Sprint("variance of ", c.method), r.Variance, c.variance, 4*3/math.Sqrt(float64(r.Diagnostics.Hits)))
		}
	}
}

func TestTwoUnitsInClosedForm(t *testing.T) {
	const eps = 0.1
	system := shipped(t, "two-units", "eps", eps)
	mttf := (1 + 3*eps) / (2 * eps * eps)
	meanTimes := mttf * mttf / (1 + eps)
	// Sampling adds each holding time's own variance, over the (1+ε)/ε visits to each state.
	sampled := meanTimes + (1+eps)/eps*(1/(4*eps*eps)+1/((1+eps)*(1+eps)))
	for method, variance := range map[Method]float64{Direct{}: meanTimes, Direct{SampledTimes: true}: sampled, Filtered{}: meanTimes} {
		r := mustEstimate(t, system, MTTF, method, Replications(3e5))
		agrees(t, r, mttf)
		within(t, fmt.Sprint("variance of ", method), r.Variance, variance, 0.022)
	}

	// Under failure biasing a path of n further cycles has time (n+1)·cycle and a known likelihood ratio.
	const rho = 0.11
	second, cycle := 0.0, 1/(2*eps)+1/(1+eps)
	for n := 0.0; n < 2000; n++ {
		p := math.Pow(1/(1+eps), n) * eps / (1 + eps)
		second += (n + 1) * (n + 1) * cycle * cycle * p * p / (math.Pow(1-rho, n) * rho)
	}
	r := mustEstimate(t, system, MTTF, Direct{Biasing: SFB{rho}}, Replications(1e6))
	agrees(t, r, mttf)
	within(t, "variance under biasing", r.Variance, second-mttf*mttf, 0.1)

	bound := 1 - 1/((1+eps)*(1+eps)) // equation (13)
	if v := mustMoments(t, system, MTTF, Direct{Biasing: SFB{0.99 * bound}}).Variance; math.IsInf(v, 1) {
		t.Error("the variance is infinite just below the bound")
	}
	if v := mustMoments(t, system, MTTF, Direct{Biasing: SFB{1.01 * bound}}).Variance; !math.IsInf(v, 1) {
		t.Errorf("the variance just above the bound is %v", v)
	}

	perfect := mustEstimate(t, system, MTTF, Filtered{ZeroVariance{}}, Replications(500))
	within(t, "the zero-variance estimate", perfect.Estimate, mttf, 1e-10)
	if perfect.RelVariance > 1e-20 || perfect.RelErr() > 1e-8 {
		t.Errorf("relative variance %v and error %v, want none", perfect.RelVariance, perfect.RelErr())
	}
	steps := 2 / (2 * eps * eps * eps / ((1 + eps) * (1 + eps) * (1 + 2*eps)))
	within(t, "its steps", mustMoments(t, system, MTTF, Filtered{ZeroVariance{}}).Events, steps, 1e-8)
}

func TestTableOneOf1988(t *testing.T) {
	const events, z = 4e6, 2.5758293
	for _, row := range []struct{ lambda, p, mttf, halfWidth float64 }{
		{1e-3, 0.5, 49257.31514, 176}, {1e-3, 0.9, 49257.31514, 39.4}, {1e-3, 0.99, 49257.31514, math.Inf(1)},
		{1e-5, 0.5, 499925007.2, 1.91e6}, {1e-5, 0.9, 499925007.2, 4.76e5}, {1e-5, 0.9999, 499925007.2, math.Inf(1)},
	} {
		system, method := shipped(t, "ten-pairs", "lambda", row.lambda), Directed{row.p, row.p}
		r := mustEstimate(t, system, MTTF, method, Events(events), Level(0.99))
		if math.IsInf(row.halfWidth, 1) {
			mustWarn(t, r, "variance is infinite")
			continue
		}
		agrees(t, r, row.mttf)
		exact := mustMoments(t, system, MTTF, method)
		within(t, "exact half-width", z*math.Sqrt(exact.Variance*exact.Events/events), row.halfWidth, 0.003)
		within(t, "half-width", (r.High-r.Low)/2, row.halfWidth, 0.05)
		if r.Events < events || r.Events > events+1000 {
			t.Errorf("%d events, want %v", r.Events, events)
		}
		agrees(t, mustEstimate(t, system, MTTF, DIS{method}, Events(events)), row.mttf)
	}
}

func TestEventsAreDividedByThePapersRule(t *testing.T) {
	// Here the cycle's length is as hard to estimate as γ, so the floor does not bind.
	system := shipped(t, "three-by-three", "eps", 0.1)
	best := mustMoments(t, system, MTTF, BFB{})
	r := mustEstimate(t, system, MTTF, BFB{}, Events(2e7))
	within(t, "events a replication", float64(r.Events)/float64(r.Replications), best.Events, 0.01)
	within(t, "variance", r.Variance, best.Variance, 0.02)
	if tenth := mustEstimate(t, system, CycleFailure, BFB{}, Events(2e7*0.9)); float64(r.Diagnostics.Hits) > 0.97*float64(tenth.Diagnostics.Hits) {
		t.Error("the cycle's length got no more than the floor")
	}
}

func TestHybridVarianceRatios(t *testing.T) {
	for _, row := range []struct {
		lambda, mttf, ratio float64
		k                   int
	}{{1, 130761.484, 0.0295, 2}, {1, 130761.484, 0.000386, 3}, {10, 19.67934783, 0.251, 2}, {10, 19.67934783, 0.0279, 3}} {
		system := shipped(t, "two-pairs", "lambda", row.lambda)
		plain := mustMoments(t, system, MTTF, Direct{})
		hybrid := mustMoments(t, system, MTTF, Hybrid{row.k})
		within(t, "exact ratio", hybrid.Variance*hybrid.Events/(plain.Variance*plain.Events), row.ratio, 0.003)
		if hybrid.Events > 1000 {
			continue
		}
		r := mustEstimate(t, system, MTTF, Hybrid{row.k}, Replications(4e4))
		agrees(t, r, row.mttf)
		within(t, "simulated ratio", r.Variance*float64(r.Events)/float64(r.Replications)/(plain.Variance*plain.Events), row.ratio, 0.08)
	}
}

func TestExampleFourOf2009(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	inf := math.Inf(1)
	for _, row := range []struct {
		units      int
		eps, gamma float64
		variances  [4]float64
	}{
		{3, 0.001, 2.599891905e-3, [4]float64{6.214e-5, 2.33e-8, 2.281e-8, 2.28e-8}},
		{6, 0.01, 1.805327074e-7, [4]float64{6.165e-11, 3.522e-14, 2.881e-14, 2.507e-14}},
		{6, 0.001, 1.727083419e-11, [4]float64{8.671e-19, 1.933e-23, 1.919e-23, 1.907e-23}},
		{12, 0.1, 1.386724702e-7, [4]float64{inf, inf, inf, inf}},
		{12, 0.001, 3.892428696e-28, [4]float64{2.285e-47, 1.951e-55, 1.945e-55, 1.933e-55}},
	} {
		system := shipped(t, "three-types", "units", row.units, "eps", row.eps)
		for i, method := range []Method{BFB{}, ZVA{V0}, ZVA{V1}, ZVA{V2}} {
			what, exact := fmt.Sprintf("variance of %v on (%d, %v)", method, row.units, row.eps), mustMoments(t, system, CycleFailure, method)
			tolerance := 1e-3
			if i >= 2 {
				tolerance = 0.03 // α comes from a pilot run
			}
			if math.IsInf(row.variances[i], 1) != math.IsInf(exact.Variance, 1) {
				t.Errorf("%s = %v", what, exact.Variance)
			} else if !math.IsInf(exact.Variance, 1) {
				within(t, what, exact.Variance, row.variances[i], tolerance)
				within(t, "its mean", exact.Mean, row.gamma, 1e-8)
			}
			if row.units == 3 || i > 0 && row.eps < 0.1 {
				agrees(t, mustEstimate(t, system, CycleFailure, method, Replications(1<<18)), row.gamma)
			}
		}
	}
}

// The sampler and the solver share only the rule, so each checks the other.
func TestSampleVariancesMatchExactOnes(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	t.Parallel()
	system := shipped(t, "three-types", "units", 3, "eps", 0.05)
	guess := ValueFunc(func(s State) float64 { return 0.2 + 0.3*float64(s[0]+s[1]+s[2]-1) })
	methods := []Method{Crude{}, SFB{}, BFB{}, Directed{}, Distance{}, DIS{BFB{0.4}}, DIS{Crude{}}, ZVA{V0},
		ZVA{V1}, ZVA{V2}, ZVA{V3}, ZVA{V4}, ZVA{Threshold}, ZVA{guess}, ZVA{}}
	for _, m := range []Measure{CycleFailure, MTTF, Unavailability, MTBF} {
		truth := mustEstimate(t, system, m, Exact{}).Estimate
		for _, method := range methods {
			if testing.Short() && m != MTTF {
				continue
			}
			exact, r := mustMoments(t, system, m, method), mustEstimate(t, system, m, method, Events(3e6))
			agrees(t, r, truth)
			within(t, fmt.Sprint("exact mean of ", method), exact.Mean, truth, 1e-8)
			if exact.RelVariance > 1e-12 {
				within(t, fmt.Sprint(m, " variance of ", method), r.Variance/float64(r.Replications), exact.Variance*exact.Events/float64(r.Events), 0.1)
			}
		}
		agrees(t, mustEstimate(t, system, m, BLR{}, Events(3e5)), truth)
	}
	// On that system a third of V0Path's variance lies in paths that a billion events do not meet.
	// Here every cycle has two steps, so a sample can show the whole variance.
	system = shipped(t, "rare-third", "eps", 0.5)
	exact, r := mustMoments(t, system, CycleFailure, ZVA{V0Path}), mustEstimate(t, system, CycleFailure, ZVA{V0Path}, Events(3e6))
	agrees(t, r, mustEstimate(t, system, CycleFailure, Exact{}).Estimate)
	within(t, "variance of zva-v0-path", r.Variance, exact.Variance, 0.1)
}

func TestBalancedLikelihoodRatioByHand(t *testing.T) {
	// Of three units, the second failure is sampled with its true probability, since the first had
	// ratio 1, and so is the third. The rule is then crude, and its variance γ(1−γ).
	system := System{Components: []Component{{Name: "u", Count: 3, Need: 1, FailureRate: 0.3, RepairRate: 1}}}
	gamma := mustEstimate(t, system, CycleFailure, Exact{}).Estimate
	r := mustEstimate(t, system, CycleFailure, BLR{}, Replications(2e5))
	agrees(t, r, gamma)
	within(t, "variance", r.Variance, gamma*(1-gamma), 0.04)

	// With two unlike units each fails first half the time, so the rarer one's ratio is 2·0.1/0.4.
	pair := System{DownWhen: "failed() >= 2", Components: []Component{
		{Name: "a", Count: 1, FailureRate: 0.3, RepairRate: 1}, {Name: "b", Count: 1, FailureRate: 0.1, RepairRate: 1}}}
	afterA, afterB := 0.1/1.1, 0.3/1.3
	gamma = 0.75*afterA + 0.25*afterB
	second := 0.75*0.75/0.5*afterA + 0.25*0.25/0.5*afterB*afterB/(1-0.5*(1-afterB))
	r = mustEstimate(t, pair, CycleFailure, BLR{}, Replications(4e5))
	agrees(t, r, gamma)
	within(t, "variance", r.Variance, second-gamma*gamma, 0.03)
}

func TestRelativeErrorAsFailuresGetRarer(t *testing.T) {
	growth := func(method Method, simulate bool) float64 {
		var relVariance [2]float64
		for i, eps := range []float64{1e-2, 1e-3} {
			system := shipped(t, "three-by-three", "eps", eps)
			if relVariance[i] = mustMoments(t, system, CycleFailure, method).RelVariance; simulate {
				relVariance[i] = mustEstimate(t, system, CycleFailure, method, Replications(2e6)).RelVariance
			}
		}
		return math.Log10(relVariance[1] / relVariance[0])
	}
	// Crude is unbounded, BFB bounded, and the zero-variance approximation vanishing.
	for method, want := range map[Method]float64{Crude{}: 1, BFB{}: 0, ZVA{V0}: -1} {
		for _, simulate := range []bool{false, true} {
			if got := growth(method, simulate); math.Abs(got-want) > 0.15 {
				t.Errorf("%v: the relative variance grows as ε^%.2f, want ε^%v", method, -got, -want)
			}
		}
	}
}

func TestThresholdFormOnExampleSix(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	r := mustEstimate(t, shipped(t, "twenty-types"), CycleFailure, ZVA{Threshold}, Replications(5000))
	agrees(t, r, 2.965756958e-11)
	if r.RelVariance > 0.01 {
		t.Errorf("relative variance %v; the paper has 0.0015", r.RelVariance)
	}
}

func TestMissionsShortAndLong(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	t.Parallel()
	for _, name := range []string{"three-types", "plant", "deferred-repair"} {
		system := shipped(t, name)
		for _, time := range []float64{1e-6, 0.01, 1, 300, 1e7, 1e12} {
			if testing.Short() && time != 1 {
				continue
			}
			m := Unreliability(time)
			r := mustEstimate(t, system, m, ZVA{}, Events(4e4))
			agrees(t, r, mustEstimate(t, system, m, Exact{}).Estimate)
			if r.RelVariance > 5 {
				t.Errorf("%s by %v: relative variance %v", name, time, r.RelVariance)
			}
		}
	}
}

func TestMissionVariance(t *testing.T) {
	// With no repair every cycle goes down, by one of two paths whose chances of ending in time are known.
	system := System{DownWhen: "failed() >= 2", Components: []Component{
		{Name: "a", Count: 1, FailureRate: 3}, {Name: "b", Count: 1, FailureRate: 1}}}
	const time = 1e-3
	byTime := func(second float64) float64 {
		return (second*math.Expm1(-4*time) - 4*math.Expm1(-second*time)) / (4 - second)
	}
	mean := 0.75*byTime(1) + 0.25*byTime(3)
	r := mustEstimate(t, system, Unreliability(time), DIS{Crude{}}, Replications(2e4))
	agrees(t, r, mean)
	within(t, "variance", r.Variance, 0.75*0.25*math.Pow(byTime(1)-byTime(3), 2), 0.04)
}

func TestOneSetOfPaths(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	system, measures := shipped(t, "ten-pairs"), []Measure{MTTF, Unavailability, MTBF, CycleFailure}
	for _, method := range []Method{Directed{0.9, 0.9}, DIS{BFB{}}, Auto{}} {
		results, err := EstimateAll(t.Context(), system, measures, method, Events(1e6))
		if err != nil {
			t.Fatal(err)
		}
		for i, truth := range []float64{49257.31514, 2.069465038e-05, 49204.66164, 0.001035728379} {
			agrees(t, results[i], truth)
		}
	}
	factors := []float64{1, 0.01, 3}
	for _, m := range measures {
		results, err := Reweight(t.Context(), system, m, factors, Directed{0.9, 0.9}, Events(5e5))
		if err != nil {
			t.Fatal(err)
		}
		for i, r := range results {
			scaled := shipped(t, "ten-pairs", "lambda", 0.001*factors[i])
			agrees(t, r, mustEstimate(t, scaled, m, Exact{}).Estimate)
			if m == CycleFailure && factors[i] < 1 { // the rule does not depend on the rates here
				within(t, "reweighted variance", r.Variance, mustMoments(t, scaled, m, Directed{0.9, 0.9}).Variance, 0.05)
			}
		}
	}
}

func TestAnswersNearTheEndOfFloatingPoint(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	system := System{Components: []Component{{Name: "u", Copies: 2, Count: 4, Need: 1, FailureRate: 1e-100, RepairRate: 1}}}
	const truth = 3e-100 * (2e-100 / 2) * (1e-100 / 3)
	agrees(t, mustEstimate(t, system, CycleFailure), truth)
	for _, method := range []Method{BFB{}, Directed{0.9, 0.9}, ZVA{V0}, ZVA{}} {
		r := mustEstimate(t, system, CycleFailure, method, Replications(1e6))
		agrees(t, r, truth)
		if exact := mustMoments(t, system, CycleFailure, method).RelVariance; exact > 1e-9 {
			within(t, "standard error", r.StdErr, truth*math.Sqrt(exact/1e6), 0.05)
		}
	}
	system.Components[0].FailureRate = 1e-75
	agrees(t, mustEstimate(t, system, MTTF, BFB{}), mustEstimate(t, system, MTTF, Exact{}).Estimate)
}
