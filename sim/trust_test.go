package sim

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/nines/nines/sim/internal/engine"
	"github.com/nines/nines/sim/internal/engine/branching"
	"github.com/nines/nines/sim/internal/engine/trust"
)

func TestHardModelsWithNoTuning(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	t.Parallel()
	for _, a := range answersIn(t, "hard") {
		r := mustEstimate(t, a.system, a.measure, RelErr(0.03))
		if agrees(t, r, a.value); doubts(r) || r.Stopped != StopSolved && !strings.Contains(r.Summary, "confirmed") {
			t.Errorf("%s: %s %q", a.name, r.Summary, r.Warnings)
		}
	}
}

func TestAutomaticValueOnHardModels(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	t.Parallel()
	for _, a := range answersIn(t, "hard") {
		if slices.Contains([]string{"generators", "three-large-units", "racks", "blips", "long-wait", "three-chains"}, a.model) && a.measure != MTBF {
			r := mustEstimate(t, a.system, a.measure, ZVA{}, RelErr(0.03))
			if agrees(t, r, a.value); doubts(r) {
				t.Errorf("%s: %q", a.name, r.Warnings)
			}
		}
	}
}

func TestElasticitiesOfANearlyCertainFailure(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	t.Parallel()
	elasticities := sensitivitiesOf(t.Context(), hard("near-certain"), Unreliability(3000))
	for _, sampler := range []engine.Engine{zvaAuto, branching.Engine{}} {
		covers(t, elasticities, 30, by(&plansOnce{Engine: sampler}), Events(5e4))
	}
}

// A very reliable part is given more than its due of the paths. They must still come to an end.
func TestDowntimeSensitivitiesWithAVeryReliablePart(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	t.Parallel()
	system := tiers(t, 12)
	system.Components = append(system.Components, Component{Name: "vault", Count: 4, Need: 1, FailureRate: 1e-9, RepairRate: 1})
	derivativesAgree(t, mustDifferentiate(t, system, Unavailability, ZVA{}, Events(1e6)), mustDifferentiate(t, system, Unavailability, Exact{}))
}

// The straight path to an outage takes a gate and 21 units, but two gates are far likelier.
func TestAShortMissionWhoseLikeliestPathIsNotStraight(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	system, terms := System{}, []string(nil)
	for i := range 4 {
		unit, gate := fmt.Sprint("unit", i), fmt.Sprint("gate", i)
		system.Components = append(system.Components, Component{Name: unit, Count: 40, FailureRate: 5e-6, RepairRate: 0.03},
			Component{Name: gate, Count: 1, FailureRate: 5e-6, RepairRate: 0.2})
		terms = append(terms, fmt.Sprintf("working(%s) * working(%s)", unit, gate))
	}
	system.DownWhen = strings.Join(terms, " + ") + " < 100"
	const mission, rate = 10, 0.2
	twoGates := 12 * 5e-6 * 5e-6 * (mission + math.Expm1(-rate*mission)/rate) / rate
	r := mustEstimate(t, system, Unreliability(mission), BFB{}, Replications(1e5))
	if agrees(t, r, twoGates); !(r.RelErr() > 1e-3 && r.RelErr() < 0.05) {
		t.Errorf("±%v", r.RelErr())
	}
}

func TestTwoSamplersInMeanAndVariance(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	t.Parallel()
	system := tangled()
	for _, q := range []question{estimateOf(t.Context(), system, CycleFailure), sensitivitiesOf(t.Context(), system, Unavailability)} {
		t.Run(q.name, func(t *testing.T) {
			t.Parallel()
			// The better sampler is credited with less than its precision, so the spread is less than stated.
			covers(t, q, 20, by(&plansOnce{Engine: simulated}), Events(3e5), Workers(1))
		})
	}
}

func TestPlainSimulationTakesOnlyWhatIsNotRare(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	plain, system := by(branching.Engine{Plain: true}), System{Components: []Component{{Name: "unit", Count: 3, Need: 1, FailureRate: 0.1, RepairRate: 1}}}
	honest(t, estimateOf(t.Context(), system, Unreliability(20)), 30, plain, Events(2e4))
	if _, err := Estimate(t.Context(), shipped(t, "plant"), Unreliability(20), plain); !errors.Is(err, engine.ErrUnable) {
		t.Errorf("got %v", err)
	}
}

// blind is a sampler that does not see the system's condition, and so misses a way of failing.
type blind struct{ engine.Engine }

func (e blind) Plan(p *engine.Problem) (engine.Plan, error) {
	spec := *p.Spec
	spec.DownWhen = nil
	return e.Engine.Plan(p.About(&spec))
}

// by answers with an engine alone, with none of the checks that a method adds.
func by(e engine.Engine) Option { return option(func(s *settings) { s.use(Auto{}, e) }) }

func TestASamplerThatMissesAWayIsFoundOut(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	truth := mustEstimate(t, tangled(), MTTF).Estimate
	pair := trust.Pair{Samplers: []engine.Engine{blind{zvaAuto}, branching.Engine{}}}
	r := mustEstimate(t, tangled(), MTTF, by(pair), RelErr(0.05))
	mustWarn(t, r, "Two methods disagree")
	if warning := strings.Join(r.Warnings, " "); !strings.Contains(warning, "zva-auto gives") || !strings.Contains(warning, "branching gives") || truth < r.Low || truth > r.High {
		t.Errorf("%v to %v for %v: %s", r.Low, r.High, truth, warning)
	}

	r = mustEstimate(t, tangled(), MTTF, by(trust.Fallback{Engine: pair, Instead: patient}), RelErr(0.05))
	if r.Stopped != StopSolved || math.Abs(r.Estimate/truth-1) > 1e-8 {
		t.Errorf("a doubted answer was not replaced: %s", r.Summary)
	}

	mustWarn(t, mustEstimate(t, tangled(), MTTF, by(trust.Checked{Engine: blind{branching.Engine{}}, By: zvaAuto})), "Two methods disagree")
	// A budget that runs out must not spare it the check.
	short := mustEstimate(t, tangled(), MTTF, by(trust.Checked{Engine: blind{branching.Engine{}}, By: zvaAuto}), RelErr(1e-4), Events(2e6))
	mustWarn(t, short, "The budget ran out")
	mustWarn(t, short, "Two methods disagree")
	mustWarn(t, mustEstimate(t, tangled(), MTTF, by(trust.Pair{Samplers: []engine.Engine{zvaAuto}, LastResort: engine.FirstOf{}})), "No second sampler")
}
