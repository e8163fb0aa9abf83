package value

import (
	"cmp"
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
	const longest = 200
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
	repairing := slices.ContainsFunc(moves, func(m chain.Move) bool { return m.Repair })
	for _, m := range moves {
		if m.Repair || !repairing && m.Level > 0 {
			if rate += m.Rate; m.Rate > likeliest.Rate {
				likeliest = m
			}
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
	// usual is the length of a cycle without such a failure, and pull how hard later ones are favoured.
	usual, pull float64
	slowest     float64
}

// Lingering returns that measure. For derivatives, every type also gets an even share of first failures.
func Lingering(c chain.Chain, goal Goal) walk.Rule {
	all := Lingerers(c)
	l := &lingering{chain: c, start: c.Start(), waits: map[[2]int32]float64{}}
	var rate, load float64
	for _, m := range all {
		rate, load = rate+m.Rate, load+m.Rate*m.Wait
		key := [2]int32{m.Group, int32(m.Variant)}
		l.waits[key], l.slowest = max(l.waits[key], m.Wait), max(l.slowest, m.Wait)
	}
	for _, m := range all {
		weight := m.Rate/rate + m.Rate*m.Wait/max(load, least)
		if goal.Slopes {
			weight += 1 / float64(len(all))
		}
		l.first = append(l.first, weight)
	}
	// A stronger pull would let the likelihood ratio build up over a long cycle that resists it.
	const gentle = 0.1
	l.usual, l.pull = 1/rate+medianWait(all, rate), gentle/max(1, load)
	return l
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
	longest := 0.0
	for i := range moves {
		if m := &moves[i]; m.Level > 0 {
			longest = max(longest, l.waits[[2]int32{m.Group, 0}])
		}
	}
	// Short of this margin a wait is an ordinary one, which plain sampling meets often enough.
	const margin = 10
	left := float64(l.chain.Failed(s)) * (l.usual + longest)
	for i := range moves {
		m := &moves[i]
		if q[i] = m.Rate; m.Repair || m.Level > 0 && m.Variant == 0 || l.slowest <= margin*left {
			continue
		}
		if wait := l.waits[[2]int32{m.Group, int32(m.Variant)}]; wait > margin*left {
			q[i] *= 1 + l.pull*wait/left
		}
	}
}
