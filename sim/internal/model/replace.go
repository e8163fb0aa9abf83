package model

import "slices"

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

// Value returns the value of what the reading follows.
func (r *Reading) Value() float64 { return r.value[len(r.value)-1] }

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
