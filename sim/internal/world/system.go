package world

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/nines/nines/sim/internal/model"
	"github.com/nines/nines/sim/internal/rng"
	"github.com/nines/nines/sim/internal/run"
)

// Stage is what the worlds of one system share.
type Stage struct {
	spec *model.Spec
	// first is each type's first copy, spare the failed units that a copy can stand, and shopOf who repairs it.
	first, spare, shopOf, component []int32
	crews                           []model.Crew // by shop
	// failing picks a type by its rate of failure with every unit working. ceiling is the total of those rates.
	failing rng.Alias
	ceiling float64
	// conditions counts the ways of failing that hold, besides copies that are short. It is nil if there are none.
	conditions *model.Circuit
	down       func() *model.Circuit
}

// NewStage prepares a system.
func NewStage(spec *model.Spec) *Stage {
	st := &Stage{spec: spec, first: []int32{0}}
	_, st.component = spec.Components()
	spare, conditions := spec.Ways()
	scarce, shops, rates := spec.ScarceCrews(), map[int]int32{}, make([]float64, len(spec.Types))
	for t, typ := range spec.Types {
		crew, hands := -1, model.Crew{Size: math.MaxInt}
		if typ.Crew >= 0 && scarce[typ.Crew] {
			crew, hands = typ.Crew, spec.Crews[typ.Crew]
		}
		if _, met := shops[crew]; !met {
			shops[crew], st.crews = int32(len(st.crews)), append(st.crews, hands)
		}
		st.first, st.spare, st.shopOf = append(st.first, st.first[t]+int32(typ.Copies)), append(st.spare, int32(spare[t])), append(st.shopOf, shops[crew])
		rates[t] = float64(typ.Copies) * typ.FailureRate(0)
		st.ceiling += rates[t]
	}
	if st.failing = rng.NewAlias(rates); conditions != nil {
		st.conditions = model.NewCircuit(model.Total(conditions...), len(spec.Types))
	}
	st.down = sync.OnceValue(func() *model.Circuit { return model.NewCircuit(spec.Down(), len(spec.Types)) })
	return st
}

// Pace returns about the most events that the system has in a unit of time.
func (st *Stage) Pace() float64 { return 2 * st.ceiling }

// ofSystem is the world of a system. An event's cost does not grow with the types or copies: failures are
// proposed at the rates of the all-working state and thinned, and each crew keeps a heap of its jobs.
type ofSystem struct {
	*Stage
	guard  *run.Guard
	random *rand.Rand
	gauges Gauges

	copies []copyState
	// failed lists the copies with a failed unit, and short counts those with too many.
	failed  []int32
	short   int
	reading *model.Reading
	shops   []shop
	agenda  agenda
	// lost holds, by type, how many running and other working units it lacks beside the all-working state.
	// It is nil unless scores or shocks need it.
	lost []struct{ running, idle int }
	// score is nil unless it is wanted. It lacks the terms that Score adds for the present state.
	score []float64

	cast *Cast
	held []int32 // by type: one more than its place in the cast

	history
	blame *model.Reading
	units []int32
}

type copyState struct {
	level, typ int32
	// at is its place in failed.
	at int32
}

// World returns a world of the system, which keeps scores for so many parameters: all, or none.
func (st *Stage) World(guard *run.Guard, params int) World {
	types := len(st.spec.Types)
	w := &ofSystem{Stage: st, guard: guard, copies: make([]copyState, st.first[types]), agenda: newAgenda(len(st.crews)),
		held: make([]int32, types)}
	for t := range types {
		for at := st.first[t]; at < st.first[t+1]; at++ {
			w.copies[at].typ = int32(t)
		}
	}
	for i, crew := range st.crews {
		w.shops = append(w.shops, shop{size: crew.Size, ranked: crew.Priority, index: i})
	}
	if st.conditions != nil {
		w.reading = st.conditions.Read()
	}
	if params > 0 || slices.ContainsFunc(st.spec.Types, func(t model.Type) bool { return len(t.Spreads) > 0 }) {
		w.lost = make([]struct{ running, idle int }, types)
	}
	if params > 0 {
		w.score = make([]float64, params)
	}
	return w
}

