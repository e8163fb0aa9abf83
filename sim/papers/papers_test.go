package papers

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/nines/nines/sim"
	"github.com/nines/nines/sim/internal/reference"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s = %.10g, want %.10g within %g of it", what, got, want, tolerance)
	}
}

func exact(t *testing.T, model sim.Model, measure sim.Measure) float64 {
	t.Helper()
	r, err := sim.Estimate(t.Context(), model, measure, sim.Exact{})
	if err != nil {
		t.Fatal(err)
	}
	return r.Estimate
}

func TestModelsGiveTheReferenceValues(t *testing.T) {
	type settings = map[string]float64
	models := map[string]func(settings) sim.System{
		"two-units":      func(s settings) sim.System { return TwoUnits(s["eps"]) },
		"three-by-three": func(s settings) sim.System { return ThreeByThree(s["eps"]) },
		"ten-pairs":      func(s settings) sim.System { return TenPairs(s["lambda"]) },
		"two-pairs":      func(s settings) sim.System { return TwoPairs(s["lambda"]) },
		"three-types":    func(s settings) sim.System { return ThreeTypes(int(s["units"]), s["eps"]) },
		"database":       func(settings) sim.System { return Database() },
		"twenty-types":   func(s settings) sim.System { return TwentyTypes(s["eps"]) },
		"rare-third":     func(s settings) sim.System { return RareThird(s["eps"]) },
	}
	seen := map[string]bool{}
	for _, row := range reference.Read(t, "../testdata/models") {
		build, ours := models[row.Model]
		if !ours {
			continue
		}
		seen[row.Model] = true
		if row.Model == "twenty-types" && testing.Short() {
			continue
		}
		model := build(row.Set)
		near(t, model.Name+": γ", exact(t, model, sim.CycleFailure), row.Gamma, 1e-8)
		if row.Model != "twenty-types" { // one solve of its 230,000 states is enough
			near(t, model.Name+": MTTF", exact(t, model, sim.MTTF), row.MTTF, 1e-8)
		}
	}
	if len(seen) != len(models) {
		t.Errorf("only %v have reference values", seen)
	}
}

// A slip in copying a table would show as a miss without a note, or as columns that disagree.
func TestPublishedIntervalsAreConsistent(t *testing.T) {
	for _, r := range slices.Concat(ThreeByThreeRuns(), TenPairsRuns()) {
		mttf := exact(t, r.Model, r.Measure)
		if misses := mttf < r.Low || mttf > r.High; misses != strings.Contains(r.Note, "misses") {
			t.Errorf("%s: [%g, %g] against %g has the note %q", r.Label, r.Low, r.High, mttf, r.Note)
		}
		if r.Replications > 0 {
			near(t, r.Label+": half-width", (r.High-r.Low)/2, 1.96*math.Sqrt(r.Variance/r.Replications), 0.06)
			near(t, r.Label+": work variance", r.WorkVariance, r.Variance/r.Replications*r.Seconds, 0.025)
		}
	}
	for _, lambda := range []float64{1e-3, 1e-5} {
		near(t, "MTTF of ten pairs", TenPairsFigures(lambda).Value("mttf"), exact(t, TenPairs(lambda), sim.MTTF), 1e-4)
	}
}

func TestEstimatesWithoutAWarningNoteAreRight(t *testing.T) {
	brackets := 0
	for _, r := range ThreeTypesRuns() {
		gamma, figures := exact(t, r.Model, r.Measure), ThreeTypesFigures(r.Units, r.Eps)
		switch {
		case strings.Contains(r.Note, bracketed):
			brackets++
			if r.Estimate > gamma/1000 {
				t.Errorf("%s: %g is no gross underestimate of %g", r.Label, r.Estimate, gamma)
			}
		case strings.Contains(r.Note, tooSmall):
			near(t, r.Label+": shortfall", gamma/figures.Value("gamma"), 2.3, 0.01)
		default:
			near(t, r.Label, r.Estimate, gamma, 0.06)
			near(t, r.Label+": μ₀", figures.Value("gamma"), gamma, 0.02)
		}
		near(t, r.Label+": μ₀²", figures.Value("gamma squared"), math.Pow(figures.Value("gamma"), 2), 0.04)
		near(t, r.Label+": α", figures.Value("alpha"), math.Log(figures.Value("gamma"))/math.Log(figures.Value("v0")), 0.015)
		if r.Method.Method == "zva-v2" {
			near(t, r.Label+": RE", figures.Value("v2 relative error"), math.Sqrt(r.Variance)/figures.Value("gamma"), 0.08)
		}
	}
	if brackets != 4 {
		t.Errorf("%d entries are bracketed, but Table 2 has 4", brackets)
	}
	near(t, "database", exact(t, Database(), sim.CycleFailure), 0.95*DatabaseFigures().Value("gamma"), 0.002)
}

// startingAt moves a chain's start, but ends a cycle where the chain does.
type startingAt struct {
	sim.Model
	state sim.State
}

func (s startingAt) Moves(from sim.State) []sim.Move {
	if slices.Equal(from, s.Start()) {
		return []sim.Move{{To: s.state, Rate: 1}}
	}
	return s.Model.Moves(from)
}

func TestChainsGiveThePapersFormulas(t *testing.T) {
	for _, eps := range []float64{0.3, 0.01, 1e-6} {
		chain, figures := Unbalanced(eps), UnbalancedFigures(eps)
		gamma := figures.Value("gamma")
		near(t, "Example 1", exact(t, chain, sim.CycleFailure), gamma, 1e-10)
		near(t, "μ(0,2)", exact(t, startingAt{chain, sim.State{0, 2}}, sim.CycleFailure), figures.Value("mu(0,2)"), 1e-10)
		misprint := (eps - 2*eps*eps) * gamma
		near(t, "μ(1,1)", exact(t, startingAt{chain, sim.State{1, 1}}, sim.CycleFailure), figures.Value("mu(1,1)")+misprint, 1e-10)
		near(t, "Example 3", exact(t, UnevenPaths(eps), sim.CycleFailure), UnevenPathsFigures(eps).Value("gamma"), 1e-10)
		near(t, "two units", exact(t, TwoUnits(eps), sim.MTTF), TwoUnitsFigures(eps).Value("mttf"), 1e-10)
	}
}

func TestRareThirdHasTheLeadingTerms(t *testing.T) {
	const eps, step = 1e-3, 1e-9
	terms := func(third float64) map[string]float64 {
		s := RareThird(eps)
		s.Components[2].FailureRate += third
		gamma, mttf := exact(t, s, sim.CycleFailure), exact(t, s, sim.MTTF)
		return map[string]float64{"gamma": gamma, "mttf": mttf, "cycle time": gamma * mttf}
	}
	figures, moved := RareThirdFigures(eps), terms(step)
	for name, value := range terms(0) {
		near(t, name, value, figures.Value(name), 5*eps)
		near(t, name+" derivative", (moved[name]-value)/step, figures.Value(name+" derivative"), 5*eps)
	}
}

func TestUnpublishedSettingsHaveNoFigures(t *testing.T) {
	for _, f := range []Figures{TenPairsFigures(0.5), TwoPairsFigures(2), ThreeTypesFigures(3, 0.1)} {
		if len(f) > 0 || !math.IsNaN(f.Value("gamma")) {
			t.Errorf("got %v", f)
		}
	}
}
