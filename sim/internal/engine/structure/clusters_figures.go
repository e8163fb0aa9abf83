package structure

import (
	"math"

	"github.com/nines/nines/sim/internal/answer"
	"github.com/nines/nines/sim/internal/run"
	"github.com/nines/nines/sim/internal/sampling"
	"github.com/nines/nines/sim/internal/stats"
)

// means are those of a spell's outputs.
type means = [outputs]float64

func (c *clustering) simulation() *sampling.Simulation {
	const eventCost = 12
	m := c.Measure()
	sim := &sampling.Simulation{Method: "branching", Name: "outage clusters", Advice: "; try a larger budget", Unmet: c.lateRepeats,
		Summary: "Simulated around outages drawn exactly from its decision diagram.",
		Targets: []sampling.Target{{Measure: m, Probability: !m.IsTime()}}}
	sim.Streams = []run.Stream{{Layout: stats.NewLayout(outputs, nil), Cost: eventCost, Rare: true, Least: int64(c.fewestSpells()),
		New: func(guard *run.Guard) run.Sampler { return run.WithRand(guard, outputs, c.newFollower(guard).follow) }}}
	sim.Figures = func(sums []*stats.Sums) []run.Figure { return []run.Figure{c.figure(sim, sums)} }
	return sim
}

// life returns the mean time to an outage once the start is forgotten: what the spells have left of the exact mean uptime.
// The horizon stands in for a shorter one, which only a handful of spells can give.
func (c *clustering) life(m means) float64 { return max(c.horizon, (c.uptime-m[length])/m[survived]) }

// measure returns what the means make of the measure.
func (c *clustering) measure(m means) float64 {
	// Reversed in time, a spell up to a moment with every unit working is a path from all-working to a first outage.
	perIntact := c.rate / c.intact
	if !c.hasTail() {
		return perIntact * m[intactTime]
	}
	// From settled on, the rate of failure is steady. Before it, the system fails with a chance, and lives for a mean time.
	settled, chance, lived := c.startError(m), 0.0, c.startError(m)
	if !c.bounded {
		settled, chance, lived = c.horizon, min(1, perIntact*m[intactTime]), max(0, c.horizon-perIntact*m[earlyIntactTime])
	}
	if c.Measure() == answer.MTTF {
		return lived + (1-chance)*c.life(m)
	}
	return chance - (1-chance)*math.Expm1(-max(0, c.mission-settled)/c.life(m))
}

// startError returns how far the start's delay may be off. One that is only bounded is taken to be half its bound.
func (c *clustering) startError(m means) float64 {
	if c.bounded {
		return m[unmeasured] / m[survived] / 2
	}
	return m[unmeasured] / m[survived]
}

// startBias returns how much of the measure that may be.
func (c *clustering) startBias(m means) float64 {
	if c.Measure() == answer.MTTF {
		return c.startError(m)
	}
	return c.startError(m) / c.life(m) * max(0, 1-c.measure(m))
}

// excess returns the chance of a late repeat, beyond that of an outage at the steady rate.
func (c *clustering) excess(m means) float64 {
	return m[lateRepeat] - m[survived]*math.Expm1(c.horizon/2/c.life(m))
}

// repeatsAfter bounds the chance of a repeat after a time. A reversible chain's uptime is a mixture of
// exponentials, of which all but one are at least as short as its memory.
func (c *clustering) repeatsAfter(time float64) float64 { return math.Exp(-time / c.memory) }

// lateRepeats looks for more of them than the memory allows, which is only an estimate where a crew has a queue.
func (c *clustering) lateRepeats(sums []*stats.Sums, _ float64) string {
	const noise = 4.5
	m := means(sums[0].Mean)
	if c.hasTail() && c.excess(m) > c.repeatsAfter(c.horizon/2)+noise*math.Sqrt(m[lateRepeat]/float64(sums[0].N)) {
		return "Outages were still repeating when their clusters were taken to be over"
	}
	return ""
}

func (c *clustering) figure(sim *sampling.Simulation, sums []*stats.Sums) run.Figure {
	m := means(sums[0].Mean)
	if m[telling] == 0 {
		f := sim.Figure(sums, 0, 0)
		if f.Floor = math.Inf(1); c.Measure() == answer.MTTF {
			f.Value = math.Inf(1)
		}
		return f
	}
	value := c.measure(m)
	// moved returns what a change in one mean does to the measure.
	moved := func(output int, by float64) float64 {
		other := m
		other[output] += by
		return c.measure(other) - value
	}
	var terms []sampling.Term
	for output, mean := range m {
		if step := 1e-6; mean > 0 {
			terms = append(terms, sampling.Cell{Output: output}.Term(moved(output, step*mean)/step, mean))
		}
	}
	f := sim.Figure(sums, value, value, terms...)
	// A kind of spell too rare to have been met may be all that survives, or all that gets back to all-working.
	unseen := f.Floor / value
	if !c.bounded {
		f.Floor = math.Hypot(f.Floor, c.worthOfIntact(m)*unseen*min(c.horizon, c.intact*c.horizon+c.memory))
	}
	if c.hasTail() {
		const stillToCome = 0.25 // of the late repeats that were seen, should the memory be too short
		f.Floor = math.Hypot(f.Floor, value*unseen*(1/m[survived]-1))
		repeats := (1-m[survived])*c.repeatsAfter(c.horizon) + stillToCome*max(0, c.excess(m))
		f.Bias = math.Abs(moved(survived, repeats)) + c.startBias(m)
	}
	return f
}

// worthOfIntact bounds how the measure moves with the mean time spent with every unit working.
func (c *clustering) worthOfIntact(m means) float64 {
	if c.Measure() == answer.MTTF {
		return c.rate / c.intact * (c.horizon + c.life(m))
	}
	return c.rate / c.intact
}
