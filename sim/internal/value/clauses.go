package value

import (
	"fmt"
	"slices"

	"github.com/nines/nines/sim/internal/model"
)

// mostClauses bounds the ways of failing that a condition is split into.
const mostClauses = 4096

// clauses rewrites a condition, or its negation, as alternatives, each a list
// of comparisons that must all hold. It reports false if there are too many.
func clauses(e *model.Expr, negate bool) ([][]*model.Expr, bool) {
	switch e.Op {
	case model.Not:
		return clauses(e.Left, !negate)
	case model.And, model.Or:
	default:
		if negate {
			e = &model.Expr{Op: model.Not, Left: e}
		}
		return [][]*model.Expr{{e}}, true
	}
	left, leftOK := clauses(e.Left, negate)
	right, rightOK := clauses(e.Right, negate)
	if (e.Op == model.Or) != negate {
		return append(left, right...), leftOK && rightOK && len(left)+len(right) <= mostClauses
	}
	if !leftOK || !rightOK || len(left)*len(right) > mostClauses {
		return nil, false
	}
	var all [][]*model.Expr
	for _, a := range left {
		for _, b := range right {
			all = append(all, slices.Concat(a, b))
		}
	}
	return all, true
}

// roles describes what each type that a clause mentions does in it.
// The clause cannot tell apart types with the same role, so their failed units may be added up.
func roles(clause []*model.Expr, types int) map[int]string {
	role := map[int]string{}
	for i, atom := range clause {
		if atom.Op == model.Not {
			atom = atom.Left
		}
		gap := &model.Expr{Op: model.Sub, Left: atom.Left, Right: atom.Right}
		summed := atom.Right != nil && isLinear(gap)
		seen := map[int]bool{}
		atom.EachType(types, func(t int) {
			if seen[t] {
				return
			}
			seen[t] = true
			if summed {
				role[t] += fmt.Sprintf("%d:%.9g ", i, gap.Eval(only(t, 1))-gap.Eval(only(t, 0)))
			} else {
				role[t] += fmt.Sprintf("%d:type%d ", i, t)
			}
		})
	}
	return role
}

// only describes the state in which so many units of type t have failed, and no others.
func only(t, failed int) func(int) int {
	return func(u int) int {
		if u == t || u < 0 {
			return failed
		}
		return 0
	}
}

func isLinear(e *model.Expr) bool {
	switch e.Op {
	case model.Number, model.FailedUnits:
		return true
	case model.Neg:
		return isLinear(e.Left)
	case model.Add, model.Sub:
		return isLinear(e.Left) && isLinear(e.Right)
	case model.Mul:
		return isConstant(e.Left) && isLinear(e.Right) || isLinear(e.Left) && isConstant(e.Right)
	case model.Div:
		return isLinear(e.Left) && isConstant(e.Right)
	}
	return isConstant(e)
}

func isConstant(e *model.Expr) bool {
	constant := true
	e.EachType(1, func(int) { constant = false })
	return constant
}
