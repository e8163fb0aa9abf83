package tree

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/model"
)

// Machine is the chain of some of a tree's nodes. A state has a slot for each, and one for each input of a spare gate.
type Machine struct {
	*graph
	// members have each after its inputs. The lists hold places among them, in the order of the file.
	members                                                 []member
	events, spares, dependencies, restrictions, inspections []int32
	// dated are the inspections that have a fixed period.
	dated []int32
	// outputs are what the rest of the tree reads. It is down while the first is.
	outputs []int32
	// fatal are those of them whose being down is the top event's.
	fatal []int32
	// forgets says that nothing is repaired, so that states which differ only in what no longer matters are one.
	forgets bool
	// branches says that only making a move shows whether it is forbidden, or has several outcomes.
	branches bool
	// fresh is the state before time zero, which has forgotten nothing. start is that at time zero if nothing fails then.
	fresh, start chain.State
	spaces       sync.Pool
}

// member is a node with its links as places in the machine.
type member struct {
	*model.Node
	node                         int
	inputs, dependencies, rivals []int32
	// inspectors list it, and wakers pass activity to it.
	inspectors []int32
	wakers     []link
	// claims is the first slot of a spare gate's inputs, and claimed lists those in which gates can hold this node.
	claims  int32
	claimed []int32
	awake   bool
	// given marks an event that has no moves here, since the rest of the tree says whether it has failed.
	given bool
}

// link is a parent, with the slot of its claim if it is a spare gate, and else 0.
type link struct{ gate, claim int32 }

// A node's slot holds these flags, and above them a count: an event's or an inspection's phase, or a pand's inputs so far.
const (
	down int32 = 1 << iota
	// settled marks a node that is no longer followed.
	settled
	// marked is set for an event whose repair has been ordered, a gate that a dependency has failed,
	// a dependency that has been set off, and an inspection that has something to find.
	marked
	// mortal and spared say which way an event's or a dependency's chance has fallen.
	mortal
	spared
	count
)

// The states of a claim. A spare that has failed in use stays active until it is repaired.
const (
	idle int32 = iota
	inUse
	failedInUse
)

// Whole returns the chain of all that the top event depends on.
func Whole(t *model.Tree) *Machine {
	g := newGraph(t)
	return g.machine(nodes(g.Reach(g.ties, t.Top)), []int{t.Top}, nil)
}

// machine returns the chain of some nodes, in rising order. They hold all that they read.
func (g *graph) machine(held, outputs, given []int) *Machine {
	m, places := &Machine{graph: g, forgets: true}, map[int]int32{}
	for _, node := range held {
		places[node] = 0
	}
	for _, node := range g.order {
		if _, ok := places[node]; ok {
			places[node] = int32(len(m.members))
			m.members = append(m.members, member{Node: &g.Nodes[node], node: node, awake: g.awake[node], given: slices.Contains(given, node)})
		}
	}
	local := func(list []int) (own []int32) {
		for _, node := range list {
			if place, ok := places[node]; ok {
				own = append(own, place)
			}
		}
		return own
	}
	slots := int32(len(m.members))
	lists := map[model.Kind]*[]int32{model.Event: &m.events, model.Spare: &m.spares, model.Fdep: &m.dependencies,
		model.Seq: &m.restrictions, model.Mutex: &m.restrictions, model.Inspection: &m.inspections}
	for _, place := range local(held) {
		n := &m.members[place]
		n.inputs, n.dependencies, n.rivals = local(n.Inputs), local(g.dependencies(n.node)), local(g.rivals(n.node))
		if list := lists[n.Kind]; list != nil {
			*list = append(*list, place)
		}
		if n.Every > 0 {
			m.dated = append(m.dated, place)
		}
		if n.Kind == model.Spare {
			n.claims, slots = slots, slots+int32(len(n.inputs))
		}
		m.forgets = m.forgets && n.Repair == 0 && n.Kind != model.Inspection
		m.branches = m.branches || g.restricts(n.node) && !g.overEvents(n.node) || n.Kind == model.Fdep && n.Chance < 1
	}
	m.link()
	m.outputs, m.fresh = local(outputs), make(chain.State, slots)
	m.spaces.New = func() any { return newSpace(m) }
	if !g.mended {
		m.fatal = local(slices.DeleteFunc(slices.Clone(outputs), func(node int) bool { return !g.fatal[node] }))
	}
	sp := newSpace(m)
	sp.begin(m.fresh, nil)
	sp.settle()
	m.fresh, m.start = slices.Clone(sp.s), sp.s
	sp.finish(1, func(s chain.State, _ float64) { m.start = s })
	return m
}

