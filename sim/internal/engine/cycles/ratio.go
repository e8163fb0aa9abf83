package cycles

import (
	"math"

	"github.com/nines/nines/sim/internal/answer"
	"github.com/nines/nines/sim/internal/cycle"
	"github.com/nines/nines/sim/internal/run"
	"github.com/nines/nines/sim/internal/sampling"
	"github.com/nines/nines/sim/internal/stats"
)

// ratio is a measure as the mean of a cycle's rare quantity over that of a common one, or the inverse.
type ratio struct {
	rare, common cycle.Quantity
	inverse      bool
}

var ratios = map[answer.Measure]ratio{
	answer.MTTF:           {cycle.Hit, cycle.Uptime, true},
	answer.Gamma:          {cycle.Hit, cycle.None, false},
	answer.Unavailability: {cycle.Downtime, cycle.Length, false},
	answer.MTBF:           {cycle.Outages, cycle.Length, true},
}

// estimate makes the simulation's targets and figures each measure, at each of the first so many outputs.
func (c *cycles) estimate(measures []answer.Measure, outputs int) {
	for _, m := range measures {
		for k := range outputs {
			c.Targets = append(c.Targets, c.ratioTarget(m, k))
		}
	}
	c.Figures = func(sums []*stats.Sums) []run.Figure {
		var figures []run.Figure
		for _, m := range measures {
			for k := range outputs {
				figures = append(figures, c.ratioFigure(sums, m, k))
			}
		}
		return figures
	}
}

func (c *cycles) ratioTarget(m answer.Measure, k int) sampling.Target {
	r := ratios[m]
	// With no failure in sight, suppose one outage to a failing cycle, no longer than a cycle on average.
	bound := func(sums []*stats.Sums, chance float64) (low, high float64) {
		if r.inverse {
			return c.at(r.common, k).Mean(sums) / chance, math.Inf(1)
		}
		return 0, chance
	}
	return sampling.Target{Measure: m, Probability: !r.inverse, Rare: c.at(r.rare, k), Bound: bound}
}

// logTerms returns a ratio, and the terms of its logarithm.
func (c *cycles) logTerms(sums []*stats.Sums, r ratio, k int) (float64, []sampling.Term) {
	rare, common := c.at(r.rare, k), c.at(r.common, k)
	if r.common == cycle.None {
		return rare.Mean(sums), []sampling.Term{rare.Term(1, rare.Mean(sums))}
	}
	top, bottom := rare, common
	if r.inverse {
		top, bottom = common, rare
	}
	return top.Mean(sums) / bottom.Mean(sums), []sampling.Term{top.Term(1, top.Mean(sums)), bottom.Term(-1, bottom.Mean(sums))}
}

func (c *cycles) ratioFigure(sums []*stats.Sums, m answer.Measure, k int) run.Figure {
	value, terms := c.logTerms(sums, ratios[m], k)
	return c.Figure(sums, value, value, scaled(terms, value)...)
}

// scaled multiplies the terms by a factor, in place.
func scaled(terms []sampling.Term, factor float64) []sampling.Term {
	for i := range terms {
		terms[i].Weight *= factor
	}
	return terms
}
