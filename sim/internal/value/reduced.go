package value

import (
	"context"
	"math"

	"github.com/nines/nines/sim/internal/linear"
	"github.com/nines/nines/sim/internal/model"
)

// reduced is a mode's reduced chain. State i is at place i/width with i%width rivals failed.
type reduced struct {
	*mode
	spec   *model.Spec
	width  int
	shocks []shock
}

// shock is a failure that takes further units along an axis.
type shock struct {
	from, to *axis // from is nil for a type that the mode does not follow
	units    int
	// rate is the share of from's failures that do this, or without from the rate itself.
	rate float64
}

// spreader is a Spread together with the type that it starts from.
type spreader struct {
	from int
	model.Spread
}

func newReduced(m *mode, spec *model.Spec, spreadsInto [][]spreader) *reduced {
	r := &reduced{mode: m, spec: spec, width: m.mostRivals + 1}
	for i := range m.axes {
		for _, t := range m.axes[i].types {
			for _, s := range spreadsInto[t] {
				source, from := &spec.Types[s.from], m.axisOf(s.from)
				rate := s.Probability * source.FailureRate(0) * float64(source.Copies)
				if from != nil {
					rate /= max(least, from.failureRate(0)*float64(m.copies))
				}
				r.shocks = append(r.shocks, shock{from, &m.axes[i], s.Units, rate})
			}
		}
	}
	return r
}

// rise returns the place so many units further along an axis.
func (a *axis) rise(place, units int) int {
	return place + a.stride*min(units, a.limit-a.at(place))
}

// eachMove visits the moves out of a state.
func (r *reduced) eachMove(state int, visit func(to int, rate float64)) {
	place, rivals := state/r.width, state%r.width
	move := func(toPlace, toRivals int, rate float64) {
		if to := toPlace*r.width + toRivals; rate > 0 && to != state {
			visit(to, rate)
		}
	}
	for i := range r.axes {
		a := &r.axes[i]
		failed := a.at(place)
		rate, alone := a.failureRate(failed), 1.0
		for _, s := range r.shocks {
			if s.from == a {
				alone -= s.rate
				move(s.to.rise(a.rise(place, 1), s.units), rivals, rate*s.rate)
			}
		}
		move(a.rise(place, 1), rivals, rate*alone)
		if group := a.unit.GroupRepairAt; group == 0 {
			move(place-a.stride, rivals, r.served(i, place, rivals)*a.unit.Repair)
		} else if failed >= group {
			move(place-failed*a.stride, rivals, a.unit.Repair)
		}
	}
	for _, s := range r.shocks {
		if s.from == nil {
			move(s.to.rise(place, s.units), rivals, s.rate)
		}
	}
	if r.crew < 0 {
		return
	}
	crew := r.spec.Crews[r.crew]
	served := float64(min(rivals, crew.Size))
	if !crew.Priority {
		served = float64(rivals) * min(1, float64(crew.Size)/float64(r.load(r.crew, len(r.axes), place, rivals)))
	}
	move(place, rivals-1, served*r.rivals.repairRate())
	move(place, min(rivals+1, r.mostRivals), r.rivals.failureRate(rivals))
}

// load counts the failed units in a crew's care, among the rivals and the first so many axes.
func (r *reduced) load(crew, axes, place, rivals int) int {
	load := 0
	if crew == r.crew {
		load = rivals
	}
	for i := range axes {
		if a := &r.axes[i]; a.unit.Crew == crew {
			load += a.at(place)
		}
	}
	return load
}

// served returns how many repairers work on axis i.
func (r *reduced) served(i, place, rivals int) float64 {
	a := &r.axes[i]
	failed := a.at(place)
	if a.unit.Crew < 0 || failed == 0 {
		return float64(failed)
	}
	crew := r.spec.Crews[a.unit.Crew]
	if crew.Priority {
		return float64(max(0, min(failed, crew.Size-r.load(a.unit.Crew, i, place, rivals))))
	}
	return float64(failed) * min(1, float64(crew.Size)/float64(r.load(a.unit.Crew, len(r.axes), place, rivals)))
}

// solve sets the mode's rate and excess. With V the worth to come before the reduced chain
// returns to its start and T the time that is left, the rate is V/T at the start and the excess V − rate·T.
func (r *reduced) solve(ctx context.Context, goal Goal) error {
	const tolerance, work = 1e-7, 2e8
	states := len(r.down) * r.width
	matrix := linear.Matrix{Start: make([]int32, 1, states+1), Exit: make([]float64, states)}
	worth, time := make([]float64, states), make([]float64, states)
	for i := range states {
		switch {
		case r.down[i/r.width] && !goal.Downtime:
			matrix.Exit[i], worth[i] = 1, 1
		case i == 0:
			matrix.Exit[i] = 1
		default:
			matrix.Exit[i], time[i] = goal.Discount, 1
			if r.down[i/r.width] {
				worth[i] = 1 // for each unit of time
			}
			r.eachMove(i, func(to int, rate float64) {
				matrix.To, matrix.Rate = append(matrix.To, int32(to)), append(matrix.Rate, rate)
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
		if !r.down[i/r.width] && !math.IsInf(t[i], 1) {
			v[i] = max(0, v[i]-r.rate*t[i])
		}
	}
	return nil
}
