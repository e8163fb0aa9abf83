package sim

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/nines/nines/sim/internal/engine/parts"
)

// tiersBesideAFleet has one part that is too large to solve, and another that is never all working.
func tiersBesideAFleet(t testing.TB) System {
	system := shipped(t, "hundred-tiers")
	system.Components = append(system.Components, Component{Name: "vault", Copies: 50_000, Count: 20, Need: 16, AFR: 0.0157, MTTR: 6.5 * 24})
	return system
}

func TestAnInterruptedRunByPartsGivesWhatItHas(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	ctx = WithProgress(ctx, func(p Progress) {
		if p.Result.Replications > 1000 {
			cancel()
		}
	})
	system := tiersBesideAFleet(t)
	r, err := Estimate(ctx, system, Unreliability(1000), RelErr(1e-6))
	if !errors.Is(err, context.Canceled) || r.Stopped != StopCancelled || len(r.Trace) < 2 || !strings.Contains(r.Summary, "independent parts") {
		t.Fatalf("%v: %v", err, r)
	}
	agrees(t, mustEstimate(t, system, Unreliability(1000), Events(1e5), Seed(2)), r.Estimate)
}

func TestPartsThatAreSureToFail(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	t.Parallel()
	r := mustEstimate(t, tiersBesideAFleet(t), Unreliability(1e11), Events(1e6))
	if agrees(t, r, 1); !(r.RelErr() < 0.01) {
		t.Errorf("±%v", r.RelErr())
	}
}

// The fans take far longer to fail than the link does, so their hazard is still rising when it ends the system's life.
func TestAPartThatIsStillWearingIn(t *testing.T) {
	system := System{Components: []Component{
		{Name: "link", Count: 1, Need: 1, FailureRate: 1e-3, RepairRate: 1},
		{Name: "fan", Count: 2, Need: 1},
	}}
	byParts := by(parts.Engine{Each: solved})
	for _, rate := range []float64{2e-7, 1e-6} {
		system.Components[1].FailureRate = rate
		r, truth := mustEstimate(t, system, MTTF, byParts), mustEstimate(t, system, MTTF, Exact{}).Estimate
		if truth < r.Low || truth > r.High {
			t.Errorf("%v to %v, want %v", r.Low, r.High, truth)
		}
	}
}
