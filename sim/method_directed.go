package sim

import (
	"cmp"
	"fmt"

	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/engine/cycles"
)

// Directed is the rule of Shahabuddin and others (1988). Failures get probability Rho (their p′).
// Of that, the types with the most failed units get the share Focus (their p″). Zeros mean 0.5.
type Directed struct{ Rho, Focus float64 }

func init() {
	register(registration{name: "directed", rho: true, focus: true, make: func(m MethodSpec) Biasing { return Directed{m.Rho, m.Focus} }})
}

func (b Directed) String() string {
	return fmt.Sprintf("directed (ρ = %v, focus = %v)", orHalf(b.Rho), orHalf(b.Focus))
}

func (b Directed) apply(s *settings) { s.biasBy(b) }

func (b Directed) prepare(*cycles.Problem) (cycles.Bias, error) {
	focus := orHalf(b.Focus)
	biased, err := failureBiasing("directed", b.Rho, func(_ chain.State, moves []chain.Move, q []float64) {
		for i := range moves {
			q[i] = float64(moves[i].Level)
		}
		favourHighest(moves, q, focus)
	})
	return biased, cmp.Or(err, checkProbability("focus", focus))
}

// favourHighest replaces the failures' ranks in q with weights. Those of the highest rank
// share focus, and the others the rest, each in proportion to their rates.
func favourHighest(moves []chain.Move, q []float64, focus float64) {
	var highest, favoured, others float64
	for i := range moves {
		switch m := &moves[i]; {
		case m.Repair:
		case favoured == 0 || q[i] > highest:
			highest, favoured, others = q[i], m.Rate, others+favoured
		case q[i] == highest:
			favoured += m.Rate
		default:
			others += m.Rate
		}
	}
	for i := range moves {
		if q[i] == highest {
			q[i] = focus * (moves[i].Rate / favoured)
		} else {
			q[i] = (1 - focus) * (moves[i].Rate / others)
		}
	}
}
