package exact

import (
	"errors"
	"math"

	"github.com/nines/nines/sim/internal/chain"
)

// longRun solves parts in series for Unavailability or MTBF. With oᵢ the odds that part i is
// down and hᵢ its outages per unit of up time, the whole is up with the probability
// Π 1/(1+oᵢ), and then goes down at the rate Σ hᵢ.
func (j *job) longRun(parts []Part, q Query) (solution, error) {
	var whole solution
	var logOdds, hazard Number // -log of the availability, and Σ hᵢ
	var dLogOdds, dHazard []Number
	canFail := false
	for _, part := range parts {
		odds, rate, err := j.longRunPart(part.Chain, q)
		if err != nil && !errors.Is(err, ErrNeverDown) {
			return whole, err
		}
		canFail = canFail || err == nil
		whole.states, whole.truncated = whole.states+odds.states, whole.truncated || odds.truncated
		copies := float64(part.Copies)
		slope := copies / (1 + 1/odds.value)
		logOdds = logOdds.Plus(Number{copies * math.Log1p(odds.value), slope * (odds.bound + roundoff*float64(len(parts)))})
		hazard = hazard.Plus(Number{1, rate.bound + roundoff*float64(len(parts))}.times(copies * rate.value))
		for p, e := range odds.elasticities {
			dLogOdds = append(dLogOdds, e.times(slope).widened(odds.bound))
			dHazard = append(dHazard, rate.elasticities[p].times(copies*rate.value).widened(rate.bound))
		}
	}
	if !canFail {
		return whole, ErrNeverDown
	}
	if q.Measure == Unavailability {
		whole.fromExponent(logOdds, dLogOdds)
		return whole, nil
	}
	whole.value, whole.bound = math.Exp(logOdds.Value)/hazard.Value, logOdds.Bound+hazard.Bound/hazard.Value
	for p, d := range dLogOdds {
		whole.elasticities = append(whole.elasticities, d.Plus(dHazard[p].times(-1/hazard.Value).widened(whole.bound)))
	}
	return whole, nil
}

// fromExponent sets s to 1 - exp(-x), given the derivatives of x by the logarithm of each parameter.
func (s *solution) fromExponent(x Number, slopes []Number) {
	growth := math.Expm1(x.Value)
	if s.value, s.bound = -math.Expm1(-x.Value), x.Bound/growth; math.IsInf(growth, 1) {
		s.bound = 0
	}
	for _, d := range slopes {
		e := Number{}
		if !math.IsInf(growth, 1) {
			e = Number{d.Value / growth, d.Bound / growth}.widened(s.bound + x.Bound)
		}
		if growth > 1/(dead*deadSlope*deadSlope) {
			e.Bound += dead * deadSlope
		}
		s.elasticities = append(s.elasticities, e)
	}
}

func (j *job) longRunPart(c chain.Chain, q Query) (odds, hazard solution, err error) {
	rewards := []reward{upTime, downTime}
	if q.Measure == MTBF {
		rewards = append(rewards, outages)
	}
	solved, err := j.cycleWithin(c, scope{throughDown: true, params: q.Derivatives}, q.goal(), refuseTraps(ErrNoReturn), rewards...)
	if solved == nil {
		return odds, hazard, err
	}
	odds.elasticities = make([]Number, solved.numParam)
	hazard.elasticities = odds.elasticities
	if err == nil {
		odds, err = solved.ratio(downTime, upTime)
	}
	if err == nil && q.Measure == MTBF {
		hazard, err = solved.ratio(outages, upTime)
	}
	return odds, hazard, err
}
