package cycles

import (
	"math"

	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/cycle"
	"github.com/nines/nines/sim/internal/run"
	"github.com/nines/nines/sim/internal/sampling"
	"github.com/nines/nines/sim/internal/stats"
	"github.com/nines/nines/sim/internal/value"
	"github.com/nines/nines/sim/internal/walk"
)

// derivatives is a simulation whose figures are a measure and then its elasticities.
type derivatives struct {
	// means and slopes locate the two quantities' means, and their derivatives from output 1 on.
	means, slopes *cycles
	ratio         ratio
	params        []chain.Param
	// measure returns the measure, and the elasticity that it has for a unit one of the ratio.
	measure func(sums []*stats.Sums) (f, leverage run.Figure)
	// balanced is set if the derivatives' samples fail every type equally often.
	balanced bool
	// slack is a relative error in the elasticities that does not fall as the run goes on.
	slack float64
}

func (d *design) planSlopes() (*sampling.Simulation, error) {
	if d.Balanced { // or the cycle's length would miss a reliable type
		lingering := value.Lingering(d.Chain, d.Goal, 1)
		d.Common = func() walk.Rule { return lingering }
	}
	c := d.lay(cycle.Scored(len(d.Chain.Params())))
	return d.planRatioSlopes(c, c, d.Balanced), learn(c.Simulation)(d.sampleMoments(glance))
}

func (p *Problem) planRatioSlopes(means, slopes *cycles, balanced bool) *sampling.Simulation {
	m := p.Measure()
	means.Targets = []sampling.Target{means.ratioTarget(m, 0)}
	return (&derivatives{means: means, slopes: slopes, ratio: ratios[m], params: p.Chain.Params(), balanced: balanced,
		measure: func(sums []*stats.Sums) (_, _ run.Figure) { return means.ratioFigure(sums, m, 0), run.Figure{Value: 1} }}).plan()
}

func (s *derivatives) plan() *sampling.Simulation {
	s.means.followMoves()
	s.means.Figures = s.figures
	s.means.Details = sampling.Derivatives(s.params)
	return s.means.Simulation
}

// elasticity returns the elasticity with respect to parameter i, and its terms.
func (s *derivatives) elasticity(sums []*stats.Sums, i int, leverage float64) (elasticity float64, terms []sampling.Term) {
	if s.ratio.inverse {
		leverage = -leverage
	}
	for _, q := range []cycle.Quantity{s.ratio.rare, s.ratio.common} {
		if q != cycle.None {
			mean, slope := s.means.at(q, 0), s.slopes.at(q, 1+i)
			share := leverage * (slope.Mean(sums) / mean.Mean(sums))
			elasticity += share
			terms = append(terms, slope.Term(leverage, mean.Mean(sums)), mean.Term(-share, mean.Mean(sums)))
		}
		leverage = -leverage
	}
	return elasticity, terms
}

func (s *derivatives) figures(sums []*stats.Sums) []run.Figure {
	measure, lever := s.measure(sums)
	figures, largest, leverage := []run.Figure{measure}, 0.0, lever.Value
	for i := range s.params {
		e, terms := s.elasticity(sums, i, leverage)
		figures, largest = append(figures, s.means.Figure(sums, e, 1, terms...)), max(largest, math.Abs(e))
	}
	var products []run.Figure
	for i := range figures[1:] {
		// Unless the sample is balanced, a type may never have failed in it. Its elasticity then
		// looks tiny and certain, though a path not yet seen could score like any other.
		f := &figures[1+i]
		if f.Scale = largest; s.balanced {
			f.Floor *= math.Abs(f.Value)
		} else {
			f.Floor *= max(leverage, largest)
		}
		product, share := s.timesMeasure(sums, i, leverage), math.Abs(f.Value/leverage)
		// The leverage's covariance with the slopes is not kept, so its error is added as if they went together.
		for stream, e := range lever.Errors {
			f.Errors[stream], product.Errors[stream] = f.Errors[stream]+share*e, product.Errors[stream]+share*e
		}
		f.Bias, products = s.slack*math.Abs(f.Value)+share*lever.Bias, append(products, product)
	}
	return sampling.WithSlopes(measure, figures[1:], products)
}

// timesMeasure returns elasticity i with the measure's error added, since a derivative is their product over the rate.
func (s *derivatives) timesMeasure(sums []*stats.Sums, i int, leverage float64) run.Figure {
	e, terms := s.elasticity(sums, i, leverage)
	_, measure := s.means.logTerms(sums, s.ratio, 0)
	return s.means.Figure(sums, e, 1, append(terms, scaled(measure, e*leverage)...)...)
}
