package check

import (
	"cmp"
	"slices"
	"strings"

	"github.com/nines/nines/internal/spelling"
	"github.com/nines/nines/sim/internal/draft"
	"github.com/nines/nines/sim/internal/field"
	"github.com/nines/nines/sim/internal/model"
)

// treeChecker makes a model.Tree. Its nodes are those of records until the unused ones are dropped.
type treeChecker struct {
	*checker
	*model.Tree
	records []draft.Record
	names   []string
	byName  map[string]int
}

func (c *checker) checkTree() {
	t := &treeChecker{checker: c, Tree: &model.Tree{}, byName: map[string]int{}}
	events, gates := c.Get("events").Records(), c.Get("gates").Records()
	if most := max(len(events), len(gates)); most > field.MaxEntries {
		c.Report(draft.Place{}, "the limit is %d each of events and gates, and there are %d", field.MaxEntries, most)
		return
	}
	c.Evaluate()
	t.checkHeading()
	t.Events, t.records = len(events), slices.Concat(events, gates)
	for i, r := range t.records {
		name := r.Text("name")
		if first, repeated := t.byName[name]; !repeated {
			t.byName[name] = i
		} else {
			c.reportRepeated(r.At.With("name"), t.records[first].At)
		}
		t.names = append(t.names, name)
	}
	for i, r := range t.records {
		if c.checkValues(r); c.Full() {
			return
		} else if i < t.Events {
			t.Nodes = append(t.Nodes, t.event(r))
		} else {
			t.Nodes = append(t.Nodes, t.gate(r))
		}
	}
	t.Top = t.lookUp(c.Get("top").At, c.Text("top"))
	if t.checkDepth() && t.Top >= 0 {
		t.settle()
	}
	c.spec.Tree = t.Tree
}

func (t *treeChecker) checkHeading() {
	for _, f := range t.Fields {
		switch v := t.Value(f); {
		case !slices.Contains([]string{"components", "blocks", "crews", "down_when"}, f.Key):
			t.checkValue(&t.Record, v)
		case v.Given():
			t.Report(v.At, "a fault tree has events and gates, so it cannot also have %s", f.Key)
		}
	}
	if top := t.Get("top"); !top.Given() {
		t.Report(top.At, "top is missing: name the top event")
	}
}

// lookUp returns a node by its exact name, or -1.
func (t *treeChecker) lookUp(at draft.Place, name string) int {
	i, found := t.byName[name]
	if !found && !t.Full() {
		t.Report(at, "unknown event or gate %.80q%s", name, spelling.Hint(name, t.names))
	}
	if !found {
		return -1
	}
	return i
}

func (t *treeChecker) slip(node int, format string, args ...any) {
	t.Warn(t.records[node].At, format, args...)
}

func (t *treeChecker) event(r draft.Record) model.Node {
	n := model.Node{Name: r.Text("name"), Phases: max(1, r.Int("phases")), Threshold: r.Int("threshold"),
		Dormancy: r.Number("dormancy"), Repair: t.rate(r, "repair_rate"), Chance: 1}
	n.Life, n.Rate = t.timeLaw(r, "life")
	chance, timed := r.Get("probability"), r.Gives("failure_rate") || t.Broken(r.At.With("failure_rate"))
	refuse := func(key, why string) {
		if r.Get(key).Given() && (key != "phases" || n.Phases > 1) {
			t.Report(r.At.With(key), "%s (%s) %s", key, r.Field(key).Galileo, why)
		}
	}
	switch {
	case !timed && !chance.Given():
		t.Report(r.At.With("failure_rate"), "it needs a failure_rate (lambda), a law or a probability (prob)")
	case !timed || r.Get("life").Given():
		refuse("phases", "needs a failure_rate (lambda)")
		refuse("restoration", "needs a failure_rate (lambda)")
	case n.Phases > 1:
		refuse("restoration", "is not supported together with phases")
	}
	if r.Get("life").Given() {
		refuse("probability", "is not supported together with a law")
	} else if timed && n.Rate == 0 && chance.Number() > 0 && !t.Broken(r.At.With("failure_rate")) {
		refuse("probability", "beside a failure rate of 0 has no meaning: leave the rate out for an event that is failed from the start")
	}
	if n.Threshold > n.Phases {
		t.Report(r.At.With("threshold"), "threshold (interval) %d exceeds its %d phases", n.Threshold, n.Phases)
	}
	if chance.Given() {
		n.Chance = chance.Number()
	}
	if n.Rate *= 1 - r.Number("restoration"); timed && n.Rate*n.Chance == 0 {
		n.Rate, n.Chance = 0, 0
	}
	return n
}

