package branching

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/engine"
	"github.com/nines/nines/sim/internal/exact"
	"github.com/nines/nines/sim/internal/linear"
	"github.com/nines/nines/sim/internal/outlook"
)

// least keeps every path possible where a guess says zero, or underflows.
const least = 1e-300

// solved is the guide whose values were solved for on a way's own chain. Goroutines can share it.
type solved struct {
	chain  chain.Chain
	index  map[string]int32
	values []float64
	// beyond is the value of a state that was left out.
	beyond float64
}

// solve gives a way the exact values of its own chain, and its rate from a usual state of rest. It returns
// linear.ErrTooLarge if the chain has more moves than the limit.
func (w *way) solve(ctx context.Context, goal outlook.Goal, usual chain.State, limit int) error {
	// Past so many down states in a row, more failures add nothing that matters.
	const deepest, tolerance, work = 24, 1e-6, 2e9
	c := w.chain
	g := &solved{chain: c, index: map[string]int32{string(c.Start().AppendKey(nil)): 0}}
	states, depths := []chain.State{c.Start()}, []int{0}
	matrix, trouble := linear.Matrix{Start: []int32{0}}, []float64(nil)
	var moves []chain.Move
	var to chain.State
	var key []byte
	for i := 0; i < len(states); i++ {
		from, down := states[i], c.Down(states[i])
		rests, exit, worth := w.rests(from), goal.Discount, 0.0
		if moves = c.Moves(from, moves); down && goal.Worth == outlook.Downtime {
			worth = 1
		}
		for _, m := range moves {
			to = c.Apply(from, m, to)
			arrives := c.Down(to)
			if arrives && !down && goal.Worth != outlook.Downtime {
				worth += m.Rate
			}
			key = to.AppendKey(key[:0])
			target, known := g.index[string(key)]
			switch {
			case arrives && goal.Worth == outlook.FirstOutage:
				exit += m.Rate
				continue
			case !known && arrives && depths[i] >= deepest:
				continue
			case !known:
				target, g.index[string(key)] = int32(len(states)), int32(len(states))
				if states, depths = append(states, slices.Clone(to)), append(depths, 0); arrives {
					depths[target] = depths[i] + 1
				}
			}
			if !rests {
				matrix.To, matrix.Rate = append(matrix.To, target), append(matrix.Rate, m.Rate)
			}
		}
		if rests {
			exit, worth = 1, 0
		}
		matrix.Start, matrix.Exit, trouble = append(matrix.Start, int32(len(matrix.To))), append(matrix.Exit, exit), append(trouble, worth)
		if limit -= len(moves); limit < 0 {
			return linear.ErrTooLarge
		}
	}
	var err error
	if g.values, _, err = linear.NewSolver(matrix, linear.NewBudget(ctx, work)).Right(trouble, tolerance); err != nil {
		return cmp.Or(c.Err(), engine.Unable(err))
	}
	if g.beyond = slices.Max(g.values); math.IsInf(g.beyond, 1) {
		return exact.ErrNoReturn
	}
	w.newGuide = func() guide { return g }
	w.rate = w.newRows(goal.Worth).of(usual).promise()
	return c.Err()
}

func (g *solved) value(s chain.State, moves []chain.Move, v []float64) (float64, int64) {
	var to chain.State
	var key []byte
	of := func(s chain.State) float64 {
		key = s.AppendKey(key[:0])
		if i, known := g.index[string(key)]; known {
			return g.values[i]
		}
		return g.beyond
	}
	for i, m := range moves {
		to = g.chain.Apply(s, m, to)
		v[i] = of(to)
	}
	return of(s), 0
}
