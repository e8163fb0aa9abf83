package check

import (
	"slices"

	"github.com/nines/nines/sim/internal/model"
)

// writeTypes gives the Spec a type for each instance of each component. Instances are numbered
// with the outermost block's copy as the leading digit, so a division finds the one around another.
func (c *checker) writeTypes() {
	total := 0
	for _, n := range c.nodes[:len(c.types)] {
		n.firstType, total = total, total+n.instances
	}
	c.spec.Types = make([]model.Type, 0, total)
	for i, t := range c.types {
		n := c.nodes[i]
		if t.Need = 0; n.vital {
			t.Need = n.need
		}
		for instance := range n.instances {
			t.Spreads = slices.Clone(c.types[i].Spreads)
			for s, spread := range t.Spreads {
				to := c.nodes[spread.To]
				t.Spreads[s].To = to.firstType + instance/(n.instances/to.instances)
			}
			c.spec.Types = append(c.spec.Types, t)
		}
	}
}

// down returns a condition for each copy of a block, or the number of copies down for each instance
// of a component. They are kept, so that a shared member is one Expr and is worked out once.
func (c *checker) down(n *node) []*model.Expr {
	if n.down != nil {
		return n.down
	}
	if !n.isBlock() {
		for instance := range n.instances {
			n.down = append(n.down, c.spec.ShortCopies(n.firstType+instance, n.need))
		}
		return n.down
	}
	var members []*model.Expr
	for own := range n.all() {
		members = members[:0]
		for _, member := range n.members {
			each := len(c.down(member)) / member.instances
			members = append(members, member.down[own*each:][:each]...)
		}
		// Any would open a series of series, whose weights double with each level that is shared.
		n.down = append(n.down, model.AtLeast(n.size-n.need+1, members...))
	}
	return n.down
}

// withBlocks adds the vital blocks to down_when. A series needs no condition, since its members are vital too.
func (c *checker) withBlocks(when *model.Expr) *model.Expr {
	var ways []*model.Expr
	for _, block := range c.blockNodes() {
		if c.order != nil && block.vital && !block.inSeries() {
			ways = append(ways, c.down(block)...)
		}
	}
	if ways == nil {
		return when
	}
	return model.Any(append(ways, when.Alternatives()...)...)
}
