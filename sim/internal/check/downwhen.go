package check

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nines/nines/internal/formula"
	"github.com/nines/nines/sim/internal/draft"
	"github.com/nines/nines/sim/internal/field"
	"github.com/nines/nines/sim/internal/model"
)

var downWhenPlace = draft.Place{Key: "down_when"}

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

// mostTerms bounds a condition once each count in it is written out by type.
const mostTerms = 5_000_000

func (c *checker) compileCondition(n *formula.Node) *model.Expr {
	if c.Full() || c.Broken(downWhenPlace) && c.terms > mostTerms {
		return model.Number(0)
	}
	switch n.Op {
	case "+", "-", "neg":
		return model.Add(0, c.operands(n, 1, nil, "+", "-", "neg")...)
	case "and", "or":
		var conditions []*model.Expr
		for _, t := range c.operands(n, 1, nil, n.Op) {
			conditions = append(conditions, t.Expr)
		}
		return map[string]func(...*model.Expr) *model.Expr{"and": model.All, "or": model.Any}[n.Op](conditions...)
	case "not":
		return model.Not(c.compileCondition(n.Left))
	case "failed", "working":
		return c.count(n)
	}
	if n.IsCondition() && (isCount(n.Left) && c.isShare(n.Right) || isCount(n.Right) && c.isShare(n.Left)) {
		c.Warn(downWhenPlace, "down_when compares a count with a percentage, which is of one unit: say of how many, as in working(server) < 80%% * 10")
	}
	if join := joins[n.Op]; join != nil {
		return join(c.compileCondition(n.Left), c.compileCondition(n.Right))
	}
	q, err := c.Scope.Eval(n)
	if name, ok := errors.AsType[formula.UnknownName](err); ok && c.find(string(name)) != nil {
		err = fmt.Errorf("write failed(%s) or working(%[1]s)", string(name))
	}
	if err != nil {
		c.ReportFormula(downWhenPlace, c.Text("down_when"), err)
	}
	return model.Number(q.Value)
}

func isCount(n *formula.Node) bool { return n.Op == "failed" || n.Op == "working" }

// isShare reports whether n is a percentage by itself, or a parameter that is one.
func (c *checker) isShare(n *formula.Node) bool {
	if n.Op == "name" {
		q, err := c.Scope.Eval(n)
		return err == nil && q.Percent && q.Value < 1
	}
	return n.IsPercentage()
}

var joins = map[string]func(a, b *model.Expr) *model.Expr{
	"*":  func(a, b *model.Expr) *model.Expr { return model.Apply(model.Product, a, b) },
	"/":  func(a, b *model.Expr) *model.Expr { return model.Apply(model.Quotient, a, b) },
	"^":  func(a, b *model.Expr) *model.Expr { return model.Apply(model.Power, a, b) },
	"<":  func(a, b *model.Expr) *model.Expr { return model.Greater(b, a, false) },
	"<=": func(a, b *model.Expr) *model.Expr { return model.Greater(b, a, true) },
	">":  func(a, b *model.Expr) *model.Expr { return model.Greater(a, b, false) },
	">=": func(a, b *model.Expr) *model.Expr { return model.Greater(a, b, true) },
	"==": model.Equal,
	"!=": func(a, b *model.Expr) *model.Expr { return model.Not(model.Equal(a, b)) },
}

// operands appends those of a nest of the given operators, with their signs.
func (c *checker) operands(n *formula.Node, sign float64, terms []model.Term, nest ...string) []model.Term {
	switch {
	case !slices.Contains(nest, n.Op):
		return append(terms, model.Term{Weight: sign, Expr: c.compileCondition(n)})
	case n.Op == "neg":
		return c.operands(n.Left, -sign, terms, nest...)
	case n.Op == "-":
		return c.operands(n.Right, -sign, c.operands(n.Left, sign, terms, nest...), nest...)
	}
	return c.operands(n.Right, sign, c.operands(n.Left, sign, terms, nest...), nest...)
}

// count compiles failed(NAME) or working(NAME).
func (c *checker) count(n *formula.Node) *model.Expr {
	var counts []*model.Expr
	switch named := c.find(n.Name); {
	case n.Name == "":
		counts = c.failedUnits(0, len(c.spec.Types))
	case named == nil:
		sort := "component"
		if c.blocks.Names != nil {
			sort = "component or block"
		}
		c.ReportAt(c.Position(downWhenPlace), downWhenPlace, "down_when: unknown %s %.80q%s", sort, n.Name, c.hint(n.Name))
	case !named.isBlock():
		counts = c.failedUnits(named.firstType, named.instances)
	case c.order != nil:
		counts, named.counted = c.down(named), true
	}
	if c.terms += len(counts); c.terms > mostTerms {
		c.Report(downWhenPlace, "down_when counts components more than %d times in all", mostTerms)
	}
	failed := model.Total(counts...)
	if n.Op == "failed" {
		return failed
	}
	return model.Add(failed.High, model.Term{Weight: -1, Expr: failed})
}

