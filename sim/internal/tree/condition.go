package tree

import (
	"fmt"
	"slices"

	"github.com/nines/nines/sim/internal/linear"
	"github.com/nines/nines/sim/internal/model"
)

// writer writes the static part of a tree as a condition. A dependent there is down if its trigger is.
type writer struct {
	*graph
	// leaf returns the condition of an event, or of a gate that a chain follows, and else nil.
	leaf func(node int) *model.Expr
	// known holds the nodes' conditions, and made each gate's by its operands, so that alike ones are one.
	known map[int]*model.Expr
	made  map[string]*model.Expr
	// open gives the depth of each node that is being written.
	open  map[int]int
	steps int
}

var (
	never       = model.Number(0)
	errCircular = fmt.Errorf("%w: its dependencies run in too many circles", linear.ErrTooLarge)
)

func (g *graph) condition(leaf func(node int) *model.Expr) (*model.Expr, error) {
	w := &writer{graph: g, leaf: leaf, known: map[int]*model.Expr{}, made: map[string]*model.Expr{}, open: map[int]int{}}
	e, _ := w.write(g.Top)
	if w.steps > mostSteps {
		return nil, errCircular
	}
	return e, nil
}

const mostSteps = 1_000_000

// write takes a node that is met again on the way down as up, since a circle of dependencies cannot fail itself.
// It returns the depth of the highest such node, for which the condition is not yet that of every caller.
func (w *writer) write(node int) (_ *model.Expr, highest int) {
	depth := len(w.open)
	if at, circular := w.open[node]; circular {
		return never, at
	} else if e := w.known[node]; e != nil {
		return e, depth
	} else if w.steps++; w.steps > mostSteps {
		return never, depth
	}
	w.open[node], highest = depth, depth
	defer delete(w.open, node)
	all := func(list []int) (operands []*model.Expr) {
		for _, input := range list {
			e, at := w.write(input)
			operands, highest = append(operands, e), min(highest, at)
		}
		return operands
	}
	e, triggers := w.leaf(node), w.triggers(node)
	if e == nil && node < w.Events {
		e = w.vote(1, append(all(triggers), w.event(node)))
	} else if e == nil {
		e = w.vote(1, append(all(triggers), w.vote(w.Nodes[node].Need, all(w.Nodes[node].Inputs))))
	}
	if highest == depth {
		w.known[node] = e
	}
	return e, highest
}

// event returns the condition that an event has failed of its own accord. It is the type of the same number.
func (w *writer) event(node int) *model.Expr {
	if !w.Nodes[node].Fails() {
		return never
	}
	key := fmt.Sprint(node)
	if w.made[key] == nil {
		w.made[key] = failed(node)
	}
	return w.made[key]
}

// failed holds where the one unit of a type has failed.
func failed(typ int) *model.Expr {
	return &model.Expr{Op: model.Short, Type: typ, High: 1, Whole: true, Rises: true}
}

func (w *writer) vote(need int, operands []*model.Expr) *model.Expr {
	operands = slices.DeleteFunc(operands, func(e *model.Expr) bool { return e == never })
	if need > len(operands) {
		return never
	} else if len(operands) == 1 {
		return operands[0]
	}
	key := fmt.Append(nil, need, ":")
	for _, e := range operands {
		key = fmt.Appendf(key, "%p", e)
	}
	if w.made[string(key)] == nil && need == 1 {
		w.made[string(key)] = model.Any(operands...)
	} else if w.made[string(key)] == nil {
		w.made[string(key)] = model.AtLeast(need, operands...)
	}
	return w.made[string(key)]
}

// Static returns a tree as a system of independent units, or nil if it is more than that.
func Static(t *model.Tree) *model.Spec {
	g, spec := newGraph(t), &model.Spec{}
	for i, n := range t.Nodes {
		if g.remembers(i) || i < t.Events && n.Fails() && (n.Chance < 1 || n.Rate == 0) {
			return nil
		} else if i < t.Events {
			spec.Types = append(spec.Types, n.Type())
		}
	}
	var err error
	if spec.DownWhen, err = g.condition(func(int) *model.Expr { return nil }); err != nil || spec.DownWhen == never {
		return nil
	}
	return spec
}
