package value

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/linear"
	"github.com/nines/nines/sim/internal/outlook"
)

// modes values a System's states. Failures are rare, so the ways of failing add up:
//
//	value = (their total rate)·(time until all units work) + Σ (each one's excess in this state).
type modes struct {
	system   *chain.System
	goal     Goal
	recovery *recovery
	rate     float64
	// ceiling is 1 where the value is a probability.
	ceiling    float64
	types      []typeModes
	conditions []*condition
	// idle holds, for each crew and number of units in its care, the excess of modes with no unit failed.
	idle [][]float64
	// opening holds, for each number of rivals and each type, the excess that its first failure brings.
	opening [][]float64
	blocks  []block
}

type typeModes struct {
	need *mode // nil if the type has no Need
	uses []use // the conditions that read it
	// crew is one more than the crew's index, and class the speed at which a first failure is repaired.
	crew, class int32
	// fatal marks a type whose first failure takes the system down.
	fatal bool
}

// reduce solves a reduced chain for each of a system's needs, and makes an outlook for each
// alternative of its condition. It returns nil if the chains are too large.
func reduce(ctx context.Context, system *chain.System, goal Goal) (*modes, error) {
	const mostStates = 3 << 20
	spec := system.Spec
	all := &modes{system: system, goal: goal, ceiling: math.Inf(1), types: make([]typeModes, len(spec.Types))}
	around, cared, states := outlook.NewSurroundings(spec), spec.Cared(), 0
	spare, conditions := spec.Ways()
	var list []*mode
	for t, typ := range spec.Types {
		if spare[t] < typ.Count {
			m := newMode(spec, t, spare[t], cared)
			if all.types[t].need, list, states = m, append(list, m), states+(m.limit+1)*(m.mostRivals+1); states > mostStates {
				return nil, nil
			}
		}
	}
	for _, m := range list {
		if err := m.solve(ctx, around, goal); errors.Is(err, linear.ErrTooLarge) {
			return nil, nil
		} else if err != nil {
			return nil, err
		}
	}
	for _, e := range conditions {
		if err := all.addCondition(ctx, around, e); err != nil {
			return nil, err
		}
	}
	if goal.Slopes {
		all.spreadAttention(list)
	} else if goal.Worth == outlook.FirstOutage {
		all.ceiling = 1
	}
	all.recovery = newRecovery(spec, cared, goal.Discount)
	all.tabulate(list)
	all.blocks = all.divide()
	return all, nil
}

func (all *modes) totalRate(list []*mode) (total float64) {
	for _, m := range list {
		total += float64(m.Copies) * m.rate
	}
	for _, c := range all.conditions {
		total += c.boost * c.Rate
	}
	return total
}

// spreadAttention makes rare modes worth more, so that each gets some of the paths. Left
// alone, a very reliable type would never fail, and its derivatives would come out as zero.
func (all *modes) spreadAttention(list []*mode) {
	const spared, mostBoost = 0.3, 1e100
	each := spared * all.totalRate(list) / float64(len(list)+len(all.conditions))
	boost := func(rate float64) float64 {
		if rate == 0 {
			return 1
		}
		return min(mostBoost, 1+each/rate)
	}
	for _, m := range list {
		m.boost = boost(float64(m.Copies) * m.rate)
		m.rate *= m.boost
		floats.Scale(m.boost, m.excess)
	}
	for _, c := range all.conditions {
		c.boost = boost(c.Rate)
		floats.Scale(c.boost, c.opening)
	}
}

// tabulate adds up, once, what is the same in many states.
func (all *modes) tabulate(list []*mode) {
	spec, mostRivals := all.system.Spec, 0
	all.rate = all.totalRate(list)
	for _, m := range list {
		mostRivals = max(mostRivals, m.mostRivals)
	}
	for range spec.Crews {
		all.idle = append(all.idle, make([]float64, mostRivals+2))
	}
	for _, m := range list {
		for failed := 0; m.Crew >= 0 && failed < mostRivals+2; failed++ {
			all.idle[m.Crew][failed] += float64(m.Copies) * m.idle(failed)
		}
	}
	for range mostRivals + 1 {
		all.opening = append(all.opening, make([]float64, len(spec.Types)))
	}
	for t := range all.types {
		own := &all.types[t]
		own.crew, own.class = int32(spec.Types[t].Crew+1), int32(all.recovery.waiting[t])
		own.fatal = own.fatal || own.need != nil && own.need.fatal == 1
		for rivals, opening := range all.opening {
			if own.need != nil {
				opening[t] = own.need.value(1, rivals)
			}
			for _, u := range own.uses {
				opening[t] += all.conditions[u.condition].opening[u.place]
			}
		}
	}
}
