package diagram

import (
	"container/heap"
	"fmt"
	"math"
	"slices"
)

// Row stands for some alike sets of units.
type Row struct {
	factor
	// It is a state of a piece, or else so many repeats of one row together with the rest.
	piece, state int
	one, rest    *Row
	repeats      int
}

// factor is a weight, and the number of sets that share it.
type factor struct{ logWeight, ways float64 }

func (f factor) times(ways float64) factor { return f.and(factor{math.Log(ways), ways}) }
func (f factor) and(g factor) factor       { return factor{f.logWeight + g.logWeight, f.ways * g.ways} }

var noUnits = &Row{factor: factor{ways: 1}}

// LogWeight returns the logarithm of the weight of all its sets.
func (r *Row) LogWeight() float64 { return r.logWeight }

// Sets returns their number.
func (r *Row) Sets() float64 { return math.Round(r.ways) }

// Visit gives the parts of one set: a piece of each kind, its state, and how many pieces have it. A part may come in instalments.
func (r *Row) Visit(visit func(piece, state, pieces int)) { r.visit(1, visit) }

func (r *Row) visit(times int, visit func(piece, state, pieces int)) {
	if r.one != nil {
		r.one.visit(times*r.repeats, visit)
		r.rest.visit(times, visit)
	} else if r.state > 0 {
		visit(r.piece, r.state, times)
	}
}

// Rows is a list, heaviest first, that is worked out only as far as it is read.
type Rows interface {
	// At returns nil past the end.
	At(i int) *Row
}

type only struct{ row *Row }

func (o only) At(i int) *Row {
	if i > 0 {
		return nil
	}
	return o.row
}

// queue is a heap with the heaviest on top.
type queue[T any] []weighed[T]

type weighed[T any] struct {
	logWeight float64
	item      T
}

func (q queue[T]) Len() int           { return len(q) }
func (q queue[T]) Less(i, j int) bool { return q[i].logWeight > q[j].logWeight }
func (q queue[T]) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *queue[T]) Push(x any)        { *q = append(*q, x.(weighed[T])) }
func (q *queue[T]) Pop() (last any) {
	last, *q = (*q)[len(*q)-1], (*q)[:len(*q)-1]
	return last
}

// product joins each row of one list to each of another. Its best weight is known without opening them.
type product struct {
	best float64
	factor
	open func() (left, right Rows)
}

func alone(best float64, open func() Rows) product {
	return product{best, factor{ways: 1}, func() (Rows, Rows) { return open(), only{noUnits} }}
}

// merged lists the rows of several products, by the lazy algorithm of Huang and Chiang (2005).
type merged struct {
	found   []*Row
	waiting queue[pair]
	// last is the pair found last, whose neighbours are not yet waiting.
	last pair
}

type pair struct {
	*product
	left, right int
}

func merge(products []product) Rows {
	m := &merged{}
	for i, p := range products {
		if !math.IsInf(p.best, -1) {
			m.waiting = append(m.waiting, weighed[pair]{p.best, pair{product: &products[i]}})
		}
	}
	heap.Init(&m.waiting)
	return m
}

func (m *merged) At(i int) *Row {
	for len(m.found) <= i {
		if p := m.last; p.product != nil {
			if m.last = (pair{}); p.right == 0 {
				m.offer(pair{p.product, p.left + 1, 0})
			}
			m.offer(pair{p.product, p.left, p.right + 1})
		}
		if len(m.waiting) == 0 {
			return nil
		}
		m.last = heap.Pop(&m.waiting).(weighed[pair]).item
		m.found = append(m.found, m.last.row())
	}
	return m.found[i]
}

func (m *merged) offer(p pair) {
	if row := p.row(); row != nil {
		heap.Push(&m.waiting, weighed[pair]{row.logWeight, p})
	}
}

func (p pair) row() *Row {
	left, right := p.open()
	a, b := left.At(p.left), right.At(p.right)
	switch {
	case a == nil || b == nil:
		return nil
	case b == noUnits && p.ways == 1: // the usual case along a long series
		return a
	}
	return &Row{factor: p.and(a.factor).and(b.factor), one: a, repeats: 1, rest: b}
}

// bags lists the ways to give a fixed number of copies a row of the base each, where order does not matter. A bag counts the
// copies with each row. Its weight is log-concave in those, so every bag but the heaviest is one move from one no lighter.
type bags struct {
	base     Rows
	heaviest []int
	found    []*Row
	last     []int
	waiting  queue[[]int]
	seen     map[string]bool
}

func newBags(base Rows, heaviest []int) *bags {
	b := &bags{base: base, heaviest: heaviest, last: heaviest}
	b.found = []*Row{b.row(heaviest)}
	return b
}

// oneMore returns the bags of one more copy.
func (b *bags) oneMore() *bags {
	bag, best, gain := append(slices.Clone(b.heaviest), 0), 0, math.Inf(-1)
	for i, copies := range bag {
		if row := b.base.At(i); row != nil && row.logWeight-math.Log(float64(copies+1)) > gain {
			best, gain = i, row.logWeight-math.Log(float64(copies+1))
		}
	}
	bag[best]++
	return newBags(b.base, trimmed(bag))
}

func trimmed(bag []int) []int {
	for len(bag) > 0 && bag[len(bag)-1] == 0 {
		bag = bag[:len(bag)-1]
	}
	return bag
}

func (b *bags) row(bag []int) *Row {
	row, given := noUnits, 0
	for i, copies := range bag {
		if copies == 0 {
			continue
		}
		one := b.base.At(i)
		f := row.and(factor{float64(copies) * one.logWeight, math.Pow(one.ways, float64(copies))})
		for n := range min(copies, given) { // the ways to mix them with those given so far
			f = f.times(float64(given+copies-n) / float64(n+1))
		}
		row, given = &Row{factor: f, one: one, repeats: copies, rest: row}, given+copies
	}
	return row
}

func (b *bags) At(i int) *Row {
	for len(b.found) <= i {
		b.offerNeighbours()
		if len(b.waiting) == 0 {
			return nil
		}
		b.last = heap.Pop(&b.waiting).(weighed[[]int]).item
		b.found = append(b.found, b.row(b.last))
	}
	return b.found[i]
}

// offerNeighbours moves one copy to a row in use or the first unused, or all of a row's copies to an unused row just after it.
func (b *bags) offerNeighbours() {
	if b.seen == nil {
		b.seen = map[string]bool{fmt.Sprint(b.heaviest): true}
	}
	bag := append(slices.Clone(b.last), 0)
	b.last = nil
	unused := slices.Index(bag, 0)
	for from, copies := range bag {
		for to := 0; to < len(bag) && copies > 0; to++ {
			if to != from && (bag[to] > 0 || to == unused) {
				b.offer(bag, from, to, 1)
			}
			if to == from+1 && bag[to] == 0 {
				b.offer(bag, from, to, copies)
			}
		}
	}
}

func (b *bags) offer(bag []int, from, to, copies int) {
	if b.base.At(to) == nil {
		return
	}
	bag = slices.Clone(bag)
	bag[from], bag[to] = bag[from]-copies, bag[to]+copies
	bag = trimmed(bag)
	if key := fmt.Sprint(bag); !b.seen[key] {
		b.seen[key] = true
		heap.Push(&b.waiting, weighed[[]int]{b.row(bag).logWeight, bag})
	}
}
