package modelfile

import (
	"fmt"
	"strings"
	"testing"
)

// Each of these files would make a sound model, but not the one that is meant.
func TestWhatWouldBeMisreadIsSpokenOf(t *testing.T) {
	const list = "Component,Qty,Required,MTBF (h)"
	for _, c := range []struct{ file, text, want string }{
		{"m.csv", list + "\npump,3,2,8000\n\n" + list + ",MTTR (h)\nvalve,2,1,9000,4", "the table at line 1 was skipped"},
		{"m.csv", "Vendor," + list + "\nTotal,oil pump,3,2,8000\nABB,valve,3,2,8000", "line 2 of the parts list was skipped"},
		{"m.csv", list + ",Notes\nfan,3,2,8000,\"\nvalve,3,2,8000,\"\n", "m.csv:2: a lone quotation mark"},
		{"m.csv", list + ",Number of racks\npump,3,2,8000,12", `"Number of racks" of the parts list was ignored`},
		{"m.csv", list + ",Tests per year\npump,3,2,8000,2", `"Tests per year" of the parts list was ignored`},
		{"m.csv", list + ",Time to fix\npump,3,2,8000,1h30\nfan,3,2,8000,TBD", `"Time to fix" of the parts list was ignored`},
		{"m.csv", list + ",Standby\npump,3,2,8000,cold", "all units were taken to run"},
		{"m.csv", list + "\npump,4×50%,2,8000", "gives each unit's capacity"},
		{"m.csv", "Component,Qty,Failure rate\npump,1,50 kh", "is a time, not a rate"},
		{"m.yaml", "components: []\ndown_when: !(working(b)>0)", "m.yaml:2: YAML drops"},
		{"m.yaml", "components: []\n---\n---\ntime_unit: years", "a second YAML document"},
		{"m.yaml", "components: []\ndown_when: ! working(b) > 0", "m.yaml:2: YAML drops"},
	} {
		doc := Parse(c.file, []byte(c.text))
		if said := fmt.Sprint(doc.Faults, doc.Notes, whys(doc.Root)); !strings.Contains(said, c.want) {
			t.Errorf("%q: want %q in %s", c.text, c.want, said)
		}
	}
}

func whys(n *Node) (all string) {
	if n == nil {
		return ""
	}
	for _, item := range n.Items {
		all += item.Why + whys(item)
	}
	return all
}

func TestAFirstPartIsNotARowOfUnits(t *testing.T) {
	for second, want := range map[string]string{
		"pump,1/10000 h":  `[{"name":"pump","failure_rate":"1/10000 h","count":"1"},{"name":"valve","failure_rate":"2","count":"1"}]`,
		"Units,1/10000 h": `[{"name":"valve","failure_rate":"2/(1e4 h)","count":"1"}]`,
		"words,1/year":    `[{"name":"valve","failure_rate":"2/year","count":"1"}]`,
	} {
		doc := Parse("m.csv", []byte("Component,Failure rate\n"+second+"\nvalve,2"))
		if got := doc.Root.Get("components").JSON(); got != want {
			t.Errorf("%s: got %s", second, got)
		}
	}
}

func TestAMergedCellHoldsForEachOfItsRows(t *testing.T) {
	for crew, over := range map[string]span{"Crew 1": {3, 2, 3, 3}, "fitters": {3, 2, 4, 3}} {
		s := (&workbook{}).open("Parts", false)
		s.grid, _ = split("m", "Component,Qty,MTBF,Crew,\npump,1,8000,"+crew+"\nvalve,1,9000", ',', maxRows)
		s.width = 5
		s.merge(over)
		if got := s.document().Root.Get("components").Items[1].Get("crew"); got == nil || got.Text != crew {
			t.Errorf("%s: the valve's crew is %v", crew, got)
		}
	}
}

func TestAnOrderGateMaySayThatTiesCount(t *testing.T) {
	doc := Parse("m.dft", []byte("toplevel T; T pand<= A B; A lambda=1; B lambda=1;"))
	if got := doc.Root.Get("gates").JSON(); doc.Faults != nil || got != `[{"name":"T","type":"pand","of":["A","B"]}]` {
		t.Errorf("got %s, %v", got, doc.Faults)
	}
}