// failedUnits counts those of each of n types in a row.
func (c *checker) failedUnits(first, n int) (counts []*model.Expr) {
	for t := range n {
		counts = append(counts, c.spec.FailedUnits(first+t))
	}
	return counts
}

// checkGoesDown refuses a system that starts down or can never go down, unless
// another mistake may be the reason.
func (c *checker) checkGoesDown() {
	if c.order == nil || c.Doubts("", "components", "blocks", "count", "copies", "down_when") {
		return
	}
	when := c.when
	if when != nil && c.holdsAt(nil) {
		c.Report(downWhenPlace, "the system starts down: down_when holds with every unit working")
		return
	}
	if c.Doubts("need", draft.UnknownKey) {
		return
	}
	if when == nil && !slices.ContainsFunc(c.nodes, func(n *node) bool { return n.need > 0 }) {
		c.Report(draft.Place{}, "the system can never go down: give some component a need (how many units must work), or add down_when")
		return
	}
	if c.Doubts(field.Component.Field("failure_rate").Ways...) || c.Doubts("to", "probability", "propagates", "standby_for", "fails_to_start") {
		return
	}
	most := mostFailed(&c.spec)
	if c.vitalCanFail(most) {
		return
	}
	switch {
	case when == nil && c.blocks.Names != nil:
		c.Report(draft.Place{Key: "blocks"}, "the system can never go down: it is up even when every unit that can fail has failed")
	case when == nil:
		c.Report(draft.Place{}, "the system can never go down: no component with a need ever fails")
	case !c.holdsAt(most) && !c.holdsBelow(most):
		c.Report(downWhenPlace, "the system can never go down: down_when is false even when every unit that can fail has failed")
	}
}

// vitalCanFail reports whether these failures take down a component or block that the system needs.
func (c *checker) vitalCanFail(most []int) bool {
	fails := map[*node]bool{}
	for _, n := range slices.Backward(c.order) {
		up := 0
		for _, member := range n.members {
			if !fails[member] {
				up += member.copies
			}
		}
		if fails[n] = up < n.need && (n.isBlock() || most[n.firstType] > 0); fails[n] && n.vital {
			return true
		}
	}
	return false
}

// mostFailed returns the number of units of each type, or zero for a type that never fails.
func mostFailed(spec *model.Spec) []int {
	most := make([]int, len(spec.Types))
	for i, t := range spec.Types {
		if t.Failure == 0 && (t.StandbyFor == nil || t.FailsToStart == 0) {
			continue
		}
		most[i] = t.Copies * t.Count
		for _, spread := range t.Spreads {
			most[spread.To] = spec.Types[spread.To].Copies * spec.Types[spread.To].Count
		}
	}
	return most
}

// holdsAt reports whether DownWhen holds once every unit has failed of each type with some failures.
func (c *checker) holdsAt(failed []int) bool {
	reading := model.NewCircuit(c.when, len(c.spec.Types)).Read()
	for t, n := range failed {
		reading.Move(t, c.spec.Types[t].Copies, 0, min(n, c.spec.Types[t].Count))
	}
	return reading.Holds()
}

// holdsBelow looks for a state with at most these failures in which DownWhen holds, as
// one like failed(a) == 1 does. It gives up after a few million steps.
func (c *checker) holdsBelow(most []int) bool {
	when, size := c.when, 0
	if !when.Falls {
		return false
	}
	when.Walk(func(e *model.Expr) { size += 1 + len(e.Args) })
	reading, named, failed := model.NewCircuit(when, len(most)).Read(), when.Types(), make([]int, len(most))
	// The first states tried fail more and more units, which settles a condition on their total.
	for _, odometer := range []bool{false, true} {
		for range 5_000_000 / size {
			next := slices.IndexFunc(named, func(t int) bool { return failed[t] < most[t] })
			if next < 0 || reading.Holds() {
				break
			}
			for _, t := range named[:next] {
				if typ := &c.spec.Types[t]; odometer && failed[t] > 0 {
					reading.Move(t, typ.Copies, typ.Count, 0)
					failed[t] = 0
				}
			}
			t := named[next]
			level := failed[t] % c.spec.Types[t].Count
			reading.Move(t, 1, level, level+1)
			failed[t]++
		}
		if reading.Holds() {
			return true
		}
		reading.Reset()
		clear(failed)
	}
	return false
}
