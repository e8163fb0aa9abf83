package sim

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/nines/nines/sim/internal/engine"
	"github.com/nines/nines/sim/internal/engine/structure"
)

// The ways in which a random tree is kept up.
const (
	neglected = iota
	repaired
	renewed
	partlyInspected
	upkeeps
)

// randomTree writes a small one with shared inputs. Its events fail at about a rate, and are mended at about 1.
func randomTree(d dice, upkeep int, rate float64) string {
	var text, events, all []string
	for i := range d.between(4, 7) {
		line := fmt.Sprintf("E%d lambda=%.3g dorm=%v", i, rate*d.decades(-0.5, 0.5), []float64{0, 0, 0.3, 1, 1}[d.IntN(5)])
		if d.IntN(4) == 0 && upkeep == partlyInspected {
			line += fmt.Sprint(" phases=2 interval=", d.IntN(3))
		} else if d.IntN(5) == 0 {
			line += " phases=2 interval=1"
		}
		if upkeep == neglected && rate > 0.2 && d.IntN(8) == 0 {
			line = []string{fmt.Sprintf("E%d prob=0.3", i), line + " prob=0.6", fmt.Sprintf("E%d lambda=0", i)}[d.IntN(3)]
		}
		if upkeep == repaired || upkeep == partlyInspected && (i == 0 || d.IntN(4) == 0) {
			line += fmt.Sprintf(" repair=%.3g", d.decades(-0.5, 0.5))
		}
		text, events = append(text, line), append(events, fmt.Sprint("E", i))
	}
	some := func(from []string, count int) []string {
		return convertEach(d.Perm(len(from))[:min(count, len(from))], func(i int) string { return from[i] })
	}
	all = slices.Clone(events)
	kinds, rules := strings.Fields("and or or vot2 pand wsp wsp wsp por"), []string{"fdep", "fdep", "pdep=0.4", "seq", "mutex"}
	if upkeep != neglected {
		kinds, rules = kinds[:len(kinds)-1], rules[:1]
	}
	var unread []string
	for i := range d.between(2, 6) {
		name, inputs := fmt.Sprint("G", i), some(all, d.between(2, 3))
		text, all = append(text, fmt.Sprint(name, " ", kinds[d.IntN(len(kinds))], " ", strings.Join(inputs, " "))), append(all, name)
		unread = append(slices.DeleteFunc(unread, func(gate string) bool { return slices.Contains(inputs, gate) }), name)
	}
	for i := range d.IntN(5) / 2 {
		text = append(text, fmt.Sprint("R", i, " ", rules[d.IntN(len(rules))], " ", strings.Join(some(all[:len(events)+d.IntN(3)], d.between(2, 3)), " ")))
	}
	if upkeep >= renewed {
		text = append(text, fmt.Sprint("I ", d.between(1, 3), "insp2 ", strings.Join(events[upkeep-renewed:], " ")))
	}
	return fmt.Sprintf("toplevel T;\nT %s %s;\n%s;\n", []string{"or", "or", "and"}[d.IntN(3)], strings.Join(unread, " "), strings.Join(text, ";\n"))
}

// treeCase returns a tree that is not refused, and a measure that it has.
func treeCase(seed uint64, rate float64) (string, System, Measure) {
	d, upkeep := dice{rand.New(rand.NewPCG(seed, 18))}, int(seed%upkeeps)
	for {
		text, mission := randomTree(d, upkeep, rate), d.decades(-0.5, 2)
		measures := []Measure{Unreliability(mission), MTTF, MeanUnavailability(mission), Outages(mission), Unavailability, MTBF}
		if upkeep == neglected {
			measures = measures[:3]
		}
		if system, err := parseTree(text); err == nil {
			return text, system, measures[d.IntN(len(measures))]
		}
	}
}

// asOneChain solves a tree on all its states, with none of the shortcuts for trees.
type asOneChain struct{ engine.Engine }

func (asOneChain) Cost(*engine.Problem) (float64, error) { return 0, nil }

func (asOneChain) Plan(p *engine.Problem) (engine.Plan, error) {
	if p.Measure().IsMissionTotal() || p.CheckWalkable() != nil && p.Kind == engine.Estimate {
		p.Tree = nil
		return structure.Curves{Work: 2e10}.Plan(p)
	}
	return engine.FirstOf{{Engine: patient, Explains: true}}.Plan(p)
}

// remembering adds to a tree what changes no answer, but keeps its chain from forgetting anything.
func remembering(text string) System {
	return must(parseTree(strings.Replace(text, "toplevel T;", "toplevel TT; TT or T Y; Y pand Z; Z lambda=0 repair=1;", 1)))
}

