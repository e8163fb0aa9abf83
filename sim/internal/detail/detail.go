// Package detail is the Markov chain of a system whose state is more than its counts of failed units. It keeps each
// unit's role, its phase of a gamma law and its place in a queue, and lumps the units and copies that agree in all these.
package detail

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/model"
)

// Chain is the detailed chain of a Spec. Its moves leave out the tests, for which there are Clocks and Tick.
// A move's Group is its Type, and its Variant is 0 for the plainest outcome of an event.
type Chain struct {
	spec   *model.Spec
	types  []kind
	down   *condition
	tests  []test
	worlds sync.Pool
}

// kind is a type, with what its states must remember.
type kind struct {
	*model.Type
	component            int32
	active, lives, works int32 // the last two count phases
	// shares are those of the roles noticed, hidden and latent among failures.
	shares [3]float64
	// crew is nil unless it can keep a unit waiting.
	crew *model.Crew
	// named tells units apart, and apart copies.
	named, apart bool
	// fresh is a copy at the start.
	fresh   []run
	standby *condition
	// watchers are the types that stand by for something that this one is part of.
	watchers []int32
}

// Counter is a chain that can give the failed units of every copy of every type.
type Counter interface {
	chain.Chain
	Counts(chain.State) []int
}

// For returns the smallest chain that describes spec, or the reason why there is none. With apart it tells all copies apart.
func For(spec *model.Spec, apart bool) (Counter, error) {
	switch counted := spec.Counted(); {
	case counted && apart:
		return chain.CompileApart(spec), nil
	case counted:
		return chain.Compile(spec), nil
	}
	return New(spec, apart)
}

// New returns the detailed chain of spec, which must not change afterwards.
func New(spec *model.Spec, apart bool) (*Chain, error) {
	if err := Check(spec); err != nil {
		return nil, err
	}
	c := &Chain{spec: spec, types: make([]kind, len(spec.Types)), down: newCondition(spec.Down())}
	c.worlds.New = func() any { return &world{Chain: c} }
	_, components := spec.Components()
	scarce := spec.ScarceCrews()
	for t := range spec.Types {
		k, typ := &c.types[t], &spec.Types[t]
		k.Type, k.component, k.active, k.shares = typ, components[t], int32(typ.Active), shares(typ)
		k.lives, k.works = int32(typ.LifeLaw().Phases()), int32(typ.WorkLaw().Phases())
		if AllRun(typ) {
			k.active = int32(typ.Count)
		}
		if typ.Crew >= 0 && scarce[typ.Crew] && typ.GroupRepairAt == 0 {
			k.crew = &spec.Crews[typ.Crew]
		}
		k.named = named(typ)
		// A test sends what it finds to the queue in the order of the copies.
		k.apart = apart || k.crew != nil && (k.crew.Priority || k.crew.FIFO && Tested(typ))
		k.fresh = k.start()
		if typ.StandbyFor != nil {
			k.standby = newCondition(typ.StandbyFor)
			for _, read := range k.standby.types {
				c.types[read].watchers = append(c.types[read].watchers, int32(t))
			}
		}
	}
	c.tests = c.listTests()
	return c, nil
}

// AllRun reports whether every working unit of a type behaves as if it ran.
func AllRun(t *model.Type) bool {
	return t.StandbyFor == nil && t.Active == t.Count || t.Dormancy == 1 && t.FailsToStart == 0
}

// Tested reports whether it matters that some of a type's failures are hidden.
func Tested(t *model.Type) bool { return t.Test.Hides() && t.Repair > 0 }

func shares(t *model.Type) [3]float64 {
	if !Tested(t) {
		return [3]float64{1}
	}
	return t.Test.Shares()
}

// named reports whether a unit's number matters: for the date of its test, or for its turn among spares of different ages.
func named(t *model.Type) bool {
	return t.Count > 1 && (Tested(t) && t.Test.Stagger || t.StandbyFor != nil && t.Ages() && t.Active > 1)
}