func (m *Machine) link() {
	for place := range m.members {
		gate := &m.members[place]
		for i, input := range gate.inputs {
			n, l := &m.members[input], link{gate: int32(place)}
			switch gate.Kind {
			case model.Spare:
				l.claim = gate.claims + int32(i)
				n.claimed = append(n.claimed, l.claim)
			case model.Inspection:
				n.inspectors = append(n.inspectors, l.gate)
			default:
			}
			if slices.Contains(m.wakers[n.node], gate.node) {
				n.wakers = append(n.wakers, l)
			}
		}
	}
}

// Start is the state in which nothing has failed.
func (m *Machine) Start() chain.State { return m.start }

// Down reports whether the first output is.
func (m *Machine) Down(s chain.State) bool { return s[m.outputs[0]]&down != 0 }

// Failed counts the phases that the events have left, as far as they are still followed.
func (m *Machine) Failed(s chain.State) (phases int) {
	for _, e := range m.events {
		phases += int(max(s[e]/count, s[e]&down))
	}
	return phases
}

// Label names what has failed or has left its first phase, as far as it still matters.
func (m *Machine) Label(s chain.State) string {
	var words []string
	for place, n := range m.members {
		switch slot := s[place]; {
		case slot&down != 0 && (n.Kind == model.Event || slot&settled != 0):
			words = append(words, n.Name+" failed")
		case slot >= count && n.Kind != model.Pand:
			words = append(words, fmt.Sprintf("%s in phase %d", n.Name, slot/count+1))
		}
	}
	return cmp.Or(strings.Join(words, ", "), "nothing failed")
}

// Counts returns 1 for each event that is known to be failed, and else 0.
func (m *Machine) Counts(s chain.State) []int {
	counts := make([]int, m.Events)
	for _, e := range m.events {
		counts[m.members[e].node] = int(s[e] & down)
	}
	return counts
}

// Params has two rates for each of the tree's nodes. Those that it lacks are zero.
func (m *Machine) Params() (params []chain.Param) {
	for _, n := range m.Nodes {
		own := chain.Param{Name: n.Name + ".failure_rate", Value: n.Rate}
		if n.Kind == model.Inspection {
			own.Name = n.Name + ".rate"
		}
		params = append(params, own, chain.Param{Name: n.Name + ".repair_rate", Value: n.Repair})
	}
	return params
}

// Err is always nil.
func (m *Machine) Err() error { return nil }

// Fate goes by its gates and events alone, so it errs on the side of yes.
func (m *Machine) Fate() (fate chain.Fate) {
	fate.Divides = m.forgets
	for _, n := range m.members {
		chancy, inspected := n.Chance > 0 && n.Chance < 1, n.inspectors != nil
		fate.Divides = fate.Divides || chancy || n.MayStartFailed()
		fate.MayRest = fate.MayRest || m.forgets && (chancy || n.Kind == model.Pand || n.Kind == model.Por || n.Kind == model.Mutex)
		coldSpare := n.Kind == model.Event && n.Rate > 0 && n.Dormancy == 0 && !n.awake
		lasting := n.Repair == 0 && !inspected || n.Phases > 1 && (!inspected || n.Threshold != 1) || n.Chance < 1
		fate.Drifts = fate.Drifts || m.mended && coldSpare && lasting
	}
	return fate
}