func (w *ofSystem) Gauges() *Gauges { return &w.gauges }

func (w *ofSystem) Reset(random *rand.Rand) {
	for w.Hold(nil); len(w.frames) > 0; {
		w.Restore()
	}
	for len(w.failed) > 0 {
		at := w.failed[len(w.failed)-1]
		s := &w.shops[w.shopOf[w.copies[at].typ]]
		s.jobs = s.jobs[:0]
		w.agenda.set(s.index, math.Inf(1))
		w.place(at, 0)
	}
	w.random, w.gauges = random, Gauges{Events: w.gauges.Events}
	clear(w.score)
}

func (w *ofSystem) Run(until float64, stop bool) bool {
	g, gap, first := &w.gauges, 1/w.ceiling, w.gauges.Events
	// Proposed failures have no memory, so the next is drawn afresh. That also sets apart the paths from one saved state.
	for proposal := g.Now + gap*w.random.ExpFloat64(); ; {
		repair := w.agenda[1]
		next := min(proposal, repair.time)
		if next >= until || g.Events%checkEvery == 0 && !w.guard.Allow(g.Events-first) {
			g.pass(until)
			return true
		}
		g.pass(next)
		if g.Events++; repair.time < proposal {
			w.endJob(repair.shop)
		} else {
			w.propose()
			proposal += gap * w.random.ExpFloat64()
		}
		if stop && g.Holding > 0 {
			return false
		}
	}
}

// propose lets a unit fail, unless the thinning, or the cast in hand, rules it out.
func (w *ofSystem) propose() {
	t := w.failing.Draw(w.random.Uint64())
	typ, at := &w.spec.Types[t], w.first[t]
	if typ.Copies > 1 {
		at += w.random.Int32N(int32(typ.Copies))
	}
	if level := w.copies[at].level; w.holds(t, at) || level > 0 && w.random.Float64()*typ.FailureRate(0) >= typ.FailureRate(int(level)) {
		return
	}
	if len(typ.Spreads) > 0 {
		left := w.random.Float64()
		for i := range typ.Spreads {
			spread := &typ.Spreads[i]
			if left -= spread.Probability; left < 0 {
				if spread.To == t || w.held[spread.To] == 0 {
					w.fail(at, spread)
				}
				return
			}
		}
	}
	w.fail(at, nil)
}

// fail fails a unit of a copy, with what a spread takes along unless that is nil.
func (w *ofSystem) fail(at int32, spread *model.Spread) {
	t := w.copies[at].typ
	if len(w.failed) == 0 {
		w.gauges.Cycles++
	}
	w.raise(at, 1)
	if spread != nil && spread.To == int(t) {
		w.raise(at, spread.Units)
	} else if spread != nil {
		w.raise(w.first[spread.To], spread.Units)
	}
	w.note(t, 0)
}

// raise fails so many of a copy's units, or all that are left, and gives their crew the jobs.
func (w *ofSystem) raise(at int32, units int) {
	c := &w.copies[at]
	typ, from := &w.spec.Types[c.typ], int(c.level)
	to := min(from+units, typ.Count)
	w.move(at, int32(to))
	jobs := to - from
	if group := typ.GroupRepairAt; group > 0 {
		if jobs = 0; from < group && to >= group {
			jobs = 1
		}
	}
	if jobs == 0 || typ.Repair == 0 {
		return
	}
	s := w.open(w.shopOf[c.typ])
	for range jobs {
		s.add(at, w.random.ExpFloat64()/typ.Repair)
	}
	w.agenda.set(s.index, s.due())
}

// endJob ends a shop's next job. One of the cast in hand gets new work instead, which an exponential law allows.
func (w *ofSystem) endJob(shop int) {
	s := w.open(int32(shop))
	i := s.soonest()
	at := s.jobs[i].copy
	if t := int(w.copies[at].typ); w.holds(t, at) {
		w.drop(s, i)
		s.add(at, w.random.ExpFloat64()/w.spec.Types[t].Repair)
		w.agenda.set(shop, s.due())
		return
	}
	w.finish(s, i)
}

