package sim

import (
	"fmt"
	"math"
	"testing"

	"github.com/nines/nines/sim/internal/check"
)

// shipped loads one of the test models, with parameters given as name, value, name, value.
func shipped(t testing.TB, name string, parameters ...any) System {
	t.Helper()
	var set []Setting
	for i := 0; i < len(parameters); i += 2 {
		set = append(set, Set(parameters[i].(string), fmt.Sprint(parameters[i+1])))
	}
	s, err := Load("testdata/models/"+name+".yaml", set...)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func mustEstimate(t testing.TB, model Model, m Measure, options ...Option) Result {
	t.Helper()
	r, err := Estimate(t.Context(), model, m, options...)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// agrees fails unless r is within four standard errors of the truth, which is given to ten digits.
func agrees(t testing.TB, r Result, truth float64) {
	t.Helper()
	if !(math.Abs(r.Estimate-truth) <= 4*r.StdErr+1e-8*truth) || math.IsInf(r.StdErr, 0) {
		t.Errorf("%s by %s = %.10g ± %.3g, want %.10g", r.Measure, r.Summary, r.Estimate, r.StdErr, truth)
	}
}

func within(t testing.TB, what string, got, want, share float64) {
	t.Helper()
	if !(math.Abs(got-want) <= share*math.Abs(want)) {
		t.Errorf("%s = %.6g, want %.6g within %g", what, got, want, share)
	}
}

// knownAnswer is one of the reference values.
type knownAnswer struct {
	name    string
	model   string
	system  System
	measure Measure
	value   float64
	// derivatives go with the MTTF, where they are known.
	derivatives map[string]float64
}

func knownAnswers(t testing.TB) []knownAnswer {
	t.Helper()
	var all []knownAnswer
	for _, row := range solverCases(t) {
		var parameters []any
		name := row.Model
		for _, key := range []string{"units", "eps", "lambda"} {
			if value, ok := row.Set[key]; ok {
				parameters, name = append(parameters, key, value), fmt.Sprint(name, ",", value)
			}
		}
		system := shipped(t, row.Model, parameters...)
		for _, a := range []knownAnswer{
			{measure: MTTF, value: row.MTTF, derivatives: row.Derivatives}, {measure: CycleFailure, value: row.Gamma},
			{measure: Unavailability, value: row.Unavailability}, {measure: MTBF, value: row.MTBF},
			{measure: Unreliability(row.Time), value: row.Unreliability},
		} {
			if a.value != 0 {
				a.name, a.model, a.system = name+"/"+a.measure.Name(), row.Model, system
				all = append(all, a)
			}
		}
	}
	return all
}

func convertEach[From, To any](items []From, convert func(From) To) (out []To) {
	for _, item := range items {
		out = append(out, convert(item))
	}
	return out
}

func (s System) warnings() []string {
	_, slips, _ := check.WithSlips(s.draft(), s.notes)
	return slips
}
