package structure

import (
	"errors"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/nines/nines/sim/internal/answer"
	"github.com/nines/nines/sim/internal/engine"
	"github.com/nines/nines/sim/internal/exact"
	"github.com/nines/nines/sim/internal/model"
)

// agreesWithChain holds an answer to the chain solver's, within both bounds. It reports whether both gave one.
func agreesWithChain(t *testing.T, spec *model.Spec, kind engine.Kind, m answer.Measure) bool {
	p := problem(t, spec, kind, m)
	want, chainErr := exact.Solve(t.Context(), p.Chain, exact.Query{Measure: exact.Measures[m.Name()], Time: m.Time(),
		Derivatives: kind == engine.Sensitivities, Causes: kind == engine.Causes}, exact.Limits{})
	plan, err := Engine{}.Plan(p)
	if err == nil && (errors.Is(chainErr, exact.ErrNeverDown) || errors.Is(chainErr, exact.ErrMayNeverGoDown)) {
		t.Errorf("%s is %v, but %v", m, plan.Answer.Results[0].Estimate, chainErr)
	}
	if err != nil || chainErr != nil {
		t.Logf("%s of %s: %v; the chain: %v", kind, m, err, chainErr)
		return false
	}
	got := plan.Answer
	near(t, string(m), got.Results[0].Estimate, want.Value, got.Results[0].StdErr+want.Bound)
	if len(got.Derivatives) != len(want.Derivatives) {
		t.Fatalf("%d derivatives, want %d", len(got.Derivatives), len(want.Derivatives))
	}
	for i, d := range want.Derivatives {
		near(t, string(m)+" by "+d.Param.Name, got.Derivatives[i].Estimate, d.Value, got.Derivatives[i].StdErr+d.Bound)
	}
	if kind == engine.Causes {
		first, components := spec.Components()
		shares := make([]exact.Number, len(first))
		for typ, share := range want.Causes {
			shares[components[typ]] = shares[components[typ]].Plus(share)
		}
		for i, share := range shares {
			near(t, "share of "+got.Causes[i].Component, got.Causes[i].Share, share.Value, got.Causes[i].StdErr+share.Bound)
		}
	}
	return true
}

func TestLongRunAgreesWithTheChain(t *testing.T) {
	for name, f := range map[string]family{"coherent": {systems: 400, mostUnits: 12}, "incoherent": {systems: 300, mostUnits: 12, incoherent: true}} {
		t.Run(name, func(t *testing.T) {
			f.forEach(t, 0.8, func(t *testing.T, spec *model.Spec) bool {
				return agreesWithChain(t, spec, engine.Sensitivities, answer.Unavailability) && agreesWithChain(t, spec, engine.Sensitivities, answer.MTBF)
			})
		})
	}
}

func TestUnrepairedAgreesWithTheChain(t *testing.T) {
	family{systems: 150, mostUnits: 10, unrepaired: true}.forEach(t, 0.8, func(t *testing.T, spec *model.Spec) bool {
		all := agreesWithChain(t, spec, engine.Causes, answer.MTTF)
		for _, m := range []answer.Measure{answer.MTTF, answer.Unreliability.Over(0.01), answer.Unreliability.Over(30)} {
			all = agreesWithChain(t, spec, engine.Estimate, m) && agreesWithChain(t, spec, engine.Sensitivities, m) && all
		}
		return all
	})
}

// blame returns, for each unit, the chance that it completes a cut set when those of a down set fail in a random order.
func (u *everyUnit) blame(set int) []float64 {
	blame, n := make([]float64, len(u.copyOf)), bits.OnesCount(uint(set))
	for before := set; ; before = (before - 1) & set {
		for unit := range blame {
			if bit := 1 << unit; set&^before&bit != 0 && !u.down[before] && u.down[before|bit] {
				blame[unit] += 1 / float64(n*combin.Binomial(n-1, bits.OnesCount(uint(before))))
			}
		}
		if before == 0 {
			return blame
		}
	}
}

