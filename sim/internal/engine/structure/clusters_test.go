package structure

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/nines/nines/sim/internal/answer"
	"github.com/nines/nines/sim/internal/diagram"
	"github.com/nines/nines/sim/internal/engine"
	"github.com/nines/nines/sim/internal/exact"
	"github.com/nines/nines/sim/internal/model"
	"github.com/nines/nines/sim/internal/run"
)

// withProductForm takes out what couples a random system, and scales its failure rates.
func withProductForm(spec *model.Spec, factor float64) *model.Spec {
	for t := range spec.Types {
		typ := &spec.Types[t]
		typ.Spreads, typ.GroupRepairAt, typ.Failure = nil, 0, typ.Failure*factor
	}
	for crew := range spec.Crews {
		spec.Crews[crew].Priority = false
	}
	return spec
}

func TestOutagesAreDrawnByTheirFlow(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	const draws = 10_000
	family{systems: 80, mostUnits: 8}.forEach(t, 0.8, func(t *testing.T, spec *model.Spec) bool {
		c, err := newClustering(problem(t, withProductForm(spec, 1), engine.Estimate, answer.MTTF))
		if err != nil || c.weigh() != nil {
			return false
		}
		u, want, rate := tellApart(spec, 0), map[[8]int]float64{}, 0.0
		for set, chance := range u.chances {
			var counts [8]int
			copy(counts[:], u.counts(set))
			for unit, at := range u.copyOf {
				if typ := &spec.Types[u.typeOf[at]]; !u.down[set] && u.down[set|1<<unit] {
					flow := chance * typ.FailureRate(counts[at]) / float64(typ.Count-counts[at])
					want[counts], rate = want[counts]+flow, rate+flow
				}
			}
		}
		near(t, "the rate of outages", c.rate, rate, exact.Accuracy*rate)
		near(t, "the chance of all working", c.intact, u.chances[0], exact.Accuracy*u.chances[0])
		hand, random, got := diagram.Hand{Urn: c.urn}, rand.New(rand.NewPCG(5, 6)), map[[8]int]float64{}
		for range draws {
			var counts [8]int
			hand.Draw(random, func(piece, instance, state int) {
				counts[slices.Index(u.typeOf, c.urn.Pieces[piece].Places[0])+instance] += state
			})
			if got[counts]++; want[counts] == 0 {
				t.Fatalf("it drew %v, from which no failure takes it down", counts)
			}
		}
		for counts, flow := range want {
			expected := draws * flow / rate
			near(t, fmt.Sprint("the draws of ", counts), got[counts], expected, 5*math.Sqrt(expected)+3)
		}
		return true
	})
}

func vaults(copies int, failure float64) *model.Spec {
	return &model.Spec{Types: []model.Type{{Name: "disk", Copies: copies, Count: 20, Need: 17, Active: 20, Crew: -1, Failure: failure, Repair: 1}}}
}

func TestADrawEntersOnlyWhereUnitsAreFailed(t *testing.T) {
	const copies, failure, draws = 15_000, 3e-5, 2000
	c, err := newClustering(problem(t, vaults(copies, failure), engine.Estimate, answer.MTTF))
	if err != nil || c.weigh() != nil {
		t.Fatal("it is refused")
	}
	hand, random, failed := diagram.Hand{Urn: c.urn}, rand.New(rand.NewPCG(7, 8)), 0.0
	for range draws {
		hand.Draw(random, func(_, _, state int) { failed += float64(state) })
	}
	others := 20 * copies * failure
	near(t, "the failed units", failed/draws, 3+others, 4*math.Sqrt(others/draws))
	if steps := float64(hand.Steps) / failed; steps > math.Log2(copies) {
		t.Errorf("%.1f steps for each failed unit", steps)
	}
}

func simulate(t *testing.T, spec *model.Spec, m answer.Measure, budget run.Budget) (answer.Result, error) {
	p := problem(t, spec, engine.Estimate, m)
	budget.Level, budget.Workers = 0.95, max(1, budget.Workers)
	p.Budget = budget
	plan, err := Clusters{}.Plan(p)
	if err != nil {
		return answer.Result{}, err
	}
	a, err := plan.Simulation.Run(t.Context(), budget, run.NewPool(t.Context(), &plan.Simulation.Job, budget), nil)
	if err != nil {
		t.Fatal(err)
	}
	return a.Results[0], nil
}

func solve(t *testing.T, spec *model.Spec, m answer.Measure) (float64, error) {
	found, err := exact.Solve(t.Context(), problem(t, spec, engine.Estimate, m).Chain, exact.Query{Measure: exact.Measures[m.Name()], Time: m.Time()}, exact.Limits{})
	return found.Value, err
}

func TestClustersAgreeWithTheChain(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	for _, m := range []answer.Measure{answer.MTTF, answer.Unreliability.Over(3), answer.Unreliability.Over(100)} {
		t.Run(string(m), func(t *testing.T) {
			seed := uint64(0)
			family{systems: 30, mostUnits: 12}.forEach(t, 0.6, func(t *testing.T, spec *model.Spec) bool {
				seed++
				want, chainErr := solve(t, withProductForm(spec, 0.03), m)
				got, err := simulate(t, spec, m, run.Budget{Replications: 5000, Seed: seed})
				if err != nil || chainErr != nil {
					t.Log(err, chainErr)
					return false
				}
				near(t, string(m), got.Estimate, want, 4*got.StdErr)
				return true
			})
		})
	}
}

