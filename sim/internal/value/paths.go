package value

import (
	"math"
	"slices"

	"github.com/nines/nines/sim/internal/chain"
)

// byPaths names this source of values in an answer.
const byPaths = "paths of failures alone"

// Paths follows paths of failures alone to a down state. It is for one goroutine.
type Paths struct {
	chain        chain.Chain
	discount     float64
	params       []chain.Param
	start        chain.State
	first, moves []chain.Move
	here, spare  chain.State
	holds        []float64
	// Work is about the nanoseconds that it has taken so far.
	Work int64
}

// NewPaths returns a follower that discounts time at the given rate.
func NewPaths(c chain.Chain, discount float64) *Paths {
	return &Paths{chain: c, discount: discount, params: c.Params(), start: c.Start()}
}

const workAMove = 100

// longest ends a path in a chain whose failures go on, or round, for ever.
const longest = 2000

// follow takes the moves that choose picks, each with a rate, and returns the product of their
// probabilities. It returns zero if they lead anywhere but down. The holding times are left in p.holds.
func (p *Paths) follow(s chain.State, moves []chain.Move, choose func([]chain.Move) (int, float64)) float64 {
	p.here, p.holds = append(p.here[:0], s...), p.holds[:0]
	for chance := 1.0; len(p.holds) < longest; {
		i, rate := choose(moves)
		if i < 0 {
			break
		}
		total := chain.TotalRate(moves)
		chance *= rate / (total + p.discount)
		p.holds = append(p.holds, 1/total)
		p.here, p.spare = p.chain.Apply(p.here, moves[i], p.spare), p.here
		if p.chain.Down(p.here) {
			return max(least, chance)
		}
		if slices.Equal(p.here, p.start) {
			break
		}
		p.moves = p.chain.Moves(p.here, p.moves)
		moves = p.moves
		p.Work += workAMove * int64(len(moves))
	}
	return 0
}

// eachStraight visits, for each failure out of s, the path on which the same copy of the same type
// goes on failing. Once it has no units left, the path takes the likeliest failure and goes on so.
func (p *Paths) eachStraight(s chain.State, visit func(chance float64)) {
	p.first = p.chain.Moves(s, p.first)
	for i, last := range p.first {
		if last.Repair {
			continue
		}
		begun := false
		chance := p.follow(s, p.first, func(moves []chain.Move) (int, float64) {
			if !begun {
				begun = true
				return i, last.Rate
			}
			j := continuation(moves, last)
			if j < 0 {
				return j, 0
			}
			last = moves[j]
			return j, last.Rate / float64(last.Ways)
		})
		if chance > 0 {
			visit(chance)
		}
	}
}

// continuation returns the failure that best continues last, or -1 if there is no failure.
func continuation(moves []chain.Move, last chain.Move) int {
	best, bestLevel, bestRate := -1, int32(math.MaxInt32), 0.0
	for i := range moves {
		m := &moves[i]
		level := int32(math.MaxInt32)
		if m.Group == last.Group && m.Level > last.Level {
			level = m.Level
		}
		if m.Repair || level > bestLevel {
			continue
		}
		if rate := m.Rate / float64(m.Ways); level < bestLevel || rate > bestRate {
			best, bestLevel, bestRate = i, level, rate
		}
	}
	return best
}

// Sum is v₀ as the paper's Example 4 has it: the summed probability of one straight path for each type.
func (p *Paths) Sum(s chain.State) float64 {
	sum := 0.0
	p.eachStraight(s, func(chance float64) { sum += chance })
	return sum
}

// Distance returns the length of the shortest straight path.
func (p *Paths) Distance(s chain.State) float64 {
	if p.chain.Down(s) {
		return 0
	}
	shortest := longest
	p.eachStraight(s, func(float64) { shortest = min(shortest, len(p.holds)) })
	return float64(shortest)
}

// Holds returns the mean holding times along the likeliest straight path.
func (p *Paths) Holds(s chain.State) []float64 {
	var holds []float64
	best := 0.0
	p.eachStraight(s, func(chance float64) {
		if chance > best {
			best, holds = chance, append(holds[:0], p.holds...)
		}
	})
	return holds
}

// Threshold is the value of the paper's Example 6: the chance that every move until the system
// is down is some failure, supposing that each was of the unit with the highest failure rate.
func (p *Paths) Threshold(s chain.State) float64 {
	p.first = p.chain.Moves(s, p.first)
	_, perUnit := p.chain.(*chain.System)
	return p.follow(s, p.first, func(moves []chain.Move) (worst int, failures float64) {
		worst = -1
		highest := 0.0
		for i := range moves {
			if m := &moves[i]; !m.Repair {
				rate := m.Rate
				if perUnit {
					rate = p.params[m.Param].Value
				}
				if failures += m.Rate; rate > highest || rate == highest && m.Level > moves[worst].Level {
					worst, highest = i, rate
				}
			}
		}
		return worst, failures
	})
}
