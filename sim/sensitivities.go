package sim

import (
	"context"
	"math"
	"slices"

	"github.com/nines/nines/internal/input"
	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/cycle"
	"github.com/nines/nines/sim/internal/run"
	"github.com/nines/nines/sim/internal/stats"
	"github.com/nines/nines/sim/internal/value"
	"github.com/nines/nines/sim/internal/walk"
)

// Sensitivities computes a measure's derivatives with respect to every failure and repair rate, in
// one run. Simulation uses the likelihood-ratio method: [DIS] takes all of a derivative's terms from
// the same paths, [MSDIS] those of the rare mean and of the other apart, and [FourTerms] each apart.
// A precision applies to the measure, and to every elasticity as a share of the largest.
func Sensitivities(ctx context.Context, model Model, measure Measure, options ...Option) (Sensitivity, error) {
	return solveWith(ctx, options, about(model, measure), func(p *problem) (Sensitivity, error) {
		p.question.call = "sensitivities"
		if custom, ok := p.chain.(*chain.Custom); ok {
			if custom.FindParams(); len(custom.Params()) == 0 {
				return Sensitivity{}, input.Errorf("no move of the model names a Parameter, so there is nothing to differentiate by")
			}
		}
		s, err := choose(p, func(effort effort) (Sensitivity, error) { return p.solveSensitivities(measure, effort) },
			func() (Sensitivity, error) { return p.simulateSensitivities(measure) })
		// A rate of zero has no moves to measure.
		s.Derivatives = slices.DeleteFunc(s.Derivatives, func(d Derivative) bool { return d.Value == 0 })
		return s, err
	})
}

// derivatives is a simulation whose figures are a measure and then its elasticities.
type derivatives struct {
	// means and slopes locate the two quantities' means, and their derivatives from output 1 on.
	means, slopes *cycles
	ratio         ratio
	params        []chain.Param
	// measure returns the measure, and the elasticity that it has for a unit one of the ratio.
	measure func(sums []*stats.Sums) (f run.Figure, leverage float64)
	// balanced is set if the derivatives' samples fail every type equally often.
	balanced bool
	// slack is a relative error in the elasticities that does not fall as the run goes on.
	slack float64
}

func (p *problem) simulateSensitivities(m Measure) (Sensitivity, error) {
	p.goal.Slopes = true
	s := &derivatives{ratio: ratios[m], params: p.chain.Params()}
	lay := s.layRatio
	if _, four := p.method.(FourTerms); m.isMission() && !four {
		lay = s.layMission
	}
	if err := lay(p, m); err != nil {
		return Sensitivity{}, err
	}
	s.means.job.Figures = s.figures
	s.means.job.Cost *= 4
	out, err := p.simulate(s.means.simulation)
	if out.State == nil || out.Figures == nil {
		return Sensitivity{Result: first(out.results)}, err
	}
	r, z := out.results[0], p.quantile(out.State)
	// A wide interval comes from a few failures of some type, too few for their mean to be normal.
	const wide = 0.25
	if r.Diagnostics.Hits > 0 && slices.ContainsFunc(out.Figures[1:], func(f run.Figure) bool { return z*f.StdErr() > wide*f.Scale }) {
		r.Warnings = append(r.Warnings, "Some derivatives rest on so few failures that their intervals may be too narrow"+s.means.advice+".")
	}
	return Sensitivity{r, s.read(out.State, z)}, err
}

