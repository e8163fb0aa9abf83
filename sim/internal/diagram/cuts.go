package diagram

import (
	"cmp"
	"context"
	"encoding/binary"
	"slices"
)

// Cuts is the diagram of a coherent condition's minimal cut sets. A piece's state now says which of its units are in
// the set, and Holds marks the sets that make the condition hold, but would not without any one of their units.
type Cuts struct {
	Diagram
	// classes go with Holds.
	classes []uint64
	// groupings, by node, build the same sets as the squarings do, but with alike ones together.
	groupings map[int]*grouping
}

// Part describes a piece's state as part of a cut set.
type Part struct {
	// Fewer lists the states with one unit less.
	Fewer []int32
	// Class is added up over a set's parts. Sets are ranked within each class.
	Class uint64
	// Impossible leaves out the sets that have this part.
	Impossible bool
}

// cutValue is what matters of a set of units below a node.
type cutValue struct {
	// value is the condition's node's, or -1 if the set can be part of no minimal one.
	value int32
	// fewer stands for the worst values that taking one unit out leads to: it is the only one, or else ^index into several.
	fewer int32
	class uint64
}

// cutNode numbers one node's cutValues.
type cutNode struct {
	values  []cutValue
	several [][]int32

	numbers      map[cutValue]int32
	severalIndex map[string]int32
}

func (n *cutNode) fewer(v cutValue, one *[1]int32) []int32 {
	if one[0] = v.fewer; v.fewer < 0 {
		return n.several[^v.fewer]
	}
	return one[:]
}

// cutter makes Cuts.
type cutter struct {
	Cuts
	order *order
	nodes []cutNode
	ctx   context.Context
	limit int
}

// MinimalCuts returns the cut sets' diagram. State 0 of a piece must have no unit failed, and its last state all.
// It gives up with ErrTooLarge beyond limit entries.
func (d *Diagram) MinimalCuts(ctx context.Context, limit int, part func(piece, state int) Part) (*Cuts, error) {
	c := cutter{Cuts: Cuts{Diagram: Diagram{Pieces: d.Pieces}, groupings: map[int]*grouping{}},
		order: newOrder(d), nodes: make([]cutNode, len(d.Nodes)), ctx: ctx, limit: limit}
	for i, n := range d.Nodes {
		own, table := &c.nodes[i], []int32(nil)
		*own = cutNode{several: [][]int32{nil}, numbers: map[cutValue]int32{}, severalIndex: map[string]int32{"": ^0}}
		var err error
		switch {
		case n.Table != nil:
			table, err = c.join(i)
		case n.Piece < 0:
			own.values = []cutValue{{fewer: ^0}}
		default:
			c.leaf(i, part)
		}
		if err == nil && n.power != nil {
			c.groupings[i], err = c.group(i)
		}
		if err != nil {
			return nil, err
		}
		own.numbers, own.severalIndex = nil, nil
		c.Nodes = append(c.Nodes, Node{Piece: n.Piece, Left: n.Left, Right: n.Right, Values: len(own.values), Table: table})
	}
	// At the root, a set whose removals all do less harm than it does is down, unless it is empty.
	for _, v := range c.nodes[len(c.nodes)-1].values {
		c.Holds, c.classes = append(c.Holds, d.Holds[v.value]), append(c.classes, v.class)
	}
	return new(c.Cuts), nil
}

func (c *cutter) leaf(node int, part func(piece, state int) Part) {
	n, own := &c.order.Nodes[node], &c.nodes[node]
	for state := range n.Values {
		p := part(n.Piece, state)
		v := c.reduce(node, int32(state), p.Fewer, p.Class)
		if p.Impossible {
			v.value = -1
		}
		own.values = append(own.values, v)
	}
}

func (c *cutter) join(node int) ([]int32, error) {
	n := &c.order.Nodes[node]
	left, right, width := &c.nodes[n.Left], &c.nodes[n.Right], int32(c.order.Nodes[n.Right].Values)
	if err := c.grow(len(left.values)*len(right.values), c.limit); err != nil {
		return nil, err
	}
	table := make([]int32, 0, len(left.values)*len(right.values))
	var fewer []int32
	var one [1]int32
	for _, l := range left.values {
		before := len(c.nodes[node].values)
		for _, r := range right.values {
			if fewer = fewer[:0]; l.value < 0 || r.value < 0 {
				table = append(table, -1)
				continue
			}
			for _, less := range left.fewer(l, &one) {
				fewer = append(fewer, n.Table[less*width+r.value])
			}
			for _, less := range right.fewer(r, &one) {
				fewer = append(fewer, n.Table[l.value*width+less])
			}
			table = append(table, c.number(node, c.reduce(node, n.Table[l.value*width+r.value], fewer, l.class+r.class)))
		}
		if err := cmp.Or(c.grow(entriesToAValue*(len(c.nodes[node].values)-before), c.limit), c.ctx.Err()); err != nil {
			return nil, err
		}
	}
	return table, nil
}

// reduce rules a set out if it does the same harm without one of its units, and else keeps the worst of fewer, which it overwrites.
func (c *cutter) reduce(node int, value int32, fewer []int32, class uint64) cutValue {
	worst, own := fewer[:0], &c.nodes[node]
	for _, less := range fewer {
		if c.order.asBad(node, less, value) {
			return cutValue{value: -1}
		}
		worst = keepWorst(worst, less, func(a, b int32) bool { return c.order.asBad(node, a, b) })
	}
	if len(worst) == 1 {
		return cutValue{value, worst[0], class}
	}
	slices.Sort(worst)
	key := make([]byte, 0, 64)
	for _, less := range worst {
		key = binary.AppendUvarint(key, uint64(less))
	}
	index, known := own.severalIndex[string(key)]
	if !known {
		index, c.Size = ^int32(len(own.several)), c.Size+2*entriesToAValue+len(worst)
		own.severalIndex[string(key)], own.several = index, append(own.several, slices.Clone(worst))
	}
	return cutValue{value, index, class}
}

func (c *cutter) number(node int, v cutValue) int32 {
	if v.value < 0 {
		return -1
	}
	own := &c.nodes[node]
	number, known := own.numbers[v]
	if !known {
		number = int32(len(own.values))
		own.numbers[v], own.values = number, append(own.values, v)
	}
	return number
}
