package value

import (
	"context"
	"math"

	"github.com/nines/nines/sim/internal/linear"
	"github.com/nines/nines/sim/internal/model"
	"github.com/nines/nines/sim/internal/outlook"
)

// reduced is a mode's reduced chain. State i has i/width of its own units failed, and i%width rivals.
type reduced struct {
	*mode
	hands  model.Crew
	width  int
	shocks []outlook.Shock
}

// eachMove visits the moves out of a state.
func (r *reduced) eachMove(state int, visit func(to int, rate float64)) {
	failed, rivals := state/r.width, state%r.width
	move := func(toFailed, toRivals int, rate float64) {
		if to := min(toFailed, r.limit)*r.width + toRivals; rate > 0 && to != state {
			visit(to, rate)
		}
	}
	rate, alone := r.FailureRate(failed), 1.0
	for _, s := range r.Spreads {
		if s.To == r.index {
			alone -= s.Probability
			move(failed+1+s.Units, rivals, rate*s.Probability)
		}
	}
	move(failed+1, rivals, rate*alone)
	own, theirs := r.served(failed, rivals)
	if r.GroupRepairAt == 0 {
		move(failed-1, rivals, own*r.Repair)
	} else if failed >= r.GroupRepairAt {
		move(0, rivals, r.Repair)
	}
	for _, s := range r.shocks {
		move(failed+s.Units, rivals, s.Rate)
	}
	if r.Crew >= 0 {
		move(failed, rivals-1, theirs*r.rivals.repairRate())
		move(failed, min(rivals+1, r.mostRivals), r.rivals.failureRate(rivals))
	}
}

// served returns how many repairers work on the mode's own units, and on the rivals.
func (r *reduced) served(failed, rivals int) (own, theirs float64) {
	if r.hands.Priority {
		return float64(max(0, min(failed, r.hands.Size-rivals))), float64(min(rivals, r.hands.Size))
	}
	speed := min(1, float64(r.hands.Size)/float64(max(1, failed+rivals)))
	return float64(failed) * speed, float64(rivals) * speed
}

// solve sets the mode's rate and excess. With V the worth to come before the reduced chain
// returns to its start and T the time that is left, the rate is V/T at the start and the excess V − rate·T.
func (m *mode) solve(ctx context.Context, around *outlook.Surroundings, goal Goal) error {
	const tolerance, work = 1e-7, 2e8
	r := &reduced{m, model.Crew{Size: math.MaxInt}, m.mostRivals + 1, around.Shocks(m.index)}
	if m.Crew >= 0 {
		r.hands = around.Crews[m.Crew]
	}
	states := (r.limit + 1) * r.width
	matrix := linear.Matrix{Start: make([]int32, 1, states+1), Exit: make([]float64, states)}
	worth, time := make([]float64, states), make([]float64, states)
	down := func(state int) bool { return state/r.width >= r.fatal }
	for i := range states {
		switch {
		case down(i) && goal.Worth == outlook.FirstOutage:
			matrix.Exit[i], worth[i] = 1, 1
		case i == 0:
			matrix.Exit[i] = 1
		default:
			if matrix.Exit[i], time[i] = goal.Discount, 1; down(i) && goal.Worth == outlook.Downtime {
				worth[i] = 1 // for each unit of time
			}
			r.eachMove(i, func(to int, rate float64) {
				if matrix.To, matrix.Rate = append(matrix.To, int32(to)), append(matrix.Rate, rate); down(i) && !down(to) && goal.Worth == outlook.Outages {
					worth[i] += rate
				}
			})
		}
		matrix.Start = append(matrix.Start, int32(len(matrix.To)))
	}
	solver := linear.NewSolver(matrix, linear.NewBudget(ctx, work))
	v, _, err := solver.Right(worth, tolerance)
	if err != nil {
		return err
	}
	t, _, err := solver.Right(time, tolerance)
	if err != nil {
		return err
	}
	gain, length := 0.0, 1.0
	r.eachMove(0, func(to int, rate float64) { gain, length = gain+rate*v[to], length+rate*t[to] })
	r.rate, r.excess = gain/length, v
	for i := range v {
		if math.IsInf(v[i], 1) {
			return linear.ErrTooLarge // the reduced chain can stay down for ever
		}
		if !math.IsInf(t[i], 1) {
			v[i] = max(0, v[i]-r.rate*t[i])
		}
	}
	return nil
}
