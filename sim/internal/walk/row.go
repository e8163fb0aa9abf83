package walk

import (
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/nines/nines/sim/internal/chain"
)

// widestAlias is the most moves for which an alias table pays. Wider rows are seldom visited
// often enough to repay building one, and are searched instead.
const widestAlias = 32

// edge is one outcome of a step.
type edge struct {
	ratio float64
	hold  float64 // the mean holding time of the state being left
	next  ref
	move  int32
}

// slot is one column of an alias table, and fills a cache line.
type slot struct {
	cut   uint64 // a random number below this takes edges[0]
	row   int32
	edges [2]edge
}

// draft is a state's moves with their weights, before any table is made of them.
type draft struct {
	state chain.State
	moves []chain.Move
	rate  float64 // the total
	// lottery is among the moves or, if the row is outlined, among its spans.
	lottery
	outliner Outliner
	spans    []Span
	q, outer []float64
}

func (d *draft) fill(c chain.Chain, rule Rule, s chain.State) error {
	d.state, d.moves, d.spans = s, c.Moves(s, d.moves), d.spans[:0]
	if len(d.moves) == 0 {
		if err := c.Err(); err != nil {
			return err
		}
		return chain.Stuck(c, s)
	}
	d.q = slices.Grow(d.q[:0], len(d.moves))[:len(d.moves)]
	if len(d.moves) > widestAlias {
		if d.outliner, _ = rule.(Outliner); d.outliner != nil {
			d.spans = d.outliner.Outline(s, d.moves, d.spans)
		}
	}
	weights, spare, total := d.q, 1, 0.0
	if len(d.spans) == 0 {
		total, d.rate = weigh(rule, s, d.moves, d.q)
	} else {
		d.outer, d.rate = d.outer[:0], 0
		for _, span := range d.spans {
			d.outer, total, d.rate = append(d.outer, span.Weight), total+span.Weight, d.rate+span.Rate
		}
		weights, spare = d.outer, len(d.moves)
	}
	if err := c.Err(); err != nil {
		return err
	}
	if !(total > 0) || math.IsInf(total, 1) {
		return fmt.Errorf("the sampling probabilities in state %q are not finite", c.Label(s))
	}
	d.lottery = newLottery(weights, total, allTickets, uint64(spare))
	return nil
}

// within returns the lottery among the moves of span i, which holds so many tickets.
func (d *draft) within(i int, tickets uint64) lottery {
	span, total := d.spans[i], 0.0
	d.outliner.Detail(d.state, d.moves, span, d.q)
	for _, w := range d.q[span.From:span.To] {
		total += w
	}
	return newLottery(d.q[span.From:span.To], total, tickets, 1)
}

func (d *draft) edge(i int, tickets uint64) edge {
	ratio := d.moves[i].Rate / d.rate * (allTickets / float64(tickets))
	return edge{ratio: ratio, hold: 1 / d.rate, next: unresolved, move: int32(i)}
}

// scan returns the edge that holds a ticket, without building anything.
func (d *draft) scan(ticket uint64) edge {
	i, before, own := d.winner(ticket)
	if len(d.spans) == 0 {
		return d.edge(i, own)
	}
	inner := d.within(i, own)
	j, _, own := inner.winner(ticket - before)
	return d.edge(d.spans[i].From+j, own)
}

// appendAlias appends the row's alias table, by Vose's method in whole numbers.
// A random number shifted right by shift picks the slot.
func (d *draft) appendAlias(slots []slot, row int32) (_ []slot, shift int) {
	width := max(1, bits.Len(uint(len(d.moves)-1)))
	size, full := 1<<width, uint64(allTickets)>>width
	var left [widestAlias]uint64
	var edges [widestAlias]edge
	var lightRoom, heavyRoom [widestAlias]int
	light, heavy := lightRoom[:0], heavyRoom[:0]
	for i, before := 0, uint64(0); i < size; i++ {
		if i < len(d.moves) {
			left[i] = d.tickets(i, before)
			before += left[i]
		}
		if left[i] > 0 {
			edges[i] = d.edge(i, left[i])
		}
		if left[i] < full {
			light = append(light, i)
		} else {
			heavy = append(heavy, i)
		}
	}
	first := len(slots)
	slots = slices.Grow(slots, size)[:first+size]
	for len(light) > 0 {
		i, donor := light[len(light)-1], heavy[len(heavy)-1]
		light = light[:len(light)-1]
		slots[first+i] = slot{(uint64(i)*full + left[i]) << (64 - ticketBits), row, [2]edge{edges[i], edges[donor]}}
		if left[donor] -= full - left[i]; left[donor] < full {
			heavy, light = heavy[:len(heavy)-1], append(light, donor)
		}
	}
	for _, i := range heavy {
		slots[first+i] = slot{0, row, [2]edge{edges[i], edges[i]}}
	}
	return slots, 64 - width
}

// pick returns the edge that r selects.
func (s *slot) pick(r uint64) *edge {
	side := 0
	if r >= s.cut {
		side = 1
	}
	return &s.edges[side]
}

// wideRow holds a row that is searched: edge i has the tickets below bounds[i].
type wideRow struct {
	bounds []uint64
	edges  []edge
}

func (d *draft) wide() wideRow {
	w := wideRow{make([]uint64, 0, len(d.moves)), make([]edge, 0, len(d.moves))}
	var bound uint64
	add := func(move int, tickets uint64) {
		bound += tickets
		w.bounds, w.edges = append(w.bounds, bound), append(w.edges, d.edge(move, tickets))
	}
	if len(d.spans) == 0 {
		d.each(add)
		return w
	}
	d.each(func(i int, tickets uint64) {
		inner := d.within(i, tickets)
		inner.each(func(j int, own uint64) { add(d.spans[i].From+j, own) })
	})
	return w
}

func (w wideRow) pick(ticket uint64) *edge {
	i, _ := slices.BinarySearch(w.bounds, ticket+1)
	return &w.edges[i]
}
