package widgets

import (
	"slices"
	"strings"

	"github.com/nines/nines/internal/format"
	"github.com/nines/nines/sim"
)

// CutSets shows the minimal cut sets from [sim.CutSets], likeliest first, with the single points of failure marked.
func CutSets(c sim.Cuts) *Table {
	t := NewTable(phrase(" · ", "Minimal cut sets", c.Name), "failed together", unitOf(c.System)+"s", "alike sets", "probability", "share", "note")
	countsAlike := partOf(c.System) != "event" || slices.ContainsFunc(c.Rows, func(s sim.CutSet) bool { return s.Sets > 1 })
	for _, set := range c.Rows {
		note := ""
		if set.Size == 1 {
			note = "single point of failure"
		}
		var alike any
		if countsAlike {
			alike = numeral{set.Sets, dressed(format.Many(set.Sets))}
		}
		t.Add(set.String(), set.Size, alike, set.Probability, numeral{set.Share, percentage(set.Share)}, note)
	}
	facts := slices.DeleteFunc(c.Facts(), func(fact [2]string) bool { return fact[0] == "Method" || fact[0] == "Work" })
	t.Note(strings.Join(each(facts, func(fact [2]string) string { return fact[0] + ": " + dressed(fact[1]) + "." }), " "))
	for _, text := range c.Warnings {
		t.addWarning("", text)
	}
	return t.dropEmptyColumns()
}