// finish repairs what a job is for.
func (w *ofSystem) finish(s *shop, i int) {
	at := s.jobs[i].copy
	c := &w.copies[at]
	w.drop(s, i)
	w.agenda.set(s.index, s.due())
	if w.spec.Types[c.typ].GroupRepairAt > 0 {
		w.move(at, 0)
	} else {
		w.move(at, c.level-1)
	}
	w.note(c.typ, 1)
}

func (w *ofSystem) drop(s *shop, i int) {
	if w.score != nil {
		t := w.copies[s.jobs[i].copy].typ
		w.score[2*w.component[t]+1] -= s.done(i, w.gauges.Now) * w.spec.Types[t].Repair
	}
	s.remove(i)
}

// note ends an event of type t: a failure for 0, and a repair for 1.
func (w *ofSystem) note(t, kind int32) {
	if w.gauges.Last, w.gauges.Holding = int(w.component[t]), w.short; w.reading != nil {
		w.gauges.Holding += int(w.reading.Value())
	}
	if w.score != nil {
		w.score[2*w.component[t]+kind]++
	}
}

// move changes a copy's level as part of the path.
func (w *ofSystem) move(at, level int32) {
	c := w.copies[at]
	if len(w.frames) > 0 {
		w.levels = append(w.levels, pastLevel{at, c.level})
	}
	if w.place(at, level); w.score != nil { // a rate that changes now was not what it is for all the time so far
		typ := &w.spec.Types[c.typ]
		w.score[2*w.component[c.typ]] += (typ.FailureRate(int(level)) - typ.FailureRate(int(c.level))) * w.gauges.Now
	}
}

// place sets a copy's level, and all that follows from the levels alone.
func (w *ofSystem) place(at, level int32) {
	c := &w.copies[at]
	t, was := c.typ, c.level
	switch c.level = level; {
	case was == 0 && level > 0:
		c.at, w.failed = int32(len(w.failed)), append(w.failed, at)
	case was > 0 && level == 0:
		last := w.failed[len(w.failed)-1]
		w.failed[c.at], w.copies[last].at, w.failed = last, c.at, w.failed[:len(w.failed)-1]
	}
	if spare := w.spare[t]; level > spare && was <= spare {
		w.short++
	} else if level <= spare && was > spare {
		w.short--
	}
	if w.lost != nil {
		typ := &w.spec.Types[t]
		running := min(typ.Count-int(was), typ.Active) - min(typ.Count-int(level), typ.Active)
		w.lost[t].running, w.lost[t].idle = w.lost[t].running+running, w.lost[t].idle+int(level-was)-running
	}
	if w.reading != nil {
		w.reading.Move(int(t), 1, int(was), int(level))
	}
}

// failureRate returns that of all of a type's copies.
func (w *ofSystem) failureRate(t int) float64 {
	typ := &w.spec.Types[t]
	return typ.Failure * (float64(typ.Copies*typ.Active-w.lost[t].running) + typ.Dormancy*float64(typ.Copies*(typ.Count-typ.Active)-w.lost[t].idle))
}

func (w *ofSystem) Score(out []float64) {
	copy(out, w.score)
	for t, component := range w.component {
		out[2*component] -= w.failureRate(t) * w.gauges.Now
	}
	for i := range w.shops {
		for k, j := range w.shops[i].jobs {
			t := w.copies[j.copy].typ
			out[2*w.component[t]+1] -= w.shops[i].done(k, w.gauges.Now) * w.spec.Types[t].Repair
		}
	}
}

func (w *ofSystem) Blame() int {
	if w.blame == nil {
		w.blame = w.down().Read()
	}
	w.blame.Reset()
	w.units = w.units[:0]
	for _, at := range w.failed {
		for range w.copies[at].level {
			w.units = append(w.units, at)
		}
	}
	counted := map[int32]int{}
	for i := range w.units {
		pick := i + w.random.IntN(len(w.units)-i)
		at := w.units[pick]
		w.units[pick] = w.units[i]
		t := w.copies[at].typ
		if w.blame.Move(int(t), 1, counted[at], counted[at]+1); w.blame.Holds() {
			return int(w.component[t])
		}
		counted[at]++
	}
	return w.gauges.Last
}
