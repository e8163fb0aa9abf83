package diagram

import (
	"math/rand/v2"
	"slices"
	"sort"
	"sync/atomic"
)

// Urn draws joint states of the pieces in proportion to their weights, from the root down. Goroutines may share it.
// A cell is one of a node's numbers. With no unit failed, every node is at cell 0.
type Urn struct {
	*Weights
	nodes []urnNode
	// top chooses among the root's places.
	top choice
	// firsts holds the first leaf of each piece in Order.
	firsts []int
	// room is how many more options may be remembered.
	room atomic.Int64
}

type urnNode struct {
	// leaves counts those below it, with every use written out.
	leaves int
	// intact is the share of cell 0 in which no unit is failed.
	intact float64
	// entries lists the tables' entries by the value or change that they give, each of which begins at its start.
	starts, entries []int32
	// joins lists, by the node's column, the children's that lead to it.
	joins [][]join
	// known remembers the choices that are long to work out, by cell. It is nil if none is.
	known []atomic.Pointer[choice]
}

type join struct {
	left, right int32
	factor      float64
}

// choice lists the pairs of the children's cells that make up a cell.
type choice []option

type option struct {
	// upTo is its weight together with that of all before it.
	upTo        float64
	left, right int32
}

func (c choice) pick(random *rand.Rand) option {
	target := random.Float64() * c[len(c)-1].upTo
	return c[sort.Search(len(c)-1, func(i int) bool { return c[i].upTo > target })]
}

const (
	// fewOptions are worked out as fast as they are looked up.
	fewOptions = 12
	// mostOptions take 32 MB.
	mostOptions = 2 << 20
)

// NewUrn returns the urn of some of the root's places, whose total must be positive. The weights need their loads.
func (w *Weights) NewUrn(places []int) *Urn {
	u, total := &Urn{Weights: w, nodes: make([]urnNode, len(w.Nodes))}, 0.0
	u.room.Store(mostOptions)
	for _, place := range places {
		if weight := w.cells[len(w.cells)-1][place]; weight > 0 {
			total += weight
			u.top = append(u.top, option{upTo: total, left: int32(place)})
		}
	}
	for i, n := range w.Nodes {
		if u.nodes[i].intact = 1; n.Piece >= 0 {
			u.nodes[i].leaves = 1
		} else if n.Table != nil {
			u.index(i)
		}
	}
	leaves := 0
	for _, piece := range w.Order {
		u.firsts, leaves = append(u.firsts, leaves), leaves+w.Pieces[piece].Copies
	}
	return u
}

// index turns a node's tables and links round.
func (u *Urn) index(node int) {
	n, own := &u.Nodes[node], &u.nodes[node]
	left, right := &u.nodes[n.Left], &u.nodes[n.Right]
	own.leaves, own.joins = left.leaves+right.leaves, make([][]join, u.Columns(node))
	mostJoins := 0
	for column, links := range u.loads.nodes[node].links {
		for _, k := range links {
			own.joins[k.out] = append(own.joins[k.out], join{k.left, int32(column), k.factor})
			mostJoins = max(mostJoins, len(own.joins[k.out]))
		}
	}
	own.intact = 0
	if whole := u.cells[node][0]; whole > 0 {
		own.intact = min(1, left.intact*u.cells[n.Left][0]*own.joins[0][0].factor*right.intact*u.cells[n.Right][0]/whole)
	}

	rows, tables := n.Values+len(n.Changes), [...][]int32{n.Table, n.afterLeft, n.afterRight}
	own.starts = make([]int32, rows+2)
	for _, table := range tables {
		for _, row := range table {
			if row >= 0 {
				own.starts[row+2]++
			}
		}
	}
	if int(slices.Max(own.starts))*mostJoins > fewOptions {
		own.known = make([]atomic.Pointer[choice], len(u.cells[node]))
	}
	for row := range rows {
		own.starts[row+2] += own.starts[row+1]
	}
	own.entries = make([]int32, own.starts[rows+1])
	entry := int32(0)
	for _, table := range tables {
		for _, row := range table {
			if row >= 0 {
				own.entries[own.starts[row+1]] = entry
				own.starts[row+1]++
			}
			entry++
		}
	}
}

