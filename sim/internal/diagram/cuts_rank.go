package diagram

import (
	"maps"
	"math"
	"slices"
)

// ranker lists the rows of Cuts by weight. It knows the heaviest of every value, and opens a value's list only when that is needed.
type ranker struct {
	*Cuts
	part func(piece, state int) (logWeight, ways float64)
	// best is by node and value, and bestTally by node and tally.
	best      [][]float64
	bestTally map[int][]float64
	// entries lists the places of a node's table, by the value that they hold.
	entries map[int][][]int32
	// values, tallies and bags keep the lists that are open, by node and value or tally. Bags are by their number of copies.
	values, tallies map[[2]int]Rows
	bags            map[[2]int][]*bags
}

// Rank returns the minimal cut sets of each class, heaviest first. A row's weight is that of all the alike
// sets that it stands for. The function gives a state's weight and ways to choose its units, which are 1 for state 0.
func (c *Cuts) Rank(part func(piece, state int) (logWeight, ways float64)) (classes []Rows) {
	r := &ranker{c, part, make([][]float64, len(c.Nodes)), map[int][]float64{}, map[int][][]int32{}, map[[2]int]Rows{}, map[[2]int]Rows{}, map[[2]int][]*bags{}}
	for node := range c.Nodes {
		r.findBest(node)
	}
	root, byClass := len(c.Nodes)-1, map[uint64][]product{}
	for value, holds := range c.Holds {
		if holds {
			byClass[c.classes[value]] = append(byClass[c.classes[value]], alone(r.best[root][value], func() Rows { return r.rows(root, value) }))
		}
	}
	for _, class := range slices.Sorted(maps.Keys(byClass)) {
		classes = append(classes, merge(byClass[class]))
	}
	return classes
}

func (r *ranker) findBest(node int) {
	n := &r.Nodes[node]
	best := slices.Repeat([]float64{math.Inf(-1)}, n.Values)
	switch r.best[node] = best; {
	case r.groupings[node] != nil:
		g := r.groupings[node]
		tallies := make([]float64, len(g.ways))
		r.bestTally[node] = tallies
		for tally := 1; tally < len(tallies); tally++ {
			tallies[tally] = math.Inf(-1)
			for _, way := range g.ways[tally] {
				tallies[tally] = max(tallies[tally], r.extension(node, way).best)
			}
		}
		for value, ends := range g.ends {
			for _, tally := range ends {
				best[value] = max(best[value], tallies[tally])
			}
		}
	case n.Table != nil:
		left, right := r.best[n.Left], r.best[n.Right]
		for at, value := range n.Table {
			if value >= 0 {
				best[value] = max(best[value], left[at/len(right)]+right[at%len(right)])
			}
		}
	case n.Piece >= 0:
		for state := range best {
			best[state], _ = r.part(n.Piece, state)
		}
	default:
		best[0] = 0
	}
}

// rows returns the rows that give a node a value.
func (r *ranker) rows(node, value int) Rows {
	n, key := &r.Nodes[node], [2]int{node, value}
	switch {
	case n.Table == nil && value == 0:
		return only{noUnits}
	case n.Table == nil:
		logWeight, ways := r.part(n.Piece, value)
		return only{&Row{factor: factor{logWeight, ways}, piece: n.Piece, state: value}}
	case r.values[key] != nil:
		return r.values[key]
	}
	var products []product
	if g := r.groupings[node]; g != nil {
		for _, tally := range g.ends[int32(value)] {
			products = append(products, alone(r.bestTally[node][tally], func() Rows { return r.tally(node, int(tally)) }))
		}
	} else {
		width := r.Nodes[n.Right].Values
		for _, at := range r.entriesOf(node)[value] {
			left, right := int(at)/width, int(at)%width
			products = append(products, product{r.best[n.Left][left] + r.best[n.Right][right], factor{ways: 1},
				func() (Rows, Rows) { return r.rows(n.Left, left), r.rows(n.Right, right) }})
		}
	}
	r.values[key] = merge(products)
	return r.values[key]
}

func (r *ranker) entriesOf(node int) [][]int32 {
	if r.entries[node] == nil {
		entries := make([][]int32, r.Nodes[node].Values)
		for at, value := range r.Nodes[node].Table {
			if value >= 0 {
				entries[value] = append(entries[value], int32(at))
			}
		}
		r.entries[node] = entries
	}
	return r.entries[node]
}

func (r *ranker) tally(node, tally int) Rows {
	key := [2]int{node, tally}
	if tally == 0 {
		return only{noUnits}
	} else if r.tallies[key] == nil {
		var products []product
		for _, way := range r.groupings[node].ways[tally] {
			products = append(products, r.extension(node, way))
		}
		r.tallies[key] = merge(products)
	}
	return r.tallies[key]
}

func (r *ranker) extension(node int, way extension) product {
	base := r.groupings[node].base
	if math.IsInf(r.best[base][way.value], -1) && way.copies > 0 {
		return product{best: math.Inf(-1)}
	}
	key := [2]int{base, int(way.value)}
	if r.bags[key] == nil {
		r.bags[key] = []*bags{newBags(r.rows(base, int(way.value)), nil)}
	}
	for all := r.bags[key]; len(all) <= int(way.copies); all = r.bags[key] {
		r.bags[key] = append(all, all[len(all)-1].oneMore())
	}
	more := r.bags[key][way.copies]
	return product{r.bestTally[node][way.from] + way.choices.logWeight + more.At(0).logWeight, way.choices,
		func() (Rows, Rows) { return r.tally(node, int(way.from)), more }}
}
