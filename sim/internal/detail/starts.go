package detail

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/linear"
)

// undrawn is the phase of a unit whose age has yet to be turned into one.
const undrawn = -1

// Starts returns the states at time zero and their chances: a unit that has an age may be in any phase.
// It gives up with ErrTooLarge once it has tried, or found, more than so many.
func (c *Chain) Starts(most int) (states []chain.State, chances []float64, err error) {
	w := c.open(nil)
	defer w.close()
	for t, k := range c.types {
		if k.Age > 0 {
			w.fill(int32(t))
		}
	}
	for _, g := range w.groups {
		for i := range g.runs {
			g.runs[i].phase = undrawn
		}
	}
	states, chances = []chain.State{w.save(chain.State{})}, []float64{1}
	tried := 0
	for w.load(states[0]); w.drawPhase(true); w.load(states[0]) {
		before, weights, places := states, chances, map[string]int{}
		states, chances = nil, nil
		if tried += len(before); tried > most {
			return nil, nil, linear.ErrTooLarge
		}
		for i, s := range before {
			w.outcomes(func() { w.load(s); w.drawPhase(false) }, func(chance float64) {
				to := w.save(chain.State{})
				key := string(to.AppendKey(nil))
				if _, met := places[key]; !met {
					places[key], states, chances = len(states), append(states, to), append(chances, 0)
				}
				chances[places[key]] += weights[i] * chance
			})
			if len(states) > most {
				return nil, nil, linear.ErrTooLarge
			}
		}
	}
	return states, chances, nil
}

// drawPhase reports whether some unit has no phase yet and, unless it only looks, gives the first one.
func (w *world) drawPhase(onlyLook bool) bool {
	for _, g := range w.groups {
		at := slices.IndexFunc(g.runs, func(r run) bool { return r.phase == undrawn })
		if at >= 0 && !onlyLook {
			k := &w.types[g.typ]
			chances := make([]float64, k.lives)
			for phase := range chances {
				chances[phase] = distuv.Poisson{Lambda: k.Age * k.Failure * float64(k.lives)}.LogProb(float64(phase))
			}
			total := floats.LogSumExp(chances)
			for phase, log := range chances {
				chances[phase] = math.Exp(log - total)
			}
			w.single(g).advance(at, 0)
			g.runs[at+1].phase = int32(w.choose(chances...))
		}
		if at >= 0 {
			return true
		}
	}
	return false
}

// FromCounts undoes Counts, for a Markov system with its copies apart and no fifo queue.
// It reports false if counts is not a state of the system.
func (c *Chain) FromCounts(counts []int) (chain.State, bool) {
	w := c.open(nil)
	defer w.close()
	for t, k := range c.types {
		for index := range int32(k.Copies) {
			if len(counts) == 0 || counts[0] < 0 || counts[0] > k.Count {
				return nil, false
			}
			w.add(group{typ: int32(t), index: index, copies: 1, runs: []run{{unit{role: noticed}, int32(counts[0])}}})
			counts = counts[1:]
		}
	}
	for _, g := range w.groups {
		w.restore(g, run{n: int32(c.types[g.typ].Count) - g.failed()})
	}
	return w.save(chain.State{}), len(counts) == 0
}
