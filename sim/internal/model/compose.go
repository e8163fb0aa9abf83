package model

import (
	"math"
	"slices"
)

// Number returns a constant.
func Number(x float64) *Expr { return Add(x) }

// FailedUnits counts the failed units of type t.
func (s *Spec) FailedUnits(t int) *Expr {
	return &Expr{Op: Failed, Type: t, High: float64(s.Types[t].Copies * s.Types[t].Count), Whole: true, Rises: true}
}

// ShortCopies counts the copies of type t that have fewer than need units working.
func (s *Spec) ShortCopies(t, need int) *Expr {
	return &Expr{Op: Short, Type: t, Const: float64(s.Types[t].Count - need), High: float64(s.Types[t].Copies), Whole: true, Rises: true}
}

// Down returns the whole condition for being down: the types' needs, and DownWhen.
func (s *Spec) Down() *Expr {
	var ways []*Expr
	for t, typ := range s.Types {
		if typ.Need > 0 {
			ways = append(ways, s.ShortCopies(t, typ.Need))
		}
	}
	return Any(append(ways, s.DownWhen.Alternatives()...)...)
}

// Ways splits the condition for being down. It returns the most units that a copy of each type can
// spare, and the other alternatives, each of which is 0 or 1.
func (s *Spec) Ways() (spare []int, conditions []*Expr) {
	for _, t := range s.Types {
		spare = append(spare, t.Count-t.Need)
	}
	for _, e := range s.DownWhen.Alternatives() {
		switch {
		case e.IsLeaf():
			spare[e.Type] = min(spare[e.Type], int(e.Const))
		case len(e.Args) > 0:
			conditions = append(conditions, Any(e))
		}
	}
	return spare, conditions
}

// Add returns a constant plus some terms. Sums among them are opened, and repeated operands merged.
func Add(constant float64, terms ...Term) *Expr {
	type identity struct {
		op    Op
		typ   int
		spare float64
		inner *Expr
	}
	e, places := &Expr{Op: Sum, Const: constant}, map[identity]int{}
	var add func(weight float64, operand *Expr)
	add = func(weight float64, operand *Expr) {
		id := identity{inner: operand}
		if operand.IsLeaf() {
			id = identity{operand.Op, operand.Type, operand.Const, nil}
		}
		if operand.Op == Sum {
			e.Const += weight * operand.Const
			for _, t := range operand.Args {
				add(weight*t.Weight, t.Expr)
			}
		} else if at, repeated := places[id]; repeated {
			e.Args[at].Weight += weight
		} else {
			places[id], e.Args = len(e.Args), append(e.Args, Term{weight, operand})
		}
	}
	for _, t := range terms {
		add(t.Weight, t.Expr)
	}
	e.Low, e.High, e.Whole = e.Const, e.Const, isWhole(e.Const)
	for _, t := range e.Args {
		low, high := t.Range()
		e.Low, e.High, e.Whole = e.Low+low, e.High+high, e.Whole && t.Whole && isWhole(t.Weight)
		e.Rises = e.Rises || t.Weight > 0 && t.Rises || t.Weight < 0 && t.Falls
		e.Falls = e.Falls || t.Weight > 0 && t.Falls || t.Weight < 0 && t.Rises
	}
	e.Whole = e.Whole && e.Size() < 1<<52
	return e
}

func isWhole(x float64) bool { return x == math.Trunc(x) }

// Size bounds the magnitudes that meet in a sum, as far as they are finite.
func (e *Expr) Size() float64 {
	size := math.Abs(e.Const)
	for _, t := range e.Args {
		if low, high := t.Range(); max(-low, high) <= math.MaxFloat64 {
			size += max(-low, high)
		}
	}
	return size
}

// Tie is how near two sums count as equal, as a share of their Size. It makes
// 0.1 + 0.2 equal to 0.3, whatever the order in which an engine adds.
const Tie = 1e-12

