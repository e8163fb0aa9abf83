package sim

import (
	"flag"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/nines/nines/sim/internal/engine"
)

var seeds = flag.Int("seeds", 0, "run the coverage and warning studies in full, with so many seeds")

// share returns the share of seeds for which trial holds.
func share(t *testing.T, n int, trial func(seed uint64) bool) float64 {
	var held atomic.Int64
	t.Run("seeds", func(t *testing.T) {
		const groups = 4
		for group := range groups {
			t.Run(fmt.Sprint(group), func(t *testing.T) {
				t.Parallel()
				for seed := group; seed < n; seed += groups {
					if trial(uint64(1 + seed)) {
						held.Add(1)
					}
				}
			})
		}
	})
	return float64(held.Load()) / float64(n)
}

// TestCoverage counts how often the default interval holds the reference value. The seeds take a model's
// measures in turn. In full it asks 93 % of each model. The short version pools the quick ones.
func TestCoverage(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	t.Parallel()
	groups, names := map[string][]knownAnswer{}, []string{}
	for _, a := range knownAnswers(t) {
		name, _, _ := strings.Cut(a.name, "/")
		if *seeds == 0 {
			if name = "pooled"; !slices.Contains([]string{"three-by-three", "ten-pairs", "plant", "deferred-repair"}, a.model) {
				continue
			}
		}
		if groups[name] = append(groups[name], a); len(groups[name]) == 1 {
			names = append(names, name)
		}
	}
	for _, name := range names {
		t.Run(name, func(t *testing.T) {
			answers := groups[name]
			covers := func(method Method) func(uint64) bool {
				return func(seed uint64) bool {
					a := answers[int(seed)%len(answers)]
					r, err := Estimate(t.Context(), a.system, a.measure, method, Seed(seed), Workers(1))
					return err == nil && r.Low <= a.value && a.value <= r.High
				}
			}
			n := max(*seeds, 400)
			// Where auto solves, no seed matters.
			solved := share(t, len(answers), func(seed uint64) bool {
				a := answers[int(seed)%len(answers)]
				return covers(Auto{})(seed) || mustEstimate(t, a.system, a.measure, Events(100)).Stopped != StopSolved
			})
			if solved < 1 {
				t.Errorf("only %.0f %% of the solved intervals hold the value", 100*solved)
			}
			if name == "busy-fleet" { // zva-auto refuses it
				return
			}
			simulated := share(t, n, covers(ZVA{}))
			if t.Logf("%s: zva-auto covers %.1f %% of %d seeds", name, 100*simulated, n); simulated < 0.93 {
				t.Fail()
			}
		})
	}
}

// TestCoverageOnHardModels does the same for the default method, on each model of hard and field that it simulates. It runs only with -seeds.
// Planning takes most of a short run's time, so ten seeds share each plan, with its choice of samplers and its pilot runs.
func TestCoverageOnHardModels(t *testing.T) {
	if *seeds == 0 {
		t.Skip("needs -seeds")
	}
	simulated := map[string][]knownAnswer{}
	for _, a := range append(answersIn(t, "hard"), answersIn(t, "field")...) {
		if mustEstimate(t, a.system, a.measure, RelErr(0.5)).Stopped != StopSolved {
			simulated[a.model] = append(simulated[a.model], a)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(simulated)) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			covered, warned, planner := 0.0, 0, &plansOnce{}
			for seed := range *seeds {
				if seed%10 == 0 {
					planner = &plansOnce{Engine: automatic}
				}
				a := simulated[name][seed/10%len(simulated[name])]
				r := mustEstimate(t, a.system, a.measure, by(planner), RelErr(0.03), Seed(uint64(1+seed)), Workers(1))
				if r.Low <= a.value && a.value <= r.High {
					covered += 1 / float64(*seeds)
				}
				if doubts(r) {
					warned++
				}
			}
			if t.Logf("%s: auto covers %.1f %% of %d seeds, and warns on %d", name, 100*covered, *seeds, warned); covered < 0.93 {
				t.Fail()
			}
		})
	}
}

// plansOnce is an engine that keeps its first plan, so that many seeds cost only their runs.
type plansOnce struct {
	engine.Engine
	plan engine.Plan
}

func (e *plansOnce) Plan(p *engine.Problem) (_ engine.Plan, err error) {
	if e.plan.Simulation == nil {
		e.plan, err = e.Engine.Plan(p)
	}
	return e.plan, err
}

func TestWarningsTellBadRunsFromGood(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	budgets := map[string]Option{"10⁴ cycles": Replications(1e4)}
	if *seeds > 0 {
		budgets["2²⁰ cycles"], budgets["10⁵ cycles"], budgets["±1 %"] = Replications(1<<20), Replications(1e5), nil
	}
	bad, good := shipped(t, "three-types", "units", 12, "eps", 0.1), shipped(t, "three-types", "units", 3, "eps", 0.001)
	for name, budget := range budgets {
		for _, method := range []Method{BFB{}, ZVA{V0}} {
			warned := func(system System, n int) float64 {
				return share(t, n, func(seed uint64) bool {
					r, err := Estimate(t.Context(), system, CycleFailure, method, budget, Seed(seed), Workers(1))
					return err != nil || len(r.Warnings) > 0
				})
			}
			onBad, onGood := warned(bad, max(*seeds/10, 20)), warned(good, max(*seeds, 100))
			if t.Logf("%v, %s: warns on %.1f %% of bad runs and %.1f %% of good ones", method, name, 100*onBad, 100*onGood); onBad < 0.95 || onGood > 0.05 {
				t.Fail()
			}
		}
	}
}

// Here the chain is too large for the exact variance test, so the sample itself must give the warning.
func TestWarningsFromTheSampleAlone(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	system := shipped(t, "three-types", "units", 20, "eps", 0.1)
	truth := mustEstimate(t, system, CycleFailure, Exact{}).Estimate
	for _, method := range []Method{BFB{}, ZVA{V0}} {
		for seed := range uint64(5) {
			r := mustEstimate(t, system, CycleFailure, method, Events(5e5), Seed(seed))
			if r.Diagnostics.ExactRelVariance != 0 || len(r.Warnings) == 0 {
				t.Errorf("%v gave %v ± %v for %v with no warning, or had the exact variance: %+v", method, r.Estimate, r.StdErr, truth, r.Diagnostics.ExactRelVariance)
			}
		}
	}
}
