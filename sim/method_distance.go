package sim

import (
	"cmp"
	"fmt"

	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/engine/cycles"
	"github.com/nines/nines/sim/internal/value"
	"github.com/nines/nines/sim/internal/walk"
)

// Distance is failure-distance biasing. Failures get probability Rho. Of that, those that shorten
// the way to a down state get the share Focus. Zeros mean 0.5. L'Ecuyer and Tuffin only outline
// the method, so this is our reading, unconfirmed. Distance is counted one type at a time.
type Distance struct{ Rho, Focus float64 }

func init() {
	register(registration{name: "distance", rho: true, focus: true, make: func(m MethodSpec) Biasing { return Distance{m.Rho, m.Focus} }})
}

func (b Distance) String() string {
	return fmt.Sprintf("distance (ρ = %v, focus = %v)", orHalf(b.Rho), orHalf(b.Focus))
}

func (b Distance) apply(s *settings) { s.biasBy(b) }

func (b Distance) prepare(p *cycles.Problem) (cycles.Bias, error) {
	rho, focus := orHalf(b.Rho), orHalf(b.Focus)
	rule := func() walk.Rule {
		distance := value.Remember(value.NewPaths(p.Chain, 0).Distance)
		var to chain.State
		return walk.RuleFunc(func(s chain.State, moves []chain.Move, q []float64) {
			for i, m := range moves {
				if !m.Repair {
					to = p.Chain.Apply(s, m, to)
					q[i] = -distance(to)
				}
			}
			favourHighest(moves, q, focus)
			splitByKind(moves, q, rho, 1-rho)
		})
	}
	return cycles.Bias{Name: "distance", Rule: rule}, cmp.Or(checkProbability("rho", rho), checkProbability("focus", focus))
}
