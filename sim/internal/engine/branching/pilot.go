package branching

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nines/nines/sim/internal/engine"
	"github.com/nines/nines/sim/internal/rng"
	"github.com/nines/nines/sim/internal/run"
	"github.com/nines/nines/sim/internal/world"
)

// random returns the numbers of a preliminary run, which no main run uses.
func (s *study) random(round int) *rand.Rand {
	const stream = -2
	return rand.New(new(rng.New(s.Budget.Seed, stream, round)))
}

// scout runs a few main paths. They show whether outages are common, and which states of the larger ways are usual.
func (s *study) scout() error {
	const mostPaths, mostEvents, looks = 32, 200_000, 8
	if s.plain {
		return nil
	}
	horizon := s.horizon
	if s.start != nil && s.firstOutage() {
		horizon = max(horizon, s.start.horizon)
	}
	guard := run.NewGuard(s.Ctx, longestPath)
	w, random := s.newWorld(guard, 0), s.random(1)
	if clocks, ok := w.(*world.Clocked); ok {
		clocks.Steady = s.Measure().IsLongRun()
	}
	seen, guides := make([]sightings, len(s.ways)), make([]guide, len(s.ways))
	paths, downs, moves, time := 0, 0, int64(0), 0.0
	for ; paths < mostPaths && (paths == 0 || w.Gauges().Events < mostEvents) && guard.Err() == nil; paths++ {
		w.Reset(random)
		moves -= w.Gauges().Events
		for look := 1.0; look <= looks; look++ {
			if before := w.Gauges().Events; !w.Run(horizon*look/looks, s.firstOutage()) {
				downs++
				break
			} else if !guard.Allow(looks * (w.Gauges().Events - before)) {
				break
			}
			for i, way := range s.ways {
				if way.curve == nil || look > looks/2 && s.settled == 0 { // a mission's ways must rest early in it
					continue
				} else if guides[i] == nil {
					guides[i] = way.newGuide()
				}
				guess, state := 0.0, w.State(&way.casts[paths%len(way.casts)], nil)
				if !way.rests(state) {
					guess, _ = guides[i].value(state, nil, nil)
				}
				seen[i].add(way.chain, state, guess)
			}
		}
		moves, time = moves+w.Gauges().Events, time+w.Gauges().Now
	}
	if s.clocked() { // dormant units have far fewer events than running ones
		s.pace = min(s.pace, float64(moves+10)/time)
	}
	if 2*downs > paths {
		s.bePlain()
	}
	for i, way := range s.ways {
		way.restAmong(seen[i])
	}
	return cmp.Or(s.Chain.Err(), guard.Err())
}

// scoutPlainly refuses unless a short plain run meets several outages.
func (s *study) scoutPlainly() error {
	const events, fewest = 1e6, 5
	s.newWorld = world.NewStage(s.Spec).World
	if s.plain = true; s.firstOutage() {
		s.bePlain()
	}
	guard := run.NewGuard(s.Ctx, events)
	sm, out := s.newSampler(guard), make([]float64, s.width())
	sm.random = s.random(1)
	for outages, spent := 0.0, int64(0); outages < fewest; outages += sm.gauges.Outages {
		if spent += sm.path(out); guard.Err() != nil || spent > events {
			return cmp.Or(s.Ctx.Err(), engine.ErrUnable)
		}
	}
	return nil
}

// tune shares the branches out among the ways, sets how often they come, and corrects the guides.
func (s *study) tune() error {
	const notRare, mostRounds = 0.25, 4
	rounds, costs := 1, make([]float64, len(s.ways))
	for i, w := range s.ways {
		costs[i], w.safety = s.pace*min(w.memory, s.horizon)+4*float64(w.depth), 0.1/float64(w.depth)
		if w.aged {
			costs[i] /= choosy / 2
		}
		if w.curve != nil {
			rounds = mostRounds
		} else if s.timetable != nil {
			rounds = max(rounds, 2)
		}
	}
	for round := 0; !s.plain; round++ {
		if s.allot(costs); round == rounds {
			return nil
		}
		n, err := s.pilot(round)
		if err != nil {
			return err
		}
		if s.baseline = n.earned / max(1, n.tries) * s.tries; s.firstOutage() && s.baseline*max(s.horizon, s.from()) > notRare {
			s.bePlain()
		}
		if s.learn(n, costs); s.clocked() && s.temper(n) {
			rounds = min(max(rounds, round+2), mostRounds)
		}
	}
	n, err := s.pilot(rounds)
	s.baseline, s.eventCost = n.window/max(1, n.paths), n.cost()
	return err
}

