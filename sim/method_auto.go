package sim

import (
	"github.com/nines/nines/sim/internal/engine"
	"github.com/nines/nines/sim/internal/engine/parts"
	"github.com/nines/nines/sim/internal/engine/solver"
	"github.com/nines/nines/sim/internal/engine/structure"
	"github.com/nines/nines/sim/internal/exact"
)

// Auto is the default method. It solves a model exactly if that is quick, part by part where the
// parts are independent, and otherwise simulates it by ZVA{}. A Result's Summary says which.
type Auto struct{}

func (Auto) String() string      { return "auto" }
func (m Auto) apply(s *settings) { s.use(m, auto{automatic}) }

// Exact solves a model to a relative error of 1e-8, however small the answer is. It takes a system of any size
// whose structure settles the measure, any number of independent parts, or a chain of about two million states.
type Exact struct{}

func (Exact) String() string      { return "exact" }
func (m Exact) apply(s *settings) { s.use(m, exactly) }

var (
	// quick is about what it costs to simulate a large model to ±1 %. Where simulation is no use, patient is worth it.
	quick     = solver.Engine{Limits: exact.Limits{States: 100_000, Moves: 1_000_000, Work: 3e8}}
	patient   = solver.Engine{Limits: exact.Limits{States: 400_000, Moves: 5_000_000, Work: 3e9}}
	simulated = MSDIS{}.engine()

	// solved starts with a tiny chain, whose solution keeps the digits of even the smallest derivative.
	solved = engine.FirstOf{{Engine: quick, Within: 1e-3}, {Engine: structure.Engine{}}, {Engine: quick}}

	exactly = engine.FirstOf{{Engine: solved}, {Engine: solver.Engine{Limits: exact.DefaultLimits}, Explains: true}}

	automatic = engine.FirstOf{
		{Engine: solved},
		{Engine: simulated, Within: 1},
		// A part's cycles are far shorter than the whole's, which is all working only when every part is.
		{Engine: parts.Engine{Each: engine.FirstOf{{Engine: solved}, {Engine: simulated, Explains: true}, {Engine: patient}}}},
		{Engine: simulated, Explains: true},
		{Engine: patient},
	}
)

// auto gives the list the moments of what it simulates by.
type auto struct{ engine.FirstOf }

func (auto) Moments(p *engine.Problem) (exact.Moments, error) { return simulated.Moments(p) }
