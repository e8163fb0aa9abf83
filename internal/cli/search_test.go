package cli

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nines/nines/sim"
)

func TestASweptParameterKeepsItsUnitInAnyField(t *testing.T) {
	model := func(components string) string {
		path := filepath.Join(t.TempDir(), "m.yaml")
		if err := os.WriteFile(path, []byte("parameters: {p: 200 FIT}\ncomponents: "+components), 0o600); err != nil {
			t.Fatal(err)
		}
		return path
	}
	for _, field := range []string{"fit: p", "afr: p", "failure_rate: p", "mttf: 1/p"} {
		curve := jsonAnswer[sim.Curve](t, "sweep "+model("[{name: a, count: 1, need: 1, "+field+"}]")+" p 100FIT")
		if got := curve.Results[0].Estimate; math.Abs(got/1e7-1) > 1e-9 {
			t.Errorf("%s: the MTTF at 100 FIT is %g hours", field, got)
		}
	}
	mixed := model("[{name: a, count: 1, need: 1, fit: p}, {name: b, count: 1, need: 1, failure_rate: p}]")
	if status, _, stderr := runModelCommand(t.Context(), "sweep "+mixed+" p 100FIT"); status != exitBadInput || !strings.Contains(stderr, "different units") {
		t.Errorf("status %d, %s", status, stderr)
	}
}
