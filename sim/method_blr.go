package sim

import (
	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/engine/cycles"
	"github.com/nines/nines/sim/internal/walk"
)

// BLR is the balanced likelihood ratio method. Repairs get their true probability times the
// likelihood ratio of the latest failure not yet repaired, so that the two cancel; failures share
// the rest equally. L'Ecuyer and Tuffin only outline it, so this is our reading, unconfirmed.
// It is here for comparison, and does poorly on deep redundancy.
type BLR struct{}

func init() { register(registration{name: "blr", make: always(BLR{})}) }

func (BLR) String() string      { return "blr" }
func (b BLR) apply(s *settings) { s.biasBy(b) }

func (BLR) prepare(*cycles.Problem) (cycles.Bias, error) {
	return cycles.Bias{Name: "blr", Rule: func() walk.Rule { return &balancedRatios{} }}, nil
}

type balancedRatios struct{ unrepaired []float64 }

func (b *balancedRatios) Forget() { b.unrepaired = b.unrepaired[:0] }

func (b *balancedRatios) Took(m chain.Move, ratio float64) {
	if m.Repair {
		b.unrepaired = b.unrepaired[:max(0, len(b.unrepaired)-1)]
	} else {
		b.unrepaired = append(b.unrepaired, ratio)
	}
}

func (b *balancedRatios) Weigh(s chain.State, moves []chain.Move, q []float64) {
	var failures, repairs float64
	for i := range moves {
		if moves[i].Repair {
			repairs += moves[i].Rate
		} else {
			failures += moves[i].Rate
		}
	}
	// A ratio above 1 would make failures rarer than they are, or impossible.
	latest := 1.0
	if n := len(b.unrepaired); n > 0 {
		latest = min(1, b.unrepaired[n-1])
	}
	equally(s, moves, q)
	splitByKind(moves, q, failures+repairs*(1-latest), repairs*latest)
}
