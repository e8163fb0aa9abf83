package sim

import (
	"cmp"
	"fmt"

	"github.com/nines/nines/internal/input"
	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/engine/cycles"
	"github.com/nines/nines/sim/internal/walk"
)

func init() {
	register(registration{name: "crude", make: always(Crude{})},
		registration{name: "sfb", rho: true, make: func(m MethodSpec) Biasing { return SFB{m.Rho} }},
		registration{name: "bfb", rho: true, make: func(m MethodSpec) Biasing { return BFB{m.Rho} }})
}

// Crude changes nothing: it is plain simulation.
type Crude struct{}

func (Crude) String() string      { return "crude" }
func (b Crude) apply(s *settings) { s.biasBy(b) }

func (Crude) prepare(*cycles.Problem) (cycles.Bias, error) {
	return cycles.Bias{Name: "crude", Rule: func() walk.Rule { return walk.Crude }, Plain: true}, nil
}

// SFB is simple failure biasing. Wherever a repair is possible, the failures
// together get probability Rho, in proportion to their rates. Zero means 0.5.
type SFB struct{ Rho float64 }

func (b SFB) String() string    { return fmt.Sprintf("sfb (ρ = %v)", orHalf(b.Rho)) }
func (b SFB) apply(s *settings) { s.biasBy(b) }

func (b SFB) prepare(*cycles.Problem) (cycles.Bias, error) {
	return failureBiasing("sfb", b.Rho, walk.Crude.Weigh)
}

// BFB is balanced failure biasing. Wherever a repair is possible, the failures
// together get probability Rho, in equal shares. Zero means 0.5.
type BFB struct{ Rho float64 }

func (b BFB) String() string    { return fmt.Sprintf("bfb (ρ = %v)", orHalf(b.Rho)) }
func (b BFB) apply(s *settings) { s.biasBy(b) }

func (b BFB) prepare(*cycles.Problem) (cycles.Bias, error) {
	bias, err := failureBiasing("bfb", b.Rho, equally)
	bias.Balanced = true
	return bias, err
}

// equally gives a move one share for each of the symmetric moves that it stands for.
func equally(_ chain.State, moves []chain.Move, q []float64) {
	for i := range moves {
		q[i] = float64(moves[i].Ways)
	}
}

// failureBiasing gives the failures probability rho, divided as share weighs them.
func failureBiasing(name string, rho float64, share walk.RuleFunc) (cycles.Bias, error) {
	rho = orHalf(rho)
	return cycles.Memoryless(name, walk.RuleFunc(func(s chain.State, moves []chain.Move, q []float64) {
		share(s, moves, q)
		splitByKind(moves, q, rho, 1-rho)
	})), checkProbability("rho", rho)
}

// splitByKind scales the failures' weights to sum to failures, and shares repairs among the repairs by rate.
func splitByKind(moves []chain.Move, q []float64, failures, repairs float64) {
	var failureWeight, repairRate float64
	for i := range moves {
		if moves[i].Repair {
			repairRate += moves[i].Rate
		} else {
			failureWeight += q[i]
		}
	}
	for i := range moves {
		if moves[i].Repair {
			q[i] = repairs * (moves[i].Rate / repairRate)
		} else {
			q[i] = failures * (q[i] / failureWeight)
		}
	}
}

func orHalf(p float64) float64 { return cmp.Or(p, 0.5) }

func checkProbability(name string, p float64) error {
	if p > 0 && p < 1 {
		return nil
	}
	return input.Errorf("%s must lie strictly between 0 and 1, or some paths could never be sampled; it is %v", name, p)
}
