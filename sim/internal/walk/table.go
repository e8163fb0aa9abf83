package walk

import (
	"hash/crc32"
	"slices"
	"unsafe"

	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/run"
)

// ref locates a state's row. A positive one is an alias table's offset times 64, plus its shift.
type ref int32

const (
	atDown     ref = -1 - iota // the path has ended in a down state
	atStart                    // the path has ended at the start
	unresolved                 // the edge has not been followed yet
	aborted                    // the guard has failed
	loose                      // the state is Table.state, and has no stored row
	firstWide                  // and below: Table.rows[firstWide-ref]
)

// Ends says where a table's paths end.
type Ends struct{ Down, Start bool }

// Table keeps each state's row from its first visit on, so that a step is one random number and
// one read. Past its memory limit it works rows out as it goes, with the very same results.
type Table struct {
	chain  chain.Chain
	rule   Rule
	memory Memory // nil for a rule without one
	ends   Ends
	guard  *run.Guard
	room   int // bytes left

	origin chain.State
	start  ref
	slots  []slot
	rows   []row
	index  map[string]ref
	// sightings counts visits by hash, so that wide rows are stored only for states that recur.
	sightings []uint8

	state, spare chain.State // the loose state, and room for the next
	batch        *batch
	draft        draft
	scratch      []slot
	key          []byte
}

type row struct {
	state chain.State
	down  bool
	wide  wideRow
}

// NewTable returns a table that uses about so many bytes.
func NewTable(c chain.Chain, rule Rule, ends Ends, guard *run.Guard, bytes int) *Table {
	const most = 1 << 30 // keeps offsets within a ref
	bytes = min(bytes, most)
	t := &Table{chain: c, rule: rule, ends: ends, guard: guard, room: bytes, origin: c.Start(), index: map[string]ref{}}
	if t.memory, _ = rule.(Memory); t.memory != nil {
		t.room = 0
	}
	t.start = t.enter(t.origin)
	if len(t.draft.moves) > widestAlias {
		t.sightings = make([]uint8, 1<<18)
	}
	return t
}

// begin returns the place of a path's first state, where nil means the start.
func (t *Table) begin(from chain.State) ref {
	if t.memory != nil {
		t.memory.Forget()
	}
	switch {
	case from != nil:
		return t.enter(from)
	case t.start == loose:
		t.state = append(t.state[:0], t.origin...)
	}
	return t.start
}

// enter returns the place of s, storing its row if it is new and there is room.
func (t *Table) enter(s chain.State) ref {
	t.key = s.AppendKey(t.key[:0])
	if at, ok := t.index[string(t.key)]; ok {
		return at
	}
	if t.room <= 0 || !t.recurs() {
		t.state = append(t.state[:0], s...)
		return loose
	}
	if !t.fill(s) {
		return aborted
	}
	const rowOverhead = 160 // the row, its key and its place in the index
	id := len(t.rows)
	r, at := row{state: slices.Clone(s), down: t.chain.Down(s)}, firstWide-ref(id)
	if first := len(t.slots); len(t.draft.moves) <= widestAlias {
		var shift int
		t.slots, shift = t.draft.appendAlias(t.slots, int32(id))
		at = ref(first<<6 | shift)
		t.room -= (len(t.slots) - first) * int(unsafe.Sizeof(slot{}))
	} else {
		r.wide = t.draft.wide()
		t.room -= len(t.draft.moves) * int(8+unsafe.Sizeof(edge{}))
	}
	t.room -= rowOverhead + 5*len(s)
	t.rows, t.index[string(t.key)] = append(t.rows, r), at
	return at
}

// recurs counts a visit to the state in t.key, and reports whether its row is worth storing.
func (t *Table) recurs() bool {
	const often = 4
	if t.sightings == nil {
		return true
	}
	count := &t.sightings[crc32.ChecksumIEEE(t.key)%uint32(len(t.sightings))]
	*count = (*count + 1) % often
	return *count == 0
}

func (t *Table) fill(s chain.State) bool {
	if t.guard.Allow(0) {
		t.guard.Fail(t.draft.fill(t.chain, t.rule, s))
	}
	return t.guard.Err() == nil
}

// step leaves the state at a place by the edge that r selects.
func (t *Table) step(at ref, r uint64) edge {
	ticket := r >> (64 - ticketBits)
	var stored *edge
	switch {
	case at > 0:
		stored = t.slots[int(at>>6)+int(r>>(at&63))].pick(r)
	case at == loose:
		return t.stepLoose(r)
	default:
		stored = t.rows[firstWide-at].wide.pick(ticket)
	}
	e := *stored
	if e.next != unresolved {
		return e
	}
	e.next = t.arrive(t.after(at, e.move))
	if e.next != loose && e.next != aborted {
		if at > 0 { // storing a row may have moved the slots
			stored = t.slots[int(at>>6)+int(r>>(at&63))].pick(r)
		}
		stored.next = e.next
	}
	return e
}

func (t *Table) stepLoose(r uint64) (e edge) {
	if !t.fill(t.state) {
		return edge{next: aborted}
	}
	if len(t.draft.moves) <= widestAlias {
		var shift int
		t.scratch, shift = t.draft.appendAlias(t.scratch[:0], 0)
		e = *t.scratch[r>>shift].pick(r)
	} else {
		e = t.draft.scan(r >> (64 - ticketBits))
	}
	move := t.draft.moves[e.move]
	if t.memory != nil {
		t.memory.Took(move, e.ratio)
	}
	t.spare = t.chain.Apply(t.state, move, t.spare)
	e.next = t.arrive(t.spare)
	return e
}

// after returns the state that a move leads to. It is valid until the table's next use.
func (t *Table) after(at ref, move int32) chain.State {
	from := t.stateAt(at)
	t.draft.moves = t.chain.Moves(from, t.draft.moves)
	if int(move) >= len(t.draft.moves) {
		t.guard.Fail(t.chain.Err())
		t.guard.Fail(chain.ErrUnsteady)
		return from
	}
	t.spare = t.chain.Apply(from, t.draft.moves[move], t.spare)
	return t.spare
}

func (t *Table) arrive(s chain.State) ref {
	switch {
	case t.guard.Err() != nil:
		return aborted
	case t.ends.Start && slices.Equal(s, t.origin):
		return atStart
	case t.ends.Down && t.chain.Down(s):
		return atDown
	}
	return t.enter(s)
}

func (t *Table) rowAt(at ref) *row {
	if at > 0 {
		return &t.rows[t.slots[at>>6].row]
	}
	return &t.rows[firstWide-at]
}

func (t *Table) stateAt(at ref) chain.State {
	if at == loose {
		return t.state
	}
	return t.rowAt(at).state
}

func (t *Table) downAt(at ref) bool {
	if at == loose {
		return t.chain.Down(t.state)
	}
	return t.rowAt(at).down
}

func (r ref) ended() bool { return r == atDown || r == atStart || r == aborted }
