package structure

import (
	"fmt"
	"math"
	"slices"

	"github.com/nines/nines/sim/internal/answer"
	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/diagram"
	"github.com/nines/nines/sim/internal/engine"
	"github.com/nines/nines/sim/internal/exact"
	"github.com/nines/nines/sim/internal/linear"
	"github.com/nines/nines/sim/internal/model"
)

// system is a problem split into pieces, with the diagram over them.
type system struct {
	*engine.Problem
	*diagram.Diagram
	kinds  []*kind
	names  []string
	params []chain.Param
	budget *linear.Budget
	// coherent says that no repair can take the system down.
	coherent bool
	// units, crews and corners are counted for the summary.
	units, crews, corners int
}

// kind describes alike pieces. A state gives each place its failed units, as the digits of a number.
type kind struct {
	places []place
	states int
	// crew is the shared crew that it competes for, or -1.
	crew int
	// coupled is the chain of a corner. It is nil for one copy whose units fail and are repaired one by one.
	coupled *chain.System
	moves   []move
	// weights are in proportion to the states' long-run probabilities, within a relative error of bound.
	weights []float64
	bound   float64
	solver  *linear.Solver
}

// place is a copy of a type.
type place struct {
	*model.Type
	component, stride int
}

func (p place) failed(state int) int { return state / p.stride % (p.Count + 1) }

// move is a step between two states of a piece.
type move struct {
	from, to, param int
	rate            float64
}

func (m move) isRepair() bool { return m.param%2 == 1 }

// newSystem splits the problem's types into pieces, and compiles its condition over them.
func newSystem(p *engine.Problem, m answer.Measure) (*system, error) {
	spec, condition := p.Spec, p.Spec.Down()
	s := &system{Problem: p, names: spec.Names(), params: p.Chain.Params(), budget: linear.NewBudget(p.Ctx, mostWork), coherent: !condition.Falls}
	scarce := make([]bool, len(spec.Crews))
	if m.IsLongRun() {
		scarce = spec.ScarceCrews()
	}
	groups, coupling := coupledGroups(spec, scarce)
	_, components := spec.Components()
	var pieces []diagram.Piece
	known, levels := map[string]int{}, 0
	for _, types := range groups {
		part := spec.Extract(types, coupling)
		key := fmt.Sprint(components[types[0]])
		if len(types) > 1 {
			key += part.Spec.Signature()
		}
		if _, met := known[key]; !met {
			k, err := newKind(spec, part, components, scarce)
			if levels += k.states; err != nil || levels > mostLevels {
				return nil, fmt.Errorf("%w: it has too many coupled parts, or too many units", exact.ErrTooLarge)
			}
			known[key], s.kinds = len(s.kinds), append(s.kinds, k)
		}
		pieces = append(pieces, s.piece(known[key], part))
	}
	var err error
	s.Diagram, err = diagram.Compile(p.Ctx, condition, pieces, mostEntries)
	return s, err
}

// coupledGroups returns the groups of types that have no product form, and each other type alone. It marks the crews inside them.
func coupledGroups(spec *model.Spec, scarce []bool) (groups [][]int, coupling []bool) {
	ties, spread := spec.NewTies(), make([]bool, len(spec.Types))
	for t, typ := range spec.Types {
		for _, s := range typ.Spreads {
			spread[t], spread[s.To] = true, true
		}
	}
	coupling = make([]bool, len(spec.Crews))
	for crew, types := range spec.Cared() {
		if scarce[crew] && (spec.Crews[crew].Priority || slices.ContainsFunc(types, func(t int) bool { return spread[t] })) {
			coupling[crew] = true
			ties.Tie(types...)
		}
	}
	groups, _ = ties.Groups()
	return groups, coupling
}

func newKind(whole *model.Spec, part model.Part, components []int32, scarce []bool) (*kind, error) {
	k, first := &kind{states: 1, crew: -1}, &part.Spec.Types[0]
	coupled := len(part.Types) > 1 || len(part.Spec.Crews) > 0 || len(first.Spreads) > 0 || first.GroupRepairAt > 0
	for i, t := range part.Types {
		typ := &part.Spec.Types[i]
		for range typ.Copies {
			k.places = append(k.places, place{typ, int(components[t]), k.states})
			if k.states *= typ.Count + 1; coupled && k.states > mostStates {
				return k, exact.ErrTooLarge
			}
		}
	}
	if coupled {
		k.explore(part, components)
		return k, nil
	}
	if crew := whole.Types[part.Types[0]].Crew; crew >= 0 && scarce[crew] {
		k.crew = crew
	}
	for failed := range first.Count {
		k.moves = append(k.moves, move{failed, failed + 1, 2 * k.places[0].component, first.FailureRate(failed)})
	}
	return k, nil
}

// explore lists the moves of a coupled corner.
func (k *kind) explore(part model.Part, components []int32) {
	k.coupled = chain.CompileApart(part.Spec)
	counts := make([]int, len(k.places))
	var moves []chain.Move
	var to chain.State
	for state := range k.states {
		for i, p := range k.places {
			counts[i] = p.failed(state)
		}
		from, _ := k.coupled.FromCounts(counts)
		moves = k.coupled.Moves(from, moves)
		for _, m := range moves {
			to = k.coupled.Apply(from, m, to)
			target := 0
			for i := range chain.Entries(to) {
				e := chain.EntryAt(to, i)
				target += int(e.Level) * k.places[e.Group].stride
			}
			k.moves = append(k.moves, move{state, target, 2*int(components[part.Types[m.Type]]) + int(m.Param%2), m.Rate})
		}
	}
}

func (s *system) piece(number int, part model.Part) diagram.Piece {
	k := s.kinds[number]
	piece := diagram.Piece{Copies: part.Copies, States: k.states, Kind: number, Group: k.crew}
	for i, t := range part.Types {
		typ := &part.Spec.Types[i]
		piece.Places, s.units = append(piece.Places, slices.Repeat([]int{t}, typ.Copies)...), s.units+part.Copies*typ.Copies*typ.Count
	}
	piece.Failed = func(state, place int) int { return k.places[place].failed(state) }
	if k.coupled != nil {
		s.corners += part.Copies
	}
	return piece
}

func (s *system) kindOf(piece int) *kind { return s.kinds[s.Pieces[piece].Kind] }

// leaves visits each leaf of the diagram with its kind.
func (s *system) leaves(yield func(node int, k *kind) bool) {
	for i, n := range s.Nodes {
		if n.Piece >= 0 && !yield(i, s.kindOf(n.Piece)) {
			return
		}
	}
}

// follow has the diagram follow some moves of each kind.
func (s *system) follow(moves func(*kind) []move) error {
	return s.Follow(s.Ctx, mostChanges, func(piece int) (changes []diagram.Change) {
		for _, m := range moves(s.kindOf(piece)) {
			changes = append(changes, diagram.Change{From: int32(m.from), To: int32(m.to)})
		}
		return changes
	})
}

// rounding bounds the relative error of a sum of positive weights, which grows with the factors in each.
func (s *system) rounding() float64 {
	bound, uses := linear.Roundoff*float64(8*len(s.Nodes)+s.Size/len(s.Nodes)), s.Uses()
	for node, k := range s.leaves {
		bound += uses[node] * (k.bound + 4*linear.Roundoff*math.Sqrt(float64(k.states)))
	}
	return bound
}
