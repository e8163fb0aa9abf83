package chain

import (
	"slices"

	"github.com/nines/nines/sim/internal/model"
)

// Moves lists the failures, group by group, and then the repairs.
func (c *System) Moves(s State, buf []Move) []Move {
	moves := buf[:0]
	next, at, spreader := int32(0), 0, 0
	for {
		// Copy the untouched groups, up to the next whose moves must be worked out.
		g := int32(len(c.groups))
		if at < Entries(s) {
			g = s[3*at]
		}
		if spreader < len(c.spreaders) && c.spreaders[spreader] <= g {
			g = c.spreaders[spreader]
			spreader++
		}
		moves = append(moves, c.fresh[c.freshAt[next]:c.freshAt[g]]...)
		if int(g) == len(c.groups) {
			return c.appendRepairs(moves, s)
		}
		intact := c.groups[g].copies
		for ; at < Entries(s) && s[3*at] == g; at++ {
			e := EntryAt(s, at)
			intact -= e.Copies
			moves = c.appendFailures(moves, s, e)
		}
		moves = c.appendFailures(moves, s, Entry{g, 0, intact})
		next = g + 1
	}
}

// appendFailures adds the failure of a unit in the copies that e describes: alone, and with each
// spread that finds units to take. Variant is 0 for the first, else one more than the spread's index.
func (c *System) appendFailures(moves []Move, s State, e Entry) []Move {
	g := c.groups[e.Group]
	rate := float64(e.Copies) * g.FailureRate(int(e.Level))
	if rate == 0 {
		return moves
	}
	move := Move{Ways: e.Copies, Param: 2 * g.component, Type: g.index, Level: e.Level, Group: e.Group}
	first, alone := len(moves), 1.0
	for i, spread := range g.Spreads {
		taken := c.taken(s, move, spread)
		if taken == 0 || rate*spread.Probability == 0 {
			continue
		}
		alone -= spread.Probability
		twin := slices.IndexFunc(moves[first:], func(m Move) bool {
			other := g.Spreads[m.Variant-1]
			return other.To == spread.To && c.taken(s, move, other) == taken
		})
		if twin >= 0 {
			moves[first+twin].Rate += rate * spread.Probability
			continue
		}
		move.Variant, move.Rate = int16(i+1), rate*spread.Probability
		moves = append(moves, move)
	}
	const roundingError = 1e-14 // what is left of probabilities that sum to 1
	if alone > roundingError {
		move.Variant, move.Rate = 0, rate*alone
		moves = append(moves, move)
	}
	return moves
}

// taken returns how many units a spread takes along with the failure m.
func (c *System) taken(s State, m Move, spread model.Spread) int32 {
	left := c.Spec.Types[spread.To].Count
	if spread.To == int(m.Type) {
		left -= int(m.Level) + 1
	} else {
		left -= c.FailedOf(s, spread.To)
	}
	return int32(min(left, spread.Units))
}

func (c *System) appendRepairs(moves []Move, s State) []Move {
	var few [8]int
	load := few[:]
	if len(c.Spec.Crews) > len(few) {
		load = make([]int, len(c.Spec.Crews))
	}
	for i := range Entries(s) {
		e := EntryAt(s, i)
		if crew := c.groups[e.Group].Crew; crew >= 0 && !c.Spec.Crews[crew].Priority {
			load[crew] += int(e.Level) * int(e.Copies)
		}
	}
	for i := range Entries(s) {
		e := EntryAt(s, i)
		g := c.groups[e.Group]
		served := float64(e.Level) * float64(e.Copies)
		switch {
		case g.GroupRepairAt > int(e.Level):
			continue
		case g.GroupRepairAt > 0:
			served = float64(e.Copies)
		case g.Crew < 0:
		case c.Spec.Crews[g.Crew].Priority:
			// Entries come in the order of priority, so load counts the repairers already taken.
			busy := min(int(e.Level), c.Spec.Crews[g.Crew].Size-load[g.Crew])
			load[g.Crew] += busy
			served = float64(busy)
		default:
			served *= min(1, float64(c.Spec.Crews[g.Crew].Size)/float64(load[g.Crew]))
		}
		if rate := served * g.Repair; rate > 0 {
			moves = append(moves, Move{Rate: rate, Ways: e.Copies, Param: 2*g.component + 1,
				Type: g.index, Level: e.Level, Group: e.Group, Repair: true})
		}
	}
	return moves
}

// Apply returns the state after m.
func (c *System) Apply(s State, m Move, buf State) State {
	g := c.groups[m.Group]
	to := adjust(append(buf[:0], s...), m.Group, m.Level, -1)
	level := m.Level + 1
	switch {
	case m.Repair && g.GroupRepairAt > 0:
		level = 0
	case m.Repair:
		level = m.Level - 1
	case m.Variant > 0:
		spread := g.Spreads[m.Variant-1]
		if spread.To == int(m.Type) {
			level += c.taken(s, m, spread)
			break
		}
		to = c.Strike(to, spread.To, spread.Units)
	}
	return adjust(to, m.Group, level, 1)
}

// LevelAfter returns the failed units of a move's copy after it, if it changes no other copy and is one of the system's.
func (c *System) LevelAfter(m *Move) (level int, alone bool) {
	switch {
	case m.Group < 0 || m.Variant > 0:
		return 0, false
	case !m.Repair:
		return int(m.Level) + 1, true
	case c.groups[m.Group].GroupRepairAt > 0:
		return 0, true
	}
	return int(m.Level) - 1, true
}

// Strike changes s, so that a type with one copy loses so many more units, or all that it has left.
func (c *System) Strike(s State, t, units int) State {
	victim, was := c.first[t], c.FailedOf(s, t)
	return adjust(adjust(s, victim, int32(was), -1), victim, int32(min(was+units, c.Spec.Types[t].Count)), 1)
}

// With changes s, so that a copy of type t, which was all working, has so many failed units.
func (c *System) With(s State, t, index, level int) State {
	return adjust(s, c.GroupOf(t, index), int32(level), 1)
}

// CopyOf reports whether a group is a single copy, and if so which of its type's.
func (c *System) CopyOf(group int32) (index int, apart bool) {
	return int(group - c.first[c.groups[group].index]), c.groups[group].copies == 1
}

// adjust adds by to the number of the group's copies at a level. Level zero is not recorded.
func adjust(s State, group, level, by int32) State {
	if level == 0 {
		return s
	}
	at := 0
	for at < len(s) && (s[at] < group || s[at] == group && s[at+1] < level) {
		at += 3
	}
	if at == len(s) || s[at] != group || s[at+1] != level {
		s = append(s, 0, 0, 0)
		copy(s[at+3:], s[at:])
		s[at], s[at+1], s[at+2] = group, level, by
		return s
	}
	if s[at+2] += by; s[at+2] == 0 {
		return append(s[:at], s[at+3:]...)
	}
	return s
}
