package value

import (
	"cmp"
	"maps"
	"slices"

	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/walk"
)

// Lingerer is a first failure, and how long its effects last. Plain sampling of a cycle's length can
// miss a type that seldom fails but stays failed for long, and so accounts for much of the time.
type Lingerer struct {
	chain.Move
	Wait float64
	// Fatal says that the failure takes the system down, and Returns that its repair is in sight.
	Fatal, Returns bool
}

// Lingerers lists the moves out of the start.
func Lingerers(c chain.Chain) (all []Lingerer) {
	const longest = 2500
	var moves []chain.Move
	start := c.Start()
	for _, first := range c.Moves(start, nil) {
		state := c.Apply(start, first, nil)
		l := Lingerer{Move: first, Fatal: c.Down(state)}
		for range longest {
			moves = c.Moves(state, moves)
			next, rate := onward(moves)
			if l.Returns = slices.Equal(state, start); l.Returns || rate == 0 {
				break
			}
			state, l.Wait = c.Apply(state, next, nil), l.Wait+1/rate
		}
		all = append(all, l)
	}
	return all
}

// onward returns the likeliest move towards the start, and the rate of all such. Where no
// repair is under way, those are the further failures that a group repair waits for.
func onward(moves []chain.Move) (likeliest chain.Move, rate float64) {
	for _, leads := range []func(chain.Move) bool{
		func(m chain.Move) bool { return m.Repair && m.Level > 0 },
		func(m chain.Move) bool { return m.Level > 0 },
		func(m chain.Move) bool { return m.Repair }, // of nothing that has failed, such as an inspection's idle clock
	} {
		for _, m := range moves {
			if !leads(m) {
				continue
			} else if rate += m.Rate; m.Rate > likeliest.Rate {
				likeliest = m
			}
		}
		if rate > 0 {
			break
		}
	}
	return likeliest, rate
}

// lingering is a measure for the length of a cycle that makes lingering types fail more often.
type lingering struct {
	chain chain.Chain
	start chain.State
	first []float64 // the weights out of the start
	// waits holds those of each group's moves by their variant.
	waits map[[2]int32]float64
	// A cycle without such a failure is idle for so long, and then busy. pull is how hard later ones are favoured.
	idle, busy, pull float64
	slowest          float64
}

// Lingering returns that measure. For derivatives, every type also gets an even share of first failures.
// The chance is roughly that of going down in a cycle, or 1 if that is not known.
func Lingering(c chain.Chain, goal Goal, chance float64) walk.Rule {
	all := Lingerers(c)
	waitOutLife(all, chance, goal.Discount)
	l := &lingering{chain: c, start: c.Start(), waits: map[[2]int32]float64{}}
	var rate, load float64
	for _, m := range all {
		rate, load = rate+m.Rate, load+m.Rate*m.Wait
		key := [2]int32{m.Group, int32(m.Variant)}
		l.waits[key], l.slowest = max(l.waits[key], m.Wait), max(l.slowest, m.Wait)
	}
	l.timeVictims(all)
	for _, m := range all {
		weight := m.Rate/rate + m.Rate*m.Wait/max(load, least)
		if goal.Slopes {
			weight += 1 / float64(len(all))
		}
		l.first = append(l.first, weight)
	}
	// That is the chance of being pulled while it is busy. Much less leaves the late failures to a few great
	// weights, and much more lets the likelihood ratio build up over a long cycle that resists it.
	const gentle = 0.1
	l.idle, l.busy, l.pull = 1/rate, medianWait(all, rate), gentle/max(load, least)
	return l
}

// timeVictims gives the types that only a spread can fail the wait of that spread.
func (l *lingering) timeVictims(all []Lingerer) {
	own := maps.Clone(l.waits)
	for _, m := range all {
		for _, failed := range appendFailed(nil, l.chain, l.start, l.chain.Apply(l.start, m.Move, nil)) {
			if key := [2]int32{failed.Group, 0}; own[key] == 0 {
				l.waits[key] = max(l.waits[key], m.Wait)
			}
		}
	}
}

// waitOutLife has a failure that is never repaired last as long as the system may, given a cycle's chance of going down.
// One that can take up hardly any of that life is left alone, since its cycles would be too long to simulate.
func waitOutLife(all []Lingerer, chance, discount float64) {
	const negligible = 1e-3
	ending := discount
	for _, l := range all {
		ending += chance * l.Rate
	}
	for i, l := range all {
		if !l.Returns && !l.Fatal && l.Rate > negligible*ending {
			all[i].Wait = max(l.Wait, 1/max(l.Rate, ending))
		}
	}
}

func medianWait(all []Lingerer, rate float64) float64 {
	sorted := slices.SortedFunc(slices.Values(all), func(a, b Lingerer) int { return cmp.Compare(a.Wait, b.Wait) })
	passed := 0.0
	for _, m := range sorted {
		if passed += m.Rate; passed >= rate/2 {
			return m.Wait
		}
	}
	return 0
}

// Weigh favours a type's first failure by how much it would outlast the cycle as it stands.
func (l *lingering) Weigh(s chain.State, moves []chain.Move, q []float64) {
	if slices.Equal(s, l.start) {
		copy(q, l.first)
		return
	}
	// The state says which types have failed, since one that has no unit left and is never repaired has no moves.
	longest, room := 0.0, [16]chain.Entry{}
	for _, failed := range appendFailed(room[:0], l.chain, l.start, s) {
		longest = max(longest, l.waits[[2]int32{failed.Group, 0}])
	}
	// Short of this margin a wait is an ordinary one, which plain sampling meets often enough.
	const margin = 10
	failed := float64(max(1, l.chain.Failed(s)))
	ordinary, left := margin*failed*(l.idle+l.busy+longest), failed*(l.busy+longest)
	if l.slowest > ordinary {
		left = max(left, 1/chain.TotalRate(moves))
	}
	for i := range moves {
		m := &moves[i]
		if q[i] = m.Rate; m.Repair || m.Level > 0 && m.Variant == 0 || l.slowest <= ordinary {
			continue
		}
		if wait := l.waits[[2]int32{m.Group, int32(m.Variant)}]; wait > ordinary {
			q[i] *= 1 + l.pull*wait/left
		}
	}
}