// allot sets the ways' shares of the branches, and their rate, given what a branch of each costs. The best share goes as a
// way's trouble over the root of its cost. A guess of that trouble can be far too low, so some go to every way.
func (s *study) allot(costs []float64) {
	const branchWork, fewestTries = 2, 6
	shares, total := make([]float64, len(s.ways)), 0.0
	for _, part := range []struct{ share, byRate, byCost float64 }{{0.85 - s.even, 1, 0.5}, {0.15, 0.5, 0.75}, {s.even, 0, 1}} {
		weights := make([]float64, len(s.ways))
		for i, w := range s.ways {
			weights[i] = math.Pow(max(w.rate, least), part.byRate) / math.Pow(costs[i], part.byCost)
		}
		floats.AddScaled(shares, part.share/floats.Sum(weights), weights)
	}
	for i, w := range s.ways {
		w.share, total = shares[i], total+shares[i]*costs[i]
	}
	s.pick, s.tries = rng.NewAlias(shares), max(branchWork*s.pace/total, fewestTries/(s.horizon-s.waited))
	s.baseline /= s.tries
}

// The nanoseconds that an event takes.
const markovEvent, clockedEvent = 50, 150

func (s *study) pilot(round int) (*notes, error) {
	guard := run.NewGuard(s.Ctx, longestPath)
	sm, n := s.newSampler(guard), &notes{ways: make([]wayNotes, len(s.ways)), pieces: make([]float64, s.timetable.pieces()), eventTime: markovEvent, mostTries: 2000}
	if s.clocked() {
		n.eventTime = clockedEvent
	}
	if slices.ContainsFunc(s.ways, func(w *way) bool { return w.aged }) {
		n.mostTries *= choosy
	}
	sm.random, sm.notes = s.random(2+round), n
	for out := make([]float64, s.width()); !n.enough(sm) && guard.Allow(0); clear(out) {
		sm.path(out)
		if n.paths, n.window = n.paths+1, n.window+out[window]; s.plain {
			n.tries++
		}
	}
	return n, guard.Err()
}

// learn takes in what a pilot run has found.
func (s *study) learn(n *notes, costs []float64) {
	const few, premium, surprise = 30, 0.05, 30
	if s.eventCost = n.cost(); n.paths > 4 { // the last is cut short
		s.timetable.learn(n.pieces)
	}
	for i, w := range s.ways {
		own := &n.ways[i]
		// A few branches can only show that a guess is too low, and a prospect's is seldom much so.
		if found := own.earned / n.tries * s.tries; own.branches >= few && found > 0 || found > w.rate && (w.prospects == nil || found > surprise*w.rate) {
			w.rate = found
		}
		if own.branches >= few {
			costs[i], w.safety = 2+own.events/(n.tries*w.share), premium/max(1, own.steps/own.branches)
			w.curve.correct(own.outcomes)
		}
	}
}

// temper lowers the hopes of the ways that have earned far less than they promised, since roulette would end nearly all their branches.
// It reports whether there were any.
func (s *study) temper(n *notes) (changed bool) {
	const few, poor, fair, mostChange = 30, 0.15, 0.5, 0.05
	for i, w := range s.ways {
		own := &n.ways[i]
		share := own.gained / own.promised
		if w.aged {
			share *= choosy
		}
		if own.branches >= few && share < poor {
			w.hope, changed = w.hope*max(mostChange, share/fair), true
		}
	}
	return changed
}
