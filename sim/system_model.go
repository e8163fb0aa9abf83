package sim

import (
	"maps"

	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/check"
	"github.com/nines/nines/sim/internal/draft"
	"github.com/nines/nines/sim/internal/field"
	"github.com/nines/nines/sim/internal/model"
)

// Start returns the all-working state: a zero for each copy of each component, in order.
// A component in a block with copies has those of the block's first copy, then of its second, and so on.
// It, Moves and Down let you look at a System or wrap it in a Model of your own. They check the
// System anew on each call, and return nothing for one that is not valid.
func (s System) Start() State {
	spec, err := s.resolve()
	if err != nil {
		return nil
	}
	return chain.Compile(spec).Counts(nil)
}

// Moves lists the failures and repairs that can happen in a state.
func (s System) Moves(state State) []Move {
	c, from := s.at(state)
	if c == nil {
		return nil
	}
	var moves []Move
	params := c.Params()
	for _, m := range c.Moves(from, nil) {
		moves = append(moves, Move{c.Counts(c.Apply(from, m, nil)), m.Rate, m.Repair, params[m.Param].Name})
	}
	return moves
}

// Down reports whether the system is down in a state.
func (s System) Down(state State) bool {
	c, at := s.at(state)
	return c != nil && c.Down(at)
}

// at returns the system's chain with every copy apart, and a state in its terms.
func (s System) at(state State) (*chain.System, chain.State) {
	spec, err := s.resolve()
	if err != nil {
		return nil, nil
	}
	c := chain.CompileApart(spec)
	at, ok := c.FromCounts(state)
	if !ok {
		return nil, nil
	}
	return c, at
}

// draft returns the draft of a copy of s.
func (s System) draft() *draft.Draft { return draft.Of(&s) }

// clone returns a copy that shares nothing that can change.
func (s System) clone() System {
	draft.Of(&s)
	return s
}

func (s System) resolve() (*model.Spec, error) { return check.Spec(s.draft()) }
func (s System) timeUnit() string              { return field.TimeUnit(s.TimeUnit) }
func (s System) unitOf(name string) string     { return s.draft().UnitOf(name) }

// inTimeUnit returns a valid system counted in another unit, with numbers in place of its arithmetic.
func (s System) inTimeUnit(unit string) System {
	if s.timeUnit() != unit {
		d := draft.Of(&s)
		d.ConvertTo(unit)
		_, _ = check.Spec(d) // finds the parameters that DownWhen still uses
		maps.DeleteFunc(s.Parameters, func(name string, _ float64) bool { return !d.Uses(name) })
	}
	return s
}
