package widgets

import (
	"github.com/nines/nines/sim"
	"github.com/nines/nines/widgets/internal/rbd"
)

// Blocks shows a system's reliability block diagram: the system is up while a path of working blocks leads from
// left to right. Given one result of [sim.DowntimeCauses] or [sim.Causes], it colours each block by its share. A
// large system is folded, and keeps the blocks with the largest shares. For a fault tree it returns [FaultTree].
func Blocks(system sim.System, by ...sim.Breakdown) *Chart {
	if isTree(system) {
		return FaultTree(system, by...)
	}
	c := newDiagram("Block diagram", system.Name, 0, "component", "copies", "count", "need", "share")
	shares, sayShare := c.colourBy(system, each(system.Components, func(c sim.Component) string { return c.Name }), by)
	if c.err != nil {
		return c
	}
	rows := map[string]float64{}
	for _, part := range system.Components {
		rows[part.Name] = c.row(part.Name, given(part.Copies), part.Count, given(part.Need), shareCell(shares, part.Name))
	}
	c.data.dropEmptyColumns()
	d := rbd.Lay(system, shares, sayShare)
	c.frameSheet(rbd.Width, d.Used, d.Height, sayShare != nil)
	c.drawSheet(d.Shapes, rows, sayShare != nil)
	if d.Folded {
		c.Note(phrase(" ", "A dashed block stands for several.", when(sayShare != nil, "Those shown have the largest shares."), "The CSV lists every component."))
	}
	if d.Repeats {
		c.Note("A component that is drawn more than once is the same one each time.")
	}
	if d.Unused != nil {
		c.Note("Not drawn, since the system does not need them directly: " + someOf(d.Unused, 10) + ".")
	}
	return c
}
