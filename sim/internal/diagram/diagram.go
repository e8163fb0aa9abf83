// Package diagram compiles a condition into a decision diagram over independent pieces of a system,
// and weighs it. Each node sorts the joint states of the pieces below it into a few values, such as
// the running total of a sum, and a table gives its value from those of its two children.
package diagram

import (
	"fmt"
	"slices"

	"github.com/nines/nines/sim/internal/linear"
)

// Piece is a variable of the diagram: some copies of types whose states go together.
type Piece struct {
	// Places gives the type of each copy in it.
	Places []int
	// Copies repeats a piece of one place, independently.
	Copies int
	// States counts its states, and Failed gives the failed units of a place in each.
	States int
	Failed func(state, place int) int
	// Pieces of one Kind are interchangeable, and may share a leaf.
	Kind int
	// Pieces of one Group are kept together where the condition allows.
	Group int
}

// Node is a leaf, whose values are a piece's states, or joins two earlier nodes.
// Each use of a node stands for pieces of its own, so a node joined to itself is two alike copies.
type Node struct {
	// Piece is -1 but for a leaf. Node 0 has neither a piece nor children, and has one value.
	Piece       int
	Left, Right int
	Values      int
	// Table holds the value for each value of Left and, within that, of Right. In [Cuts], -1 rules a pair out.
	Table []int32

	// Changes are the pairs of values, before and after, between which one move of one piece can take
	// the node. Where changes are weighed, change i is numbered Values+i.
	Changes []Change
	// afterLeft holds the node's change for each change of Left and value of Right, or -1 where
	// it keeps its value. afterRight is by value of Left and change of Right.
	afterLeft, afterRight []int32

	// power is set on the last of the nodes that add up alike copies.
	power *power
}

// power says what a node's squarings come to.
type power struct {
	base, copies int
	sums         []total
	// each and all hold the numbers of the base's values, and of the node's own.
	each, all [][]float64
}

// Change is a step from one value or state to another.
type Change struct{ From, To int32 }

// Diagram is a compiled condition.
type Diagram struct {
	// Nodes has children before their parents, and the root last.
	Nodes  []Node
	Pieces []Piece
	// Order lists the pieces that the leaves stand for, from left to right, if every use of a node is written out.
	// Each piece is there once for all its copies.
	Order []int32
	// Holds says, for each value of the root, whether the condition does.
	Holds []bool
	// Size counts the entries of all tables.
	Size int
}

func (d *Diagram) grow(entries, limit int) error {
	if d.Size += entries; d.Size > limit {
		return fmt.Errorf("%w: its decision diagram has more than %d entries", linear.ErrTooLarge, limit)
	}
	return nil
}

// Uses returns how often each node stands in the whole.
func (d *Diagram) Uses() []float64 {
	uses := make([]float64, len(d.Nodes))
	uses[len(uses)-1] = 1
	for i, n := range slices.Backward(d.Nodes) {
		if n.Table != nil {
			uses[n.Left] += uses[i]
			uses[n.Right] += uses[i]
		}
	}
	return uses
}
