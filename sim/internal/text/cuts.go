package text

import (
	"fmt"
	"strings"

	"github.com/nines/nines/internal/format"
	"github.com/nines/nines/sim/internal/answer"
)

// Cuts returns the facts about a list of cut sets, and a table of them.
func Cuts(c answer.Cuts) string {
	rows := [][]string{{"Share (%)", "Probability", "Alike sets", "Failed together"}}
	for _, set := range c.Rows {
		row := []string{format.Number(100*set.Share, 3), format.Number(set.Probability, 4), format.Many(set.Sets), CutSet(set)}
		if set.Size == 1 {
			row[3] += " (single point of failure)"
		}
		rows = append(rows, row)
	}
	return page(c.Name, CutFacts(c), format.Table(rows), c.Warnings)
}

// CutFacts returns what holds for a whole list of cut sets.
func CutFacts(c answer.Cuts) [][2]string {
	listed, when := "all", "in the long run"
	if !c.Complete {
		sets := 0.0
		for _, set := range c.Rows {
			sets += set.Sets
		}
		// Nearly all must not pass for all.
		share := format.Percent(min(c.Share, 0.999), 3)
		if c.Share > 0.999 {
			share = "over " + share
		}
		listed = fmt.Sprintf("%s (the likeliest rows), with %s of the sum", format.Many(sets), share)
	}
	if c.Time > 0 {
		when = "at " + format.Duration(c.Time, c.System.Unit)
	}
	if c.Approximate && c.System.Tree {
		when += ", if events were independent"
	} else if c.Approximate {
		when += ", if units were independent"
	}
	return [][2]string{{"Minimal cut sets", format.Many(c.Count)}, {"Listed", listed},
		{"Sum of probabilities", format.Number(c.Total, 4) + " " + when}, {"Chance of being down", format.Number(c.Down, 4) + " " + when},
		{"Method", c.Summary}, {"Work", format.Seconds(c.Seconds)}}
}

// CutSet names a set's members.
func CutSet(set answer.CutSet) string {
	var members []string
	for _, m := range set.Members {
		text := m.Component
		if m.Count > 1 {
			text += fmt.Sprintf(": %s of %s", format.Count(int64(m.Failed)), format.Count(int64(m.Count)))
		}
		if copies := format.Count(int64(m.Copies)); m.OfCopies > 1 {
			if m.Copies == 1 && len(set.Members) == 1 {
				copies = "any"
			}
			text += fmt.Sprintf(", in %s of %s copies", copies, format.Count(int64(m.OfCopies)))
		}
		members = append(members, text)
	}
	return strings.Join(members, " + ")
}