// Intact returns the weight of the state in which no unit is failed.
func (u *Urn) Intact() float64 {
	root := len(u.nodes) - 1
	return u.nodes[root].intact * u.cells[root][0]
}

// Hand draws from an urn. It is for one goroutine.
type Hand struct {
	*Urn
	// Steps counts the nodes that its draws have gone through.
	Steps  int64
	random *rand.Rand
	visit  func(piece, instance, state int)
	spare  choice
}

// Draw visits each copy of a piece that is not in state 0. For a change, the states are those before it.
func (h *Hand) Draw(random *rand.Rand, visit func(piece, instance, state int)) {
	h.random, h.visit = random, visit
	h.descend(len(h.nodes)-1, h.top.pick(random).left, 0)
}

// descend draws the leaves below a cell, of which the first has the given number.
func (h *Hand) descend(node int, cell int32, first int) {
	if intact := h.nodes[node].intact; cell != 0 || intact < 1 && h.random.Float64() >= intact {
		h.descendToFailed(node, cell, first)
	}
}

// descendToFailed is like descend, given that some unit there is failed. So a draw never enters what is intact.
func (h *Hand) descendToFailed(node int, cell int32, first int) {
	n := &h.Nodes[node]
	if h.Steps++; n.Table == nil {
		h.reach(node, int(cell), first)
		return
	}
	options := h.choice(node, int(cell))
	if len(options) == 0 { // only rounding kept the cell from being intact
		return
	}
	o, second := options.pick(h.random), first+h.nodes[n.Left].leaves
	left, right := h.nodes[n.Left].intact, h.nodes[n.Right].intact
	switch {
	case o.left != 0 || o.right != 0:
		h.descend(n.Left, o.left, first)
		h.descend(n.Right, o.right, second)
	case h.random.Float64()*(1-left*right) < 1-left:
		h.descendToFailed(n.Left, 0, first)
		h.descend(n.Right, 0, second)
	default:
		h.descendToFailed(n.Right, 0, second)
	}
}

// reach ends a descent at a leaf.
func (h *Hand) reach(node, cell, leaf int) {
	n, state := &h.Nodes[node], cell/h.Columns(node)
	if state >= n.Values {
		state = int(n.Changes[state-n.Values].From)
	}
	if state > 0 {
		at := sort.SearchInts(h.firsts, leaf+1) - 1
		h.visit(int(h.Order[at]), leaf-h.firsts[at], state)
	}
}

// choice returns a cell's options, less the intact state. They are the same whether or not they are remembered.
func (h *Hand) choice(node, cell int) choice {
	n, own := &h.Nodes[node], &h.nodes[node]
	if own.known != nil {
		if known := own.known[cell].Load(); known != nil {
			return *known
		}
	}
	row, joins, blocks := cell/len(own.joins), own.joins[cell%len(own.joins)], h.blocks(node)
	entries, leftColumns, rightColumns := own.entries[own.starts[row]:own.starts[row+1]], int32(h.Columns(n.Left)), int32(h.Columns(n.Right))
	options, total := h.spare[:0], 0.0
	for _, entry := range entries {
		b := &blocks[0]
		for i := 1; int(entry) >= len(b.table); i++ {
			entry, b = entry-int32(len(b.table)), &blocks[i]
		}
		left, right := (int32(b.left)+entry/int32(b.width))*leftColumns, (int32(b.right)+entry%int32(b.width))*rightColumns
		for _, j := range joins {
			l, r := left+j.left, right+j.right
			weight := h.cells[n.Left][l] * j.factor * h.cells[n.Right][r]
			if l == 0 && r == 0 {
				weight *= 1 - h.nodes[n.Left].intact*h.nodes[n.Right].intact
			}
			if total+weight > total {
				total += weight
				options = append(options, option{total, l, r})
			}
		}
	}
	const overhead = 2 // a choice's own size, in options
	if h.spare = options; len(entries)*len(joins) > fewOptions && h.room.Add(-int64(len(options)+overhead)) >= 0 {
		own.known[cell].Store(new(slices.Clone(options)))
	}
	return options
}
