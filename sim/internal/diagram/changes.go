package diagram

import (
	"cmp"
	"context"
	"math/bits"
	"slices"
)

// Follow works out each node's Changes from those of the pieces, so that the rate at which the condition
// comes to hold can be weighed without subtracting. The diagram may grow to limit entries.
func (d *Diagram) Follow(ctx context.Context, limit int, changes func(piece int) []Change) error {
	var index changeIndex
	for i := range d.Nodes {
		n := &d.Nodes[i]
		if n.Piece >= 0 {
			n.Changes = changes(n.Piece)
		}
		if n.Table == nil {
			continue
		}
		left, right := &d.Nodes[n.Left], &d.Nodes[n.Right]
		width := right.Values
		if err := cmp.Or(d.grow(len(left.Changes)*width+left.Values*len(right.Changes), limit), ctx.Err()); err != nil {
			return err
		}
		index.reset(n.Values, len(left.Changes)+len(right.Changes))
		n.afterLeft, n.afterRight = make([]int32, 0, len(left.Changes)*width), make([]int32, 0, left.Values*len(right.Changes))
		for _, c := range left.Changes {
			to := n.Table[int(c.To)*width:]
			for r, from := range n.Table[int(c.From)*width:][:width] {
				n.afterLeft = append(n.afterLeft, index.number(from, to[r]))
			}
		}
		for row := range slices.Chunk(n.Table, width) {
			for _, c := range right.Changes {
				n.afterRight = append(n.afterRight, index.number(row[c.From], row[c.To]))
			}
		}
		n.Changes = slices.Clone(index.changes)
	}
	return nil
}

// changeIndex numbers one node's changes. It is the hot spot of a long sum, where a Go map takes thrice as long.
type changeIndex struct {
	first   int32
	changes []Change
	// slots hold one more than a change's place, and are a power of two in number.
	slots []int32
}

func (x *changeIndex) reset(values, expected int) {
	x.first, x.changes = int32(values), x.changes[:0]
	x.resize(4 << bits.Len(uint(expected)))
}

func (x *changeIndex) resize(slots int) {
	x.slots = slices.Grow(x.slots[:0], slots)[:slots]
	clear(x.slots)
	for i, c := range x.changes {
		*x.slot(c) = int32(i + 1)
	}
}

func (x *changeIndex) slot(c Change) *int32 {
	const mix = 0x9e3779b97f4a7c15
	for at := (uint64(c.From)<<32 | uint64(c.To)) * mix >> 35; ; at++ {
		if slot := &x.slots[at&uint64(len(x.slots)-1)]; *slot == 0 || x.changes[*slot-1] == c {
			return slot
		}
	}
}

func (x *changeIndex) number(from, to int32) int32 {
	if from == to {
		return -1
	}
	slot := x.slot(Change{from, to})
	if *slot > 0 {
		return x.first + *slot - 1
	}
	x.changes = append(x.changes, Change{from, to})
	if *slot = int32(len(x.changes)); 2*len(x.changes) > len(x.slots) {
		x.resize(2 * len(x.slots))
	}
	return x.first + int32(len(x.changes)) - 1
}
