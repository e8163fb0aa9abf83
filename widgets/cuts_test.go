package widgets

import (
	"slices"
	"strings"
	"testing"

	"github.com/nines/nines/sim"
)

var station = sim.System{Name: "Station", Components: []sim.Component{
	{Name: "=pump", Count: 3, Need: 2, MTTF: 99, MTTR: 1}, {Name: "transformer", Count: 1, Need: 1, MTTF: 3, MTTR: 1}}}

func TestCutSetsTable(t *testing.T) {
	cuts, err := sim.CutSets(t.Context(), station)
	if err != nil {
		t.Fatal(err)
	}
	rows := records(t, CutSets(cuts).CSV())
	if len(rows) != 3 || rows[1][0] != "transformer" || rows[1][5] != "single point of failure" || !slices.Equal(rows[2][:3], []string{"'=pump: 2 of 3", "2", "3"}) {
		t.Errorf("got %q", rows)
	}
}

func TestDowntimeIsLabelledAsSuch(t *testing.T) {
	b, err := sim.DowntimeCauses(t.Context(), station)
	if err != nil {
		t.Fatal(err)
	}
	out := mustRender(t, b)
	for _, want := range []string{"What keeps the system down", "share of downtime (%)", "Shapley", "Fussell-Vesely"} {
		if !strings.Contains(out.html, want) {
			t.Errorf("no %q in\n%s", want, out.text)
		}
	}
	if rows := records(t, Importance(b).CSV()); len(rows) != 3 || rows[1][0] != "transformer" {
		t.Errorf("got %q", rows)
	}
}
