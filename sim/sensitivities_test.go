package sim

import (
	"math"
	"testing"
)

func mustDifferentiate(t testing.TB, model Model, m Measure, options ...Option) Sensitivity {
	t.Helper()
	s, err := Sensitivities(t.Context(), model, m, options...)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func derivativesAgree(t testing.TB, got, truth Sensitivity) {
	t.Helper()
	agrees(t, got.Result, truth.Result.Estimate)
	if len(got.Derivatives) != len(truth.Derivatives) {
		t.Fatalf("%d derivatives, want %d", len(got.Derivatives), len(truth.Derivatives))
	}
	for i, d := range got.Derivatives {
		want := truth.Derivatives[i]
		slack := (d.ElasticityHigh - d.ElasticityLow) / 2 / 1.96 * 4.5 // many are compared
		if !(math.Abs(d.Estimate-want.Estimate) <= 4.5*d.StdErr) || !(math.Abs(d.Elasticity-want.Elasticity) <= slack) {
			t.Errorf("%s by %s: %s = %.6g ± %.3g (elasticity %.4g), want %.6g (%.4g)", got.Result.Measure, got.Result.Summary,
				d.Parameter, d.Estimate, d.StdErr, d.Elasticity, want.Estimate, want.Elasticity)
		}
	}
}

func TestReferenceDerivatives(t *testing.T) {
	for _, a := range knownAnswers(t) {
		if a.derivatives == nil || testing.Short() && a.model != "plant" {
			continue
		}
		t.Run(a.name, func(t *testing.T) {
			truth := mustDifferentiate(t, a.system, MTTF)
			for _, d := range truth.Derivatives {
				within(t, d.Parameter, d.Estimate, a.derivatives[d.Parameter], 1e-7)
			}
			got := mustDifferentiate(t, a.system, MTTF, ZVA{})
			derivativesAgree(t, got, truth)
			largest, widest := 0.0, 0.0
			for _, d := range got.Derivatives {
				largest, widest = max(largest, math.Abs(d.Elasticity)), max(widest, (d.ElasticityHigh-d.ElasticityLow)/2)
			}
			if widest > 0.01*largest {
				t.Errorf("an elasticity has ±%v, and the largest is %v", widest, largest)
			}
		})
	}
}

func TestEveryDesignAndMeasureDifferentiates(t *testing.T) {
	system := shipped(t, "three-types", "units", 3, "eps", 0.05)
	for _, m := range []Measure{MTTF, CycleFailure, Unavailability, MTBF} {
		truth := mustDifferentiate(t, system, m, Exact{})
		for _, method := range []Method{BFB{}, DIS{BFB{}}, DIS{Crude{}}, FourTerms{}, FourTerms{Failure: ZVA{}}, ZVA{}} {
			derivativesAgree(t, mustDifferentiate(t, system, m, method, Events(2e5)), truth)
		}
	}
}

// rareThirdVariances returns, for Nakayama's Example 1 and its third failure rate, the variance of the MTTF's
// derivative from one set of shared cycles under BFB, and the four terms of equation (4). Every cycle has two steps.
func rareThirdVariances(eps float64, crudeSlope bool) (shared float64, terms [4]float64) {
	rates := [3]float64{eps, eps, math.Pow(eps, 4)}
	total := rates[0] + rates[1] + rates[2]
	// each visits every cycle with its sampled probability, and γ, ∂γ, ξ and ∂ξ as it estimates them.
	each := func(biased bool, visit func(q float64, x [4]float64)) {
		for first, rate := range rates {
			exit, exitSlope, score := 1+total-rate, 1.0, -1/total
			if first == 2 {
				exitSlope, score = 0, score+1/rate
			}
			for second, secondRate := range rates {
				hit, q1, q2, hitScore := 1.0, 1.0/3, 0.25, score-exitSlope/exit
				switch second {
				case first: // the repair
					hit, q2, secondRate = 0, 0.5, 1
				case 2:
					hitScore += 1 / secondRate
				}
				if !biased {
					q1, q2 = rate/total, secondRate/exit
				}
				l1, l2 := rate/total/q1, secondRate/exit/q2
				visit(q1*q2, [4]float64{hit * l1 * l2, hit * l1 * l2 * hitScore, 1/total + l1/exit,
					-1/total/total + l1*(score-exitSlope/exit)/exit})
			}
		}
	}
	var mean [4]float64
	each(true, func(q float64, x [4]float64) {
		for i := range x {
			mean[i] += q * x[i]
		}
	})
	g, dg, xi, dxi := mean[0], mean[1], mean[2], mean[3]
	slopes := [4]float64{(2*xi*dg - dxi*g) / (g * g * g), -xi / (g * g), -dg / (g * g), 1 / g}
	for i, biased := range []bool{true, true, false, !crudeSlope} {
		each(biased, func(q float64, x [4]float64) {
			terms[i] += q * slopes[i] * slopes[i] * (x[i] - mean[i]) * (x[i] - mean[i])
		})
	}
	each(true, func(q float64, x [4]float64) {
		sum := 0.0
		for i := range x {
			sum += slopes[i] * (x[i] - mean[i])
		}
		shared += q * sum * sum
	})
	return shared, terms
}

func TestNakayamasExampleOne(t *testing.T) {
	const n = 1e6
	third := func(eps float64, method Method) Derivative {
		return mustDifferentiate(t, shipped(t, "rare-third", "eps", eps), MTTF, method, Replications(n)).Derivatives[4]
	}
	relErr := map[bool][]float64{}
	for _, eps := range []float64{0.2, 0.1} {
		for _, crudeSlope := range []bool{false, true} {
			method := FourTerms{}
			if crudeSlope {
				method.TimeSlope = Crude{}
			}
			_, terms := rareThirdVariances(eps, crudeSlope)
			// Each of the four samples has a quarter of the replications.
			within(t, "equation (4)", third(eps, method).Variance, 4*(terms[0]+terms[1]+terms[2]+terms[3]), 0.08)
		}
		shared, _ := rareThirdVariances(eps, false)
		within(t, "the variance on shared paths", third(eps, DIS{BFB{}}).Variance, shared, 0.04)
	}
	// With the estimator's variance shown to be that of equation (4), follow it to where no run could.
	for _, eps := range []float64{1e-3, 1e-4} {
		truth := mustDifferentiate(t, shipped(t, "rare-third", "eps", eps), MTTF).Derivatives[4].Estimate
		for _, crudeSlope := range []bool{false, true} {
			_, terms := rareThirdVariances(eps, crudeSlope)
			relErr[crudeSlope] = append(relErr[crudeSlope], math.Sqrt(terms[0]+terms[1]+terms[2]+terms[3])/-truth)
		}
		within(t, "the bounded relative error", third(eps, FourTerms{}).StdErr*math.Sqrt(n/4)/-truth, relErr[false][len(relErr[false])-1], 0.03)
	}
	within(t, "its growth", relErr[false][1]/relErr[false][0], 1, 0.01)
	within(t, "the growth with a crude ∂ξ", relErr[true][1]/relErr[true][0], math.Sqrt(10), 0.02)
}

func TestCauses(t *testing.T) {
	// Each unit alone takes the system down, so the shares are the rates'.
	series := System{Components: []Component{
		{Name: "a", Count: 1, Need: 1, FailureRate: 3, RepairRate: 1}, {Name: "b", Count: 1, Need: 1, FailureRate: 1, RepairRate: 1}}}
	for _, method := range []Method{Auto{}, Crude{}} {
		b, err := Causes(t.Context(), series, method, Replications(1e5))
		if err != nil {
			t.Fatal(err)
		}
		if a := b.Causes[0]; a.Component != "a" || math.Abs(a.Share-0.75) > 4*a.StdErr+1e-12 {
			t.Errorf("%v: %+v, want a share of 0.75", method, a)
		} else if method == (Crude{}) {
			within(t, "the share's error", a.StdErr, math.Sqrt(0.75*0.25/float64(b.Result.Diagnostics.Hits)), 0.02)
		}
	}
	exact, err := Causes(t.Context(), shipped(t, "plant"))
	if err != nil {
		t.Fatal(err)
	}
	simulated, err := Causes(t.Context(), shipped(t, "plant"), ZVA{})
	if err != nil {
		t.Fatal(err)
	}
	for i, c := range simulated.Causes {
		if math.Abs(c.Share-exact.Causes[i].Share) > 4*c.StdErr || c.High-c.Low > 0.02 {
			t.Errorf("%+v, want %v", c, exact.Causes[i].Share)
		}
	}
}

func TestMissionDerivatives(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"plant", "deferred-repair", "three-by-three"} {
		system := shipped(t, name)
		for _, time := range []float64{0.01, 3, 300, 1e3} {
			if testing.Short() && time != 3 {
				continue
			}
			m := Unreliability(time)
			derivativesAgree(t, mustDifferentiate(t, system, m, ZVA{}, Events(1e5)), mustDifferentiate(t, system, m, Exact{}))
		}
	}
	system, m := shipped(t, "three-by-three"), Unreliability(10)
	derivativesAgree(t, mustDifferentiate(t, system, m, DIS{BFB{}}, Events(2e5)), mustDifferentiate(t, system, m, Exact{}))
}

// The intervals of the rates that matter must cover. Those of negligible ones are wider than they need be.
func TestCoverageOfDerivatives(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	t.Parallel()
	system, n := shipped(t, "database"), max(*seeds, 300)
	truth := mustDifferentiate(t, system, MTTF, Exact{}).Derivatives
	for _, method := range []Method{ZVA{}, Directed{}, FourTerms{}} {
		covered := share(t, n, func(seed uint64) bool {
			s, err := Sensitivities(t.Context(), system, MTTF, method, Events(1e5), Seed(seed), Workers(1))
			i := int(seed) % len(truth)
			return err == nil && s.Derivatives[i].Low <= truth[i].Estimate && truth[i].Estimate <= s.Derivatives[i].High
		})
		// Three standard errors of the count below 95 %.
		if t.Logf("%v covers %.1f %% of %d seeds", method, 100*covered, n); covered < 0.95-3*math.Sqrt(0.95*0.05/float64(n)) {
			t.Fail()
		}
	}
	// With a fifth of the events each type has some ten failures, the estimates are skewed, and 92 % cover.
	mustWarn(t, mustDifferentiate(t, system, MTTF, FourTerms{}, Events(2e4)).Result, "so few failures")
}
