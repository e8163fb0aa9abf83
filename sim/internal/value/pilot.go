package value

import (
	"context"
	"math"

	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/rng"
	"github.com/nines/nines/sim/internal/run"
	"github.com/nines/nines/sim/internal/walk"
)

// Pilot makes preliminary runs, on random numbers that the main run does not use.
type Pilot struct {
	table *walk.Table
	guard *run.Guard
	src   rng.Source
	// spent ends a run early. It may be nil.
	spent func() bool
}

// NewPilot returns a pilot that samples under rule, and gives up on a path longer than limit.
func NewPilot(ctx context.Context, c chain.Chain, rule walk.Rule, ends walk.Ends, seed uint64, limit int64) *Pilot {
	const stream, bytes = -1, 16 << 20
	guard := run.NewGuard(ctx, limit)
	return &Pilot{table: walk.NewTable(c, rule, ends, guard, bytes), guard: guard, src: rng.New(seed, stream, 0)}
}

// Findings sums up a pilot run.
type Findings struct {
	// Chance estimates the probability of going down before the path ends.
	Chance, RelVariance float64
	// Steps is the mean length of a path.
	Steps float64
	Paths int
}

// Run samples paths from a state, or for nil the start, until it has so many or has used so many events.
func (p *Pilot) Run(from chain.State, paths int, events int64) (Findings, error) {
	var values []float64
	var used int64
	sum := 0.0
	for len(values) < paths && used < events && (p.spent == nil || !p.spent()) && p.guard.Allow(0) {
		path := p.table.Walk(from, &p.src)
		if used += path.Events; !path.Down {
			path.Ratio = 0
		}
		values, sum = append(values, path.Ratio), sum+path.Ratio
	}
	n := float64(len(values))
	f := Findings{Chance: sum / n, Steps: float64(used) / n, Paths: len(values)}
	for _, x := range values {
		f.RelVariance += (x/f.Chance - 1) * (x/f.Chance - 1) / n
	}
	if math.IsNaN(f.RelVariance) {
		f.RelVariance = math.Inf(1)
	}
	return f, p.guard.Err()
}
