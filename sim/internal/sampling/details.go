package sampling

import (
	"math"
	"slices"

	"github.com/nines/nines/sim/internal/answer"
	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/run"
)

// WithSlopes returns the figures that Derivatives reads: a measure, its elasticities, and these again with
// the measure's error added, since a derivative is their product over the rate. No precision applies to the last.
func WithSlopes(measure run.Figure, elasticities, timesMeasure []run.Figure) []run.Figure {
	for i := range timesMeasure {
		timesMeasure[i].Scale, timesMeasure[i].Floor, timesMeasure[i].Bias = math.Inf(1), elasticities[i].Floor, elasticities[i].Bias
	}
	return slices.Concat([]run.Figure{measure}, elasticities, timesMeasure)
}

// Derivatives returns the Details of a simulation whose figures come from WithSlopes.
func Derivatives(params []chain.Param) Details {
	return func(a *answer.Answer, state *run.State, z float64) (doubt string) {
		for i, param := range params {
			inf, own, product := math.Inf(1), state.Figures[1+i], state.Figures[1+len(params)+i]
			d := answer.Derivative{Parameter: param.Name, Value: param.Value, StdErr: inf, Low: -inf, High: inf,
				Variance: inf, ElasticityLow: -inf, ElasticityHigh: inf}
			if e := own.Value; !math.IsNaN(e) && !math.IsInf(e, 0) {
				unit := state.Figures[0].Value / param.Value
				spread := unit * product.Sampling() * math.Sqrt(float64(state.Replications))
				d.Estimate, d.StdErr, d.Variance = e*unit, product.StdErr()*unit, spread*spread
				d.Low, d.High = d.Estimate-z*d.StdErr, d.Estimate+z*d.StdErr
				d.Elasticity, d.ElasticityLow, d.ElasticityHigh = e, e-z*own.StdErr(), e+z*own.StdErr()
			}
			// A wide interval comes from a few failures of some type, too few for their mean to be normal.
			const wide = 0.25
			if a.Derivatives = append(a.Derivatives, d); a.Results[0].Diagnostics.Hits > 0 && z*own.StdErr() > wide*own.Scale {
				doubt = "Some derivatives rest on so few failures that their intervals may be too narrow"
			}
		}
		return doubt
	}
}

// Causes returns the Details of a simulation whose figures after the first are the components' shares.
func Causes(components []string) Details {
	return func(a *answer.Answer, state *run.State, z float64) string {
		for i, name := range components {
			f := state.Figures[1+i]
			if math.IsNaN(f.Value) { // no failure was seen
				f = run.Figure{Floor: math.Inf(1)}
			}
			a.Causes = append(a.Causes, answer.NewCause(name, f.Value, f.StdErr(), z))
		}
		return ""
	}
}
