package sim

import (
	"encoding/json"
	"math"
	"strings"
	"testing"
)

// voted is down for a share of 1/(1+1/mttr)^count of the time.
func voted(count int, mttr float64) System {
	return System{Components: []Component{{Name: "unit", Count: count, Need: 1, MTTF: 1, MTTR: mttr}}}
}

func TestAvailabilityKeepsItsDigits(t *testing.T) {
	r, down := mustEstimate(t, voted(5, 1e-4), Availability), math.Pow(1+1e4, -5)
	var restored Result
	if err := json.Unmarshal(must(json.Marshal(r)), &restored); err != nil {
		t.Fatal(err)
	}
	within(t, "complement", restored.Complement.Estimate, down, 1e-8)
	within(t, "nines", restored.Nines(), -math.Log10(down), 1e-8)
	if text := restored.String(); restored.Measure != Availability || !strings.Contains(text, "99.9999999999999999990005%") {
		t.Error(text)
	}
}

func TestComplementsMirrorTheirMeasures(t *testing.T) {
	t.Parallel()
	for up, down := range map[Measure]Measure{Availability: Unavailability, Reliability(2): Unreliability(2),
		MeanAvailability(2): MeanUnavailability(2), Reliability(0): Unreliability(0)} {
		a, b := must(Sensitivities(t.Context(), voted(2, 0.1), up)), must(Sensitivities(t.Context(), voted(2, 0.1), down))
		if a.Result.Measure != up || a.Result.Estimate != 1-b.Result.Estimate || a.Result.Low != 1-b.Result.High {
			t.Errorf("%v\nis not the complement of\n%v", a, b)
		}
		for i, d := range a.Derivatives {
			within(t, d.Parameter, d.Estimate, -b.Derivatives[i].Estimate, 1e-12)
			within(t, "elasticity", d.Elasticity, d.Estimate*d.Value/a.Result.Estimate, 1e-6)
		}
	}
}

func TestSearchForAnAvailability(t *testing.T) {
	for _, c := range []struct {
		goal Goal
		mttr float64
	}{{Goal{Nines: 20}, 1e-4}, {Goal{Target: 0.99999}, 1.0 / 9}} {
		c.goal.Parameter, c.goal.From, c.goal.To = "unit.mttr", 1e-6, 0.5
		s := must(Search(t.Context(), voted(5, 0.1), Availability, c.goal))
		within(t, "mttr", s.Value, c.mttr, 2e-3)
		if !strings.Contains(s.String(), "at most") || !strings.Contains(s.String(), "Availability ≥ 99.999") {
			t.Error(s)
		}
	}
}
