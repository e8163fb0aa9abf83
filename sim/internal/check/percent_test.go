package check_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nines/nines/sim"
)

func TestAPercentageDoesNotPassForACountOrARate(t *testing.T) {
	for _, c := range []struct{ fields, rest, want string }{
		{"mttf: 100, need: 100%", "", "need 100% is a percentage"},
		{"mttf: 100, need: 1, active: 100 %", "", "active 100 % is a percentage"},
		{"mttf: 100", "down_when: working(a) < 80%", "compares a count with a percentage"},
		{"mttf: 100", "parameters: {lost: 20%}\ndown_when: lost <= failed(a)", "compares a count with a percentage"},
		{"mttf: 100", "blocks: [{name: b, of: [a], need: 100%}]", `block "b": need 100% is a percentage`},
		{"failure_rate: 2%, need: 1", "", "failure_rate 2% is per hour"},
		{"failure_rate: 2%, need: 10 * 80%", "time_unit: years", ""},
		{"failure_rate: 2%/year", "down_when: working(a) < 80% * 10 or failed(a) / 10 > 50%", ""},
	} {
		path := filepath.Join(t.TempDir(), "m.yaml")
		if err := os.WriteFile(path, fmt.Appendf(nil, "components: [{name: a, count: 10, %s}]\n%s", c.fields, c.rest), 0o600); err != nil {
			t.Fatal(err)
		}
		system, _ := sim.Load(path) // Estimate repeats its error
		result, err := sim.Estimate(t.Context(), system, sim.MTTF)
		said := strings.Join(result.Warnings, "\n")
		if err != nil { // such files have always opened
			t.Fatal(err)
		}
		if !strings.Contains(said, c.want) || c.want == "" && said != "" {
			t.Errorf("%s, %s: got %q, want %q", c.fields, c.rest, said, c.want)
		}
	}
}