func TestRandomTreesByPartsAndAsOneChain(t *testing.T) {
	t.Parallel()
	trees, compared := uint64(*huntModels*10), uint64(0)
	if testing.Short() {
		trees = 8
	}
	for seed := *huntFrom; seed < *huntFrom+trees; seed++ {
		text, system, m := treeCase(seed, []float64{0.3, 0.01}[seed/upkeeps%2])
		ask := estimateOf
		if m == MTTF {
			ask = func(ctx context.Context, model Model, m Measure) question { return causesOf(ctx, model.(System), m) }
		}
		_, truth, truthErr := ask(t.Context(), remembering(text), m).ask(by(asOneChain{}))
		_, got, err := ask(t.Context(), system, m).ask(by(solved))
		if truthErr != nil || truth[0].value == 0 {
			if err == nil && got[0].value > 0 && !errors.Is(truthErr, engine.ErrUnable) {
				t.Errorf("seed %d, %s: %v, but as one chain %v\n%s", seed, m, got, truthErr, text)
			}
			continue
		}
		if errors.Is(err, engine.ErrUnable) && strings.Contains(err.Error(), "states") {
			continue
		}
		compared++
		if err != nil || slices.ContainsFunc(got, func(f figure) bool {
			want := truth[slices.IndexFunc(truth, func(other figure) bool { return other.name == f.name })].value
			return !(math.Abs(f.value-want) <= 1e-7*cmp.Or(map[bool]float64{true: want}[f.name == "estimate"], 1))
		}) {
			t.Errorf("seed %d, %s: %v, but as one chain %v (%v)\n%s", seed, m, got, truth, err, text)
		}
	}
	if t.Log(compared, "compared"); compared < trees*2/3 {
		t.Errorf("only %d of %d trees were compared", compared, trees)
	}
}

func TestALargeTreeIsSteeredByItsGates(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	t.Parallel()
	text := "T 3of4 a b c d;"
	for _, site := range strings.Fields("a b c d") {
		text += strings.NewReplacer("#", site, "%", "dorm=0 repair=2").Replace(`# or #p #h #s; #p and #x #y; #x wsp #1 #3; #y wsp #2 #3;
			#1 lambda=1e-4 %; #2 lambda=1e-4 %; #3 lambda=1e-4 %; #h lambda=5e-5 %; #s lambda=6e-5 %;`)
	}
	system := under(t, text)
	r := mustEstimate(t, system, Unavailability, by(zvaAuto), RelErr(0.02))
	if agrees(t, r, mustEstimate(t, system, Unavailability, Exact{}).Estimate); !strings.Contains(r.Summary, "a guess from its gates") {
		t.Error(r.Summary)
	}
}

// The spare wears only in the rare hours when it runs, and stays worn. A path of ordinary length never sees that.
func TestATreeThatDriftsIsNotCarriedOnAtItsFirstRate(t *testing.T) {
	system := under(t, "T csp A S; A lambda=0.01 repair=1; S lambda=0.02 phases=2 dorm=0 repair=1;")
	_, err := Estimate(t.Context(), system, Unavailability, Branching{})
	wantRefusal(t, err, "lasting harm")
	for _, m := range []Measure{MTTF, Unreliability(100)} {
		agrees(t, mustEstimate(t, system, m, Branching{}, RelErr(0.1)), mustEstimate(t, system, m, Exact{}).Estimate)
	}
}

// The dependency is in the pand's chain for the sake of B. The static part reads its trigger all the same, for A.
func TestADependencyWithDependentsInAChainAndOutsideIt(t *testing.T) {
	system := must(parseTree("toplevel T; T or A X; X pand B C; G or C D; R fdep G A B; A lambda=0.06; B lambda=0.01; C lambda=0.015; D lambda=0.007;"))
	within(t, "the MTTF", mustEstimate(t, system, MTTF).Estimate, 1/(0.06+0.015+0.007), 1e-8)
}

// A tree's chain lends each goroutine its working space.
func TestATreeGivesTheSameBitsOnAnyWorkers(t *testing.T) {
	system := under(t, "T and X Y; X csp A S; Y csp B S; I 2insp40 A B S; S lambda=1;"+twoUnits)
	for _, method := range []Method{Branching{}, BFB{}} {
		one, three := mustEstimate(t, system, Unavailability, method, Events(2e4), Workers(1)), mustEstimate(t, system, Unavailability, method, Events(2e4), Workers(3))
		if agrees(t, one, mustEstimate(t, system, Unavailability).Estimate); one.Estimate != three.Estimate {
			t.Errorf("%v: %v on one worker, and %v on three", method, one.Estimate, three.Estimate)
		}
	}
}

// TestHuntAmongTrees holds the samplers to the exact answers of random trees.
func TestHuntAmongTrees(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	t.Parallel()
	verdicts := map[string]int{}
	for seed := *huntFrom; seed < *huntFrom+uint64(*huntModels)/2; seed++ {
		_, system, m := treeCase(seed, []float64{0.02, 0.001}[seed/upkeeps%2])
		q := estimateOf(t.Context(), system, m)
		if _, truth, err := q.ask(by(solved)); err == nil && truth[0].value > 0 {
			judge(t, "tree", seed, system, q, truth, verdicts, bySimulation)
		}
	}
	t.Log(verdicts)
}
