package value

import (
	"context"
	"errors"
	"fmt"

	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/linear"
	"github.com/nines/nines/sim/internal/outlook"
	"github.com/nines/nines/sim/internal/walk"
)

// Automatic is a change of measure built from the model alone: a solved core, around it a rough
// value from reduced chains and outlooks, or from straight paths, and a little of a safe measure throughout.
type Automatic struct {
	// chain is the model's own. The paths follow walked, which may collect from it.
	chain, walked chain.Chain
	core          *core
	rim           func() guide
	// safety is the share of each step that is left to the safe measure.
	safety float64
	// chance is a pilot run's estimate of that of going down in a cycle.
	chance float64
	// Basis says in words where the values come from.
	Basis string
	// Solved says that the core is the whole chain.
	Solved bool
	// Effort is about the nanoseconds that its guide takes for an event.
	Effort float64
}

// Build returns the automatic change of measure for a chain, which is a chain.Collecting
// unless the goal is the first outage. The pilot is called with a rule to try.
func Build(ctx context.Context, c chain.Chain, goal Goal, pilot func(walk.Rule) *Pilot) (*Automatic, error) {
	a := &Automatic{chain: c, walked: c}
	if collecting, ok := c.(*chain.Collecting); ok {
		a.chain = collecting.Chain
	}
	rough, err := a.fromModes(ctx, goal)
	if a.core == nil && err == nil {
		rough, err = a.fromPaths(ctx, goal)
	}
	if err != nil {
		return nil, err
	}
	if err = linear.ErrTooLarge; !goal.Cautious {
		err = a.core.solve(ctx, c, goal.Discount)
	}
	switch {
	case errors.Is(err, linear.ErrTooLarge):
		a.core, a.Basis = &core{}, rough
	case err != nil:
		return nil, err
	case a.core.whole:
		a.Basis, a.Solved = fmt.Sprintf("a solution on all %d states", len(a.core.members)), true
	default:
		a.Basis = fmt.Sprintf("a solution on the %d likeliest states and %s beyond", len(a.core.members), rough)
	}
	found, err := a.try(pilot)
	if a.chance = found.Chance; a.core.whole && !goal.Slopes {
		return a, err
	}
	// A rough value hides the paths that it undervalues. Spend about a tenth more variance on finding them.
	const premium, leastRisk, fewPaths = 0.1, 5e-3, 30
	risk := max(leastRisk, min(1, found.RelVariance))
	if goal.Slopes || found.Paths < fewPaths {
		risk = 1
	}
	if goal.Cautious {
		risk = 10
	}
	a.safety = min(0.5, premium*risk/found.Steps)
	return a, err
}

// try makes a pilot run, and notes the effort.
func (a *Automatic) try(pilot func(walk.Rule) *Pilot) (Findings, error) {
	const paths, events, mostWork = 500, 20_000, 1e8
	rim := a.rim()
	p := pilot(a.ruleBy(rim))
	p.spent = func() bool { return rim.work() > mostWork }
	found, err := p.Run(nil, paths, events)
	a.Effort = float64(rim.work()) / (found.Steps * float64(found.Paths))
	return found, err
}

// Lingering returns the measure that goes with it for the length of a cycle.
func (a *Automatic) Lingering(goal Goal) walk.Rule { return Lingering(a.chain, goal, a.chance) }

// coreMoves bounds a core, and so the time to prepare.
const coreMoves = 250_000

// over returns a guide to the model's own chain as one to the chain that is walked.
func (a *Automatic) over(g guide) guide {
	if collecting, ok := a.walked.(*chain.Collecting); ok {
		return collector{g, 1 / collecting.Scale}
	}
	return g
}

// fromModes sets the rim and the core from a system's ways of failing, unless those are too large. It says what the rim is.
func (a *Automatic) fromModes(ctx context.Context, goal Goal) (string, error) {
	const mostWork = 2e8
	system, ok := a.chain.(*chain.System)
	if !ok {
		return "", nil
	}
	modes, err := reduce(ctx, system, goal)
	if modes == nil {
		return "", err
	}
	g, rough := modes.guide(), "a reduced chain for each way of failing"
	if a.rim = func() guide { return modes.guide() }; len(modes.conditions) > 0 {
		rough = modes.conditions[0].Basis
	}
	a.core, err = explore(ctx, a.walked, a.over(g), exploration{moves: coreMoves, spent: func() bool { return g.work() > mostWork }})
	return rough, err
}

// fromPaths sets the rim and the core for any chain, by the form that suits it. It says what the rim is.
func (a *Automatic) fromPaths(ctx context.Context, goal Goal) (basis string, err error) {
	const mostWork = 20 * coreMoves * workAMove
	c := a.chain
	form := (*Paths).Sum
	a.rim = func() guide {
		paths := NewPaths(c, goal.Discount)
		g := newPointwise(c, Remember(func(s chain.State) float64 { return form(paths, s) }), worth(c, goal))
		g.paths = paths
		return g
	}
	// Paths are dear to follow, so see first whether the whole chain fits.
	a.core, err = explore(ctx, a.walked, a.over(newPointwise(c, one, worth(c, goal))), exploration{moves: 4 * coreMoves, exhaustive: true})
	if err != nil || a.core.whole {
		return byPaths, err
	}
	form, basis = BestForm(c, goal.Discount)
	g := a.rim()
	a.core, err = explore(ctx, a.walked, a.over(g), exploration{moves: coreMoves, spent: func() bool { return g.work() > mostWork }})
	return basis, err
}

// worth returns what reaching a down state is worth. For downtime that is roughly the wait for a repair that ends it.
func worth(c chain.Chain, goal Goal) Func {
	if goal.Worth != outlook.Downtime {
		return one
	}
	var moves []chain.Move
	var to chain.State
	return func(s chain.State) float64 {
		var ending, repairs float64
		moves = c.Moves(s, moves)
		for _, m := range moves {
			if to = c.Apply(s, m, to); !c.Down(to) {
				ending += m.Rate
			} else if m.Repair {
				repairs += m.Rate
			}
		}
		for _, rate := range []float64{ending, repairs / 2, chain.TotalRate(moves)} {
			if rate > 0 {
				return 1 / rate
			}
		}
		return 1
	}
}
