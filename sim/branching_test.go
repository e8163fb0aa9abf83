package sim

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/nines/nines/sim/internal/engine/branching"
)

var busyModels = []string{"big-fleet", "deep-fleet", "big-plant", "cluster"}

// tangled is small enough to solve, and has a crew that ranks, a spread, a spare that rests, copies and a condition.
func tangled() System {
	return System{
		Crews: []Crew{{Name: "fitter", Size: 1, Discipline: Priority}},
		Components: []Component{
			{Name: "pump", Count: 3, Need: 1, Active: 2, Dormancy: 0.2, FailureRate: 4e-3, RepairRate: 0.5, Crew: "fitter",
				Propagates: []Propagation{{To: "valve", Probability: 0.02}}},
			{Name: "valve", Count: 3, Need: 1, FailureRate: 2e-3, RepairRate: 1, Crew: "fitter"},
			{Name: "shelf", Copies: 4, Count: 4, Need: 2, FailureRate: 2e-3, RepairRate: 1},
		},
		DownWhen: "failed(pump) >= 2 and failed(shelf) >= 1",
	}
}

// honest is like covers, and also fails if the estimate's stated error is over twice its spread.
func honest(t *testing.T, q question, runs int, options ...Option) {
	t.Helper()
	if share := covers(t, q, runs, options...); share < 0.5 {
		t.Errorf("the spread is %.2g of the stated error", share)
	}
}

// covers fails unless each figure has the exact mean over many seeds, and spreads no more than it states.
// It returns the estimate's spread over its stated error.
func covers(t *testing.T, q question, runs int, options ...Option) float64 {
	t.Helper()
	_, truth, err := q.ask(Exact{})
	if err != nil {
		t.Fatal(err)
	}
	values, variances := make([][]float64, len(truth)), make([]float64, len(truth))
	for seed := range runs {
		_, got, err := q.ask(append(options, Seed(uint64(seed)))...)
		if err != nil {
			t.Fatal(err)
		}
		for i, f := range got {
			values[i], variances[i] = append(values[i], f.value), variances[i]+f.stdErr*f.stdErr/float64(runs)
		}
	}
	// The spread of so many runs is itself known to 1/√(2·runs).
	for i, f := range truth {
		mean, spread := stat.MeanStdDev(values[i], nil)
		stated, n := math.Sqrt(variances[i]), float64(runs)
		if math.Abs(mean-f.value) > 4*stated/math.Sqrt(n) || spread > stated*(1+4/math.Sqrt(2*n)) {
			t.Errorf("%s: mean %.5g for %.5g, spread %.3g for a stated %.3g", f.name, mean, f.value, spread, stated)
		}
	}
	return stat.StdDev(values[0], nil) / math.Sqrt(variances[0])
}

func questionsAbout(ctx context.Context, system System) (all []question) {
	for _, m := range []Measure{MTTF, Unavailability, MTBF, Unreliability(2), Unreliability(5000)} {
		all = append(all, estimateOf(ctx, system, m), sensitivitiesOf(ctx, system, m))
	}
	return append(all, causesOf(ctx, system, MTTF), causesOf(ctx, system, Unavailability))
}

func TestBranchingInMeanAndVariance(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	t.Parallel()
	for _, q := range questionsAbout(t.Context(), tangled()) {
		t.Run(q.name, func(t *testing.T) {
			t.Parallel()
			honest(t, q, 30, by(&plansOnce{Engine: branching.Engine{}}), Events(1e5), Workers(1))
		})
	}
}

func TestBranchingOnBusySystems(t *testing.T) {
	t.Parallel()
	for _, a := range answersIn(t, "hard") {
		if !slices.Contains(busyModels, a.model) || testing.Short() && a.model != "cluster" {
			continue
		}
		r := mustEstimate(t, a.system, a.measure, Branching{}, RelErr(0.03))
		if agrees(t, r, a.value); r.RelErr() > 0.03 || len(r.Warnings) > 0 || r.Method != "branching" || len(r.Trace) == 0 {
			t.Errorf("%s by %s: ±%.3g, warnings %q", a.name, r.Method, r.RelErr(), r.Warnings)
		}
	}
}

// The fans wait years for their group repair, so some are nearly always failed. The moment of that repair is brief.
func TestBranchingOnAWayThatIsPartlySlow(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	t.Parallel()
	for _, copies := range []int{3, 9} {
		system := System{DownWhen: "failed(fan) >= 1 and failed(pump) >= 2", Components: []Component{
			{Name: "pump", Count: 2, Active: 1, FailureRate: 1e-3, RepairRate: 0.7},
			{Name: "fan", Count: 2, Copies: copies, FailureRate: 2e-5, RepairRate: 0.6, GroupRepairAt: 2},
		}}
		r := mustEstimate(t, system, Unavailability, Branching{}, Events(4e6))
		if agrees(t, r, mustEstimate(t, system, Unavailability, Exact{}).Estimate); r.RelErr() > 0.03 {
			t.Errorf("%d copies: ±%.2g", copies, r.RelErr())
		}
	}
}

