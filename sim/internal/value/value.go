// Package value approximates the chance of going down before the cycle ends, from any state.
// Sampling each move in proportion to its probability times that value at its target would have
// zero variance if the value were exact (L'Ecuyer and Tuffin, 2009).
package value

import (
	"slices"

	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/outlook"
	"github.com/nines/nines/sim/internal/walk"
)

// Goal says what a change of measure is for.
type Goal struct {
	outlook.Goal
	// Slopes asks that every way of going down be sampled, for derivatives.
	Slopes bool
	// Cautious asks for a second opinion: one that solves no core, and often ignores its guide.
	Cautious bool
}

// Func gives the value of a state that is up. It is for one goroutine.
type Func func(s chain.State) float64

// least keeps every path possible where an approximation says zero, or underflows.
const least = 1e-305

// guide values the states that moves lead to. It is for one goroutine.
type guide interface {
	// next fills v with the targets' values: zero for the start, and positive for all others.
	next(s chain.State, moves []chain.Move, v []float64)
	// work returns about the nanoseconds that it has taken so far.
	work() int64
}

// pointwise is the guide that asks about one target at a time.
type pointwise struct {
	chain     chain.Chain
	up, down  Func
	start, to chain.State
	// paths are those that up follows, if it does.
	paths *Paths
}

func (p *pointwise) work() int64 {
	if p.paths == nil {
		return 0
	}
	return p.paths.Work
}

func newPointwise(c chain.Chain, up, down Func) *pointwise {
	return &pointwise{chain: c, up: up, down: down, start: c.Start()}
}

func (p *pointwise) next(s chain.State, moves []chain.Move, v []float64) {
	for i, m := range moves {
		switch p.to = p.chain.Apply(s, m, p.to); {
		case slices.Equal(p.to, p.start):
			v[i] = 0
		case p.chain.Down(p.to):
			v[i] = p.down(p.to)
		default:
			v[i] = max(least, p.up(p.to))
		}
	}
}

// collector is the guide of a chain that collects, made from that of the chain itself.
type collector struct {
	guide
	worth float64
}

func (c collector) next(s chain.State, moves []chain.Move, v []float64) {
	own := chain.Own(moves)
	c.guide.next(s, own, v)
	worth := c.worth
	if g, ok := c.guide.(*modeGuide); ok && len(own) < len(moves) { // or a path would stay in a boosted mode for ever
		worth *= g.boost(s)
	}
	for i := len(own); i < len(moves); i++ {
		v[i] = worth
	}
}

func one(chain.State) float64 { return 1 }

// Rule returns the change of measure that f gives: equation (2) of the paper.
func Rule(c chain.Chain, f Func) walk.Rule {
	g := newPointwise(c, f, one)
	return walk.RuleFunc(func(s chain.State, moves []chain.Move, q []float64) {
		if len(moves) == 0 {
			return
		}
		g.next(s, moves, q)
		total, highest := chain.TotalRate(moves), slices.Max(q)
		for i, v := range q {
			if v > 0 {
				q[i] = max(least, moves[i].Rate/total*(v/highest))
			}
		}
	})
}

// Remember returns f with a bounded memory of its answers.
func Remember(f Func) Func {
	const room = 1 << 17
	memo := map[string]float64{}
	var key []byte
	return func(s chain.State) float64 {
		key = s.AppendKey(key[:0])
		if v, ok := memo[string(key)]; ok {
			return v
		}
		if len(memo) >= room {
			clear(memo)
		}
		name := string(key)
		memo[name] = f(s)
		return memo[name]
	}
}
