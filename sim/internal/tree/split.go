package tree

import (
	"fmt"
	"maps"
	"slices"

	"github.com/nines/nines/sim/internal/model"
)

// Split is a tree as a static condition over independent pieces.
type Split struct {
	// Down reads the events' own failures as the first types, and then the pieces' outputs.
	Down   *model.Expr
	Pieces []Piece
	// Units are the events that need no chain.
	Units []int
}

// Piece is a chain, whose Outputs are the types from First on.
type Piece struct {
	*Machine
	First int
}

// mostGiven bounds the shared events that a piece leaves to the condition, since each doubles its outputs.
const mostGiven = 3

// group is some nodes that need one chain, with the shared events that they read.
type group struct {
	held, given, outputs []int
}

// NewSplit finds the smallest pieces. An event that several of them share stays outside them all if the moment
// of its failure makes no difference to any. The states that are tried for that are at most so many.
func NewSplit(t *model.Tree, mostStates int) (Split, error) {
	g := newGraph(t)
	if !g.mended {
		g = g.withoutAftermath()
	}
	inside := g.Reach(g.reads, g.where(g.remembers)...)
	loose, doubtful := make([]bool, len(g.Nodes)), g.where(func(node int) bool { return g.Nodes[node].MayStartFailed() })
	for e, n := range g.Nodes[:g.Events] {
		// Events that start failed do so together, which is not the same as one after the other.
		ownPace := (g.awake[e] || n.Dormancy == 1 || n.Rate == 0) && (!n.MayStartFailed() || len(doubtful) == 1)
		loose[e] = inside[e] && !g.mended && ownPace && g.actors[e] == nil && g.rivals(e) == nil
	}
	for {
		groups, again := g.groups(inside, loose), false
		var machines []*Machine
		for _, own := range groups {
			m := g.machine(slices.Sorted(slices.Values(slices.Concat(own.held, own.given))), own.outputs, own.given)
			if machines = append(machines, m); own.given != nil && (len(own.given) > mostGiven || !m.ignoresTiming(mostStates)) {
				for _, e := range own.given {
					loose[e], again = false, true
				}
			}
		}
		if !again {
			return g.join(groups, machines)
		}
	}
}

// groups ties the nodes that are inside, but not through loose events that several groups read. It leaves out those that nothing reads.
func (g *graph) groups(inside, loose []bool) (all []*group) {
	ties := make(model.Ties, len(g.Nodes))
	for i := range ties {
		ties[i] = i
	}
	readers := make([][]int, len(g.Nodes))
	for _, node := range nodes(inside) {
		for _, read := range g.reads(node) {
			if readers[read] = append(readers[read], node); !loose[read] {
				ties.Tie(node, read)
			}
		}
	}
	given := map[int][]int{}
	for _, e := range nodes(loose) {
		firsts := map[int]bool{}
		for _, reader := range readers[e] {
			firsts[ties.First(reader)] = true
		}
		if given[e] = slices.Collect(maps.Keys(firsts)); len(firsts) == 1 {
			delete(given, e)
		}
	}
	for _, e := range nodes(loose) {
		if given[e] == nil {
			ties.Tie(e, readers[e][0])
		}
	}
	inside = slices.Clone(inside)
	for _, node := range g.order { // a static gate over one group alone leaves that fewer outputs
		n := &g.Nodes[node]
		if !inside[node] && n.Kind != model.Event && !n.Acts() && n.Inputs != nil && g.dependencies(node) == nil &&
			!slices.ContainsFunc(n.Inputs, func(input int) bool {
				return !inside[input] || given[input] != nil || ties.First(input) != ties.First(n.Inputs[0])
			}) {
			inside[node] = true
			ties.Tie(node, n.Inputs[0])
		}
	}
	byFirst := map[int]*group{}
	of := func(node int) *group {
		if byFirst[ties.First(node)] == nil {
			byFirst[ties.First(node)] = &group{}
			all = append(all, byFirst[ties.First(node)])
		}
		return byFirst[ties.First(node)]
	}
	for _, node := range nodes(inside) {
		of(node).held = append(of(node).held, node)
		for _, reader := range given[node] {
			of(reader).given = append(of(reader).given, node)
		}
	}
	read := g.Reach(func(node int) []int {
		if inside[node] {
			return of(node).given
		}
		return slices.Concat(g.Nodes[node].Inputs, g.triggers(node)) // as the condition does, even if a chain holds the dependency
	}, g.Top)
	for _, node := range nodes(read) {
		if inside[node] {
			of(node).outputs = append(of(node).outputs, node)
		}
	}
	return slices.DeleteFunc(all, func(own *group) bool { return own.outputs == nil })
}

// join writes the condition. A piece has each output once for every set of its given events, as it would be if those had failed.
func (g *graph) join(groups []*group, machines []*Machine) (split Split, err error) {
	leaves, next := map[int]*model.Expr{}, g.Events
	for i, own := range groups {
		split.Pieces = append(split.Pieces, Piece{machines[i], next})
		for j, output := range own.outputs {
			leaves[output] = failed(next + j)
		}
		next += len(own.outputs) << len(own.given)
	}
	for i, own := range groups {
		for j, output := range own.outputs {
			ways := []*model.Expr{leaves[output]}
			for set := 1; set < 1<<len(own.given); set++ {
				needs := []*model.Expr{failed(split.Pieces[i].First + set*len(own.outputs) + j)}
				for k, e := range machines[i].givens() {
					if set>>k&1 == 1 {
						needs = append(needs, leaves[machines[i].members[e].node])
					}
				}
				ways = append(ways, model.All(needs...))
			}
			leaves[output] = model.Any(ways...)
		}
	}
	if split.Down, err = g.condition(func(node int) *model.Expr { return leaves[node] }); err != nil {
		return split, err
	}
	for _, e := range split.Down.Types() {
		if e >= g.Events {
			break
		} else if slices.ContainsFunc(groups, func(own *group) bool { return slices.Contains(own.held, e) }) {
			return split, fmt.Errorf("event %q would be counted both in a chain and apart from it", g.Nodes[e].Name)
		} else if n := &g.Nodes[e]; n.Phases > 1 || n.Chance < 1 || n.Rate == 0 {
			split.Pieces = append(split.Pieces, Piece{g.machine([]int{e}, []int{e}, nil), e})
		} else {
			split.Units = append(split.Units, e)
		}
	}
	return split, nil
}
