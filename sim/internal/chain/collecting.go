package chain

import (
	"math"
	"slices"
)

// Collecting turns what a cycle earns into a chance. It is a chain that goes on through its down states, and from
// those may move to one more state, the only one that counts as down. The chance of that, over Scale, is the
// cycle's downtime or number of outages. So all that steers towards a first outage can steer towards those.
type Collecting struct {
	Chain
	// Outages collects as an outage ends, and not as it lasts.
	Outages bool
	// Scale is so small that a second collection in one cycle is lost in rounding.
	Scale float64
}

// NewCollecting returns the chain that collects c's outages, or its downtime.
func NewCollecting(c Chain, outages bool) *Collecting {
	_, exponent := math.Frexp(TotalRate(c.Moves(c.Start(), nil)))
	if outages {
		exponent = 0
	}
	return &Collecting{c, outages, math.Ldexp(1, min(exponent, 0)-80)}
}

const collectGroup = -3

var collected = State{math.MinInt32, collectGroup}

// Moves adds those that collect after the chain's own.
func (c *Collecting) Moves(s State, buf []Move) []Move {
	if c.Down(s) {
		return buf[:0]
	}
	moves := c.Chain.Moves(s, buf)
	if !c.Chain.Down(s) {
		return moves
	}
	collect := Move{Rate: c.Scale, Ways: 1, Param: -1, Type: -1, Group: collectGroup, Repair: true}
	if !c.Outages {
		return append(moves, collect)
	}
	var to State
	for _, m := range moves {
		if to = c.Chain.Apply(s, m, to); !c.Chain.Down(to) {
			collect.Rate, collect.Param, collect.Repair = m.Rate*c.Scale, m.Param, m.Repair
			moves = append(moves, collect)
		}
	}
	return moves
}

// Own returns the moves that are the chain's own.
func Own(moves []Move) []Move {
	for len(moves) > 0 && moves[len(moves)-1].Group == collectGroup {
		moves = moves[:len(moves)-1]
	}
	return moves
}

// Apply returns the state after m.
func (c *Collecting) Apply(s State, m Move, buf State) State {
	if m.Group == collectGroup {
		return append(buf[:0], collected...)
	}
	return c.Chain.Apply(s, m, buf)
}

// Down reports whether something has been collected.
func (c *Collecting) Down(s State) bool { return slices.Equal(s, collected) }
