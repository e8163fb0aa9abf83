package model

import "math"

// Op is the kind of an Expr.
type Op uint8

// The kinds of Expr. Neg and Not use Left alone. Comparisons and logic give 1 or 0.
const (
	Number Op = iota
	// FailedUnits counts the failed units of Type over its copies, or of all types if Type is -1.
	// A condition's working(x) is written as a Number minus FailedUnits.
	FailedUnits
	Neg
	Add
	Sub
	Mul
	Div
	Pow
	Less
	LessEq
	Greater
	GreaterEq
	Equal
	NotEqual
	And
	Or
	Not
)

// Expr is a condition on the numbers of failed units, or a part of one.
type Expr struct {
	Op          Op
	Value       float64
	Type        int
	Left, Right *Expr
}

// Eval computes e, where failed(t) counts the failed units of type t, or of all types for -1.
func (e *Expr) Eval(failed func(t int) int) float64 {
	switch e.Op {
	case Number:
		return e.Value
	case FailedUnits:
		return float64(failed(e.Type))
	}
	a := e.Left.Eval(failed)
	switch e.Op {
	case Neg:
		return -a
	case Not:
		return truth(a == 0)
	case And:
		return truth(a != 0 && e.Right.Eval(failed) != 0)
	case Or:
		return truth(a != 0 || e.Right.Eval(failed) != 0)
	}
	return e.Op.apply(a, e.Right.Eval(failed))
}

func (op Op) apply(a, b float64) float64 {
	switch op {
	case Add:
		return a + b
	case Sub:
		return a - b
	case Mul:
		return a * b
	case Div:
		return a / b
	case Pow:
		return math.Pow(a, b)
	case Less:
		return truth(a < b)
	case LessEq:
		return truth(a <= b)
	case Greater:
		return truth(a > b)
	case GreaterEq:
		return truth(a >= b)
	case Equal:
		return truth(a == b)
	default:
		return truth(a != b)
	}
}

func truth(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// Terms returns the operands of a nest of op, such as a, b and c for a or (b or c). Nil has none.
func (e *Expr) Terms(op Op) []*Expr {
	switch {
	case e == nil:
		return nil
	case e.Op == op:
		return append(e.Left.Terms(op), e.Right.Terms(op)...)
	}
	return []*Expr{e}
}

// Join returns a op b, or b if a is nil.
func Join(op Op, a, b *Expr) *Expr {
	if a == nil {
		return b
	}
	return &Expr{Op: op, Left: a, Right: b}
}

// EachType calls visit for every mention of a type, out of the given number of types.
func (e *Expr) EachType(types int, visit func(t int)) {
	switch {
	case e == nil:
	case e.Op != FailedUnits:
		e.Left.EachType(types, visit)
		e.Right.EachType(types, visit)
	case e.Type >= 0:
		visit(e.Type)
	default:
		for t := range types {
			visit(t)
		}
	}
}

// Retype returns a copy of e with its types renumbered.
func (e *Expr) Retype(renumber func(t int) int) *Expr {
	if e == nil {
		return nil
	}
	out := &Expr{Op: e.Op, Value: e.Value, Type: e.Type, Left: e.Left.Retype(renumber), Right: e.Right.Retype(renumber)}
	if e.Op == FailedUnits && e.Type >= 0 {
		out.Type = renumber(e.Type)
	}
	return out
}
