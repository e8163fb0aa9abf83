package sim

import (
	"fmt"

	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/engine/cycles"
	"github.com/nines/nines/sim/internal/exact"
	"github.com/nines/nines/sim/internal/walk"
)

// ZeroVariance is the measure under which the [Filtered] estimator has no variance (Glynn, Nakayama
// and Tuffin, 2017, Section 4.2). It needs the exact MTTF from every state, and makes
// paths far longer still, so it is a lesson and not a tool.
type ZeroVariance struct{}

func init() { register(registration{name: "zero-variance", make: always(ZeroVariance{})}) }

func (ZeroVariance) String() string      { return "zero-variance" }
func (b ZeroVariance) apply(s *settings) { s.biasBy(b) }

func (b ZeroVariance) prepare(p *cycles.Problem) (cycles.Bias, error) {
	timeToFailure, err := exact.TimesToFailure(p.Ctx, p.Chain, exact.DefaultLimits)
	if err != nil {
		return cycles.Bias{Perfect: true}, fmt.Errorf("the zero-variance measure: %w", err)
	}
	bias := cycles.Memoryless(b.String(), walk.RuleFunc(func(s chain.State, moves []chain.Move, q []float64) {
		hold := 1 / chain.TotalRate(moves)
		for i, m := range moves {
			q[i] = m.Rate * hold * (hold + timeToFailure(p.Chain.Apply(s, m, nil)))
		}
	}))
	bias.Perfect = true
	return bias, nil
}
