package sim

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/exact"
	"github.com/nines/nines/sim/internal/model"
	"github.com/nines/nines/sim/internal/reference"
)

// solverCase is a line of a file of reference values.
type solverCase reference.Row

func solverCases(t testing.TB) (cases []solverCase) {
	for _, row := range reference.Read(t, "testdata/models") {
		cases = append(cases, solverCase(row))
	}
	return cases
}

func (c solverCase) spec(t testing.TB) *model.Spec {
	var settings []Setting
	for name, value := range c.Set {
		settings = append(settings, Set(name, value))
	}
	system, err := Load("testdata/models/"+c.Model+".yaml", settings...)
	if err != nil {
		t.Fatal(err)
	}
	spec, err := system.resolve()
	if err != nil {
		t.Fatal(err)
	}
	return spec
}

// solverInputs returns a system as one chain, and as its independent parts if there are several.
func solverInputs(spec *model.Spec) map[string][]exact.Part {
	inputs := map[string][]exact.Part{"whole": {{Chain: chain.Compile(spec), Copies: 1}}}
	if parts := spec.Parts(); len(parts) > 1 || parts[0].Copies > 1 {
		for _, p := range parts {
			inputs["parts"] = append(inputs["parts"], exact.Part{Chain: chain.Compile(p.Spec), Copies: p.Copies, Types: p.Types})
		}
	}
	return inputs
}

func TestSolverMatchesTheReference(t *testing.T) {
	t.Parallel()
	for _, c := range solverCases(t) {
		if testing.Short() && (c.Model == "twenty-types" || c.Model == "storage-fleet") {
			continue
		}
		for form, parts := range solverInputs(c.spec(t)) {
			limits, refused := exact.Limits{}, c.Model == "hundred-tiers" || c.Model == "busy-fleet" && form == "whole"
			if refused {
				limits.States = 20_000
			}
			for measure, want := range []float64{exact.MTTF: c.MTTF, exact.Gamma: c.Gamma,
				exact.Unavailability: c.Unavailability, exact.MTBF: c.MTBF, exact.Unreliability: c.Unreliability} {
				if want == 0 {
					continue
				}
				name := fmt.Sprint(c.Model, c.Set, " as ", form, ", measure ", measure)
				q := exact.Query{Measure: exact.Measure(measure), Time: c.Time}
				q.Derivatives = q.Measure == exact.MTTF && c.Derivatives != nil
				got, err := exact.Series(t.Context(), parts, q, limits)
				if refused && errors.Is(err, exact.ErrTooLarge) {
					continue
				}
				if err != nil || !(math.Abs(got.Value-want) <= got.Bound+5e-10*want) || got.Bound > 1e-8*want {
					t.Errorf("%s: got %v, %v, want %g", name, got.Number, err, want)
				}
				if q.Derivatives && len(got.Derivatives) != len(c.Derivatives) {
					t.Errorf("%s: %d derivatives, want %d", name, len(got.Derivatives), len(c.Derivatives))
				}
				for _, d := range got.Derivatives {
					if want := c.Derivatives[d.Param.Name]; !(math.Abs(d.Value/want-1) <= 5e-8) {
						t.Errorf("%s, %s: got %v, want %g", name, d.Param.Name, d.Number, want)
					}
				}
			}
		}
	}
}

// BenchmarkSolver times each large model's answer, or its refusal.
func BenchmarkSolver(b *testing.B) {
	for _, c := range []struct {
		model, form string
		measure     exact.Measure
		name        string
		limits      exact.Limits
	}{
		{"twenty-types", "whole", exact.MTTF, "mttf", exact.Limits{}},
		{"storage-fleet", "whole", exact.MTTF, "mttf", exact.Limits{}},
		{"storage-fleet", "whole", exact.Unavailability, "unavailability", exact.Limits{}},
		{"storage-fleet", "whole", exact.Unreliability, "unreliability", exact.Limits{}},
		{"busy-fleet", "parts", exact.MTTF, "mttf", exact.Limits{}},
		{"hundred-tiers", "whole", exact.Unavailability, "refusal", exact.Limits{}},
		{"hundred-tiers", "whole", exact.Unavailability, "early-refusal", exact.Limits{States: 50_000, Moves: 500_000}},
	} {
		parts := solverInputs(solverCase{Model: c.model}.spec(b))[c.form]
		b.Run(c.model+"/"+c.name, func(b *testing.B) {
			for b.Loop() {
				a, err := exact.Series(b.Context(), parts, exact.Query{Measure: c.measure, Time: 10}, c.limits)
				if (err != nil) != (c.model == "hundred-tiers") {
					b.Fatal(err)
				}
				b.ReportMetric(float64(a.States), "states")
			}
		})
	}
}
