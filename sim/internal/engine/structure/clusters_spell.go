package structure

import (
	"math"
	"math/rand/v2"

	"github.com/nines/nines/sim/internal/diagram"
	"github.com/nines/nines/sim/internal/rng"
	"github.com/nines/nines/sim/internal/run"
	"github.com/nines/nines/sim/internal/world"
)

// The outputs of a spell.
const (
	// telling repeats the output that the answer rests on, since a run counts the hits of the first.
	telling = iota
	survived
	length
	// lateRepeat says that it went down in the second half of the horizon.
	lateRepeat
	intactTime
	earlyIntactTime
	// unmeasured bounds, for a spell that survived, the part of the start's delay that is not measured.
	unmeasured
	outputs
)

// follower draws the states that outages leave behind, and follows them. It is for one goroutine.
type follower struct {
	*clustering
	hand  diagram.Hand
	spell world.Spell
	// drains holds, by type, how much longer a failed unit makes its crew's queue last. It is zero if it never waits.
	drains []float64
	// The state in hand has so many failed units, and queues that take so long to drain.
	failed int
	queues []float64
}

func (c *clustering) newFollower(guard *run.Guard) *follower {
	f := &follower{clustering: c, hand: diagram.Hand{Urn: c.urn}, spell: c.stage.Spell(guard),
		drains: make([]float64, len(c.Spec.Types)), queues: make([]float64, len(c.Spec.Crews))}
	for crew, types := range c.Spec.Cared() {
		size := float64(c.Spec.Crews[crew].Size)
		idle := size
		for _, t := range types {
			idle -= c.around.Load(t)
		}
		for _, t := range types {
			// The slowness of a crew with hardly an idle hand is in the memory.
			if typ := &c.Spec.Types[t]; c.around.Waits(t) && typ.Repair > 0 {
				f.drains[t] = 1 / (typ.Repair * max(idle, size/10))
			}
		}
	}
	return f
}

// start puts a drawn state into the spell, and returns its lag: the time after which its trace is at most e^(−t/memory).
// It is also how long such an outage may take to build up from all-working. Units that are repaired side by side
// are gone in a logarithmic time, but a queue drains at a steady pace, and twice its mean time covers its spread.
func (f *follower) start(random *rand.Rand) (lag float64) {
	f.spell.Reset(random)
	f.failed = 0
	clear(f.queues)
	f.hand.Draw(random, f.fail)
	for _, queue := range f.queues {
		lag = max(lag, 2*queue)
	}
	return lag + f.memory*math.Log(float64(f.failed+1))
}

func (f *follower) fail(piece, instance, units int) {
	t := f.urn.Pieces[piece].Places[0]
	f.spell.Fail(t, instance, units)
	if f.failed += units; f.drains[t] > 0 {
		f.queues[f.Spec.Types[t].Crew] += float64(units) * f.drains[t]
	}
}

// follow is a replication.
func (f *follower) follow(random *rand.Rand, out []float64) (events int64) {
	before := f.hand.Steps
	lag := f.start(random)
	up := f.spell.Run(f.horizon)
	out[length], out[intactTime], out[earlyIntactTime] = up.Length, up.Intact, up.Early
	if up.Survived {
		if out[survived] = 1; !f.bounded {
			lag -= f.horizon
		}
		out[unmeasured] = max(0, lag) + f.memory*math.Exp(min(0, lag)/f.memory)
	} else if up.Length > f.horizon/2 {
		out[lateRepeat] = 1
	}
	if out[telling] = up.Intact; f.hasTail() {
		out[telling] = out[survived]
	}
	return up.Events + f.hand.Steps - before + int64(f.failed)
}

// lags returns those of some draws, from random numbers that no run uses.
func (c *clustering) lags(draws int) (lags []float64) {
	const chunk = -2
	source := rng.New(c.Budget.Seed, 0, chunk)
	f, random := c.newFollower(run.NewGuard(c.Ctx, math.MaxInt64)), rand.New(&source)
	for len(lags) < draws && (lags == nil || c.Ctx.Err() == nil) {
		lags = append(lags, f.start(random))
	}
	return lags
}
