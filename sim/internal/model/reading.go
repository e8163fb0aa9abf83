package model

import "slices"

// Circuit is a condition laid out so that a failure costs only the gates that it changes.
type Circuit struct {
	// gates lists operands before what uses them, and the condition itself last.
	gates  []gate
	leaves [][]int32 // by type
	// value and total are those with every unit working.
	value, total []float64
}

type gate struct {
	*Expr
	operands []int32
	users    []user
	// running says that its sum is whole, and so can follow its operands' changes without drifting.
	running bool
}

type user struct {
	gate   int32
	weight float64
}

// NewCircuit lays out a condition on so many types.
func NewCircuit(condition *Expr, types int) *Circuit {
	c, _ := layOut(condition, types)
	return c
}

// NewPanel lays out several conditions at once, and returns each one's gate. It returns nil if they are all nil.
func NewPanel(conditions []*Expr, types int) (*Circuit, []int) {
	all := &Expr{Op: Sum, Whole: true}
	for _, e := range conditions {
		if e != nil {
			all.Args = append(all.Args, Term{1, e})
		}
	}
	if all.Args == nil {
		return nil, nil
	}
	c, places := layOut(all, types)
	gates := make([]int, len(conditions))
	for i, e := range conditions {
		gates[i] = int(places[e])
	}
	return c, gates
}

func layOut(condition *Expr, types int) (*Circuit, map[*Expr]int32) {
	c, places := &Circuit{leaves: make([][]int32, types)}, map[*Expr]int32{}
	condition.Walk(func(e *Expr) {
		at, g, total := int32(len(c.gates)), gate{Expr: e, running: e.Adds() && isWhole(e.Const) && e.Size() < 1<<52}, e.Const
		for _, arg := range e.Args {
			from := places[arg.Expr]
			c.gates[from].users = append(c.gates[from].users, user{at, arg.Weight})
			g.operands, g.running = append(g.operands, from), g.running && arg.Whole && isWhole(arg.Weight)
			total += arg.Weight * c.value[from]
		}
		value := 0.0
		if e.IsLeaf() {
			c.leaves[e.Type] = append(c.leaves[e.Type], at)
		} else {
			value = e.From(func(i int) float64 { return c.value[g.operands[i]] })
		}
		places[e], c.gates, c.value, c.total = at, append(c.gates, g), append(c.value, value), append(c.total, total)
	})
	return c, places
}

// Reading follows a circuit as units fail and are repaired. It is for one goroutine.
type Reading struct {
	circuit      *Circuit
	value, total []float64
	// touched lists the gates that may have changed since the last Reset, until they are as many as all.
	touched []int32
}

// Read returns a reading with every unit working.
func (c *Circuit) Read() *Reading {
	return &Reading{circuit: c, value: slices.Clone(c.value), total: slices.Clone(c.total)}
}

// Reset repairs every unit.
func (r *Reading) Reset() {
	if len(r.touched) == len(r.value) {
		copy(r.value, r.circuit.value)
		copy(r.total, r.circuit.total)
		r.touched = r.touched[:0]
	}
	for _, at := range r.touched {
		r.value[at] = r.circuit.value[at]
		for _, u := range r.circuit.gates[at].users {
			r.total[u.gate] = r.circuit.total[u.gate]
		}
	}
	r.touched = r.touched[:0]
}

// Value returns the value of what the reading follows.
func (r *Reading) Value() float64 { return r.value[len(r.value)-1] }

// Holds reports whether the condition does.
func (r *Reading) Holds() bool { return r.value[len(r.value)-1] != 0 }

// HoldsAt reports whether the condition at a panel's gate does.
func (r *Reading) HoldsAt(gate int) bool { return r.value[gate] != 0 }

// Move notes that so many copies of type t have gone from one number of failed units to another.
func (r *Reading) Move(t, copies, from, to int) {
	for _, at := range r.circuit.leaves[t] {
		leaf := r.circuit.gates[at].Expr
		if change := leaf.OfCopy(to) - leaf.OfCopy(from); change != 0 {
			r.set(at, r.value[at]+float64(copies)*change)
		}
	}
}

func (r *Reading) set(at int32, value float64) {
	change := value - r.value[at]
	if r.value[at] = value; len(r.touched) < len(r.value) {
		r.touched = append(r.touched, at)
	}
	for _, u := range r.circuit.gates[at].users {
		g, now := &r.circuit.gates[u.gate], 0.0
		if g.running {
			r.total[u.gate] += u.weight * change
			now = g.Finish(r.total[u.gate], 0)
		} else {
			now = g.From(func(i int) float64 { return r.value[g.operands[i]] })
		}
		if now != r.value[u.gate] {
			r.set(u.gate, now)
		}
	}
}
