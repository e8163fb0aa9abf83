package widgets

import (
	"github.com/nines/nines/internal/format"
	"github.com/nines/nines/sim"
)

// CutSets shows minimal cut sets, likeliest first, with the single points of failure marked.
func CutSets(c sim.Cuts) *Table {
	t := NewTable(phrase(" · ", "Minimal cut sets", c.Name), "failed together", "units", "alike sets", "probability", "share", "note")
	for _, set := range c.Rows {
		note := ""
		if set.Size == 1 {
			note = "single point of failure"
		}
		t.Add(set.String(), set.Size, numeral{set.Sets, format.Many(set.Sets)}, rounded(set.Probability, 4), numeral{set.Share, format.Percent(set.Share, 3)}, note)
	}
	for _, fact := range c.Facts() {
		t.Note(fact[0] + ": " + fact[1])
	}
	for _, text := range c.Warnings {
		t.addWarning("", text)
	}
	return t.dropEmptyColumns()
}
