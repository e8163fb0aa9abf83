package value

import (
	"cmp"
	"context"
	"slices"

	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/linear"
)

// core is the states that paths to failure visit most, with values solved for on them.
// A guide supplies the values at its rim. If it is the whole chain, they are exact.
type core struct {
	members []member
	index   map[string]int32
	whole   bool
}

type member struct {
	key    string
	failed int
	// next holds the values of the moves' targets: the guide's at first, then the solution.
	next []float64
}

// exploration bounds a core.
type exploration struct {
	moves int
	// spent reports that the guide has cost enough. It may be nil.
	spent func() bool
	// exhaustive goes on however unlikely the remaining states are.
	exhaustive bool
}

// explore gathers states in order of the share of guided paths that reach them.
func explore(ctx context.Context, c chain.Chain, g guide, limit exploration) (*core, error) {
	const (
		small      = 5000  // states; a chain of this size is taken whole
		negligible = 1e-10 // past that, the share of paths at which to stop
		wide       = 32    // moves; in a wider row most targets are never taken, so are not queued
		wideCutoff = 1e-6
	)
	var moves []chain.Move
	var here, to chain.State
	var key []byte
	k, f := &core{whole: true}, newFrontier()
	f.offer(c.Start().AppendKey(nil), 1, nil)
	for used := 0; !f.empty(); used += len(moves) {
		name, flow := f.take()
		if used > limit.moves || limit.spent != nil && limit.spent() ||
			!limit.exhaustive && len(k.members) > small && flow < negligible {
			k.whole = false
			break
		}
		if err := cmp.Or(ctx.Err(), c.Err()); err != nil {
			return nil, err
		}
		here = chain.FromKey([]byte(name), here)
		moves = c.Moves(here, moves)
		next, total := make([]float64, len(moves)), 0.0
		g.next(here, moves, next)
		k.members = append(k.members, member{name, c.Failed(here), next})
		for i, m := range moves {
			total += m.Rate * next[i]
		}
		for i, m := range moves {
			share := flow * (m.Rate * next[i] / max(total, least))
			if !limit.exhaustive && len(moves) > wide && share < wideCutoff {
				k.whole = false
			} else if to = c.Apply(here, m, to); !c.Down(to) {
				key = to.AppendKey(key[:0])
				f.offer(key, share, func(a, b float64) float64 { return a + b })
			}
		}
	}
	// The solver is fastest in breadth-first order. The start stays first.
	slices.SortStableFunc(k.members, func(a, b member) int { return a.failed - b.failed })
	k.index = make(map[string]int32, len(k.members))
	for i, m := range k.members {
		k.index[m.key] = int32(i)
	}
	return k, nil
}

// solve replaces the guide's values with the solution, wherever a move stays within the core.
func (k *core) solve(ctx context.Context, c chain.Chain, discount float64) error {
	const tolerance, work = 1e-6, 4e8
	var moves []chain.Move
	var here, to chain.State
	var key []byte
	var inside []*float64
	matrix, b := linear.Matrix{Start: []int32{0}}, make([]float64, len(k.members))
	for i, member := range k.members {
		here = chain.FromKey([]byte(member.key), here)
		moves = c.Moves(here, moves)
		if len(moves) != len(member.next) {
			return cmp.Or[error](c.Err(), chain.ErrUnsteady)
		}
		exit := discount
		for j, m := range moves {
			to = c.Apply(here, m, to)
			key = to.AppendKey(key[:0])
			if target := k.index[string(key)]; target > 0 {
				matrix.To, matrix.Rate = append(matrix.To, target), append(matrix.Rate, m.Rate)
				inside = append(inside, &member.next[j])
			} else {
				exit += m.Rate
				b[i] += m.Rate * member.next[j]
			}
		}
		matrix.Start, matrix.Exit = append(matrix.Start, int32(len(matrix.To))), append(matrix.Exit, exit)
	}
	values, _, err := linear.NewSolver(matrix, linear.NewBudget(ctx, work)).Right(b, tolerance)
	if err != nil {
		return err
	}
	for edge, slot := range inside {
		*slot = max(least, values[matrix.To[edge]])
	}
	return nil
}
