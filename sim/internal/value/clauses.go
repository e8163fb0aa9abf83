package value

import (
	"fmt"
	"slices"

	"github.com/nines/nines/sim/internal/model"
)

// mostClauses bounds the ways of failing that a condition is split into.
const mostClauses = 4096

// clauses rewrites a condition as alternatives, each a list of comparisons that must all hold.
// It reports false if there are too many.
func clauses(e *model.Expr) (all [][]*model.Expr, ok bool) {
	if alternatives := e.Alternatives(); len(alternatives) != 1 || alternatives[0] != e {
		for _, alternative := range alternatives {
			own, ok := clauses(alternative)
			if all = append(all, own...); !ok || len(all) > mostClauses {
				return nil, false
			}
		}
		return all, true
	}
	if e.Op != model.Above || e.Const+float64(len(e.Args)-1) > e.Edge ||
		slices.ContainsFunc(e.Args, func(t model.Term) bool { return t.Op != model.Above || t.Weight != 1 }) {
		return [][]*model.Expr{{e}}, true
	}
	all = [][]*model.Expr{nil}
	for _, arg := range e.Args {
		own, ok := clauses(arg.Expr)
		if !ok || len(all)*len(own) > mostClauses {
			return nil, false
		}
		var longer [][]*model.Expr
		for _, a := range all {
			for _, b := range own {
				longer = append(longer, slices.Concat(a, b))
			}
		}
		all = longer
	}
	return all, true
}

// roles describes what each type that a clause mentions does in it.
// The clause cannot tell apart types with the same role, so their failed units may be added up.
func roles(clause []*model.Expr) map[int]string {
	role := map[int]string{}
	for i, atom := range clause {
		if atom.Args != nil && !slices.ContainsFunc(atom.Args, func(t model.Term) bool { return t.Op != model.Failed }) {
			for _, arg := range atom.Args {
				role[arg.Type] += fmt.Sprintf("%d:%.9g ", i, arg.Weight)
			}
			continue
		}
		for _, t := range atom.Types() {
			role[t] += fmt.Sprintf("%d:type%d ", i, t)
		}
	}
	return role
}

// eval computes e as if each type's failed units were all in one copy.
func eval(e *model.Expr, failed func(t int) int) float64 {
	if e.IsLeaf() {
		return e.OfCopy(failed(e.Type))
	}
	return e.From(func(i int) float64 { return eval(e.Args[i].Expr, failed) })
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
