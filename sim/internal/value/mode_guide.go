package value

import (
	"math"

	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/model"
	"github.com/nines/nines/sim/internal/outlook"
)

// modeGuide is the guide that modes give. Most moves in a large system are plain failures that
// touch few modes. Their targets share nearly all of their value, so each costs a few reads.
type modeGuide struct {
	*modes
	spec *model.Spec
	// watches are at the row's state, and others at one of its targets.
	watches, others watches

	// What survey finds. Index 0 of care, which counts each crew's failed units, is for no crew.
	care    []int
	chances []float64

	// What the targets of one row share.
	times  []float64 // by class
	shared []sharedValue
	ahead  []int        // by crew: the failed units of higher priority than the moves in hand
	own    []adjustment // by type
	slow   []int        // the moves that share nothing
	passed int          // the entries before the moves in hand
	to     chain.State
}

// sharedValue is what a failure in one crew's care does to the modes that it is no part of.
type sharedValue struct {
	known           bool
	stretch, excess float64
	rivals          int
	opening         []float64 // by type, for so many rivals
}

// adjustment is what a type's failure does to the touched conditions that read it.
type adjustment struct{ excess, worth float64 }

func (all *modes) guide() *modeGuide {
	spec := all.system.Spec
	crews := len(spec.Crews) + 1
	return &modeGuide{modes: all, spec: spec, care: make([]int, crews), ahead: make([]int, crews),
		watches: watches{modes: all, all: make([]*watch, len(all.conditions))}, others: watches{modes: all, all: make([]*watch, len(all.conditions))},
		chances: make([]float64, len(all.recovery.weights)),
		times:   make([]float64, len(all.recovery.done)), shared: make([]sharedValue, crews), own: make([]adjustment, len(spec.Types))}
}

func (g *modeGuide) next(s chain.State, moves []chain.Move, v []float64) {
	g.begin(s)
	g.quick(s, moves, v, 0)
	g.end(s, moves, v)
}

// begin works out what the targets of a row share. Calls of quick follow in the order of the moves, and then end.
func (g *modeGuide) begin(s chain.State) {
	g.survey(s)
	for class := range g.times {
		g.times[class] = g.rate * g.recovery.time(g.chances, class)
	}
	clear(g.shared)
	clear(g.ahead)
	g.watches.look(s, true)
	g.adjust()
	g.slow, g.passed = g.slow[:0], 0
}

// end values the moves that quick has left.
func (g *modeGuide) end(s chain.State, moves []chain.Move, v []float64) {
	if len(g.watches.touched) > 0 {
		clear(g.own)
	}
	for _, i := range g.slow {
		m := &moves[i]
		g.to = g.system.Apply(s, *m, g.to)
		var excess, worth float64
		if level, alone := g.system.LevelAfter(m); alone && (m.Level > 0 || !g.types[m.Type].fatal) {
			excess, worth = g.watches.move(int(m.Type), int(m.Level), level)
		} else {
			worth = g.others.look(g.to, false)
			excess = g.others.excess
		}
		v[i] = g.at(g.to, excess, worth)
	}
}

// boost returns the greatest of the modes that hold in the state of the last row.
func (g *modeGuide) boost(s chain.State) float64 {
	most := 1.0
	for i := range chain.Entries(s) {
		e := chain.EntryAt(s, i)
		if m := g.types[g.system.TypeOf(e.Group)].need; m != nil && int(e.Level) >= m.fatal {
			most = max(most, m.boost)
		}
	}
	for _, w := range g.watches.touched {
		if w.reading.Holds() {
			most = max(most, w.boost)
		}
	}
	return most
}

// work returns that of the conditions' outlooks so far.
func (g *modeGuide) work() int64 { return g.watches.work + g.others.work }

// pass notes the failed units that come before a group, which under priority change what
// its targets share. It returns the group of the next entry.
func (g *modeGuide) pass(s chain.State, group int32) int32 {
	for ; g.passed < chain.Entries(s); g.passed++ {
		entry := chain.EntryAt(s, g.passed)
		if entry.Group >= group {
			return entry.Group
		}
		if crew := g.crewOf(entry); g.ranks(crew) {
			g.ahead[crew] += int(entry.Level * entry.Copies)
			g.shared[crew].known = false
		}
	}
	return math.MaxInt32
}

func (g *modeGuide) crewOf(e chain.Entry) int32 { return g.types[g.system.TypeOf(e.Group)].crew }

func (g *modeGuide) ranks(crew int32) bool { return crew > 0 && g.spec.Crews[crew-1].Priority }