func (s *derivatives) layRatio(p *problem, m Measure) (err error) {
	tally := cycle.Scored(len(s.params))
	if four, ok := p.method.(FourTerms); ok {
		if s.means, s.slopes, err = four.lay(p, tally, m); err != nil {
			return err
		}
		b := four.biasings()
		s.balanced = isBalanced(b[1]) && isBalanced(b[3])
	} else {
		d, err := p.ratioDesign("derivatives", m)
		if err != nil {
			return err
		}
		if s.balanced = isBalanced(d.biasing); s.balanced { // or the cycle's length would miss a reliable type
			lingering := value.Lingering(p.chain, p.goal)
			d.common = func() walk.Rule { return lingering }
		}
		s.means = d.lay(tally, m)
		s.slopes = s.means
		if err := s.means.learn(d.cycleMoments(s.ratio.rare, d.rule, glance)); err != nil {
			return err
		}
	}
	s.means.targets = []target{s.means.ratioTarget(m, 0)}
	s.measure = func(sums []*stats.Sums) (run.Figure, float64) { return s.means.ratioFigure(sums, m, 0), 1 }
	return nil
}

func isBalanced(b Biasing) bool {
	_, balanced := b.(BFB)
	return balanced
}

// elasticity returns the elasticity with respect to parameter i, and its terms.
func (s *derivatives) elasticity(sums []*stats.Sums, i int, leverage float64) (elasticity float64, terms []term) {
	if s.ratio.inverse {
		leverage = -leverage
	}
	for _, q := range []cycle.Quantity{s.ratio.rare, s.ratio.common} {
		if q != cycle.None {
			mean, slope := s.means.at(q, 0), s.slopes.at(q, 1+i)
			share := leverage * (slope.mean(sums) / mean.mean(sums))
			elasticity += share
			terms = append(terms, term{slope, leverage, mean.mean(sums)}, term{mean, -share, mean.mean(sums)})
		}
		leverage = -leverage
	}
	return elasticity, terms
}

func (s *derivatives) figures(sums []*stats.Sums) []run.Figure {
	measure, leverage := s.measure(sums)
	figures, largest := []run.Figure{measure}, 0.0
	for i := range s.params {
		e, terms := s.elasticity(sums, i, leverage)
		figures, largest = append(figures, s.means.figure(sums, e, 1, terms...)), max(largest, math.Abs(e))
	}
	for i := range figures[1:] {
		// Unless the sample is balanced, a type may never have failed in it. Its elasticity then
		// looks tiny and certain, though a path not yet seen could score like any other.
		f := &figures[1+i]
		if f.Scale = largest; s.balanced {
			f.Floor *= math.Abs(f.Value)
		} else {
			f.Floor *= max(leverage, largest)
		}
	}
	return figures
}

func (s *derivatives) read(state *run.State, z float64) []Derivative {
	var out []Derivative
	_, leverage := s.measure(state.Sums)
	for i, param := range s.params {
		inf, own := math.Inf(1), state.Figures[1+i]
		d := Derivative{Parameter: param.Name, Value: param.Value, StdErr: inf, Low: -inf, High: inf,
			Variance: inf, ElasticityLow: -inf, ElasticityHigh: inf}
		if e := own.Value; !math.IsNaN(e) && !math.IsInf(e, 0) {
			own.Floor = math.Hypot(own.Floor, s.slack*e)
			unit, f := state.Figures[0].Value/param.Value, s.timesMeasure(state.Sums, i, leverage)
			f.Floor = own.Floor
			spread := unit * f.Sampling() * math.Sqrt(float64(state.Replications))
			d.Estimate, d.StdErr, d.Variance = e*unit, f.StdErr()*unit, spread*spread
			d.Low, d.High = d.Estimate-z*d.StdErr, d.Estimate+z*d.StdErr
			d.Elasticity, d.ElasticityLow, d.ElasticityHigh = e, e-z*own.StdErr(), e+z*own.StdErr()
		}
		out = append(out, d)
	}
	return out
}

// timesMeasure returns elasticity i with the measure's error added, since a derivative is their product over the rate.
func (s *derivatives) timesMeasure(sums []*stats.Sums, i int, leverage float64) run.Figure {
	e, terms := s.elasticity(sums, i, leverage)
	_, measure := s.means.logTerms(sums, s.ratio, 0)
	return s.means.figure(sums, e, 1, append(terms, scaled(measure, e*leverage)...)...)
}