// Greater holds where a > b or, with orEqual, where a ≥ b.
func Greater(a, b *Expr, orEqual bool) *Expr {
	gap := Add(0, Term{1, a}, Term{-1, b})
	edge := max(Tie*gap.Size(), math.SmallestNonzeroFloat64)
	if gap.Whole {
		edge = 0.5
	}
	if math.IsInf(edge, 1) { // one side is an infinite number
		edge = 0
	}
	if orEqual {
		edge = -edge
	}
	if len(gap.Args) == 0 {
		return Number(truth(gap.Const > edge))
	}
	gap.Op, gap.Edge, gap.Low, gap.High, gap.Whole = Above, edge, 0, 1, true
	return gap
}

// Equal holds where a = b. A side that the ranges settle is left out, so working(x) == 0 moves one way only.
func Equal(a, b *Expr) *Expr {
	switch gap := Add(0, Term{1, a}, Term{-1, b}); {
	case gap.Low >= -Tie*gap.Size() && (!gap.Whole || gap.Low >= 0):
		return Greater(b, a, true)
	case gap.High <= Tie*gap.Size() && (!gap.Whole || gap.High <= 0):
		return Greater(a, b, true)
	}
	return All(Greater(a, b, true), Greater(b, a, true))
}

// Total adds operands up.
func Total(operands ...*Expr) *Expr {
	terms := make([]Term, len(operands))
	for i, operand := range operands {
		terms[i] = Term{1, operand}
	}
	return Add(0, terms...)
}

// AtLeast holds where so many of the conditions do. A Short counts once for each copy.
func AtLeast(n int, conditions ...*Expr) *Expr {
	if len(conditions) == 1 && n == 1 && conditions[0].High == 1 {
		return conditions[0]
	}
	return Greater(Total(conditions...), Number(float64(n)), true)
}

// Any holds where one of the conditions does.
func Any(conditions ...*Expr) *Expr {
	var opened []*Expr
	for _, c := range conditions {
		opened = append(opened, c.Alternatives()...)
	}
	return AtLeast(1, opened...)
}

// All holds where each of the conditions does. Their values must be 0 or 1.
func All(conditions ...*Expr) *Expr { return AtLeast(len(conditions), conditions...) }

// Not holds where a condition does not.
func Not(c *Expr) *Expr { return Greater(Number(0), c, true) }

// Apply returns the Product, Quotient or Power of two operands.
func Apply(op Op, a, b *Expr) *Expr {
	e := &Expr{Op: op, Args: []Term{{1, a}, {1, b}}, Low: math.Inf(-1), High: math.Inf(1), Rises: true, Falls: true}
	isNumber := func(e *Expr) bool { return e.Op == Sum && len(e.Args) == 0 }
	scales := func(e *Expr) bool { return isNumber(e) && math.Abs(e.Const) <= math.MaxFloat64 }
	switch {
	case isNumber(a) && isNumber(b):
		return Number(e.Finish(a.Const, b.Const))
	case op == Product && scales(a):
		return Add(0, Term{a.Const, b})
	case op == Product && scales(b), op == Quotient && scales(b) && b.Const != 0:
		return Add(0, Term{e.Finish(1, b.Const), a})
	case op == Product && a.Low >= 0 && b.Low >= 0, op == Power && a.Low >= 0 && isNumber(b) && b.Const > 0:
		e.Rises, e.Falls = a.Rises || b.Rises, a.Falls || b.Falls
	case op == Quotient && a.Low >= 0 && b.Low > 0:
		e.Rises, e.Falls = a.Rises || b.Falls, a.Falls || b.Rises
	case op != Product:
		return e
	}
	corners := []float64{e.Finish(a.Low, b.Low), e.Finish(a.Low, b.High), e.Finish(a.High, b.Low), e.Finish(a.High, b.High)}
	if !slices.ContainsFunc(corners, math.IsNaN) {
		e.Low, e.High = slices.Min(corners), slices.Max(corners)
	}
	e.Whole = op == Product && a.Whole && b.Whole
	return e
}
