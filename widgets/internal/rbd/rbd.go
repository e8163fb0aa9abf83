// Package rbd turns a system into a reliability block diagram: what must work, folded until it can be read, and laid out in pixels.
package rbd

import (
	"cmp"
	"slices"
	"strings"

	"github.com/nines/nines/sim"
)

// node is something that is up or down: a component, a group of members, or what stands for a group that is not drawn.
type node struct {
	name string
	// component is set for one, and for each of its units.
	component *sim.Component
	members   []*node
	// It is up while need of total are: its units, or its members with their copies. A total of zero says nothing.
	need, total float64
	// copies are stacked, and each counts as one in the group around it.
	copies int
	// weight is what it adds to that group's total, if that is not one.
	weight float64
	// vote replaces the words for need and total, and remark is a further line.
	vote, remark string
	// folded lists what it stands for.
	folded []*node
	unit   bool
}

func (n *node) inSeries() bool { return n.need == n.total && n.vote == "" }

// builder makes the nodes of a valid system. A block that is a member of several is one node.
type builder struct {
	sim.System
	nodes   map[string]*node
	parents map[*node]*node
}

func structureOf(s sim.System) *node {
	b := builder{s, map[string]*node{}, map[*node]*node{}}
	var all []*node
	for i := range s.Components {
		c := &s.Components[i]
		n := &node{name: c.Name, component: c, need: float64(cmp.Or(c.Need, c.Count)), total: float64(c.Count), copies: c.Copies}
		if c.StandbyFor != "" {
			n.remark = "standby for " + c.StandbyFor
		}
		all = append(all, n)
	}
	for _, block := range s.Blocks {
		all = append(all, &node{name: block.Name, copies: block.Copies})
	}
	for _, n := range all {
		b.nodes[strings.ToLower(n.name)] = n
	}
	for _, n := range all {
		b.nodes["="+n.name] = n
	}
	for i, block := range s.Blocks {
		n := all[len(s.Components)+i]
		for _, name := range block.Of {
			member := b.find(name)
			n.members, n.total, b.parents[member] = append(n.members, member), n.total+float64(max(member.copies, 1)), n
		}
		n.need = cmp.Or(float64(block.Need), n.total)
	}
	var vital []*node
	if s.DownWhen != "" {
		vital = append(vital, b.downWhen())
	}
	for _, n := range all {
		if b.parents[n] == nil && (n.component == nil || n.component.Need > 0) {
			vital = append(vital, n)
		}
	}
	return group(vital, true)
}

// find prefers the exact spelling, as the model file does.
func (b builder) find(name string) *node {
	return cmp.Or(b.nodes["="+name], b.nodes[strings.ToLower(name)], &node{name: name})
}

// instances counts a node's copies, in all the copies of the blocks around it.
func (b builder) instances(n *node) int {
	count := 1
	for ; n != nil; n = b.parents[n] {
		count *= max(n.copies, 1)
	}
	return count
}

// group puts members in series if all are needed, or else in parallel, and takes in any nameless groups of the same kind.
func group(members []*node, all bool) *node {
	n := &node{}
	for _, m := range members {
		if m.name == "" && m.members != nil && m.vote == "" && (all && m.inSeries() || !all && m.need == 1) {
			n.members, n.total = append(n.members, m.members...), n.total+m.total
		} else {
			n.members, n.total = append(n.members, m), n.total+float64(max(m.copies, 1))
		}
	}
	if n.need = 1; all {
		n.need = n.total
	}
	if len(n.members) == 1 && n.members[0].copies <= 1 {
		return n.members[0]
	}
	return n
}

// components lists the different ones in some nodes.
func components(nodes ...*node) (names []string) {
	seen := map[*node]bool{}
	var visit func(*node)
	visit = func(n *node) {
		if seen[n] {
			return
		}
		if seen[n] = true; n.component != nil {
			names = append(names, n.component.Name)
		}
		for _, m := range slices.Concat(n.members, n.folded) {
			visit(m)
		}
	}
	for _, n := range nodes {
		visit(n)
	}
	slices.Sort(names)
	return slices.Compact(names)
}
