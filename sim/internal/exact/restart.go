package exact

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/nines/nines/sim/internal/chain"
)

// busyVisits is how many visits a cycle may pay one state before derivatives need shorter cycles.
const busyVisits = 1e3

// betterStart returns a state at which to cut cycles, if the start is seen too rarely for that. Otherwise
// it returns nil. Long cycles make derivatives cancel, and very long ones overflow.
func (c *cycle) betterStart() chain.State {
	if !(floats.Sum(c.time) < 1e250) && len(c.solver.Trapped()) == 0 {
		return c.typicalState()
	}
	busiest, most := -1, busyVisits*c.count
	for i := 0; i < len(c.time) && c.params; i++ {
		_, rates := c.Row(i)
		if visits := c.time[i] * (c.Exit[i] + floats.Sum(rates)); visits > most {
			busiest, most = i, visits
		}
	}
	if busiest < 0 || len(c.solver.Trapped()) > 0 {
		return nil
	}
	return chain.FromKey(c.key(int32(busiest)), chain.State{})
}

// typicalState returns where a long walk from the start ends.
func (g *graph) typicalState() chain.State {
	random := rand.New(rand.NewPCG(1, 1))
	var i int32
	for range 100_000 + 4*len(g.Exit) {
		to, rate := g.Row(int(i))
		u := random.Float64() * floats.Sum(rate)
		for k, j := range to {
			if u -= rate[k]; u < 0 {
				if !g.rim[j] {
					i = j
				}
				break
			}
		}
	}
	return chain.FromKey(g.key(i), chain.State{})
}

// restarted is a chain that goes back to its start whenever it goes down. Its MTTF and γ are
// then long-run ratios, which cycles from any state give. All its down states are one.
type restarted struct{ chain.Chain }

func (restarted) Down(s chain.State) bool { return len(s) == 1 && s[0] == math.MinInt32 }

func (c restarted) Moves(s chain.State, buf []chain.Move) []chain.Move {
	if c.Down(s) {
		return append(buf[:0], chain.Move{Rate: 1, Ways: 1, Param: -1, Type: -1})
	}
	return c.Chain.Moves(s, buf)
}

func (c restarted) Apply(s chain.State, m chain.Move, buf chain.State) chain.State {
	if c.Down(s) {
		return append(buf[:0], c.Start()...)
	}
	if buf = c.Chain.Apply(s, m, buf); c.Chain.Down(buf) {
		return append(buf[:0], math.MinInt32)
	}
	return buf
}

// restartedPassage solves for MTTF or Gamma, with derivatives, from cycles that begin at start.
func (j *job) restartedPassage(c chain.Chain, measure Measure, start chain.State) (solution, error) {
	above, below := upTime, outages
	if measure == Gamma {
		above, below = outages, homeTime
	}
	solved, err := j.cycleWithin(restarted{c}, scope{throughDown: true, params: true, start: start}, fineGoal, refuseTraps(nil), above, below)
	if err != nil {
		return solution{}, err
	}
	s, err := solved.ratio(above, below)
	if err != nil || measure == MTTF {
		return s, err
	}
	// Each unit of time at the start begins as many cycles as its total rate.
	moves := c.Moves(c.Start(), nil)
	leaving := chain.TotalRate(moves)
	for _, m := range moves {
		if m.Param >= 0 {
			s.elasticities[m.Param] = s.elasticities[m.Param].Plus(Number{-1, roundoff * float64(len(moves)+2)}.times(m.Rate / leaving))
		}
	}
	s.value /= leaving
	return s, nil
}