func unitsOf(name string, count, need int, failure, repair float64) model.Type {
	return model.Type{Name: name, Copies: 1, Count: count, Need: need, Active: count, Crew: -1, Failure: failure, Repair: repair}
}

// flickering is down whenever a fast unit fails during a slow one's repair, or else by a lone unit that never repeats.
func flickering(fast, lone float64) *model.Spec {
	spec := &model.Spec{Types: []model.Type{unitsOf("slow", 1, 0, 1e-6, 1), unitsOf("fast", 1, 0, fast, 20*fast), unitsOf("lone", 1, 1, lone, 5)}}
	spec.DownWhen = model.All(spec.ShortCopies(0, 1), spec.ShortCopies(1, 1))
	return spec
}

// queued is down when the queue of one crew is so long.
func queued(depth int, load float64) *model.Spec {
	spec := &model.Spec{Crews: []model.Crew{{Size: 1}}, Types: []model.Type{unitsOf("pool", 1000, 1001-depth, load/1000, 1)}}
	spec.Types[0].Crew = 0
	return spec
}

func TestClustersReportTheirSpread(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	const seeds = 24
	for name, c := range map[string]struct {
		*model.Spec
		answer.Measure
	}{
		"a deep queue":               {queued(60, 0.3), answer.Unreliability.Over(400)},
		"a busy crew":                {queued(25, 0.6), answer.MTTF},
		"a short mission":            {queued(4, 0.1), answer.Unreliability.Over(2)},
		"long clusters beside a way": {flickering(15, 1e-6), answer.MTTF},
		"never all working":          {&model.Spec{Types: []model.Type{unitsOf("pool", 100, 60, 0.15, 1)}}, answer.MTTF},
	} {
		t.Run(name, func(t *testing.T) {
			want, err := solve(t, c.Spec, c.Measure)
			var scores []float64
			for seed := uint64(0); seed < seeds && err == nil; seed++ {
				var got answer.Result
				got, err = simulate(t, c.Spec, c.Measure, run.Budget{Replications: 1000, Seed: seed})
				scores = append(scores, (got.Estimate-want)/got.StdErr)
			}
			if err != nil {
				t.Fatal(err)
			}
			mean, spread := stat.MeanStdDev(scores, nil)
			t.Logf("mean %.2f, spread %.2f", mean, spread)
			near(t, "the mean error, in standard errors,", mean, 0, 4/math.Sqrt(seeds))
			near(t, "their spread", spread, 1, 4/math.Sqrt(2*seeds))
		})
	}
}

func TestClustersThatWereNeverSeenAreInTheInterval(t *testing.T) {
	spec := flickering(3, 0.01)
	want, _ := solve(t, spec, answer.MTTF)
	got, err := simulate(t, spec, answer.MTTF, run.Budget{Replications: 200, Seed: 1})
	if near(t, "the MTTF", got.Estimate, want, 4*got.StdErr); err != nil || got.StdErr < got.Estimate/200 {
		t.Errorf("%v ± %v from 200 spells: %v", got.Estimate, got.StdErr, err)
	}
}

func TestClustersGiveTheSameBitsOnAnyWorkers(t *testing.T) {
	spec, m := generators(gridSizes[:8], 2500, math.Abs), answer.Unreliability.Over(50)
	one, err := simulate(t, spec, m, run.Budget{RelErr: 0.005, Seed: 3, Workers: 1})
	many, _ := simulate(t, spec, m, run.Budget{Replications: one.Replications, Seed: 3, Workers: 5})
	if err != nil || one.Estimate != many.Estimate || one.StdErr != many.StdErr || one.Events != many.Events {
		t.Errorf("%v on one worker, and %v on five: %v", one.Estimate, many.Estimate, err)
	}
}

func TestClustersRefuse(t *testing.T) {
	changed := func(change func(*model.Spec)) *engine.Problem {
		spec := queued(10, 0.1)
		change(spec)
		return problem(t, spec, engine.Estimate, answer.MTTF)
	}
	for name, p := range map[string]*engine.Problem{
		"derivatives":                  problem(t, queued(10, 0.1), engine.Sensitivities, answer.MTTF),
		"γ":                            problem(t, queued(10, 0.1), engine.Estimate, answer.Gamma),
		"common outages":               problem(t, queued(2, 0.5), engine.Estimate, answer.MTTF),
		"a slow part beside fast ones": problem(t, flickering(1e6, 1e-6), engine.Estimate, answer.MTTF),
		"a start that matters":         problem(t, vaults(15_000, 3e-4), engine.Estimate, answer.Unreliability.Over(50)),
		"a mission too short to drain": problem(t, queued(30, 0.1), engine.Estimate, answer.Unreliability.Over(2)),
		"priority":                     changed(func(s *model.Spec) { s.Crews[0].Priority = true }),
		"no repair":                    changed(func(s *model.Spec) { s.Types[0].Repair = 0 }),
		"propagation":                  changed(func(s *model.Spec) { s.Types[0].Spreads = []model.Spread{{Units: 1, Probability: 0.1}} }),
		"a repair that takes it down":  changed(func(s *model.Spec) { s.DownWhen = model.Equal(s.FailedUnits(0), model.Number(5)) }),
	} {
		if _, err := (Clusters{}).Plan(p); !errors.Is(err, engine.ErrUnable) {
			t.Errorf("%s: %v", name, err)
		}
	}
}
