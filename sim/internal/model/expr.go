package model

import (
	"math"
	"slices"
)

// Op is the kind of an Expr.
type Op uint8

// The kinds of Expr.
const (
	// Sum is Const plus the weighted Args.
	Sum Op = iota
	// Above is 1 if such a sum exceeds Edge, and else 0. Every comparison, vote, and, or and not is one.
	Above
	// Failed counts the failed units of Type over its copies.
	Failed
	// Short counts the copies of Type that have more than Const failed units.
	Short
	// Product, Quotient and Power have two Args of weight 1.
	Product
	Quotient
	Power
)

// Expr is a number that depends on which units have failed. It holds where it is not zero.
// It is made by the functions of this package, never changes, and may be an operand of several others.
type Expr struct {
	Op          Op
	Type        int
	Const, Edge float64
	Args        []Term
	// Low and High bound its values, and may be infinite. Whole says that they are whole numbers.
	Low, High float64
	Whole     bool
	// Rises and Falls say which ways a failure may move it.
	Rises, Falls bool
}

// Term is an operand with its weight.
type Term struct {
	Weight float64
	*Expr
}

// Range bounds the weighted operand.
func (t Term) Range() (low, high float64) {
	switch {
	case t.Weight == 0:
		return 0, 0
	case t.Weight < 0:
		return t.Weight * t.High, t.Weight * t.Low
	}
	return t.Weight * t.Low, t.Weight * t.High
}

// IsLeaf reports whether e reads a type's state.
func (e *Expr) IsLeaf() bool { return e.Op == Failed || e.Op == Short }

// Adds reports whether e starts from the sum of its operands.
func (e *Expr) Adds() bool { return e.Op == Sum || e.Op == Above }

// OfCopy returns what one copy with so many failed units adds to a leaf.
func (e *Expr) OfCopy(failed int) float64 {
	if e.Op == Failed {
		return float64(failed)
	}
	return truth(float64(failed) > e.Const)
}

// Finish returns e's value from its sum in a, or from its two operands.
func (e *Expr) Finish(a, b float64) float64 {
	switch e.Op {
	case Above:
		return truth(a > e.Edge)
	case Product:
		return a * b
	case Quotient:
		return a / b
	case Power:
		return math.Pow(a, b)
	}
	return a
}

func truth(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// From returns the value of an Expr that is no leaf, given those of its operands.
func (e *Expr) From(operand func(i int) float64) float64 {
	if !e.Adds() {
		return e.Finish(operand(0), operand(1))
	}
	total := e.Const
	for i, arg := range e.Args {
		total += arg.Weight * operand(i)
	}
	return e.Finish(total, 0)
}

// Walk visits everything in e once, operands first. Nil holds nothing.
func (e *Expr) Walk(visit func(*Expr)) {
	seen := map[*Expr]bool{nil: true}
	var walk func(e *Expr)
	walk = func(e *Expr) {
		if seen[e] {
			return
		}
		seen[e] = true
		for _, arg := range e.Args {
			walk(arg.Expr)
		}
		visit(e)
	}
	walk(e)
}

// Types returns the types that e reads, in rising order.
func (e *Expr) Types() (types []int) {
	// Unlike Walk it remembers no leaves, which are most of a large condition.
	seen := map[*Expr]bool{}
	var walk func(e *Expr)
	walk = func(e *Expr) {
		if e.IsLeaf() {
			types = append(types, e.Type)
		} else if !seen[e] {
			seen[e] = true
			for _, arg := range e.Args {
				walk(arg.Expr)
			}
		}
	}
	if e != nil {
		walk(e)
	}
	slices.Sort(types)
	return slices.Compact(types)
}

// Retype returns a copy of e with its types renumbered.
func (e *Expr) Retype(renumber func(t int) int) *Expr {
	return e.Replace(func(leaf *Expr) *Expr {
		own := *leaf
		own.Type = renumber(leaf.Type)
		return &own
	})
}

// Replace returns a copy of e with another operand of the same range in place of each leaf.
func (e *Expr) Replace(leaf func(*Expr) *Expr) *Expr {
	copies := map[*Expr]*Expr{}
	e.Walk(func(old *Expr) {
		if old.IsLeaf() {
			copies[old] = leaf(old)
			return
		}
		own := *old
		own.Args = slices.Clone(old.Args)
		for i, arg := range own.Args {
			own.Args[i].Expr = copies[arg.Expr]
		}
		copies[old] = &own
	})
	return copies[e]
}

// Alternatives returns the conditions of which one must hold for e to hold. Nil has none.
func (e *Expr) Alternatives() (all []*Expr) {
	if e == nil {
		return nil
	}
	if e.Op != Above || e.Const > e.Edge || slices.ContainsFunc(e.Args, func(t Term) bool { return !t.Whole || t.Low < 0 || e.Const+t.Weight <= e.Edge }) {
		return []*Expr{e}
	}
	for _, arg := range e.Args {
		all = append(all, arg.Expr)
	}
	return all
}