func TestDowntimeAgreesWithBruteForce(t *testing.T) {
	family{systems: 300, mostUnits: 8}.forEach(t, 0.9, func(t *testing.T, spec *model.Spec) bool {
		plan, err := Engine{}.Plan(problem(t, spec, engine.Causes, answer.Unavailability))
		if err != nil {
			t.Log(err)
			return false
		}
		u, got := tellApart(spec, 0), plan.Answer
		_, components := spec.Components()
		type sums struct{ units, share, ifFailed, ifWorking, critical, criticalAndFailed float64 }
		want, down := make([]sums, len(got.Causes)), 0.0
		of := func(unit int) *sums { return &want[components[u.typeOf[u.copyOf[unit]]]] }
		weight := map[bool]float64{true: 1}
		for set, chance := range u.chances {
			down += chance * weight[u.down[set]]
			for unit, blame := range u.blame(set) {
				own, ifFailed, ifWorking := of(unit), chance*weight[u.down[set|1<<unit]], chance*weight[u.down[set&^(1<<unit)]]
				own.units, own.share = own.units+weight[set == 0], own.share+chance*blame
				own.ifFailed, own.ifWorking, own.critical = own.ifFailed+ifFailed, own.ifWorking+ifWorking, own.critical+(ifFailed-ifWorking)
				own.criticalAndFailed += (ifFailed - ifWorking) * float64(set>>unit&1)
			}
		}
		near(t, "unavailability", got.Results[0].Estimate, down, got.Results[0].StdErr)
		for i, own := range want {
			near(t, "share of "+got.Causes[i].Component, got.Causes[i].Share, own.share/down, got.Causes[i].StdErr)
			is, all := got.Importance[i], own.units*down
			for name, pair := range map[string][2]float64{"Birnbaum": {is.Birnbaum, own.critical / own.units}, "Fussell-Vesely": {is.FussellVesely, own.criticalAndFailed / all},
				"achievement": {is.Achievement, own.ifFailed / all}, "reduction": {1 / is.Reduction, own.ifWorking / all}} {
				near(t, name+" of "+is.Component, pair[0], pair[1], exact.Accuracy*pair[1])
			}
		}
		return true
	})
}

func TestReadingAgreesWithPlainEvaluation(t *testing.T) {
	family{systems: 500, mostUnits: 30, incoherent: true}.forEach(t, 1, func(t *testing.T, spec *model.Spec) bool {
		condition, r := spec.Down(), rand.New(rand.NewPCG(1, 2))
		reading := model.NewCircuit(condition, len(spec.Types)).Read()
		for _, steps := range []int{1, 3, 100, 2, 20} {
			failed := make([][]int, len(spec.Types))
			for typ := range failed {
				failed[typ] = slices.Repeat([]int{0}, spec.Types[typ].Copies)
			}
			for range steps {
				typ := r.IntN(len(failed))
				own, to := &failed[typ][r.IntN(len(failed[typ]))], r.IntN(spec.Types[typ].Count+1)
				reading.Move(typ, 1, *own, to)
				if *own = to; reading.Holds() != holds(condition, failed) {
					t.Fatalf("it reads %v at %v", reading.Holds(), failed)
				}
			}
			reading.Reset()
		}
		return true
	})
}

// pool returns a single point of failure beside a deep pool, under one crew whose queue is far too long to follow to its end.
func pool(spare int, failure float64) *model.Spec {
	return &model.Spec{Crews: []model.Crew{{Size: 2}}, Types: []model.Type{
		{Name: "hub", Copies: 1, Count: 1, Need: 1, Active: 1, Failure: 1e-3, Repair: 1},
		{Name: "pool", Copies: 1, Count: 150, Need: 150 - spare, Active: 150, Failure: failure, Repair: 1}}}
}

func TestAQueueThatIsCutShortStaysWithinItsBounds(t *testing.T) {
	for _, spec := range []*model.Spec{pool(12, 1e-4), pool(40, 5e-3), pool(100, 0.03), pool(3, 1e-15)} {
		for _, m := range []answer.Measure{answer.Unavailability, answer.MTBF} {
			if !agreesWithChain(t, spec, engine.Sensitivities, m) {
				t.Error("there is no answer")
			}
		}
	}
}

func TestATinyImportanceKeepsItsDigits(t *testing.T) {
	const spare, failure = 14, 1e-4
	plan, err := Engine{}.Plan(problem(t, pool(spare, failure), engine.Causes, answer.Unavailability))
	if err != nil {
		t.Fatal(err)
	}
	// weight is that of the states with the hub working, or failed, and so many of the pool failed.
	weight := func(hub, failed int) float64 {
		w := math.Pow(1e-3, float64(hub)) * combin.GeneralizedBinomial(150, float64(failed)) * math.Pow(failure, float64(failed))
		for load := 3; load <= hub+failed; load++ {
			w *= float64(load) / 2
		}
		return w
	}
	total, poolDown := 0.0, 0.0
	for failed := range 60 {
		if total += weight(0, failed) + weight(1, failed); failed > spare {
			poolDown += weight(0, failed) + weight(1, failed)
		}
	}
	birnbaum := (weight(0, spare)*(150-spare) + weight(0, spare+1)*(spare+1)) / 150 / total
	near(t, "the pool's Birnbaum", plan.Answer.Importance[1].Birnbaum, birnbaum, 1e-6*birnbaum)
	reduction := plan.Answer.Results[0].Estimate * total / poolDown
	near(t, "the hub's reduction worth", plan.Answer.Importance[0].Reduction, reduction, 1e-6*reduction)
	share := plan.Answer.Causes[1]
	near(t, "the pool's share", share.Share, 1/reduction, share.StdErr+0.01/reduction) // the hub takes a little of it
}

func TestANearCertainFailureAgreesWithTheChain(t *testing.T) {
	for _, seed := range []uint64{167, 858} {
		if !agreesWithChain(t, family{mostUnits: 10, unrepaired: true}.draw(seed), engine.Sensitivities, answer.Unreliability.Over(30)) {
			t.Error("there is no answer")
		}
	}
}
