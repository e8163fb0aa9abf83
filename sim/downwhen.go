package sim

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nines/nines/internal/formula"
	"github.com/nines/nines/internal/spelling"
	"github.com/nines/nines/sim/internal/model"
)

var downWhenPlace = place{key: "down_when"}

var conditionOps = map[string]model.Op{
	"neg": model.Neg, "+": model.Add, "-": model.Sub, "*": model.Mul, "/": model.Div, "^": model.Pow,
	"<": model.Less, "<=": model.LessEq, ">": model.Greater, ">=": model.GreaterEq, "==": model.Equal, "!=": model.NotEqual,
	"and": model.And, "or": model.Or, "not": model.Not,
}

// condition compiles DownWhen. It returns nil if there is none, or if it is wrong.
func (r *resolver) condition() *model.Expr {
	text := strings.TrimSpace(r.system.DownWhen)
	if text == "" {
		return nil
	}
	tree, err := formula.Parse(text)
	if err == nil && !tree.IsCondition() {
		err = errors.New("it needs a comparison, such as failed() >= 2")
	}
	if err != nil {
		r.evaluator.report(downWhenPlace, text, err)
		return nil
	}
	if e := r.compileCondition(tree); !r.broken[downWhenPlace] {
		return e
	}
	return nil
}

func (r *resolver) compileCondition(n *formula.Node) *model.Expr {
	if n == nil || r.full() {
		return nil
	}
	if op, ok := conditionOps[n.Op]; ok {
		return &model.Expr{Op: op, Left: r.compileCondition(n.Left), Right: r.compileCondition(n.Right)}
	}
	if n.Op != "failed" && n.Op != "working" {
		q, err := r.evaluator.scope.Eval(n)
		if name, ok := errors.AsType[formula.UnknownName](err); ok && r.components.find(string(name)) >= 0 {
			err = fmt.Errorf("write failed(%s) or working(%[1]s)", string(name))
		}
		if err != nil {
			r.evaluator.report(downWhenPlace, r.system.DownWhen, err)
		}
		return &model.Expr{Op: model.Number, Value: q.Value}
	}
	failed, types := &model.Expr{Op: model.FailedUnits, Type: -1}, r.spec.Types
	if n.Name != "" {
		if failed.Type = r.components.find(n.Name); failed.Type < 0 {
			r.addAt(r.position(downWhenPlace), downWhenPlace, "down_when: unknown component %.80q%s",
				n.Name, spelling.Hint(n.Name, r.components.names))
			return nil
		}
		types = types[failed.Type : failed.Type+1]
	}
	if n.Op == "failed" {
		return failed
	}
	units := 0
	for _, t := range types {
		units += t.Copies * t.Count
	}
	return &model.Expr{Op: model.Sub, Left: &model.Expr{Op: model.Number, Value: float64(units)}, Right: failed}
}

// checkGoesDown refuses a system that starts down or can never go down, unless
// another mistake may be the reason.
func (r *resolver) checkGoesDown() {
	unsure := func(keys ...string) bool {
		for at := range r.broken {
			if slices.Contains(keys, at.key) {
				return true
			}
		}
		return r.full()
	}
	if unsure("", "components", "count", "copies", "down_when") {
		return
	}
	when := r.spec.DownWhen
	if when != nil && when.Eval(func(int) int { return 0 }) != 0 {
		r.add(downWhenPlace, "the system starts down: down_when holds with every unit working")
		return
	}
	if unsure("need", unknownKey) {
		return
	}
	if when == nil && !slices.ContainsFunc(r.spec.Types, func(t model.Type) bool { return t.Need > 0 }) {
		r.add(place{}, "the system can never go down: give some component a need (how many units must work), or add down_when")
		return
	}
	if unsure(failureKeys...) || unsure("to", "probability", "propagates") {
		return
	}
	most := mostFailed(&r.spec)
	for i, t := range r.spec.Types {
		if t.Need > 0 && most[i] > 0 {
			return
		}
	}
	if when == nil {
		r.add(place{}, "the system can never go down: no component with a need ever fails")
	} else if !holdsAt(when, most) && !holdsBelow(when, most) {
		r.add(downWhenPlace, "the system can never go down: down_when is false even when every unit that can fail has failed")
	}
}

// mostFailed returns the number of units of each type, or zero for a type that never fails.
func mostFailed(spec *model.Spec) []int {
	most := make([]int, len(spec.Types))
	for i, t := range spec.Types {
		if t.Failure == 0 {
			continue
		}
		most[i] = t.Copies * t.Count
		for _, spread := range t.Spreads {
			most[spread.To] = spec.Types[spread.To].Copies * spec.Types[spread.To].Count
		}
	}
	return most
}

func holdsAt(when *model.Expr, failed []int) bool {
	total := 0
	for _, n := range failed {
		total += n
	}
	return when.Eval(func(t int) int {
		if t < 0 {
			return total
		}
		return failed[t]
	}) != 0
}

// holdsBelow looks for a state with at most these failures in which the condition holds, as
// one like failed(a) == 1 does. It gives up after a few million steps.
func holdsBelow(when *model.Expr, most []int) bool {
	named, size := map[int]bool{}, 0
	walkCondition(when, func(e *model.Expr) {
		if size++; e.Op == model.FailedUnits {
			named[e.Type] = true
		}
	})
	// The types that it does not name matter only through their total, kept in one extra place.
	limits := append(slices.Clone(most), 0)
	for t, n := range most {
		if !named[t] {
			limits[t] = 0
		}
		if !named[t] && named[-1] {
			limits[len(most)] += n
		}
	}
	failed := make([]int, len(limits))
	for range 5_000_000 / (size + len(limits)) {
		if holdsAt(when, failed) {
			return true
		}
		t := 0
		for ; t < len(limits) && failed[t] == limits[t]; t++ {
			failed[t] = 0
		}
		if t == len(limits) {
			break
		}
		failed[t]++
	}
	return false
}

func walkCondition(e *model.Expr, visit func(*model.Expr)) {
	if e != nil {
		visit(e)
		walkCondition(e.Left, visit)
		walkCondition(e.Right, visit)
	}
}
