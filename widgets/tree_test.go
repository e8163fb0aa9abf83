package widgets

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/nines/nines/internal/echarts"
	"github.com/nines/nines/sim"
)

func gate(name, kind string, of ...string) sim.Gate { return sim.Gate{Name: name, Type: kind, Of: of} }

// treeOf takes the first gate for the top, and gives every other name the same event.
func treeOf(each sim.Event, gates ...sim.Gate) sim.System {
	s, known := sim.System{Top: gates[0].Name, Gates: gates}, map[string]bool{}
	for _, g := range gates {
		known[g.Name] = true
	}
	for _, g := range gates {
		for _, each.Name = range g.Of {
			if !known[each.Name] {
				s.Events, known[each.Name] = append(s.Events, each), true
			}
		}
	}
	return s
}

func wordsOn(t *testing.T, value any) string {
	t.Helper()
	spec := specOfShown(t, value)
	return "|" + strings.Join(slices.Concat(namesOn(spec, echarts.Card), namesOn(spec, echarts.Caption)), "|") + "|"
}

func TestEveryKindOfGateIsDrawnAndPutInWords(t *testing.T) {
	s := treeOf(sim.Event{FailureRate: 0.25}, gate("top", "OR", "flood", "vote", "late", "early", "pump", "both"),
		sim.Gate{Name: "vote", Type: "vote", AtLeast: 2, Of: []string{"a", "b", "c"}}, gate("late", "pand", "d", "e"), gate("early", "por", "=f", "g"),
		gate("pump", "spare", hostile, "h"), gate("both", "and", "i", "j"), gate("flood", "fdep", "a", "d"), gate("turns", "seq", "d", "e"), gate("either", "mutex", "=f", "g"),
		sim.Gate{Name: "fire", Type: "pdep", Probability: new(0.3), Of: []string{"b", "h"}}, sim.Gate{Name: "round", Type: "inspection", Phases: 2, Rate: 0.5, Of: []string{"i"}})
	s.Events = append(s.Events, sim.Event{Name: "idle", Probability: new(0.01)})
	wantAll(t, wordsOn(t, Blocks(s)), "|OR|", "|AND|", "|2/3|", "|PAND|", "|POR|", "|SPARE|", "|FDEP|", "|PDEP|", "|SEQ|", "|MUTEX|", "|INSPECT|",
		"|fire\np = 0.3|", "|round\nevery 4 hours on average|", "|"+hostile+"|", "|primary|λ = 0.25|", "|trigger|")
	wantAll(t, FaultTree(s).CSV(), "'=f,event,rate 0.25 per hour,\n", "idle,event,failed from the start with probability 0.01,no\n")
	shown := mustRender(t, s)
	wantAll(t, shown.html, "The top event. Fails when any has failed: vote, late,", "Fails if =f fails before any of: g.", "These can fail only in this order: d, e.",
		"With probability 0.3, the failure of b takes with it: h.", "failure rate (per hour)", "does not depend on them: idle.")
	if strings.Contains(shown.html, "<b>") || strings.Count(wordsOn(t, s), "|flood|") != 1 {
		t.Errorf("got %s", shown.html)
	}
}

func TestAlikeBranchesAreDrawnOnceWithTheSharesOfAll(t *testing.T) {
	gates := []sim.Gate{gate("top", "or")}
	for i := range 20 {
		name := fmt.Sprint("line ", i)
		gates[0].Of = append(gates[0].Of, name)
		gates = append(gates, gate(name, "or", name+" pump", name+" valve"))
	}
	s := treeOf(sim.Event{FailureRate: 1}, gates...)
	s.Events[39].FailureRate = 61
	c := FaultTree(s, sim.Must(sim.Causes(t.Context(), s)))
	wantAll(t, wordsOn(t, c), "|line 0 × 19|", "|line 19|", "|19%|", "|61%|")
	wantAll(t, c.CSV(), "line 7 valve,event,rate 1 per hour,as line 0 valve,0.0")
	if hot := seriesWith(specOfShown(t, c), "name", "30% or more"); len(hot) != 1 || records(t, c.CSV())[int(hot[0].Data()[0].Value[4])][0] != "line 19 valve" {
		t.Errorf("got %v", hot)
	}
}

func TestWhatIsNoSoundTreeIsRefused(t *testing.T) {
	loop, sound := treeOf(sim.Event{FailureRate: 1}, gate("top", "or", "top", "a"), gate("odd", "pdep"), gate("odder", "inspection", "a")), treeOf(sim.Event{FailureRate: 1}, gate("top", "or", "a"))
	for _, c := range []*Chart{FaultTree(loop), FaultTree(station), FaultTree(sim.System{})} {
		if _, err := render(c); !errors.Is(err, sim.ErrInput) {
			t.Errorf("got %v", err)
		}
	}
	_, err := render(FaultTree(sound, sim.Breakdown{Causes: []sim.Cause{{Component: "b"}}}))
	wantAll(t, fmt.Sprint(err), `the event "b"`)
	wantAll(t, mustRender(t, loop).text, "odder", "among its own inputs")
}

func TestATreesSharesOfDowntimeSayWhatTheyAre(t *testing.T) {
	for kind, want := range map[string]string{"and": "The events of a cut set share", "spare": "would go if each event never failed"} {
		s := treeOf(sim.Event{FailureRate: 1, RepairRate: 9, Dormancy: 0.5}, gate("top", kind, "a", "b"))
		wantAll(t, mustRender(t, sim.Must(sim.DowntimeCauses(t.Context(), s))).text, want, "Importance of one event")
	}
}

func TestTheReportOnATree(t *testing.T) {
	report := func(each sim.Event, kind, unit string) *Page {
		s := treeOf(each, gate("top", kind, "a", hostile))
		s.TimeUnit = unit
		return sim.Must(Report(t.Context(), s, 0))
	}
	worn := report(sim.Event{FailureRate: 0.01}, "and", "")
	wantAll(t, worn.HTML(), "150 hours", "Reliability over 50 hours", "84.5%", ">AND<", "taken as per hour", "each event&#39;s failure", "Nothing is repaired", "What its gates do")
	wantAll(t, string(sim.Must(json.Marshal(worn))), `"availability":null`, "nothing in the tree is repaired")
	mended := report(sim.Event{FailureRate: 1, RepairRate: 9}, "and", "years")
	wantAll(t, mended.HTML(), "99%", "6 years", "Reliability over 1 year", "What keeps it down", "a repairer of its own")
	for _, page := range []string{worn.HTML(), mended.HTML()} {
		if strings.Contains(page, "<b>") || strings.Contains(page, "Not answered") || strings.Contains(page, "component") {
			t.Errorf("got %s", page)
		}
	}
	wantAll(t, report(sim.Event{FailureRate: 0.01}, "pand", "days").String(), "Mean time to failure: infinite", "Reliability over 50 days: 92.26%", "need not have a first outage")
}

func TestDiagramsReadNamesAsTheChecksDo(t *testing.T) {
	wantAll(t, wordsOn(t, treeOf(sim.Event{FailureRate: 1}, gate("top", "and", "a", "a "))), "|a|", "|a |")
	s := sim.System{Components: []sim.Component{{Name: " a", Count: 3, MTTF: 1}}, Blocks: []sim.Block{{Name: "x", Of: []string{" a"}}}}
	wantAll(t, wordsOn(t, s), " a\nall 3 needed")
	s.TimeUnit = " "
	wantAll(t, mustRender(t, s).text, "unknown time_unit")
}
