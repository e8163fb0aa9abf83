package sim

import (
	"fmt"

	"github.com/nines/nines/sim/internal/engine"
	"github.com/nines/nines/sim/internal/engine/branching"
	"github.com/nines/nines/sim/internal/engine/cycles"
	"github.com/nines/nines/sim/internal/engine/structure"
	"github.com/nines/nines/sim/internal/engine/trust"
	"github.com/nines/nines/sim/internal/exact"
)

// MSDIS is measure-specific dynamic importance sampling. A measure is a ratio of two means over
// cycles. The rare one is sampled under Biasing and the other apart, without it. The events are
// divided so as to minimise the variance, with at least 10 % to each. A nil Biasing means ZVA{}.
type MSDIS struct{ Biasing Biasing }

func (m MSDIS) String() string    { return fmt.Sprintf("MSDIS with %v", orElse(m.Biasing, ZVA{})) }
func (m MSDIS) apply(s *settings) { s.use(m, m.checked()) }

func (m MSDIS) engine() cycles.Ratio {
	return cycles.Ratio{Biasing: biasingOf(orElse(m.Biasing, ZVA{}))}
}

// checked has zva-auto checked by another engine, since it is meant to be right on any model. The papers' rules are left as they are.
func (m MSDIS) checked() engine.Engine {
	e := m.engine()
	if !e.Automatic {
		return e
	}
	return withMoments{trust.Checked{Engine: e, By: engine.FirstOf{{Engine: structure.Engine{}}, {Engine: branching.Engine{Witness: true}}}}, e}
}

// withMoments is an engine that gives the exact moments of the estimator within it.
type withMoments struct {
	engine.Engine
	estimator cycles.Ratio
}

func (w withMoments) Moments(p *engine.Problem) (exact.Moments, error) { return w.estimator.Moments(p) }

// DIS is dynamic importance sampling: both means of the ratio come from the same biased cycles.
// With [Crude] it is the plain ratio estimator. A nil Biasing means BFB{}.
type DIS struct{ Biasing Biasing }

func (m DIS) String() string { return fmt.Sprintf("DIS with %v", orElse(m.Biasing, BFB{})) }

func (m DIS) apply(s *settings) {
	s.use(m, cycles.Ratio{Biasing: biasingOf(orElse(m.Biasing, BFB{})), Shared: true})
}
