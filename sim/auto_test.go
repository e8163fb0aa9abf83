package sim

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

func TestReferenceValuesWithNoTuning(t *testing.T) {
	t.Parallel()
	for _, a := range knownAnswers(t) {
		for _, method := range []Method{Auto{}, ZVA{}} {
			if a.model == "busy-fleet" && method == (ZVA{}) || testing.Short() && a.model != "plant" {
				continue
			}
			t.Run(fmt.Sprint(a.name, "/", method), func(t *testing.T) {
				r := mustEstimate(t, a.system, a.measure, method)
				agrees(t, r, a.value)
				if r.RelErr() > 0.01 || r.RelErr() < 1e-13 || len(r.Warnings) > 0 || method == (ZVA{}) && r.Replications == 0 {
					t.Errorf("±%.3g from %d replications, with warnings %q", r.RelErr(), r.Replications, r.Warnings)
				}
			})
		}
	}
}

func TestAutoSaysWhatItDid(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	for model, words := range map[string]string{"plant": "Solved exactly, on", "busy-fleet": "5000 independent parts", "hundred-tiers": "zva-auto"} {
		if r := mustEstimate(t, shipped(t, model), MTTF, Events(1e4)); !strings.Contains(r.Summary, words) {
			t.Errorf("%s: %q does not say %q", model, r.Summary, words)
		}
	}
}

func TestAutomaticValueBeatsThePapers(t *testing.T) {
	t.Parallel()
	for _, row := range []struct {
		system System
		// The paper's best variance in its Tables 3, 5 and 6 over the true γ², or 1.
		most float64
	}{
		{shipped(t, "three-types", "units", 3, "eps", 0.001), 6.6e-9 / (2.6e-3 * 2.6e-3)},
		{shipped(t, "three-types", "units", 6, "eps", 0.01), 7.7e-15 / (1.805e-7 * 1.805e-7)},
		{shipped(t, "three-types", "units", 6, "eps", 0.001), 7.6e-24 / (1.727e-11 * 1.727e-11)},
		{shipped(t, "three-types", "units", 12, "eps", 0.1), 1},
		{shipped(t, "three-types", "units", 12, "eps", 0.001), 9.3e-56 / (3.892e-28 * 3.892e-28)},
		{shipped(t, "database"), 1.0e-12 / (5.319e-5 * 5.319e-5)},
		{shipped(t, "twenty-types"), 1.3e-24 / (2.966e-11 * 2.966e-11)},
		{shipped(t, "storage-fleet"), 1},
		{shipped(t, "hundred-tiers"), 1},
	} {
		if testing.Short() {
			t.Skip("slow")
		}
		r := mustEstimate(t, row.system, CycleFailure, ZVA{}, Replications(5e4))
		relVariance := max(r.RelVariance, r.Diagnostics.ExactRelVariance)
		if t.Logf("%s %v: %.2g, at most %.2g", r.Name, row.system.Parameters, relVariance, row.most); relVariance > row.most {
			t.Fail()
		}
	}
}

// tiers returns the first so many types of hundred-tiers.
func tiers(t testing.TB, n int) System {
	s := shipped(t, "hundred-tiers")
	s.Components = s.Components[:n]
	return s
}

// These are too large for the solved core to cover, so the rough values do the work.
func TestAutomaticValueOnLargeSystems(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	t.Parallel()
	withoutNeeds := func(s *System, condition string) {
		for i := range s.Components {
			s.Components[i].Need = 0
		}
		s.DownWhen = condition
	}
	for name, change := range map[string]func(*System){
		"priority": func(s *System) { s.Crews[0].Discipline = Priority },
		"three crews": func(s *System) {
			s.Crews = []Crew{{Name: "a", Size: 1}, {Name: "b", Size: 1}, {Name: "c", Size: 2}}
			for i := range s.Components {
				s.Components[i].Crew = s.Crews[i%3].Name
			}
		},
		"deferred repair": func(s *System) {
			s.Components = append(s.Components, Component{Name: "fan", Count: 6, Need: 3, FailureRate: 1e-4, RepairRate: 0.1, GroupRepairAt: 2})
		},
		"propagation": func(s *System) {
			for i := 0; i < len(s.Components); i += 4 {
				s.Components[i].Propagates = []Propagation{{To: s.Components[i].Name, Units: 2, Probability: 0.001},
					{To: s.Components[i+1].Name, Units: 2, Probability: 0.002}}
			}
		},
		"fault tree": func(s *System) {
			var pairs []string
			for i := 1; i < len(s.Components); i += 2 {
				pairs = append(pairs, fmt.Sprintf("failed(tier%d) >= 2 and failed(tier%d) >= 2", i, i+1))
			}
			withoutNeeds(s, strings.Join(pairs, " or "))
		},
		"threshold": func(s *System) { withoutNeeds(s, "failed() >= 7") },
	} {
		t.Run(name, func(t *testing.T) {
			system := tiers(t, 40)
			change(&system)
			r := mustEstimate(t, system, CycleFailure, by(zvaAuto), Replications(3000))
			if r.RelVariance > 1 || len(r.Warnings) > 0 || !strings.Contains(r.Summary, " beyond") {
				t.Errorf("relative variance %.3g, warnings %q: %s", r.RelVariance, r.Warnings, r.Summary)
			}
			// With repairers to spare the parts are independent, which gives an exact value.
			if name == "threshold" || name == "priority" || name == "three crews" {
				return
			}
			system.Crews[0].Size = 1000
			for _, m := range []Measure{MTTF, Unavailability} {
				agrees(t, mustEstimate(t, system, m, by(zvaAuto), RelErr(0.05)), mustEstimate(t, system, m, Exact{}).Estimate)
			}
		})
	}
}

