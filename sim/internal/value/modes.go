package value

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/linear"
)

// modes values a System's states. Failures are rare, so the ways of failing add up:
//
//	value = (their total rate)·(time until all units work) + Σ (each one's excess in this state).
type modes struct {
	system   *chain.System
	recovery *recovery
	rate     float64
	// ceiling is 1 where the value is a probability.
	ceiling float64
	types   []typeModes
	count   int // of modes
	// idle holds, for each crew and number of units in its care, the excess of modes with no unit failed.
	idle [][]float64
	// opening holds, for each number of rivals and each type, the excess that its first failure brings.
	opening [][]float64
	blocks  []block
}

type typeModes struct {
	need    *mode // nil if the type has no Need
	clauses []use // those that count it
	// crew is one more than the crew's index, and class the speed at which a first failure is repaired.
	crew, class int32
	// fatal marks a type whose first failure takes the system down.
	fatal bool
}

// use is a mode, and the axis along which it counts some type.
type use struct {
	mode *mode
	axis *axis
}

// reduce solves a reduced chain for each of a system's modes. It returns nil if they are too large.
func reduce(ctx context.Context, system *chain.System, goal Goal) (*modes, error) {
	const mostStates = 3 << 20
	spec := system.Spec
	all := &modes{system: system, ceiling: math.Inf(1), types: make([]typeModes, len(spec.Types))}
	list := all.list()
	if list == nil {
		return nil, nil
	}
	crews, spreads := make([][]int, len(spec.Crews)), make([][]spreader, len(spec.Types))
	for t, typ := range spec.Types {
		if typ.Crew >= 0 {
			crews[typ.Crew] = append(crews[typ.Crew], t)
		}
		for _, s := range typ.Spreads {
			spreads[s.To] = append(spreads[s.To], spreader{t, s})
		}
	}
	states := 0
	for _, m := range list {
		m.findRivals(spec, crews)
		if states += len(m.down) * (m.mostRivals + 1); states > mostStates {
			return nil, nil
		}
	}
	for _, m := range list {
		if err := newReduced(m, spec, spreads).solve(ctx, goal); errors.Is(err, linear.ErrTooLarge) {
			return nil, nil
		} else if err != nil {
			return nil, err
		}
	}
	if goal.Slopes {
		spreadAttention(list)
	} else if !goal.Downtime {
		all.ceiling = 1
	}
	all.recovery = newRecovery(spec, crews, goal.Discount)
	all.tabulate(list)
	all.blocks = all.divide()
	return all, nil
}

// list makes the modes, and notes each type's. It returns nil if the condition is too intricate.
func (all *modes) list() (list []*mode) {
	const mostPlaces = 100_000
	spec := all.system.Spec
	for t, typ := range spec.Types {
		if typ.Need > 0 && typ.Count-typ.Need > mostPlaces {
			return nil
		}
		if typ.Need > 0 {
			all.types[t].need = needMode(spec, t)
			list = append(list, all.types[t].need)
		}
	}
	if spec.DownWhen == nil {
		return list
	}
	alternatives, ok := clauses(spec.DownWhen)
	if !ok {
		return nil
	}
	for _, clause := range alternatives {
		m := clauseMode(spec, clause)
		if m == nil {
			return nil
		}
		for i, a := range m.axes {
			for _, t := range a.types {
				all.types[t].clauses = append(all.types[t].clauses, use{m, &m.axes[i]})
			}
		}
		list = append(list, m)
	}
	return list
}

// spreadAttention makes rare modes worth more, so that each gets some of the paths. Left
// alone, a very reliable type would never fail, and its derivatives would come out as zero.
func spreadAttention(list []*mode) {
	const spared, mostBoost = 0.3, 1e100
	total := 0.0
	for _, m := range list {
		total += float64(m.copies) * m.rate
	}
	for _, m := range list {
		if m.rate == 0 {
			continue
		}
		boost := min(mostBoost, 1+spared*total/float64(len(list)*m.copies)/m.rate)
		m.rate *= boost
		for i := range m.excess {
			m.excess[i] *= boost
		}
	}
}

// tabulate adds up, once, what is the same in many states.
func (all *modes) tabulate(list []*mode) {
	spec, mostRivals := all.system.Spec, 0
	all.count = len(list)
	for i, m := range list {
		m.index = i
		all.rate += float64(m.copies) * m.rate
		mostRivals = max(mostRivals, m.mostRivals)
	}
	for range spec.Crews {
		all.idle = append(all.idle, make([]float64, mostRivals+2))
	}
	for _, m := range list {
		for failed := 0; m.crew >= 0 && failed < mostRivals+2; failed++ {
			all.idle[m.crew][failed] += float64(m.copies) * m.idle(failed)
		}
	}
	for range mostRivals + 1 {
		all.opening = append(all.opening, make([]float64, len(spec.Types)))
	}
	for t := range all.types {
		own := &all.types[t]
		own.crew, own.class = int32(spec.Types[t].Crew+1), int32(all.recovery.waiting[t])
		uses := own.clauses
		if own.need != nil {
			uses = append(slices.Clip(uses), use{own.need, &own.need.axes[0]})
		}
		for _, u := range uses {
			m, place := u.mode, u.axis.stride
			own.fatal = own.fatal || m.down[place]
			for rivals := range all.opening {
				all.opening[rivals][t] += m.value(place, rivals)
			}
		}
	}
}