var gateKinds = map[string]model.Kind{"pand": model.Pand, "por": model.Por, "spare": model.Spare,
	"fdep": model.Fdep, "pdep": model.Fdep, "seq": model.Seq, "mutex": model.Mutex, "inspection": model.Inspection}

// gateKeys lists the keys that only one type of gate has. It needs the first, in one of its ways.
var gateKeys = map[string][]string{"vote": {"at_least"}, "pdep": {"probability"}, "inspection": {"rate", "every", "phases"}}

func typeOf(gate draft.Record) string { return strings.ToLower(gate.Text("type")) }

func (t *treeChecker) gate(r draft.Record) model.Node {
	typ, of := typeOf(r), r.Get("of")
	n := model.Node{Name: r.Text("name"), Kind: cmp.Or(gateKinds[typ], model.Vote), Need: max(1, r.Int("at_least")), Phases: max(1, r.Int("phases")), Chance: 1}
	listed := map[int]bool{}
	for i, name := range of.Names() {
		if input := t.lookUp(of.At.Item(i), name); listed[input] {
			t.Report(of.At.Item(i), "it lists %.80q twice", name)
		} else if input >= 0 {
			listed[input], n.Inputs = true, append(n.Inputs, input)
		}
	}
	if t.Broken(r.At.With("type")) {
		return n
	}
	keys := gateKeys[typ]
	for _, key := range []string{"at_least", "probability", "rate", "every", "phases"} {
		if r.Get(key).Given() && !slices.Contains(keys, key) {
			t.Report(r.At.With(key), "a gate of type %s has no %s", typ, key)
		}
	}
	switch {
	case keys != nil && !r.Gives(keys[0]) && !t.Broken(r.At.With("every")):
		t.Report(r.At.With(keys[0]), "a gate of type %s needs a positive %s", typ, strings.Join(r.Field(keys[0]).Ways, " or "))
	case n.Need > len(of.Names()) && typ == "vote":
		t.Report(r.At.With("at_least"), "it needs %d failed inputs, and has only %d", n.Need, len(of.Names()))
	case n.Kind == model.Fdep && len(of.Names()) == 1:
		t.Report(of.At, "it has a trigger but no dependent")
	case typ == "pdep":
		n.Chance = r.Number("probability")
	case r.Get("every").Given() && n.Phases > 1:
		t.Report(r.At.With("phases"), "phases go with a rate, not with every")
	case typ == "inspection":
		if n.Rate, n.Every = t.rate(r, "rate"), r.Number("every"); n.Every > 0 {
			n.Rate = 0
		}
	}
	return n
}

// checkDepth reports a gate that is among its own inputs, or too far above an event. It says whether all is well.
func (t *treeChecker) checkDepth() (sound bool) {
	const open = -1
	depths := make([]int, len(t.Nodes))
	sound = true
	var measure func(i int) int
	measure = func(i int) (depth int) {
		if depths[i] == open {
			t.Report(t.records[i].At.With("of"), "it is among its own inputs, directly or through other gates")
			sound = false
		}
		if depths[i] != 0 {
			return depths[i]
		}
		depths[i] = open
		for _, input := range t.Nodes[i].Inputs {
			if !t.Nodes[input].Acts() || t.Nodes[input].Kind == model.Seq {
				depth = max(depth, measure(input))
			}
		}
		if depths[i] = depth + 1; depth == field.MaxTreeDepth+1 {
			t.Report(t.records[i].At, "it is more than %d gates above an event, which is the limit", field.MaxTreeDepth)
			sound = false
		}
		return depths[i]
	}
	for i := range t.Nodes {
		measure(i)
	}
	return sound
}
