package widgets

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/nines/nines/sim"
	"github.com/nines/nines/widgets/internal/ftree"
)

var errWearsOut = errors.New("nothing in the tree is repaired, so it has no long run")

func hasEvent(s sim.System, such func(sim.Event) bool) bool {
	return slices.ContainsFunc(s.Events, such)
}

func isRepaired(e sim.Event) bool { return e.RepairRate > 0 }

func repairsAny(s sim.System) bool { return hasGate(s, "inspection") || hasEvent(s, isRepaired) }

// treeHorizons returns a mission and the length of the curves. A tree often comes with no unit of time,
// and then a year may be ten thousand of its lives.
func treeHorizons(ctx context.Context, s sim.System, options []sim.Option) (mission, until float64) {
	life, err := roughMTTF(ctx, s, options)
	if err != nil || !(life > 0) {
		life = typicalLife(s)
	}
	mission, until = s.Time("1 year"), s.Time("10 years")
	if life < 2*mission {
		mission = roundDown(life / 2)
	}
	if 5*life < until {
		until = roundDown(5 * life)
	}
	return mission, until
}

// typicalLife is the median of the events' mean lives, and infinite if none has a rate.
func typicalLife(s sim.System) float64 {
	var lives []float64
	for _, e := range s.Events {
		if e.FailureRate > 0 {
			lives = append(lives, float64(max(e.Phases, 1))/e.FailureRate)
		} else if life := max(e.Life.Mean, e.Life.Scale, e.Life.Median); life > 0 {
			lives = append(lives, life)
		}
	}
	if slices.Sort(lives); lives == nil {
		return infinity
	}
	return lives[len(lives)/2]
}

// roundDown returns 1, 2 or 5 times a power of ten.
func roundDown(x float64) float64 {
	power := math.Pow10(int(math.Floor(math.Log10(x))))
	for _, step := range []float64{5, 2} {
		if x >= step*power {
			return step * power
		}
	}
	return power
}

// treeDownHorizon is zero where the chance of being down soon settles, or is that of having failed.
func treeDownHorizon(s sim.System, until float64) (horizon float64) {
	if !repairsAny(s) {
		return 0
	}
	inspected := map[string]bool{}
	for _, g := range s.Gates {
		for _, name := range g.Of {
			inspected[name] = inspected[name] || ftree.Kind(g) == "inspection"
		}
		horizon = max(horizon, 5*g.Every)
	}
	if hasEvent(s, func(e sim.Event) bool {
		return e.Life.Law != "" || e.FailureRate > 0 && !isRepaired(e) && !inspected[e.Name]
	}) {
		return until
	}
	return horizon
}

func treeAssumptions(s sim.System) []string {
	timed := hasEvent(s, func(e sim.Event) bool { return e.Life.Law != "" || e.Phases > 1 })
	return slices.DeleteFunc([]string{
		either(timed, "Events with phases or a law age as those say. Any others fail at a constant rate.", "Events fail at a constant rate: they do not wear out."),
		"Events fail independently" + when(hasGate(s, "spare", "fdep", "pdep", "seq", "mutex"), ", apart from the spares and rules listed above") +
			". In a redundant system, a common cause that was left out can outweigh all that was put in.",
		when(hasGate(s, "spare"), "A spare takes over at once and without fail. While it waits it fails at its dormancy times its rate. Of two gates that need it at once, the earlier in the model gets it."),
		when(hasGate(s, "pand", "por"), "Inputs of a priority gate that fail at the same moment count as in order."),
		when(!repairsAny(s), "Nothing is repaired, so there is no long run and no availability."),
		when(hasEvent(s, isRepaired), "Each event with a repair rate has a repairer of its own, and repair times vary exponentially."),
		when(hasGate(s, "inspection"), "An inspection that finds wear or a failure renews all the events that it lists: at once, or else at their repair rates."),
		when(repairsAny(s), "Events go on failing and being repaired while the system is down."),
		"Everything works at the start" + when(hasEvent(s, func(e sim.Event) bool { return e.Probability != nil && e.FailureRate == 0 }), ", but for the events that have only a probability") +
			". A year is 365 days.",
	}, func(text string) bool { return text == "" })
}
