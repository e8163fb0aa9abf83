// Package check turns a draft into the model that the engines are asked about. It reports
// what makes no sense, and warns of what is allowed but probably not meant.
package check

import (
	"cmp"
	"math"
	"strings"

	"github.com/nines/nines/internal/spelling"
	"github.com/nines/nines/sim/internal/draft"
	"github.com/nines/nines/sim/internal/field"
	"github.com/nines/nines/sim/internal/model"
)

// checker checks a draft and works out its Spec, which is only good if there are no mistakes.
type checker struct {
	*draft.Draft
	components, blocks, crews draft.Directory
	// types has one for each component, as if no block had copies. Its Spreads lead to components.
	types []model.Type
	// nodes are the components and then the blocks. order has each before its members, and is nil if they make no sense.
	nodes, order []*node
	spec         model.Spec
	when         *model.Expr // down_when, without the blocks
	terms        int         // of down_when so far
}

// Spec evaluates and checks d, and resolves its names, units and defaults. The error lists every mistake.
func Spec(d *draft.Draft) (*model.Spec, error) {
	spec := run(d).spec
	if err := d.Err(); err != nil {
		return nil, err
	}
	return &spec, nil
}

func run(d *draft.Draft) *checker {
	c := &checker{Draft: d, components: d.Get("components").Directory(), blocks: d.Get("blocks").Directory(), crews: d.Get("crews").Directory()}
	if most := max(len(c.components.Names), len(c.blocks.Names), len(c.crews.Names), len(d.ParameterNames())); most > field.MaxEntries {
		c.Report(draft.Place{}, "the limit is %d each of components, blocks, crews and parameters, and there are %d", field.MaxEntries, most)
		return c
	}
	if d.IsTree() {
		c.checkTree()
		return c
	}
	c.makeNodes()
	d.Evaluate()
	d.AssumeSeries()
	c.checkValues(d.Record)
	for i, r := range c.crews.Records {
		c.checkName(c.crews, i)
		c.checkValues(r)
		discipline := strings.ToLower(r.Text("discipline"))
		c.spec.Crews = append(c.spec.Crews, model.Crew{Size: r.Int("size"), Priority: discipline == "priority", FIFO: discipline == "fifo"})
	}
	for i, r := range c.components.Records {
		if c.Full() {
			return c
		}
		c.checkName(c.components, i)
		c.checkValues(r)
		c.types = append(c.types, c.component(r, i))
	}
	c.checkBlocks()
	c.checkStandbys()
	c.checkUntimed()
	c.checkSize()
	c.writeTypes()
	c.writeStandbys()
	c.when = c.condition()
	c.checkGoesDown()
	c.spec.DownWhen = c.withBlocks(c.when)
	return c
}

func (c *checker) checkName(list draft.Directory, i int) {
	first, at := list.Find(list.Names[i]), list.Records[i].At.With("name")
	if first == i || strings.TrimSpace(list.Names[i]) == "" {
		return
	}
	c.reportRepeated(at, list.Records[first].At.With("name"))
}

func (c *checker) reportRepeated(at, first draft.Place) {
	if line := c.Position(first).Line; line > 0 {
		c.Report(at, "the name is repeated from line %d", line)
	}
	c.Report(at, "the name is repeated")
}

func (c *checker) component(r draft.Record, index int) model.Type {
	t := model.Type{
		Name: r.Text("name"), Copies: max(r.Int("copies"), 1), Count: r.Int("count"), Need: r.Int("need"),
		Active: cmp.Or(r.Int("active"), r.Int("count")), Dormancy: r.Get("dormancy").Number(),
		Crew: -1, GroupRepairAt: r.Int("group_repair_at"), Spreads: c.spreads(r, index),
	}
	t.Life, t.Failure = c.timeLaw(r, "life")
	t.Work, t.Repair = c.timeLaw(r, "repair")
	if crew := r.Text("crew"); crew != "" {
		if t.Crew = c.crews.Find(crew); t.Crew < 0 {
			c.Report(r.At.With("crew"), "unknown crew %.80q%s", crew, spelling.Hint(crew, c.crews.Names))
		}
		if t.GroupRepairAt > 0 {
			c.Report(r.At.With("group_repair_at"), "group_repair_at cannot go with a crew")
		}
	}
	c.setAvailability(r, &t)
	c.setAges(r, &t)
	c.setTest(r, &t)
	standsBy := r.Get("standby_for").Given()
	if standsBy || t.Active < t.Count {
		t.FailsToStart = r.Number("fails_to_start")
	}
	if beta := r.Get("common_cause"); beta.Number() > 0 && t.Ages() {
		c.Report(beta.At, "common_cause is a share of a constant failure rate, so it cannot go with a life that is not exponential")
	} else if t.Failure > 0 && (t.Count > 1 || standsBy || t.Spreads != nil) {
		t.CommonCause = beta.Number()
	}
	return t
}

func (c *checker) spreads(component draft.Record, from int) (spreads []model.Spread) {
	list, count := component.Get("propagates"), component.Int("count")
	totals := map[int]float64{} // by at_failed
	for _, r := range list.Records() {
		name, p := r.Text("to"), r.Get("probability").Number()
		to := c.components.Find(name)
		switch {
		case c.Full():
			return nil
		case name == "":
		case to < 0:
			c.Report(r.At.With("to"), "unknown component %.80q%s", name, spelling.Hint(name, c.components.Names))
		case to != from && c.components.Records[to].Int("copies") > 1:
			c.Report(r.At.With("to"), "%q has copies, and nothing says which one a failure spreads to: list them as separate components", name)
		}
		c.checkValues(r)
		depth := r.Int("at_failed")
		if depth > count && !c.Broken(component.At.With("count")) {
			c.Report(r.At.With("at_failed"), "at_failed %d exceeds count %d", depth, count)
		} else if count == 1 {
			depth = 0
		}
		if to >= 0 && p > 0 && (p <= 1 || math.IsInf(p, 0)) {
			totals[depth] += p
			spreads = append(spreads, model.Spread{To: to, Units: max(r.Int("units"), 1), Probability: p, AtFailed: depth})
		}
	}
	total := totals[0]
	for depth, p := range totals {
		if depth > 0 {
			total = max(total, totals[0]+p)
		}
	}
	if total > 1+1e-12 && !math.IsInf(total, 0) {
		c.Report(list.At, "the probabilities under propagates add up to %.6g, above 1, but the entries exclude each other", total)
	}
	return spreads
}
