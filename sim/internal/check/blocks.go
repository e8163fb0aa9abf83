package check

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/nines/nines/sim/internal/draft"
	"github.com/nines/nines/sim/internal/field"
)

// checkBlocks links the nodes into a diagram. It sets the order only if that can be written out.
func (c *checker) checkBlocks() {
	for _, n := range c.nodes {
		n.copies, n.need = min(max(n.Int("copies"), 1), field.MaxCopies+1), n.Int("need")
	}
	sound := true
	for i, block := range c.blockNodes() {
		if c.Full() {
			return
		}
		c.checkName(c.blocks, i)
		c.checkValues(block.Record)
		if c.components.Find(block.name()) >= 0 {
			c.Report(block.At.With("name"), "a component has that name too")
		}
		sound = c.link(block) && !c.Broken(block.At.With("name")) && sound
	}
	for _, n := range c.nodes[:len(c.types)] {
		if n.parents != nil && n.need == 0 {
			if n.needWritten {
				c.Report(n.At.With("need"), "need 0 would keep it up for ever in block %.80q: give at least 1, or leave it out to need all its units", n.parents[0].name())
			}
			n.need = n.Int("count")
		}
	}
	order := c.outsideIn()
	if !sound || order == nil || c.blocks.Names != nil && c.Doubts("copies") {
		return
	}
	for _, n := range order {
		if sound = c.place(n) && sound; n.depth > field.MaxNesting || c.Full() {
			return
		}
	}
	if sound {
		c.order = order
		c.checkSpreadsStayInCopy()
	}
}

// link finds a block's members and settles its need. It reports whether all is well with them.
func (c *checker) link(block *node) bool {
	of, listed := block.Get("of"), map[*node]bool{}
	for i, name := range of.Names() {
		switch member, at := c.find(name), of.At.Item(i); {
		case c.Full(), c.Broken(at), len(c.types) == 0:
		case member == nil:
			c.Report(at, "unknown member %.80q%s", name, c.hint(name))
		case listed[member]:
			c.Report(at, "member %.80q is listed twice; for several like it, give it copies", name)
		default:
			listed[member], block.size = true, block.size+member.copies
			block.members, member.parents = append(block.members, member), append(member.parents, block)
		}
	}
	block.need = cmp.Or(block.need, block.size)
	switch {
	case !of.Given():
		if !c.Broken(block.At.With(draft.UnknownKey)) && len(c.types) > 0 {
			c.Report(of.At, "it has no members: list them, as in of: [pump, valve]")
		}
		return false
	case len(block.members) < len(of.Names()):
		return false
	case block.need > block.size && !c.Doubts("copies"):
		c.Report(block.At.With("need"), "need %d exceeds its %s", block.need, memberCount(block))
	}
	return block.need > 0 && block.need <= block.size
}

func memberCount(block *node) string {
	if block.size > 1 {
		return fmt.Sprint(block.size, " members")
	}
	if only := block.members[0]; !only.isBlock() && only.Int("count") > 1 {
		return fmt.Sprintf("1 member; to count the units of %.80q, give that component the need", only.name())
	}
	return "1 member"
}

// outsideIn lists each block before its members. It reports loops, and then returns nil.
func (c *checker) outsideIn() (order []*node) {
	var path []*node
	onPath, seen, loops := map[*node]bool{}, map[*node]bool{}, false
	var visit func(n *node)
	visit = func(n *node) {
		if onPath[n] && !c.Full() {
			c.reportLoop(path[slices.Index(path, n):])
		}
		if loops = loops || onPath[n]; seen[n] {
			return
		}
		path, onPath[n], seen[n] = append(path, n), true, true
		for _, member := range n.members {
			visit(member)
		}
		path, onPath[n], order = path[:len(path)-1], false, append(order, n)
	}
	for _, n := range c.nodes {
		visit(n)
	}
	if loops {
		return nil
	}
	slices.Reverse(order)
	return order
}

func (c *checker) reportLoop(loop []*node) {
	const mostNamed = 8
	var names []string
	for _, n := range loop[1:min(len(loop), mostNamed)] {
		names = append(names, fmt.Sprintf("%.80q", n.name()))
	}
	if len(loop) > mostNamed {
		names = append(names, "a chain of others")
	}
	names = append(names, fmt.Sprintf("%.80q", loop[0].name()))
	c.Report(loop[0].At.With("of"), "a loop: it holds %s", strings.Join(names, ", which holds "))
}

// place works out what n inherits from the blocks around it, and reports whether they agree.
func (c *checker) place(n *node) bool {
	if n.isBlock() {
		n.depth = 1
	}
	if n.parents == nil {
		n.vital = true
		return true
	}
	first, deepest := n.parents[0], 0
	n.within, n.instances = first.inside(), min(first.all(), field.MaxCopies+1)
	for _, parent := range n.parents {
		n.vital, deepest = n.vital || parent.vital && parent.inSeries(), max(deepest, parent.depth)
		if parent.inside() != n.within {
			c.reportShared(n, first, parent)
			return false
		}
	}
	if n.depth += deepest; n.depth > field.MaxNesting {
		c.Report(n.At, "blocks are nested deeper than the limit of %d", field.MaxNesting)
	}
	return true
}

// reportShared blames whichever of a member's two blocks is outside some copies that the other is in.
func (c *checker) reportShared(member, a, b *node) {
	if a.inside() == nil || b.inside() != nil && b.isWithin(a.inside()) {
		a, b = b, a
	}
	at := b.Get("of").At.Item(slices.Index(b.members, member))
	c.Report(at, "member %.80q is also in %.80q, which has copies, each with a %.80[1]q of its own: nothing says which one is meant here",
		member.name(), a.inside().name())
}

func (c *checker) checkSpreadsStayInCopy() {
	for _, from := range c.nodes[:len(c.types)] {
		for _, r := range from.Get("propagates").Records() {
			if to := c.find(r.Text("to")); to != nil && !from.isWithin(to.within) && !c.Full() {
				c.Report(r.At.With("to"), "%.80q is in block %.80q, which has copies, and nothing says which one a failure from outside spreads to",
					to.name(), to.within.name())
				c.order = nil
			}
		}
	}
}