func (k *kind) start() (runs []run) {
	count, first := int32(k.Count), k.active
	if k.StandbyFor != nil {
		first = 0
	}
	if !k.named {
		return k.tidy([]run{{unit{role: running}, first}, {unit{role: dormant}, count - first}})
	}
	for i := range count {
		if runs = append(runs, run{unit{role: dormant, id: i + 1}, 1}); i < first {
			runs[i].role = running
		}
	}
	return runs
}

// Start is the state in which every unit is new. See Starts for units that have an age.
func (c *Chain) Start() chain.State { return chain.State{} }

// Err returns nil: a Spec is valid throughout.
func (c *Chain) Err() error { return nil }

// Params lists each component's failure rate and then its repair rate.
func (c *Chain) Params() []chain.Param { return chain.ParamsOf(c.spec) }

// Apply returns the move's target.
func (c *Chain) Apply(_ chain.State, m chain.Move, buf chain.State) chain.State {
	return append(buf[:0], *m.Target...)
}

// Down reports whether the system is down.
func (c *Chain) Down(s chain.State) bool {
	w := c.open(s)
	defer w.close()
	return c.down.holds(w)
}

// Failures lists the copies that have failed units. An entry's Group is their type.
func (c *Chain) Failures(s chain.State) (all []chain.Entry) {
	w := c.open(s)
	defer w.close()
	for _, g := range w.groups {
		if failed := g.failed(); failed > 0 {
			all = append(all, chain.Entry{Group: g.typ, Level: failed, Copies: g.copies})
		}
	}
	return all
}

// Failed counts all failed units.
func (c *Chain) Failed(s chain.State) (failed int) {
	for _, e := range c.Failures(s) {
		failed += int(e.Level) * int(e.Copies)
	}
	return failed
}

// Counts returns the failed units of every copy of every type. Among lumped copies the worst come first.
func (c *Chain) Counts(s chain.State) (counts []int) {
	w := c.open(s)
	defer w.close()
	groups := w.groups
	for t, k := range c.types {
		own, at := make([]int, k.Copies), 0
		for ; len(groups) > 0 && int(groups[0].typ) == t; groups = groups[1:] {
			for range groups[0].copies {
				own[max(at, int(groups[0].index))] = int(groups[0].failed())
				at++
			}
		}
		if !k.apart {
			slices.Sort(own)
			slices.Reverse(own)
		}
		counts = append(counts, own...)
	}
	return counts
}

// Label lists the failed units, as in "pump 2, fan 1 (no. 2 in the queue)".
func (c *Chain) Label(s chain.State) string {
	w := c.open(s)
	defer w.close()
	var parts []string
	for _, g := range w.groups {
		if g.failed() == 0 {
			continue
		}
		part := fmt.Sprintf("%s %d", c.types[g.typ].Name, g.failed())
		if g.copies > 1 {
			part += fmt.Sprintf("×%d", g.copies)
		}
		if first := slices.IndexFunc(g.runs, func(r run) bool { return r.rank > 0 }); first >= 0 {
			part += fmt.Sprintf(" (no. %d in the queue)", g.runs[first].rank)
		}
		parts = append(parts, part)
	}
	if parts == nil {
		return "all working"
	}
	return strings.Join(parts, ", ")
}

// condition is an expression, laid out over only the types that it reads.
type condition struct {
	types    []int
	readings sync.Pool
}

func newCondition(e *model.Expr) *condition {
	c := &condition{types: e.Types()}
	circuit := sync.OnceValue(func() *model.Circuit {
		return model.NewCircuit(e.Retype(func(t int) int { at, _ := slices.BinarySearch(c.types, t); return at }), len(c.types))
	})
	c.readings.New = func() any { return circuit().Read() }
	return c
}

func (c *condition) holds(w *world) bool {
	reading := c.readings.Get().(*model.Reading)
	defer c.readings.Put(reading)
	defer reading.Reset()
	for _, g := range w.groups {
		if at, read := slices.BinarySearch(c.types, int(g.typ)); read {
			reading.Move(at, int(g.copies), 0, int(g.failed()))
		}
	}
	return reading.Holds()
}
