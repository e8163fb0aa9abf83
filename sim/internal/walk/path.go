package walk

import (
	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/rng"
)

// checkEvery is how many steps a path takes between looks at its guard.
const checkEvery = 1 << 14

// Path is a finished walk.
type Path struct {
	Down   bool    // it ended in a down state
	Ratio  float64 // its likelihood ratio
	Time   float64 // the sum of its mean holding times
	Events int64
}

// Walk follows a path to its end, from a state or, for nil, from the start.
func (t *Table) Walk(from chain.State, src *rng.Source) Path {
	return t.finish(t.begin(from), src, Path{Ratio: 1})
}

// finish continues a path from a place.
func (t *Table) finish(at ref, src *rng.Source, p Path) Path {
	for {
		at = t.glide(at, src, &p)
		if at.ended() {
			p.Down = at == atDown
			return p
		}
		if at > 0 && !t.guard.Allow(p.Events) || at < 0 && !t.allow(p.Events) {
			return p
		}
		e := t.step(at, src.Uint64())
		p.Ratio, p.Time, p.Events, at = p.Ratio*e.ratio, p.Time+e.hold, p.Events+1, e.next
	}
}

// glide takes steps for as long as they are stored in alias tables.
func (t *Table) glide(at ref, src *rng.Source, p *Path) ref {
	slots, state, ratio, time, left := t.slots, *src, p.Ratio, p.Time, checkEvery
	for ; at > 0 && left > 0; left-- {
		r, following := state.Next()
		e := slots[int(at>>6)+int(r>>(at&63))].pick(r)
		if e.next == unresolved {
			break
		}
		state, ratio, time, at = following, ratio*e.ratio, time+e.hold, e.next
	}
	*src, p.Ratio, p.Time = state, ratio, time
	p.Events += int64(checkEvery - left)
	return at
}

// allow consults the guard now and then.
func (t *Table) allow(events int64) bool {
	const often = 64
	return events%often != often-1 || t.guard.Allow(events)
}

// Cursor follows a path one step at a time.
type Cursor struct {
	table    *Table
	at, from ref
	last     edge
	Events   int64
}

// Begin starts a path from a state or, for nil, from the start.
func (t *Table) Begin(from chain.State) Cursor { return Cursor{table: t, at: t.begin(from)} }

// More reports whether the path goes on.
func (c *Cursor) More() bool { return !c.at.ended() && c.table.allow(c.Events) }

// Step leaves the current state, and returns its mean holding time and the step's likelihood ratio.
func (c *Cursor) Step(src *rng.Source) (hold, ratio float64) {
	c.last = c.table.step(c.at, src.Uint64())
	c.from, c.at = c.at, c.last.next
	c.Events++
	return c.last.hold, c.last.ratio
}

// Move returns the index of the last step among its state's moves.
func (c *Cursor) Move() int { return int(c.last.move) }

// Down reports whether the path is in a down state, or has ended in one.
func (c *Cursor) Down() bool {
	if c.at.ended() {
		return c.at == atDown
	}
	return c.table.downAt(c.at)
}

// State returns the current state, which is valid until the next step.
func (c *Cursor) State() chain.State {
	if c.at.ended() {
		return c.table.after(c.from, c.last.move)
	}
	return c.table.stateAt(c.at)
}
