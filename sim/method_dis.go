package sim

import (
	"fmt"

	"github.com/nines/nines/sim/internal/engine/cycles"
)

// MSDIS is measure-specific dynamic importance sampling. A measure is a ratio of two means over
// cycles. The rare one is sampled under Biasing and the other apart, without it. The events are
// divided so as to minimise the variance, with at least 10 % to each. A nil Biasing means ZVA{}.
type MSDIS struct{ Biasing Biasing }

func (m MSDIS) String() string    { return fmt.Sprintf("MSDIS with %v", orElse(m.Biasing, ZVA{})) }
func (m MSDIS) apply(s *settings) { s.use(m, m.engine()) }

func (m MSDIS) engine() cycles.Ratio {
	return cycles.Ratio{Biasing: biasingOf(orElse(m.Biasing, ZVA{}))}
}

// DIS is dynamic importance sampling: both means of the ratio come from the same biased cycles.
// With [Crude] it is the plain ratio estimator. A nil Biasing means BFB{}.
type DIS struct{ Biasing Biasing }

func (m DIS) String() string { return fmt.Sprintf("DIS with %v", orElse(m.Biasing, BFB{})) }

func (m DIS) apply(s *settings) {
	s.use(m, cycles.Ratio{Biasing: biasingOf(orElse(m.Biasing, BFB{})), Shared: true})
}
