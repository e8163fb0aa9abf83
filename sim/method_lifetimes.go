package sim

import (
	"fmt"

	"github.com/nines/nines/sim/internal/cycle"
	"github.com/nines/nines/sim/internal/engine/cycles"
)

// Direct estimates the MTTF by averaging whole times to failure, each times its likelihood ratio.
// That takes about 1/γ cycles each, and biasing soon makes its variance infinite (Glynn, Nakayama
// and Tuffin, 2017). A nil Biasing means Crude{}.
type Direct struct {
	Biasing Biasing
	// SampledTimes draws each holding time, in place of using its mean.
	SampledTimes bool
}

func (m Direct) String() string {
	if m.SampledTimes {
		return fmt.Sprintf("the direct estimator with %v and sampled holding times", orElse(m.Biasing, Crude{}))
	}
	return fmt.Sprintf("the direct estimator with %v", orElse(m.Biasing, Crude{}))
}

func (m Direct) apply(s *settings) {
	s.use(m, cycles.Lifetimes{Name: "direct", Title: m.String(), Biasing: biasingOf(orElse(m.Biasing, Crude{})), Lifetime: cycle.Lifetime{Sampled: m.SampledTimes}})
}

// Filtered is like [Direct], but weights each holding time by the likelihood ratio only up to and
// including the jump that ends it. Under [ZeroVariance] it has no variance. A nil Biasing means Crude{}.
type Filtered struct{ Biasing Biasing }

func (m Filtered) String() string {
	return fmt.Sprintf("the filtered estimator with %v", orElse(m.Biasing, Crude{}))
}

func (m Filtered) apply(s *settings) {
	s.use(m, cycles.Lifetimes{Name: "filtered", Title: m.String(), Biasing: biasingOf(orElse(m.Biasing, Crude{})), Lifetime: cycle.Lifetime{Filtered: true}})
}
