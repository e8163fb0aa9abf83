package widgets

import (
	"slices"

	"github.com/nines/nines/internal/input"
	"github.com/nines/nines/sim"
	"github.com/nines/nines/widgets/internal/ftree"
)

func isTree(s sim.System) bool { return s.Top != "" || len(s.Events)+len(s.Gates) > 0 }

func hasGate(s sim.System, kinds ...string) bool {
	return slices.ContainsFunc(s.Gates, func(g sim.Gate) bool { return slices.Contains(kinds, ftree.Kind(g)) })
}

// partOf returns the word for what fails in a system, which may be nil.
func partOf(s *sim.System) string {
	if s != nil && isTree(*s) {
		return "event"
	}
	return "component"
}

// unitOf returns the word for a single one of those.
func unitOf(s *sim.System) string { return either(partOf(s) == "event", "event", "unit") }

// FaultTree draws a system of events and gates from its top event down, with the usual symbols. Given one result of
// [sim.DowntimeCauses] or [sim.Causes], it colours each event by its share. A large tree is folded to fit a page:
// alike inputs are drawn once, and the gates over the largest shares are opened first.
func FaultTree(system sim.System, by ...sim.Breakdown) *Chart {
	c := newDiagram("Fault tree", system.Name, 0, "name", "type", "meaning", "drawn", "share")
	shares, sayShare := c.colourBy(system, each(system.Events, func(e sim.Event) string { return e.Name }), by)
	if !isTree(system) && system.Check() == nil {
		c.err = input.Errorf("the system has components, not events and gates: draw it with Blocks")
	}
	if c.err != nil {
		return c
	}
	d, say, rows := ftree.Lay(system, shares, sayShare), treeWordingOf(system), map[string]float64{}
	drawn := func(name string) string {
		if as, ok := d.Drawn[name]; !ok {
			return "no"
		} else if as != name {
			return "as " + as
		}
		return ""
	}
	for _, e := range system.Events {
		rows[e.Name] = c.row(e.Name, "event", say.event(e), drawn(e.Name), shareCell(shares, e.Name))
	}
	for _, g := range system.Gates {
		if row := c.row(g.Name, ftree.Kind(g), say.gate(g), drawn(g.Name), nil); len(g.Of) <= 60 { // or its tooltip would hide the tree
			rows[g.Name] = row
		}
	}
	c.data.dropEmptyColumns()
	c.frameSheet(ftree.Width, d.Used, d.Height, sayShare != nil)
	c.drawSheet(d.Shapes, rows, sayShare != nil)
	c.Note(treeKey(system, d))
	c.noteFolds(d, sayShare != nil)
	return c
}

// treeKey explains the signs that a drawing uses.
func treeKey(s sim.System, d ftree.Drawing) string {
	return phrase(" ",
		"A circle is a basic event"+when(slices.ContainsFunc(s.Events, func(e sim.Event) bool { return e.FailureRate > 0 }), ", and λ its failure rate "+treeWordingOf(s).per())+".",
		when(d.Repeats, "A double ring is one event that is an input in several places."),
		when(d.Transfers, "A triangle leads to the gate with the same number."),
		when(hasGate(s, "vote"), "A k/n gate fails once k of its n inputs have."),
		when(d.Columns, "Inputs in a column are in order from the top."),
		when(d.Rules, "A rule in a frame has no output, but acts on its inputs."))
}

// noteFolds says what is not drawn in full.
func (c *Chart) noteFolds(d ftree.Drawing, coloured bool) {
	if d.Alike != nil {
		sets := each(d.Alike, func(names []string) string {
			return "(" + names[0] + either(len(names) == 2, ", ", ", …, ") + names[len(names)-1] + ")"
		})
		c.Note("“× n” stands for n alike inputs, of which the first is drawn" + when(coloured, ", with the shares of all") + ": " + someOf(sets, 4) + ".")
	}
	var folds []string
	if d.Folded {
		folds = append(folds, "A diamond is folded, and counts all the events under it, shared or not.", when(coloured, "The gates over the largest shares are open."))
	}
	if d.Omitted != nil {
		folds = append(folds, "There was no room for these rules: "+someOf(d.Omitted, 6)+".")
	}
	if folds != nil {
		c.Note(phrase(" ", append(folds, "The CSV lists every event and gate, and says which are not drawn.")...))
	}
	if d.Unused != nil {
		c.Note("Not drawn, since the top event does not depend on them: " + someOf(d.Unused, 10) + ".")
	}
}
