package tree

import (
	"fmt"
	"slices"

	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/linear"
	"github.com/nines/nines/sim/internal/model"
)

// The variants of a move. Its Group is the place of its event or inspection, and its Level is zero unless that has something to go on with.
const (
	wears int16 = iota
	provesImmortal
	isRepaired
	ticks
)

// Moves lists what can happen in a state.
func (m *Machine) Moves(s chain.State, buf []chain.Move) []chain.Move {
	sp := m.spaces.Get().(*space)
	defer m.spaces.Put(sp)
	sp.s = s
	sp.wake()
	moves := buf[:0]
	for _, e := range m.events {
		n, slot := &m.members[e], s[e]
		if slot&settled != 0 || n.given {
			continue
		}
		move, rate := chain.Move{Ways: 1, Param: int32(2 * n.node), Type: int32(n.node), Group: e, Level: slot / count}, n.Rate
		if !sp.active[e] {
			rate *= n.Dormancy
		}
		if last := int(slot/count) == n.Phases-1; slot&(down|spared) == 0 && rate > 0 && (!last || !m.forbids(s, e)) {
			if last && n.Chance < 1 && slot&mortal == 0 {
				moves, rate = m.add(moves, s, move, provesImmortal, rate*(1-n.Chance)), rate*n.Chance
			}
			moves = m.add(moves, s, move, wears, rate)
		}
		if n.Repair > 0 && (slot&marked != 0 || slot&down != 0 && n.inspectors == nil) {
			move.Param, move.Repair, move.Level = move.Param+1, true, 1
			moves = m.add(moves, s, move, isRepaired, n.Repair)
		}
	}
	for _, i := range m.inspections {
		if n := &m.members[i]; n.Rate > 0 && (n.Phases > 1 || s[i]&marked != 0) {
			first := m.members[m.events[0]].node // a tick that takes the tree down is blamed on some event
			moves = m.add(moves, s, chain.Move{Ways: 1, Param: int32(2 * n.node), Type: int32(first), Group: i, Repair: true, Level: s[i] & marked / marked}, ticks, n.Rate)
		}
	}
	return moves
}

// forbids reports whether a restriction that lists an event keeps it from failing now.
func (m *Machine) forbids(s chain.State, event int32) bool {
	for _, place := range m.restrictions {
		n := &m.members[place]
		at := slices.Index(n.inputs, event)
		if at < 0 || !m.overEvents(n.node) {
			continue
		}
		isDown := func(input int32) bool { return s[input]&down != 0 }
		if n.Kind == model.Seq && at > 0 && !isDown(n.inputs[at-1]) || n.Kind == model.Mutex && slices.ContainsFunc(n.inputs, isDown) {
			return true
		}
	}
	return false
}

// add appends a move, or one for each of its outcomes.
func (m *Machine) add(moves []chain.Move, s chain.State, move chain.Move, variant int16, rate float64) []chain.Move {
	if move.Variant, move.Rate = variant, rate; !m.branches {
		return append(moves, move)
	}
	m.change(s, func(sp *space) { sp.make(&move) }, func(to chain.State, chance float64) {
		own := move
		own.Rate, own.Target = rate*chance, &to
		moves = append(moves, own)
	})
	return moves
}

// Apply returns the state that a move leads to.
func (m *Machine) Apply(s chain.State, move chain.Move, buf chain.State) chain.State {
	if move.Target != nil {
		return append(buf[:0], *move.Target...)
	}
	sp := m.spaces.Get().(*space)
	defer m.spaces.Put(sp)
	sp.begin(s, buf)
	sp.make(&move)
	sp.settle()
	sp.finish(1, nil)
	return sp.s
}

// change visits each outcome of a change to a state, with its chance. There is none if a restriction forbids it.
func (m *Machine) change(s chain.State, change func(*space), visit func(to chain.State, chance float64)) {
	sp := m.spaces.Get().(*space)
	defer m.spaces.Put(sp)
	sp.begin(s, nil)
	if change(sp); sp.settle() {
		sp.finish(1, visit)
	}
}

func (sp *space) make(move *chain.Move) {
	place := move.Group
	n, slot := &sp.members[place], &sp.s[place]
	switch move.Variant {
	case wears:
		*slot += count
		if phase := int(*slot / count); phase == n.Phases {
			sp.fail(place)
		} else if phase == n.Threshold {
			sp.raise(n)
		}
	case provesImmortal:
		*slot = spared
	case isRepaired:
		*slot &= mortal | spared
	case ticks:
		if *slot += count; int(*slot/count) == n.Phases {
			sp.inspect(place)
		}
	}
}

// fail takes a node down for good, or an event until it is repaired.
func (sp *space) fail(place int32) {
	n, slot := &sp.members[place], &sp.s[place]
	if n.Kind != model.Event {
		*slot |= marked
		return
	}
	if *slot = *slot%count | down; n.Chance < 1 {
		*slot |= mortal
	}
}

// raise gives the inspections of a node something to find.
func (sp *space) raise(n *member) {
	for _, i := range n.inspectors {
		sp.s[i] |= marked
	}
}

// inspect renews every listed event, or orders its repair, if there is anything to find.
func (sp *space) inspect(place int32) {
	found := sp.s[place]&marked != 0
	sp.s[place] = 0
	for _, input := range sp.members[place].inputs {
		switch n, slot := &sp.members[input], &sp.s[input]; {
		case !found || n.Kind != model.Event:
		case n.Repair == 0:
			*slot &= mortal | spared
		case *slot >= count || *slot&down != 0:
			*slot |= marked
		}
	}
}

// Starts returns the states at time zero, with their chances. Events that start failed do so together.
func (m *Machine) Starts(most int) (states []chain.State, chances []float64, err error) {
	doubtful := slices.DeleteFunc(slices.Clone(m.events), func(e int32) bool { return !m.members[e].MayStartFailed() || m.members[e].given })
	places, left := map[string]int{}, 64*most
	var choose func(failed, rest []int32, chance float64)
	choose = func(failed, rest []int32, chance float64) {
		if left--; chance == 0 || left < 0 {
			return
		} else if len(rest) > 0 {
			choose(failed, rest[1:], chance*(1-m.members[rest[0]].Chance))
			choose(append(failed, rest[0]), rest[1:], chance*m.members[rest[0]].Chance)
			return
		}
		reached := false
		m.change(m.fresh, func(sp *space) {
			for _, e := range failed {
				sp.fail(e)
			}
		}, func(s chain.State, share float64) {
			key := string(s.AppendKey(nil))
			if _, met := places[key]; !met {
				places[key], states, chances = len(states), append(states, s), append(chances, 0)
			}
			chances[places[key]], reached = chances[places[key]]+chance*share, true
		})
		if !reached {
			err = ErrStart
		}
	}
	if choose(nil, doubtful, 1); left < 0 || len(states) > most {
		return nil, nil, fmt.Errorf("%w: too many of its events may be failed from the start", linear.ErrTooLarge)
	}
	return states, chances, err
}

// ErrStart is the fault of a tree that may start in a state which it forbids.
const ErrStart = chain.FaultError("an event that may be failed from the start would break the order of a seq, or a mutex")

// Clocks lists those of the inspections that have a fixed period.
func (m *Machine) Clocks() (clocks []chain.Clock) {
	for _, i := range m.dated {
		clocks = append(clocks, chain.Clock{First: m.members[i].Every, Every: m.members[i].Every})
	}
	return clocks
}

// Tick returns the state after such an inspection.
func (m *Machine) Tick(s chain.State, clock int) chain.State {
	return m.Apply(s, chain.Move{Group: m.dated[clock], Variant: ticks}, nil)
}
