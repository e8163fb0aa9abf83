package diagram

import (
	"cmp"
	"slices"
)

// order compares the values of each node of a coherent diagram, in which state 0 of a piece has no unit failed.
type order struct {
	*Diagram
	uses [][]use
	// intact and ruined hold each node's value with no unit failed, and with its pieces in their last states.
	intact, ruined []int32
	// ranks rise with the harm that a value does. They are nil for a node whose values are not in one line.
	ranks [][]int32
	known map[[3]int32]bool
	// work counts the table entries read for comparisons without ranks.
	work int
}

// use is a node's place in a parent's table.
type use struct {
	parent              int
	table               []int32
	others, step, other int
}

func (u use) at(value int32, other int) int32 { return u.table[int(value)*u.step+other*u.other] }

func newOrder(d *Diagram) *order {
	count := len(d.Nodes)
	o := &order{Diagram: d, uses: make([][]use, count), intact: make([]int32, count), ruined: make([]int32, count),
		ranks: make([][]int32, count), known: map[[3]int32]bool{}}
	for i, n := range d.Nodes {
		if o.ruined[i] = int32(n.Values - 1); n.Table != nil {
			width := d.Nodes[n.Right].Values
			left := use{i, n.Table, width, width, 1}
			o.uses[n.Left] = append(o.uses[n.Left], left)
			o.uses[n.Right] = append(o.uses[n.Right], use{i, n.Table, d.Nodes[n.Left].Values, 1, width})
			o.intact[i], o.ruined[i] = left.at(o.intact[n.Left], int(o.intact[n.Right])), left.at(o.ruined[n.Left], int(o.ruined[n.Right]))
		}
	}
	o.ranks[count-1] = make([]int32, len(d.Holds))
	for value, holds := range d.Holds {
		if holds {
			o.ranks[count-1][value] = 1
		}
	}
	for i := count - 2; i > 0; i-- {
		if o.ranks[i] = o.line(i); o.ranks[i] == nil && d.Nodes[i].Values == 2 {
			o.ranks[i] = []int32{o.intact[i], 1 - o.intact[i]}
		}
	}
	return o
}

// line ranks a node's values by its parents' ranks, if each does at least the harm of the one before, whatever it meets.
func (o *order) line(node int) []int32 {
	harm := make([]int64, o.Nodes[node].Values)
	values := make([]int32, len(harm))
	for _, u := range o.uses[node] {
		if o.ranks[u.parent] == nil {
			return nil
		}
		for value := range int32(len(harm)) {
			values[value] = value
			for other := range u.others {
				harm[value] += int64(o.ranks[u.parent][u.at(value, other)])
			}
		}
	}
	slices.SortFunc(values, func(a, b int32) int { return cmp.Compare(harm[a], harm[b]) })
	ranks := make([]int32, len(harm))
	for i, value := range values[1:] {
		if !o.asBadAbove(node, value, values[i]) {
			return nil
		}
		ranks[value] = ranks[values[i]] + int32(cmp.Compare(harm[value], harm[values[i]]))
	}
	return ranks
}

// asBad reports whether the condition holds with a node at value a wherever it does with it at b. It may miss that, but never invents it.
func (o *order) asBad(node int, a, b int32) bool {
	if ranks := o.ranks[node]; ranks != nil {
		return ranks[a] >= ranks[b]
	} else if a == b || b == o.intact[node] {
		return true
	}
	const mostKnown, mostWork = 1 << 20, 30_000_000
	key := [3]int32{int32(node), a, b}
	found, known := o.known[key]
	if !known && len(o.known) < mostKnown && o.work < mostWork {
		found = o.asBadAbove(node, a, b)
		o.known[key] = found
	}
	return found
}

func (o *order) asBadAbove(node int, a, b int32) bool {
	for _, u := range o.uses[node] {
		if o.ranks[u.parent] == nil {
			o.work += u.others
		}
		for other := range u.others {
			if !o.asBad(u.parent, u.at(a, other), u.at(b, other)) {
				return false
			}
		}
	}
	return true
}

// keepWorst adds an item to a list in which none is as bad as another.
func keepWorst[T any](list []T, item T, asBad func(a, b T) bool) []T {
	kept := list[:0]
	for _, other := range list {
		if asBad(other, item) {
			return list
		}
	}
	for _, other := range list {
		if !asBad(item, other) {
			kept = append(kept, other)
		}
	}
	return append(kept, item)
}
