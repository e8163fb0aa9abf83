// Package ftree draws a fault tree from the top down: folded until it can be read, and cut into parts that fit a page.
package ftree

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nines/nines/sim"
)

// vertex is an event or a gate of the model. Several gates may have it as an input.
type vertex struct {
	name  string
	event *sim.Event
	gate  *sim.Gate
	// kind is the type of a gate.
	kind   string
	inputs []*vertex
	// readers counts the gates that have it as an input, other than inspections.
	readers int
	// traits is all that is known of it apart from its name and its inputs.
	traits string
}

// graph is what the top event and the rules depend on.
type graph struct {
	top *vertex
	// rules act on their inputs, and are the input of nothing.
	rules []*vertex
	// underTop has the top event and all that it reads.
	underTop map[*vertex]bool
	events   int
	unused   []string
}

// Kind returns a gate's type as the checks read it.
func Kind(g sim.Gate) string { return strings.ToLower(g.Type) }

// Acts reports whether a kind of gate never has an output. A seq has one if another gate reads it.
func Acts(kind string) bool {
	return kind == "fdep" || kind == "pdep" || kind == "mutex" || kind == "inspection"
}

// ordered reports whether the order of a gate's inputs matters.
func (v *vertex) ordered() bool {
	return !slices.Contains([]string{"and", "or", "vote", "mutex", "inspection"}, v.kind)
}

func graphOf(s sim.System) graph {
	all := verticesOf(s)
	byName, read := map[string]*vertex{}, map[*vertex]bool{}
	for _, v := range all {
		byName[v.name] = v
	}
	g, gates := graph{top: byName[s.Top]}, all[len(s.Events):]
	for _, v := range gates {
		for _, name := range v.gate.Of {
			if input := byName[name]; !Acts(input.kind) { // older files list a rule under the top gate
				v.inputs, read[input] = append(v.inputs, input), true
			}
		}
	}
	for _, v := range gates {
		if Acts(v.kind) || v.kind == "seq" && !read[v] && v != g.top {
			g.rules = append(g.rules, v)
		}
	}
	g.underTop = below([]*vertex{g.top}, func(*vertex) {})
	used := below(append([]*vertex{g.top}, g.rules...), func(v *vertex) {
		if v.event != nil {
			g.events++
		}
		for _, input := range v.inputs {
			if v.kind == "inspection" {
				input.traits += fmt.Sprintf(" %q", v.name)
			} else {
				input.readers++
			}
		}
	})
	for _, v := range all {
		if !used[v] {
			g.unused = append(g.unused, v.name)
		}
	}
	return g
}

// verticesOf returns the events and then the gates, not yet joined.
func verticesOf(s sim.System) (all []*vertex) {
	chance := func(p *float64) any {
		if p == nil {
			return nil
		}
		return *p
	}
	for i, e := range s.Events {
		l := e.Life
		all = append(all, &vertex{name: e.Name, event: &s.Events[i], traits: fmt.Sprintln(e.FailureRate, max(e.Phases, 1), chance(e.Probability), e.Dormancy,
			e.Restoration, e.Threshold, e.RepairRate, l.Law, l.Shape, l.Sigma, l.Mean, l.Scale, l.Median, l.Location, l.Min, l.Max)})
	}
	for i, g := range s.Gates {
		all = append(all, &vertex{name: g.Name, gate: &s.Gates[i], kind: Kind(g), traits: fmt.Sprintln(Kind(g), g.AtLeast)})
	}
	return all
}

// below visits some vertices and all under them, each once and after its inputs.
func below(from []*vertex, visit func(*vertex)) map[*vertex]bool {
	seen := map[*vertex]bool{}
	var descend func([]*vertex)
	descend = func(vertices []*vertex) {
		for _, v := range vertices {
			if !seen[v] {
				seen[v] = true
				descend(v.inputs)
				visit(v)
			}
		}
	}
	descend(from)
	return seen
}
