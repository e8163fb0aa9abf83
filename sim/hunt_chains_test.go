package sim

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/nines/nines/sim/internal/engine"
)

// asChain hides a system behind the three methods of a Model, so that the samplers know only its moves.
func asChain(s System) Model {
	c := s.counter()
	at := func(state State) []int32 {
		own, _ := c.FromCounts(state)
		return own
	}
	return funcs{s.Start(), func(state State) (moves []Move) {
		from := at(state)
		for _, m := range c.Moves(from, nil) {
			moves = append(moves, Move{To: c.Counts(c.Apply(from, m, nil)), Rate: m.Rate, Repair: m.Repair})
		}
		return moves
	}, func(state State) bool { return c.Down(at(state)) }}
}

// TestHuntAmongChains is TestHunt for chains written in Go, most of which are too large to be solved whole.
func TestHuntAmongChains(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	t.Parallel()
	const widest = 10 // numbers in a state; the work of a step grows as their fourth power
	names, verdicts := slices.Sorted(maps.Keys(families)), map[string]int{}
	for seed := *huntFrom; seed < *huntFrom+uint64(*huntModels+3)/4; seed++ {
		d, family := dice{rand.New(rand.NewPCG(seed, 19))}, names[seed%uint64(len(names))]
		tuned := []Measure{MTTF, Unavailability}[d.IntN(2)]
		system := rivals(t, d, family, tuned)
		m := []Measure{tuned, tuned, MTBF, Unreliability(d.decades(0, 6))}[d.IntN(4)]
		_, truth, err := estimateOf(t.Context(), system, m).ask(option(func(s *settings) { s.use(Exact{}, engine.FirstOf{{Engine: solved}, {Engine: patient}}) }))
		if err != nil || len(system.Start()) > widest {
			verdicts["passed over"]++
			continue
		}
		judge(t, family, seed, system, estimateOf(t.Context(), asChain(system), m), truth, verdicts, bySimulation)
	}
	t.Log(verdicts)
}
