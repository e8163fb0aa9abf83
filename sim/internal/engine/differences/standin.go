package differences

import (
	"errors"
	"fmt"
	"math"

	"github.com/nines/nines/sim/internal/answer"
	"github.com/nines/nines/sim/internal/engine"
	"github.com/nines/nines/sim/internal/run"
	"github.com/nines/nines/sim/internal/sampling"
	"github.com/nines/nines/sim/internal/stats"
)

// byStandIn answers for more parameters than can be simulated one by one. The MTTF differs from the MTBF only by the clustering
// of outages and by the start. Where those are slight, so is the difference in their elasticities, and the MTBF's may be exact.
func (s *study) byStandIn() (engine.Plan, error) {
	p := *s.Problem
	p.Kind, p.Measures = engine.Sensitivities, []answer.Measure{answer.MTBF}
	exact, err := engine.Plan{}, engine.ErrUnable
	if s.Measure() == answer.MTTF && p.CheckRepaired() == nil {
		exact, err = engine.Try(s.near, &p)
	}
	if errors.Is(err, engine.ErrUnable) || err == nil && len(exact.Answer.Derivatives) != len(s.params) {
		err = engine.Unable(fmt.Errorf("with laws, tests, standby or a queue in order, each rate's sensitivity takes two "+
			"simulations, and %d rates are too many: sweep the few that you doubt, or see the causes", len(s.params)))
	}
	if err != nil {
		return engine.Plan{}, err
	}
	longestLife := 0.0
	for _, t := range s.Spec.Types {
		if t.Ages() {
			longestLife = max(longestLife, t.Life.Mean())
		}
	}
	sim := sampling.Join(s.members, func(sums []*stats.Sums) []run.Figure {
		mttf := s.values(sums)[0]
		doubt := math.Abs(math.Log(mttf.Value/exact.Answer.Results[0].Estimate)) + 2*mttf.StdErr()/mttf.Value + longestLife/mttf.Value
		elasticities, timesMeasure := make([]run.Figure, len(s.params)), make([]run.Figure, len(s.params))
		for i, d := range exact.Answer.Derivatives {
			elasticities[i] = run.Figure{Value: d.Elasticity, Scale: math.Inf(1), Bias: math.Abs(d.Elasticity) * doubt / 2}
			timesMeasure[i].Absorb(d.Elasticity/mttf.Value, mttf)
		}
		return sampling.WithSlopes(mttf, elasticities, timesMeasure)
	})
	return s.describe(sim, " The elasticities are the MTBF's, with intervals as wide as the two measures are apart."), nil
}
