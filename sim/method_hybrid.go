package sim

import (
	"cmp"
	"fmt"

	"github.com/nines/nines/internal/input"
	"github.com/nines/nines/sim/internal/engine/cycles"
	"github.com/nines/nines/sim/internal/exact"
)

// Hybrid estimates the MTTF by the hybrid method of Shahabuddin and others (1988). The time spent
// among states with fewer than K failed units is solved for, and only the rest is simulated. Zero
// means 2. Its variance ratio is Variance·Events of [ExactMoments], over the same for Direct{}.
type Hybrid struct{ K int }

func (m Hybrid) String() string { return fmt.Sprintf("the hybrid method (k = %d)", cmp.Or(m.K, 2)) }

func (m Hybrid) apply(s *settings) {
	s.use(m, cycles.Lifetimes{Name: "hybrid", Title: m.String(), Biasing: cycles.Biasing{Prepare: m.transform}})
}

// transform replaces the problem's chain with one that leaves the solved states in a single step.
func (m Hybrid) transform(p *cycles.Problem) (cycles.Bias, error) {
	if m.K < 0 {
		return cycles.Bias{}, input.Errorf("the hybrid method's k must be at least 1, not %d", m.K)
	}
	transformed, err := exact.Hybrid(p.Ctx, p.Chain, cmp.Or(m.K, 2), exact.DefaultLimits)
	if err != nil {
		return cycles.Bias{}, fmt.Errorf("%v: %w", m, err)
	}
	p.Chain = transformed
	return Crude{}.prepare(p)
}