func TestAutomaticValueOnOutlinedRows(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	t.Parallel()
	// Crews this large keep nobody waiting, so the parts are independent and can be solved.
	system := moreTiers(t, 3)
	system.Crews = []Crew{{Name: "staff", Size: 2000}, {Name: "ranked", Size: 2000, Discipline: Priority}}
	for i := range 100 {
		system.Components[3*i].Crew = "ranked"
	}
	system.Components[50].Propagates = []Propagation{{To: system.Components[200].Name, Units: 2, Probability: 0.001}}
	system.DownWhen = "failed(tier8_0) >= 2 and failed(tier33_2) >= 1"
	r := mustEstimate(t, system, CycleFailure, ZVA{}, RelErr(0.01))
	if agrees(t, r, mustEstimate(t, system, CycleFailure, Exact{}).Estimate); r.RelVariance > 1 {
		t.Errorf("relative variance %v", r.RelVariance)
	}
}

// units is a user's chain of many unlike pairs, too large to solve whole.
func units(types int, down func(State) bool) funcs {
	return funcs{make(State, types), func(s State) (moves []Move) {
		for i, failed := range s {
			more, fewer := slices.Clone(s), slices.Clone(s)
			more[i]++
			fewer[i]--
			moves = append(moves, Move{To: more, Rate: float64(4-failed) * 1e-3 * (1 + float64(i)/10)}, Move{To: fewer, Rate: float64(failed), Repair: true})
		}
		return moves
	}, down}
}

func TestAutomaticValueOnLargeChainsOfAUser(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	t.Parallel()
	const types = 12
	system := System{}
	for i := range types {
		system.Components = append(system.Components, Component{Name: fmt.Sprint("t", i), Count: 4, Need: 1, FailureRate: 1e-3 * (1 + float64(i)/10), RepairRate: 1})
	}
	r := mustEstimate(t, units(types, func(s State) bool { return slices.Max(s) == 4 }), CycleFailure, by(zvaAuto), Replications(3000))
	agrees(t, r, mustEstimate(t, system, CycleFailure, Exact{}).Estimate)

	system.DownWhen = "failed() >= 9"
	for i := range types {
		system.Components[i].Need = 0
	}
	total := mustEstimate(t, units(types, func(s State) (down bool) {
		failed := 0
		for _, n := range s {
			failed += n
		}
		return failed >= 9
	}), CycleFailure, by(zvaAuto), Replications(2000))
	other := mustEstimate(t, system, CycleFailure, ZVA{}, Replications(2e4))
	if math.Abs(total.Estimate-other.Estimate) > 4*math.Hypot(total.StdErr, other.StdErr) || max(r.RelVariance, total.RelVariance) > 1 {
		t.Errorf("%v ± %v, want %v; relative variances %v and %v", total.Estimate, total.StdErr, other.Estimate, r.RelVariance, total.RelVariance)
	}
}

// A path that goes on with the likeliest failure never meets the rarer units whose loss is quickest.
func TestAChainWhoseStraightPathsLoseTheirWay(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	t.Parallel()
	const sites, each = 4, 7
	var system System
	var names []string
	for site := range sites {
		var members []string
		for unit := range each {
			members = append(members, fmt.Sprint("u", site, unit))
			system.Components = append(system.Components, Component{Name: members[unit], Count: 1, FailureRate: 1e-4 / float64(1+unit/5), RepairRate: 1})
		}
		names = append(names, fmt.Sprint("site", site))
		system.Blocks = append(system.Blocks, Block{Name: fmt.Sprint("pool", site), Of: members[:5], Need: 2}, Block{Name: names[site], Of: append(members[5:], fmt.Sprint("pool", site))})
	}
	system.Blocks = append(system.Blocks, Block{Name: "all", Of: names, Need: 2})
	own := funcs{make(State, sites*each), func(s State) (moves []Move) {
		for i, c := range system.Components {
			to := slices.Clone(s)
			to[i] = 1 - s[i]
			moves = append(moves, Move{To: to, Rate: []float64{c.FailureRate, c.RepairRate}[s[i]], Repair: s[i] == 1})
		}
		return moves
	}, func(s State) bool {
		lost := 0
		for site := range slices.Chunk(s, each) {
			lost += min(1, site[5]+site[6]+(site[0]+site[1]+site[2]+site[3]+site[4])/4)
		}
		return lost >= 3
	}}
	agrees(t, mustEstimate(t, own, Unavailability, by(zvaAuto), RelErr(0.1)), mustEstimate(t, system, Unavailability).Estimate)
}

