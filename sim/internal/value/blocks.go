package value

import (
	"slices"

	"github.com/nines/nines/sim/internal/chain"
)

// block is a run of the start's moves. In any state where none of its types has a failed unit or a
// touched condition, the same moves are there, and their weights add up from a few sums made in advance.
type block struct {
	// end is one past its last group, and size counts its moves.
	end  int32
	size int
	// plain says that all its moves are quick ones, and unwatched that no condition reads its types.
	plain, unwatched bool
	rate, ways       float64
	parts            []blockPart
}

// blockPart sums a block's moves that one crew repairs.
type blockPart struct {
	example chain.Move
	rate    float64
	// byClass holds their rates by speed of repair, and opening their rates times their opening by number of rivals.
	byClass, opening []float64
}

// divide returns the blocks, or none for a system that is too small to gain by them.
func (all *modes) divide() (blocks []block) {
	const fewestMoves, size = 200, 24
	moves := all.system.Moves(all.system.Start(), nil)
	if len(moves) < fewestMoves {
		return nil
	}
	for i, m := range moves {
		if n := len(blocks); n == 0 || blocks[n-1].size >= size && m.Group != moves[i-1].Group {
			blocks = append(blocks, block{plain: true, unwatched: true})
		}
		b, t := &blocks[len(blocks)-1], &all.types[m.Type]
		b.end, b.size, b.rate, b.ways = m.Group+1, b.size+1, b.rate+m.Rate, b.ways+float64(m.Ways)
		b.plain = b.plain && !t.fatal && len(all.system.Spec.Types[m.Type].Spreads) == 0
		b.unwatched = b.unwatched && len(t.uses) == 0
		at := slices.IndexFunc(b.parts, func(p blockPart) bool { return all.types[p.example.Type].crew == t.crew })
		if at < 0 {
			at = len(b.parts)
			b.parts = append(b.parts, blockPart{m, 0, make([]float64, len(all.recovery.done)), make([]float64, len(all.opening))})
		}
		part := &b.parts[at]
		part.rate += m.Rate
		part.byClass[t.class] += m.Rate
		for rivals, opening := range all.opening {
			part.opening[rivals] += m.Rate * opening[m.Type]
		}
	}
	return blocks
}

// span is a run of a row's moves, with the sums that its weight is made of.
type span struct {
	from, to int
	sums
	// rate counts every move, even one that ends the cycle.
	rate float64
	// whole marks a span that was summed as a block.
	whole bool
}

// outline appends a row's spans: one for each block, and one for the rest. It uses v for the moves that it values singly.
func (g *modeGuide) outline(s chain.State, moves []chain.Move, v []float64, spans []span) []span {
	g.begin(s)
	from, begins := 0, int32(0)
	for i := range g.blocks {
		b := &g.blocks[i]
		if g.pass(s, begins) >= b.end && b.plain && (b.unwatched || len(g.watches.touched) == 0) {
			spans = append(spans, span{from, from + b.size, sums{g.blockValue(s, b), b.rate, b.ways}, b.rate, true})
		} else {
			to := from
			for to < len(moves) && !moves[to].Repair && moves[to].Group < b.end {
				to++
			}
			g.quick(s, moves[:to], v, from)
			spans = append(spans, span{from: from, to: to})
		}
		from, begins = spans[len(spans)-1].to, b.end
	}
	g.quick(s, moves, v, from)
	spans = append(spans, span{from: from, to: len(moves)})
	g.end(s, moves, v)
	for i := range spans {
		if sp := &spans[i]; !sp.whole {
			sp.sums, sp.rate = sum(moves[sp.from:sp.to], v[sp.from:sp.to], 1), chain.TotalRate(moves[sp.from:sp.to])
		}
	}
	return spans
}

// blockValue returns the sum of a block's rates times their targets' values.
func (g *modeGuide) blockValue(s chain.State, b *block) (total float64) {
	for i := range b.parts {
		part := &b.parts[i]
		shared := &g.shared[g.types[part.example.Type].crew]
		if !shared.known {
			*shared = g.share(s, &part.example)
		}
		time := 0.0
		for class, rate := range part.byClass {
			time += rate * g.times[class]
		}
		total += time*shared.stretch + part.rate*shared.excess + part.opening[shared.rivals]
	}
	return min(total, g.ceiling*b.rate)
}
