package check

import (
	"github.com/nines/nines/sim/internal/draft"
	"github.com/nines/nines/sim/internal/field"
)

// mostLinks bounds the members and propagations in all copies of blocks.
const mostLinks = 5_000_000

// checkSize holds the model to the limits as it will be once written out, and stops that if it is beyond them.
func (c *checker) checkSize() {
	copies, units, links := 0.0, 0.0, 0 // the first two may exceed an int
	var largest *node
	for i, n := range c.nodes {
		if n.isBlock() {
			if links += n.all() * len(n.members); n.copies > 1 && (largest == nil || n.all() > largest.all()) {
				largest = n
			}
			continue
		}
		t := c.types[i]
		if links += (n.instances - 1) * len(t.Spreads); t.Copies <= field.MaxCopies && t.Count > 0 && t.Count <= field.MaxCount {
			copies, units = copies+float64(n.all()), units+float64(n.all())*float64(t.Count)
		}
	}
	at := draft.Place{Key: "components"}
	if largest != nil {
		at = largest.At.With("copies")
	}
	switch {
	case largest != nil && largest.all() > field.MaxCopies:
		c.Report(at, "with those of the blocks around it, its copies exceed the limit of %d", field.MaxCopies)
	case copies > field.MaxCopies:
		c.Report(at, "%.0f copies in all exceed the limit of %d", copies, field.MaxCopies)
	case units > field.MaxUnits:
		c.Report(at, "%.0f units in all exceed the limit of %d", units, field.MaxUnits)
	case links > mostLinks:
		c.Report(at, "the members and propagations in all copies of blocks exceed the limit of %d", mostLinks)
	case c.order != nil && (largest == nil || !c.Doubts("count")):
		return
	}
	c.order = nil
	for _, n := range c.nodes {
		n.instances = 1
	}
}
