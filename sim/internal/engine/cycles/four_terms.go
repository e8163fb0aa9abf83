package cycles

import (
	"fmt"

	"github.com/nines/nines/internal/input"
	"github.com/nines/nines/sim/internal/cycle"
	"github.com/nines/nines/sim/internal/engine"
	"github.com/nines/nines/sim/internal/value"
)

// FourTerms estimates derivatives from four independent samples of equal work.
type FourTerms struct {
	byCycles
	Title string
	// Biasings are for the rare quantity, its slope, the cycle's time and its slope.
	Biasings [4]Biasing
}

// Plan lays out the cycles that give the means, and those that give their derivatives.
func (e FourTerms) Plan(of *engine.Problem) (plan engine.Plan, err error) {
	p := &Problem{Problem: *of, Goal: value.Goal{Slopes: true}}
	switch {
	case p.Kind == engine.Estimate:
		return plan, input.Errorf("%s is for sensitivities only", e.Title)
	case p.Kind != engine.Sensitivities:
		return plan, engine.CannotGive(e.Title, p.Kind)
	case p.Measure().IsMission():
		return plan, input.Errorf("the four terms are those of a ratio, which unreliability is not: use MSDIS")
	}
	if err := p.checkCycles(); err != nil {
		return plan, err
	}
	var means, slopes *cycles
	r, tally, balanced := ratios[p.Measure()], cycle.Scored(len(p.Chain.Params())), true
	for i, q := range []cycle.Quantity{r.rare, r.rare, r.common, r.common} {
		if q == cycle.None {
			break
		}
		d, err := Ratio{Biasing: e.Biasings[i]}.prepare(p)
		if err != nil {
			return plan, err
		}
		if q == r.common && d.NeverReturns {
			return plan, errNeverReturns("the time's term", d.Biasing)
		}
		if i == 0 {
			means = d.newCycles(tally)
			means.Estimator, means.Summary = "four-terms", fmt.Sprintf("Simulated cycles for %s.", e.Title)
			slopes = means.apart()
		}
		quantities := []cycle.Quantity{q}
		[]*cycles{means, slopes}[i%2].add(tally.Stream(p.paths(d.Rule), quantities), quantities, 0.25)
		if balanced = balanced && (i%2 == 0 || d.Balanced); d.Plain && i == 2 {
			means.Unmet = p.unmetLingerers(means.at(q, 0), cycle.Whole(q))
		}
	}
	return engine.Plan{Simulation: p.planRatioSlopes(means, slopes, balanced)}, nil
}