// The way is too large to solve, and the number of failed fans stays above its median for hundreds of the pumps' repairs.
func TestBranchingWhereSlowUnitsSetTheDanger(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	t.Parallel()
	for downWhen, fan := range map[string]Component{
		"failed(fan) >= 3 and (failed(valve) >= 1 or failed(pump) >= 3)": {Name: "fan", Copies: 5, Count: 3, FailureRate: 1e-5, RepairRate: 0.1, GroupRepairAt: 3},
		"failed(fan) + failed(pump) + 2 * failed(valve) >= 8":            {Name: "fan", Copies: 6, Count: 2, FailureRate: 3.5e-5, MTTR: 24000},
	} {
		system := System{DownWhen: downWhen, Components: []Component{fan,
			{Name: "pump", Copies: 5, Count: 4, FailureRate: 4e-4, RepairRate: 0.7}, {Name: "valve", Count: 2, FailureRate: 2e-5, RepairRate: 0.2}}}
		r := mustEstimate(t, system, MTBF, Branching{}, Events(1e7))
		if agrees(t, r, mustEstimate(t, system, MTBF, Exact{}).Estimate); r.RelErr() > 0.1 {
			t.Errorf("%s: ±%.2g", downWhen, r.RelErr())
		}
	}
}

func TestBranchingSimulatesLifetimesWhereOutagesAreCommon(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	system := System{Components: []Component{{Name: "unit", Count: 3, Need: 2, FailureRate: 0.3, RepairRate: 1}}}
	if r := mustEstimate(t, system, MTTF, Branching{}); !strings.Contains(r.Summary, "plainly") {
		t.Error(r.Summary)
	}
	for _, q := range []question{estimateOf(t.Context(), system, MTTF), sensitivitiesOf(t.Context(), system, Unreliability(30))} {
		honest(t, q, 30, Branching{}, Events(2e4))
	}
}

func TestBranchingOnAUsersChain(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	t.Parallel()
	const rho, length = 0.5, 30
	agrees(t, mustEstimate(t, queue(rho, length), Unavailability, Branching{}, RelErr(0.05)), math.Pow(rho, length))
	// A pool of sixty is all working for 2e-11 of the time.
	pool := funcs{State{0}, func(s State) []Move {
		return []Move{{State{s[0] + 1}, 0.5 * float64(60-s[0]), false, "failure"}, {State{s[0] - 1}, float64(s[0]), true, "repair"}}
	}, func(s State) bool { return s[0] >= 42 }}
	for _, model := range []Model{queue(rho, length), pool} {
		agrees(t, mustEstimate(t, model, MTTF, Branching{}, RelErr(0.05)), mustEstimate(t, model, MTTF, Exact{}).Estimate)
	}
	system := System{}
	for i := range 12 {
		system.Components = append(system.Components, Component{Name: fmt.Sprint("t", i), Count: 4, Need: 1, FailureRate: 1e-3 * (1 + float64(i)/10), RepairRate: 1})
	}
	large := units(12, func(s State) bool { return slices.Max(s) == 4 })
	agrees(t, mustEstimate(t, large, MTTF, Branching{}, RelErr(0.1)), mustEstimate(t, system, MTTF, Exact{}).Estimate)
}

func TestBranchingHasNoCycles(t *testing.T) {
	if _, err := Estimate(t.Context(), tangled(), CycleFailure, Branching{}); !errors.Is(err, ErrInput) || !strings.Contains(err.Error(), "no γ") {
		t.Errorf("got %v", err)
	}
}

func TestInterruptedSamplersGiveWhatTheyHave(t *testing.T) {
	for _, method := range []Option{Branching{}, bySimulation} {
		ctx, cancel := context.WithCancel(t.Context())
		ctx = WithProgress(ctx, func(p Progress) {
			if p.Result.RelErr() < 0.05 {
				cancel()
			}
		})
		r, err := Estimate(ctx, tangled(), MTTF, method, Events(1e15))
		if !errors.Is(err, context.Canceled) || r.Stopped != StopCancelled {
			t.Fatalf("error %v, stopped by %s", err, r.Stopped)
		}
		agrees(t, r, mustEstimate(t, tangled(), MTTF).Estimate)
	}
}
