// Package tree gives a fault tree to the engines: as a system of independent units if it is static, as a chain,
// or as a static condition over small chains.
package tree

import (
	"slices"

	"github.com/nines/nines/sim/internal/model"
)

// graph is a tree with the links that lead upwards.
type graph struct {
	*model.Tree
	order []int
	// parents are the gates that read each node, and actors the rules that list it, but for a dependency's trigger.
	parents, actors [][]int
	// triggered are the dependencies that each node sets off.
	triggered [][]int
	// wakers are the parents that pass activity down to it, and awake says that it is active whatever happens.
	wakers [][]int
	awake  []bool
	fatal  []bool
	// mended says that something in the tree is repaired.
	mended bool
}

func newGraph(t *model.Tree) *graph {
	n := len(t.Nodes)
	g := &graph{Tree: t, order: t.Order(), parents: make([][]int, n), actors: make([][]int, n), wakers: make([][]int, n), awake: make([]bool, n)}
	g.triggered, g.mended = make([][]int, n), t.HasRepair()
	inTree := t.Reach(g.woken, t.Top)
	for i, gate := range t.Nodes {
		for j, input := range gate.Inputs {
			switch {
			case !gate.Acts():
				g.parents[input] = append(g.parents[input], i)
			case gate.Kind != model.Fdep || j > 0:
				g.actors[input] = append(g.actors[input], i)
			default:
				g.triggered[input] = append(g.triggered[input], i)
			}
		}
		for _, input := range g.woken(i) {
			if inTree[i] || !inTree[input] || gate.Kind == model.Spare { // a trigger only watches the tree
				g.wakers[input] = append(g.wakers[input], i)
			}
		}
	}
	for _, i := range slices.Backward(g.order) {
		g.awake[i] = i == t.Top || g.wakers[i] == nil || slices.ContainsFunc(g.wakers[i], func(waker int) bool {
			return g.awake[waker] && (t.Nodes[waker].Kind != model.Spare || t.Nodes[waker].Inputs[0] == i && len(g.rivals(i)) == 1)
		})
	}
	g.findFatal()
	return g
}

// woken returns the inputs to which a gate may pass its activity.
func (g *graph) woken(gate int) []int {
	switch n := &g.Nodes[gate]; {
	case n.Acts():
		return nil
	case n.Kind == model.Follows:
		return n.Inputs[:min(1, len(n.Inputs))]
	default:
		return n.Inputs
	}
}

// rivals returns the spare gates that list a node.
func (g *graph) rivals(node int) []int {
	return g.ofKind(model.Spare, g.parents[node])
}

// dependencies returns those that can fail a node.
func (g *graph) dependencies(node int) []int {
	return g.ofKind(model.Fdep, g.actors[node])
}

// triggers returns those of a node's dependencies.
func (g *graph) triggers(node int) (list []int) {
	for _, dependency := range g.dependencies(node) {
		list = append(list, g.Nodes[dependency].Inputs[0])
	}
	return list
}

// ofKind returns nil if there are none.
func (g *graph) ofKind(kind model.Kind, among []int) (list []int) {
	for _, node := range among {
		if g.Nodes[node].Kind == kind {
			list = append(list, node)
		}
	}
	return list
}

// reads returns what a chain must hold to follow a node. A sure dependency does not need its other dependents.
func (g *graph) reads(node int) []int {
	if n := &g.Nodes[node]; n.Kind == model.Fdep && n.Chance == 1 {
		return n.Inputs[:1]
	}
	return slices.Concat(g.Nodes[node].Inputs, g.dependencies(node))
}

func (g *graph) remembers(node int) bool { return g.Nodes[node].Remembers() }

// ties returns the nodes that are joined to one by anything but its being their input.
func (g *graph) ties(node int) []int {
	return slices.Concat(g.Nodes[node].Inputs, g.actors[node], g.rivals(node))
}

// nodes returns all of them that are marked, in rising order.
func nodes(marks []bool) (list []int) {
	for i, marked := range marks {
		if marked {
			list = append(list, i)
		}
	}
	return list
}

func (g *graph) where(holds func(node int) bool) (list []int) {
	for i := range g.Nodes {
		if holds(i) {
			list = append(list, i)
		}
	}
	return list
}