// adjust sets own. The shared value has each touched condition as it is, and the
// opening has a failure as the condition's first, so both are taken out again.
func (g *modeGuide) adjust() {
	for _, w := range g.watches.touched {
		for place, t := range w.Types {
			excess, holds := w.after(t, place, 0, 1)
			if own := &g.own[t]; holds && g.goal.Worth == outlook.FirstOutage {
				own.worth = max(own.worth, w.boost)
			} else {
				own.excess += excess - w.here - w.opening[place]
			}
		}
	}
}

// quick values the moves from an index on whose targets share their value, and lists the others as slow.
func (g *modeGuide) quick(s chain.State, moves []chain.Move, v []float64, from int) {
	types, times, ceiling, adjusted := g.types, g.times, g.ceiling, len(g.watches.touched) > 0
	v, nextEntry := v[:len(moves)], int32(-1)
	for i := from; i < len(moves); i++ {
		m := &moves[i]
		t := &types[m.Type]
		if m.Level > 0 || m.Variant > 0 || t.fatal {
			g.slow = append(g.slow, i)
			continue
		}
		if m.Group > nextEntry {
			nextEntry = g.pass(s, m.Group)
		}
		shared := &g.shared[t.crew]
		if !shared.known {
			*shared = g.share(s, m)
		}
		excess := shared.excess + shared.opening[m.Type]
		value := times[t.class]*shared.stretch + excess
		if adjusted {
			if own := g.own[m.Type]; own.worth > 0 {
				value = own.worth
			} else {
				value += max(own.excess, -0.999*excess) // rounding must not leave it at zero
			}
		}
		if value > ceiling {
			value = ceiling
		}
		v[i] = value
	}
}

func (g *modeGuide) share(s chain.State, m *chain.Move) sharedValue {
	crew := g.types[m.Type].crew
	rivals := g.care[crew]
	if g.ranks(crew) {
		rivals = g.ahead[crew]
	}
	g.care[crew]++
	stretch, excess, _ := g.sum(s, m)
	g.care[crew]--
	rivals = max(0, min(rivals, len(g.opening)-1))
	return sharedValue{true, stretch, excess + g.watches.excess + least, rivals, g.opening[rivals]}
}

// at returns the value of any state, given its conditions' excess and what their holding is worth.
func (g *modeGuide) at(s chain.State, conditions, holding float64) float64 {
	if len(s) == 0 {
		return 0
	}
	g.survey(s)
	stretch, excess, worth := g.sum(s, nil)
	if worth = max(worth, holding); worth == 0 {
		worth = g.rate*g.recovery.time(g.chances, -1)*stretch + excess + conditions
	}
	return max(least, min(g.ceiling, worth))
}

// survey sets care and chances for a state.
func (g *modeGuide) survey(s chain.State) {
	clear(g.care)
	for i := range chain.Entries(s) {
		e := chain.EntryAt(s, i)
		g.care[g.crewOf(e)] += int(e.Level * e.Copies)
	}
	g.recovery.allDone(g.system, s, g.chances)
}

// unitsBefore counts the failed units in a crew's care, for as long as the entries are early enough.
func (g *modeGuide) unitsBefore(s chain.State, crew int32, early func(chain.Entry) bool) (units int) {
	for i := 0; i < chain.Entries(s) && early(chain.EntryAt(s, i)); i++ {
		if e := chain.EntryAt(s, i); g.crewOf(e) == crew {
			units += int(e.Level * e.Copies)
		}
	}
	return units
}

// sum returns the crews' stretch, the modes' total excess and the worth of those that hold.
// A further failure, if there is one, counts only as a rival.
func (g *modeGuide) sum(s chain.State, further *chain.Move) (stretch, excess, worth float64) {
	stretch = 1
	for crew, failed := range g.care[1:] {
		if failed > 0 {
			stretch *= clamped(g.recovery.stretch[crew], failed)
			excess += clamped(g.idle[crew], failed)
		}
	}
	var furtherCrew int32
	if further != nil {
		furtherCrew = g.types[further.Type].crew
	}
	for i := range chain.Entries(s) {
		own := chain.EntryAt(s, i)
		t := &g.types[g.system.TypeOf(own.Group)]
		if t.need == nil {
			continue
		}
		rivals := g.care[t.crew] - int(own.Level)
		if g.ranks(t.crew) {
			rivals = g.unitsBefore(s, t.crew, func(e chain.Entry) bool { return e.Group < own.Group })
			if furtherCrew == t.crew && further.Group < own.Group {
				rivals++
			}
		}
		if value := t.need.value(int(own.Level), rivals); int(own.Level) < t.need.fatal || g.goal.Worth != outlook.FirstOutage {
			excess += float64(own.Copies) * value
		} else {
			worth = max(worth, value)
		}
	}
	return stretch, excess, worth
}
