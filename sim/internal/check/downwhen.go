package check

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nines/nines/internal/formula"
	"github.com/nines/nines/internal/spelling"
	"github.com/nines/nines/sim/internal/draft"
	"github.com/nines/nines/sim/internal/field"
	"github.com/nines/nines/sim/internal/model"
)

var downWhenPlace = draft.Place{Key: "down_when"}

var conditionOps = map[string]model.Op{
	"neg": model.Neg, "+": model.Add, "-": model.Sub, "*": model.Mul, "/": model.Div, "^": model.Pow,
	"<": model.Less, "<=": model.LessEq, ">": model.Greater, ">=": model.GreaterEq, "==": model.Equal, "!=": model.NotEqual,
	"and": model.And, "or": model.Or, "not": model.Not,
}

// condition compiles DownWhen. It returns nil if there is none, or if it is wrong.
func (c *checker) condition() *model.Expr {
	text := strings.TrimSpace(c.Text("down_when"))
	if text == "" {
		return nil
	}
	tree, err := formula.Parse(text)
	if err == nil && !tree.IsCondition() {
		err = errors.New("it needs a comparison, such as failed() >= 2")
	}
	if err != nil {
		c.ReportFormula(downWhenPlace, text, err)
		return nil
	}
	if e := c.compileCondition(tree); !c.Broken(downWhenPlace) {
		return e
	}
	return nil
}

func (c *checker) compileCondition(n *formula.Node) *model.Expr {
	if n == nil || c.Full() {
		return nil
	}
	if op, ok := conditionOps[n.Op]; ok {
		return &model.Expr{Op: op, Left: c.compileCondition(n.Left), Right: c.compileCondition(n.Right)}
	}
	if n.Op != "failed" && n.Op != "working" {
		q, err := c.Scope.Eval(n)
		if name, ok := errors.AsType[formula.UnknownName](err); ok && c.components.Find(string(name)) >= 0 {
			err = fmt.Errorf("write failed(%s) or working(%[1]s)", string(name))
		}
		if err != nil {
			c.ReportFormula(downWhenPlace, c.Text("down_when"), err)
		}
		return &model.Expr{Op: model.Number, Value: q.Value}
	}
	failed, types := &model.Expr{Op: model.FailedUnits, Type: -1}, c.spec.Types
	if n.Name != "" {
		if failed.Type = c.components.Find(n.Name); failed.Type < 0 {
			c.ReportAt(c.Position(downWhenPlace), downWhenPlace, "down_when: unknown component %.80q%s",
				n.Name, spelling.Hint(n.Name, c.components.Names))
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
func (c *checker) checkGoesDown() {
	if c.Doubts("", "components", "count", "copies", "down_when") {
		return
	}
	when := c.spec.DownWhen
	if when != nil && when.Eval(func(int) int { return 0 }) != 0 {
		c.Report(downWhenPlace, "the system starts down: down_when holds with every unit working")
		return
	}
	if c.Doubts("need", draft.UnknownKey) {
		return
	}
	if when == nil && !slices.ContainsFunc(c.spec.Types, func(t model.Type) bool { return t.Need > 0 }) {
		c.Report(draft.Place{}, "the system can never go down: give some component a need (how many units must work), or add down_when")
		return
	}
	if c.Doubts(field.Component.Field("failure_rate").Ways...) || c.Doubts("to", "probability", "propagates") {
		return
	}
	most := mostFailed(&c.spec)
	for i, t := range c.spec.Types {
		if t.Need > 0 && most[i] > 0 {
			return
		}
	}
	if when == nil {
		c.Report(draft.Place{}, "the system can never go down: no component with a need ever fails")
	} else if !holdsAt(when, most) && !holdsBelow(when, most) {
		c.Report(downWhenPlace, "the system can never go down: down_when is false even when every unit that can fail has failed")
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
	named := map[int]bool{}
	size := namedTypes(when, named)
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

// namedTypes notes the types whose failures e counts, with -1 for all, and returns its size.
func namedTypes(e *model.Expr, named map[int]bool) int {
	if e == nil {
		return 0
	}
	if e.Op == model.FailedUnits {
		named[e.Type] = true
	}
	return 1 + namedTypes(e.Left, named) + namedTypes(e.Right, named)
}
