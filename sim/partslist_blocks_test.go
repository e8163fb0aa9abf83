package sim

import (
	"reflect"
	"strings"
	"testing"
)

// listWith is a parts list of three parts, with more headings and more cells for each row. Further rows follow as they are.
func listWith(headings string, rows ...string) string {
	lines := []string{"name,count,mttf,mttr," + headings, "pump,2,100,1," + rows[0], "valve,1,300,2," + rows[1], "tie,1,50,3," + rows[2]}
	return strings.Join(append(lines, rows[3:]...), "\n")
}

// loadOver loads a list, or a model file that names it if there is one.
func loadOver(t *testing.T, list, model string) (System, error) {
	t.Helper()
	if model == "" {
		return loadText(t, "parts.csv", list)
	}
	return loadText(t, "m.yaml", "components: '"+writeTemp(t, "parts.csv", list)+"'\n"+model)
}

func TestPartsListWithBlocks(t *testing.T) {
	want := resolved(t, soundSystem(t)(loadText(t, "m.yaml",
		withBlocks("name: A, of: [pump, tie]", "name: B, of: [valve, tie]", "name: plant, of: [A, B], need: 1, copies: 2"))))
	const plant = "blocks: [{name: plant, of: [A, B], need: 1, copies: 2}]"
	for name, c := range map[string]struct{ list, model string }{
		"parent's columns":     {listWith("Block,Parent,Parent need,Parent copies", "A,plant,1", "B,Plant,,2", "A; b"), ""},
		"a row of its own":     {listWith("Subsystem,Train,Train need,Block copies,Parent", "wet,A", "wet,B", `dry,"A, B",,,plant`, ",,,,,plant,1,2"), ""},
		"a parameter":          {listWith("Sub-system,Parent,Parent need,Parent copies", "A,plant,k", "B,plant,,k+k", "A/B"), "parameters: {k: 1}"},
		"built on":             {listWith("Train", "A", "B", "A and B"), plant},
		"completed by a model": {listWith("Block,Parent", "A,plant", "B,plant", "A|B"), "blocks: [{name: Plant, need: 1, copies: 2}]"},
		"said twice":           {listWith("Block,Parent,Parent need", "A,plant,1", "B,plant", "A+B"), plant},
		"a remark":             {listWith("Subsystem,Need", "plant,2", "pump,1", "I/O,1"), "blocks: [{name: A, of: [pump, tie]}, {name: B, of: [valve, tie]}, " + plant[9:]},
	} {
		if s, err := loadOver(t, c.list, c.model); err != nil || s.warnings() != nil || !reflect.DeepEqual(resolved(t, s), want) {
			t.Errorf("%s: got %v%q, %v", name, s, s.warnings(), err)
		}
	}
}

func TestAColumnOfRemarksMakesNoBlocks(t *testing.T) {
	const when = "down_when,failed() >= 2"
	for list, noted := range map[string]bool{
		listWith("Subsystem", "wet", "wet", "dry", when):                         true,
		listWith("Subsystem,need", "wet,0", "wet,1", "dry,1", when):              true,
		listWith("Block,need", "A,1", "B,1", "B,1"):                              true,
		listWith("Subsystem,Subsystem need", "wet,high", "wet,low", "dry", when): true,
		listWith("Subsystem,need,Parent", "pump,1,pump", "I/O,1", "a;b,1"):       false,
		listWith("Clock,need", "A,1", "B,1", "B,1"):                              false,
	} {
		s := soundSystem(t)(loadText(t, "parts.csv", list))
		if got := s.warnings(); s.Blocks != nil || noted != strings.Contains(strings.Join(got, ""), "nothing gives a block a need") {
			t.Errorf("%s\ngave %v%q", list, s, got)
		}
	}
}

func TestMistakesInAListsBlocks(t *testing.T) {
	const headings = "Block,Block need,Parent"
	for _, c := range []struct{ list, model, want string }{
		{listWith(headings, "A", "A,3", ""), "", `parts.csv:3: block "A": need 3 exceeds its 2 members`},
		{listWith(headings, "A,1", "A,2", ""), "", `:3: block "A": need is given twice, here and on line 2`},
		{listWith(headings, "A", "A;B,1", ""), "", `:3: the row names several blocks`},
		{listWith(headings, "A", "A", ",1"), "", `:4: the row gives a Block need but does not say whose`},
		{listWith(headings, "A,1,B", "B,,A", ""), "", `block "A": a loop`},
		{listWith(headings, "A,1", "A", "A", ",,,,plant,1"), "", `:5: block "plant": it has no members`},
		{listWith(headings, "A,1", "A", "A"), "blocks: [{name: A, of: [pump]}]", `m.yaml:2: block "A": the parts list gives it other members`},
		{listWith("Train", "A", "B", "B"), "down_when: working(A) < 1", `note: column "Train" of the parts list was ignored`},
	} {
		_, err := loadOver(t, c.list, c.model)
		wantRefusal(t, err, c.want)
	}
	s := soundSystem(t)(loadText(t, "parts.csv", listWith(headings, "cooling,1", "cooling", "coolign")))
	if got := s.warnings(); len(got) != 1 || !strings.Contains(got[0], "count as two blocks") {
		t.Errorf("got %q", got)
	}
}
