package branching

import (
	"cmp"
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/exact"
	"github.com/nines/nines/sim/internal/linear"
	"github.com/nines/nines/sim/internal/run"
	"github.com/nines/nines/sim/internal/value"
	"github.com/nines/nines/sim/internal/world"
)

// findChainWay makes the whole of a user's chain one way. Nothing is known of it but what a plain run shows.
func (s *study) findChainWay() error {
	const mostMoves, common = 200_000, 0.2
	c := s.Chain
	s.newWorld = func(guard *run.Guard, _ int) world.World { return world.OfChain(c, guard) }
	visits, err := s.wander()
	if err != nil {
		return err
	}
	w := &way{chain: c, casts: make([]world.Cast, 1), copies: 1, memory: visits.memory()}
	w.depth = max(1, len(value.NewPaths(c, 0).Holds(c.Start())))
	for _, l := range value.Lingerers(c) {
		if w.memory = max(w.memory, l.Wait); !l.Returns && (!l.Fatal || s.Measure().IsMissionTotal()) {
			w.memory = max(w.memory, 1e3/l.Rate) // it is never forgotten
		} else if !l.Returns && !s.firstOutage() {
			return exact.ErrNoReturn
		}
	}
	if chain.FateOf(c).Drifts {
		w.memory = math.Inf(1)
	}
	s.ways, s.pace = []*way{w}, float64(len(visits))/visits.length()
	w.repairers = w.depth
	goal := s.hurry(w)
	// The states of rest are those in which it spends most of its time, if a few make up a good share of it.
	usual, share := visits.commonest(c)
	if usual[string(c.Start().AppendKey(nil))] = true; share > common {
		w.rests = func(state chain.State) bool { return usual[string(state.AppendKey(nil))] }
		if err = w.solve(s.Ctx, goal, c.Start(), mostMoves); !errors.Is(err, linear.ErrTooLarge) {
			w.rate = 1 // it is the only way
			return err
		}
	}
	form, _ := value.BestForm(c, goal.Discount)
	w.rests, w.rate, w.curve = isStart(c), 1, &curve{}
	memo := &memo{values: map[string][]float64{}}
	w.newGuide = func() guide {
		paths := value.NewPaths(c, goal.Discount)
		return remembering{&pathGuide{chain: c, paths: paths, of: value.Remember(func(s chain.State) float64 { return form(paths, s) })}, memo}
	}
	return nil
}

// visit is a state on a plain path, with the mean time that it is held and the slowest repair out of it.
type visit struct {
	state        chain.State
	hold, repair float64
	failed       int
}

type visits []visit

// wander follows a plain path for a while. It starts afresh at the mission's end, and wherever the question stops.
func (s *study) wander() (all visits, err error) {
	const steps = 20_000
	c, random, now := s.Chain, s.random(0), 0.0
	var moves []chain.Move
	for state := c.Start(); len(all) < steps && s.Ctx.Err() == nil; {
		if moves = c.Moves(state, moves); c.Err() != nil {
			return nil, c.Err()
		}
		if len(moves) == 0 || now > s.mission() || s.firstOutage() && c.Down(state) {
			state, now = c.Start(), 0
			continue
		}
		total := chain.TotalRate(moves)
		v, left, taken := visit{state: state, hold: min(1/total, s.mission()), failed: c.Failed(state)}, random.Float64()*total, moves[0]
		for _, m := range moves {
			if m.Repair {
				v.repair = max(v.repair, 1/m.Rate)
			}
			if left >= 0 {
				left, taken = left-m.Rate, m
			}
		}
		all, state, now = append(all, v), c.Apply(state, taken, nil), now+random.ExpFloat64()/total
	}
	return all, s.Ctx.Err()
}

func (all visits) length() (time float64) {
	for _, v := range all {
		time += v.hold
	}
	return time
}

// memory returns the slowest repair or, if that is longer, twice the autocorrelation time of the number of failed units.
func (all visits) memory() (memory float64) {
	const batches = 20
	var mean, variance, spread float64
	length := all.length()
	for _, v := range all {
		mean, memory = mean+float64(v.failed)*v.hold/length, max(memory, v.repair)
	}
	for batch := range slices.Chunk(all, len(all)/batches+1) {
		area := 0.0
		for _, v := range batch {
			gap := float64(v.failed) - mean
			area, variance = area+gap*v.hold, variance+gap*gap*v.hold
		}
		spread += area * area
	}
	return max(memory, spread/max(variance, least), 1e-6*length/float64(len(all)))
}

// commonest returns the up states that are often met and make up half the time, with the share that they do make up.
func (all visits) commonest(c chain.Chain) (usual map[string]bool, share float64) {
	const often = 20
	times, counts := map[string]float64{}, map[string]int{}
	for _, v := range all {
		key := string(v.state.AppendKey(nil))
		times[key], counts[key] = times[key]+v.hold, counts[key]+1
	}
	usual, length := map[string]bool{}, all.length()
	for _, key := range slices.SortedFunc(maps.Keys(times), func(a, b string) int { return cmp.Or(cmp.Compare(times[b], times[a]), cmp.Compare(a, b)) }) {
		if share < 0.5 && counts[key] >= often && !c.Down(chain.FromKey([]byte(key), nil)) {
			usual[key], share = true, share+times[key]/length
		}
	}
	return usual, share
}