func TestBusyPartsWithOneTooLargeToSolve(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	t.Parallel()
	// The references for hundred-tiers and, in hours, for busy-fleet.
	const tiersDown, tiersMTBF, fleetDown, fleetMTTF = 2.332202669e-07, 62751023.79, 1.473346333e-07, 30292.42258 * 8760
	system := shipped(t, "hundred-tiers")
	fleet := System{Components: []Component{{Name: "vault", Copies: 5000, Count: 20, Need: 17, AFR: 0.0157, MTTR: 6.5 * 24}}}
	system.Components = append(system.Components, fleet.Components...)
	agrees(t, mustEstimate(t, system, Unavailability), 1-(1-tiersDown)*(1-fleetDown))
	agrees(t, mustEstimate(t, system, MTBF), 1/((1-fleetDown)/tiersMTBF+(1-tiersDown)/mustEstimate(t, fleet, MTBF).Estimate))
	alone, r := mustEstimate(t, shipped(t, "hundred-tiers"), MTTF, RelErr(0.005), Seed(2)), mustEstimate(t, system, MTTF, RelErr(0.03))
	if agrees(t, r, 1/(1/alone.Estimate+1/fleetMTTF)); !strings.Contains(r.Summary, "2 independent parts, of which 1 were") || r.RelErr() > 0.03 {
		t.Errorf("±%v: %s", r.RelErr(), r.Summary)
	}
}

// The fan hardly ever fails, but then waits for ever so long, and as often as not it fails in mid-cycle.
func TestATypeThatSeldomFailsAndLingers(t *testing.T) {
	t.Parallel()
	system := System{Components: []Component{
		{Name: "disk", Count: 14, Need: 1, FailureRate: 0.05, RepairRate: 1},
		{Name: "fan", Count: 5, Need: 1, FailureRate: 1e-5, RepairRate: 1, GroupRepairAt: 2},
	}}
	truth := mustEstimate(t, system, MTTF, Exact{}).Estimate
	if !testing.Short() {
		for seed := range uint64(3) {
			agrees(t, mustEstimate(t, system, MTTF, by(zvaAuto), RelErr(0.1), Seed(seed)), truth)
		}
	}
	system.Components[0].Count, system.Components[0].FailureRate, system.Components[1].FailureRate = 6, 0.001, 1e-11
	mustWarn(t, mustEstimate(t, system, MTTF, Directed{0.9, 0.9}, Events(1e5)), "may have missed")
}

// A tenth of the spreads come while another unit is failed. Unless those are favoured too, they make most of the
// variance of a cycle's length and are seldom met. Where only a spread can fail the transformer, its wait is still known.
func TestASpreadToATypeThatLingers(t *testing.T) {
	for _, ownRate := range []float64{1e-8, 0} {
		system := System{Components: []Component{
			{Name: "tier", Count: 3, Need: 1, FailureRate: 0.02, RepairRate: 0.5},
			{Name: "breaker", Count: 4, Need: 1, FailureRate: 5e-4, RepairRate: 0.5, Propagates: []Propagation{{To: "transformer", Probability: 2e-4}}},
			{Name: "transformer", Count: 4, Need: 1, FailureRate: ownRate, MTTR: 175200},
		}}
		if m := mustMoments(t, system, Unavailability, ZVA{}); !(m.RelVariance < 0.8) {
			t.Errorf("at a rate of %v the true relative variance is %v", ownRate, m.RelVariance)
		}
		r := mustEstimate(t, system, Unavailability, by(zvaAuto), Events(1e7))
		agrees(t, r, mustEstimate(t, system, Unavailability, Exact{}).Estimate)
	}
}

// Once the spare is gone it has no moves, and the cycle lasts until the system goes down.
func TestATypeThatIsUsedUp(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	system := System{DownWhen: "failed(spare) >= 1 and failed(pump) >= 3", Components: []Component{
		{Name: "spare", Count: 1, FailureRate: 1e-5},
		{Name: "pump", Count: 3, FailureRate: 0.03, RepairRate: 1},
		{Name: "roof", Count: 1, FailureRate: 2e-4, RepairRate: 1e-3},
	}}
	r := mustEstimate(t, system, MTTF, ZVA{}, Events(1e7))
	if agrees(t, r, mustEstimate(t, system, MTTF, Exact{}).Estimate); r.RelErr() > 0.1 {
		t.Errorf("±%v", r.RelErr())
	}
}

func TestARefusalNamesAnOverloadedCrew(t *testing.T) {
	system := System{Crews: []Crew{{Name: "idle", Size: 1}, {Name: "slots", Size: 60}},
		Components: []Component{{Name: "disk", Copies: 15000, Count: 20, Need: 17, FailureRate: 2.8e-4, RepairRate: 1, Crew: "slots"}}}
	if _, err := Estimate(t.Context(), system, Unavailability, Branching{}); err == nil || !strings.Contains(err.Error(), `crew "slots" is overloaded: failures bring it 140%`) {
		t.Errorf("got %v", err)
	}
}
