package branching

import (
	"math"
	"math/rand/v2"

	"github.com/nines/nines/sim/internal/answer"
	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/engine"
	"github.com/nines/nines/sim/internal/outlook"
	"github.com/nines/nines/sim/internal/run"
	"github.com/nines/nines/sim/internal/world"
)

// The outputs of a path. The last three are repeated for each parameter or component, in this order, after the rest.
const (
	// window is the trouble from the settled time on. It is the lifetime itself where that is simulated whole.
	window = iota
	// early is the first outages before that time, and earliness the share of it that they cut off.
	early
	earliness
	// firstHalf is the trouble in the first half of the window, and cycles counts those begun in the window.
	firstHalf
	cycles
	outputs

	repeated = firstHalf
)

// sampler simulates paths on one goroutine.
type sampler struct {
	*study
	guard  *run.Guard
	world  world.World
	gauges *world.Gauges
	random *rand.Rand
	rows   []*rows // by way
	// kept counts the edges of all rows.
	kept int

	out []float64
	// score is nil unless derivatives are wanted.
	score []float64
	rates []float64
	state chain.State
	// clones is how many more the branch in hand may have.
	clones int
	// notes is nil but in a pilot run.
	notes *notes
}

func (s *study) newSampler(guard *run.Guard) *sampler {
	sm := &sampler{study: s, guard: guard, rows: make([]*rows, len(s.ways))}
	if s.Kind == engine.Sensitivities {
		sm.score = make([]float64, len(s.Chain.Params()))
	}
	sm.world = s.newWorld(guard, len(sm.score))
	sm.gauges = sm.world.Gauges()
	return sm
}

// path simulates a main path with its branches, and returns its events.
func (s *sampler) path(out []float64) int64 {
	before := s.gauges.Events
	s.out = out
	if s.world.Reset(s.random); s.plain {
		s.plainPath()
	} else {
		s.branchingPath()
	}
	s.guard.Fail(s.Chain.Err())
	return 1 + s.gauges.Events - before
}

func (s *sampler) plainPath() {
	down := !s.world.Run(s.horizon, true)
	if s.out[cycles] = float64(s.gauges.Cycles); down {
		s.out[window], s.out[early] = 1, 1
	}
	if s.Measure() == answer.MTTF {
		s.out[window] = s.gauges.Now
	}
	if s.Kind == engine.Causes && down {
		s.out[outputs+repeated*s.gauges.Last+early] = 1
	}
	s.addScore([repeated]float64{window: s.out[window] - s.baseline})
}

func (s *sampler) branchingPath() {
	alive, settling := true, true
	advance := func(until float64) {
		if settling && until >= s.settled {
			alive = alive && s.world.Run(s.settled, s.firstOutage())
			settling, s.out[cycles] = false, -float64(s.gauges.Cycles)
		}
		alive = alive && s.world.Run(until, s.firstOutage())
	}
	// Evenly spaced tries from a random start have the same mean as a Poisson stream, without the noise in their number.
	for t := s.random.Float64() / s.tries; t < s.horizon && s.guard.Err() == nil && !s.notes.enough(s); t += 1 / s.tries {
		if advance(t); alive {
			s.try()
		}
		// A score has mean zero, so taking a try's usual earnings times it away removes noise and nothing else.
		if t >= s.settled {
			s.addScore([repeated]float64{window: -s.baseline})
		}
	}
	if s.Measure() == answer.Gamma && s.notes == nil {
		advance(s.horizon)
		s.out[cycles] += float64(s.gauges.Cycles)
	}
}

// branch is a path on which one way is steered.
type branch struct {
	*rows
	row *row
	// weight is its likelihood ratio, of which hurried is owed to forcing the pace.
	weight, hurried float64
	// promised is what its weight times its value was at first.
	promised float64
	// lasting says that it has been cloned for the length of an outage.
	lasting bool
}

func (b *branch) promise() float64 { return b.weight / b.hurried * b.row.value }

// try picks a way. If it is at rest, a branch forces it out.
func (s *sampler) try() {
	i := s.pick.Draw(s.random.Uint64())
	b := branch{rows: s.rowsOf(i), hurried: 1}
	instances := len(b.casts) * b.copies
	instance := s.random.IntN(instances)
	cast := b.casts[instance/b.copies]
	cast.Copy = instance % b.copies
	s.state = s.world.State(&cast, s.state)
	size, from := b.size, b.of(s.state)
	if s.notes.tried(); from.resting {
		s.world.Hold(&cast)
		if e, ratio := s.choose(b.way, from, 0); e != nil && !b.after(from, e).resting {
			b.row, b.weight, s.clones = from, ratio*float64(instances)/(b.share*s.tries), mostClones
			b.promised = b.weight * e.value
			s.notes.begin(s, i)
			s.world.Save()
			if s.take(&b, e) {
				s.follow(b)
			}
			s.world.Restore()
			s.notes.end(s, i)
		}
		s.world.Hold(nil)
	}
	s.kept += b.size - size
}

// mostClones bounds a branch's clones, and so the cost of a guide that promises too little.
const mostClones = 200

func (s *sampler) rowsOf(i int) *rows {
	const mostEdges = 600_000
	if s.kept > mostEdges {
		for _, rs := range s.rows {
			if rs != nil {
				clear(rs.known)
			}
		}
		s.kept = 0
	}
	if s.rows[i] == nil {
		s.rows[i] = s.ways[i].newRows(s.goal.Worth)
	}
	return s.rows[i]
}

// follow goes on until the way rests. Its own moves are tried at the steady rate of its row's bound, and the world
// runs between those moments. Where the world has slowed a repair, a try may come to nothing.
func (s *sampler) follow(b branch) {
	if s.notes != nil {
		defer s.notes.settle(len(s.notes.visits))
	}
	for steps := 1; (steps%1024 != 0 || s.guard.Allow(0)) && s.keep(&b); steps++ {
		s.notes.visit(&b)
		force := b.force
		if b.row.down {
			force = 0
		}
		total := b.row.bound + force
		wait := s.random.ExpFloat64() / total
		if !s.pass(&b, s.gauges.Now+wait) {
			return
		}
		e, ratio := s.choose(b.way, b.row, b.row.bound)
		if b.weight *= ratio / total; force > 0 {
			gain := math.Exp(force * wait)
			b.weight, b.hurried = b.weight*gain, b.hurried*gain
		}
		if e == nil {
			s.gauges.Events++
		} else if !s.take(&b, e) {
			return
		}
	}
}

// keep clones a branch that has come to promise much, and stakes one that promises little. It reports whether b goes on.
// So a guide that is somewhat wrong costs time, and does not leave the answer to a few great weights.
func (s *sampler) keep(b *branch) bool {
	const little, restored = 0.15, 0.4
	switch share := b.promise() / b.promised; {
	case b.row.down:
		if !b.lasting && s.goal.Worth == outlook.Downtime { // an outage is short beside the way there, and its length varies much
			b.lasting = true
			s.clone(b, 3)
		}
	case share < little:
		b.weight *= restored / share
		return s.random.Float64()*restored < share
	case share > s.split:
		s.clone(b, int(min(share+0.5, 8)))
	}
	return true
}

// clone shares a branch's weight among so many, and follows all but b.
func (s *sampler) clone(b *branch, n int) {
	n = min(n, s.clones+1)
	b.weight, s.clones = b.weight/float64(n), s.clones-(n-1)
	for range n - 1 {
		s.world.Save()
		s.follow(*b)
		s.world.Restore()
	}
}

// choose draws one of a row's moves, and returns it with its rate over its chance. Up to bound, what the rates lack
// is that of nothing happening, for which it returns nil. A bound of zero asks for a way out of rest.
func (s *sampler) choose(w *way, r *row, bound float64) (*edge, float64) {
	sums := r.sums
	s.rates = s.rates[:0]
	for i := r.steady; i < len(r.edges); i++ {
		rate := s.world.Rate(&r.edges[i].Move)
		s.rates, sums = append(s.rates, rate), sums.plus(r.edges[i].tickets(rate))
	}
	var nothing tickets
	if idle := bound - sums.rate; idle > 1e-12*bound {
		nothing = tickets{idle * r.value, idle, 0}
	}
	sums = sums.plus(nothing)
	natural, even := s.natural+w.safety/2, w.safety/2
	if r.down || !(sums.guided > least) { // an outage runs its own course
		natural, even = 1, 0
	} else if bound == 0 {
		natural = 0
	}
	if sums.ways == 0 {
		even = 0
	}
	mix := tickets{(1 - natural - even) / max(sums.guided, least), natural / sums.rate, even / max(sums.ways, 1)}
	left := s.random.Float64()
	for i := range r.edges {
		e := &r.edges[i]
		rate := e.Rate
		if i >= r.steady {
			rate = s.rates[i-r.steady]
		}
		chance := e.tickets(rate).times(mix)
		if left -= chance; left < 0 {
			return e, rate / chance
		}
	}
	if nothing.rate == 0 { // rounding has left a gap
		return nil, bound
	}
	return nil, nothing.rate / nothing.times(mix)
}

// take makes a move, and reports whether the branch goes on.
func (s *sampler) take(b *branch, e *edge) bool {
	up := s.gauges.Holding == 0
	s.world.Take(&e.Move)
	b.row = b.after(b.row, e)
	if up && b.row.down && s.goal.Worth != outlook.Downtime {
		s.credit(b, 1/float64(s.gauges.Holding), s.gauges.Now, s.gauges.Last)
	}
	if b.row.resting || s.firstOutage() && s.gauges.Holding > 0 {
		return false
	}
	return true
}

// pass lets the world run until a time, and reports whether the branch lives to see it.
func (s *sampler) pass(b *branch, until float64) bool {
	if !b.row.down || s.goal.Worth != outlook.Downtime {
		return until < s.horizon && s.world.Run(until, s.firstOutage())
	}
	for _, boundary := range [...]float64{s.settled, s.middle(), s.horizon} {
		from, to, shared := s.gauges.Now, min(until, boundary), s.gauges.Shared
		switch {
		case to <= from:
		case s.Kind != engine.Estimate: // the blame and the score change as it lasts, so one moment, taken at random, stands for all
			s.world.Run(from+(to-from)*s.random.Float64(), false)
			blamed := 0
			if s.Kind == engine.Causes {
				blamed = s.world.Blame()
			}
			s.credit(b, (to-from)/float64(s.gauges.Holding), from, blamed)
			s.world.Run(to, false)
		default:
			s.world.Run(to, false)
			s.credit(b, s.gauges.Shared-shared, from, 0)
		}
	}
	return until < s.horizon
}

func (s *study) middle() float64 { return (s.settled + s.horizon) / 2 }

// credit records trouble that came at a time, through a component.
func (s *sampler) credit(b *branch, trouble, time float64, component int) {
	trouble *= b.weight
	s.notes.earn(b, trouble)
	var parts [repeated]float64
	switch {
	case time >= s.middle():
		parts[window] = trouble
	case time >= s.settled:
		parts[window] = trouble
		s.out[firstHalf] += trouble
	case s.firstOutage():
		parts[early], parts[earliness] = trouble, trouble*(1-time/s.settled)
	default:
		return
	}
	for k, part := range parts {
		if s.out[k] += part; s.Kind == engine.Causes {
			s.out[outputs+repeated*component+k] += part
		}
	}
	s.addScore(parts)
}

// addScore adds amounts, times the score of the path so far, to each parameter's outputs.
func (s *sampler) addScore(parts [repeated]float64) {
	if s.score == nil {
		return
	}
	s.world.Score(s.score)
	for i, score := range s.score {
		for k, part := range parts {
			s.out[outputs+repeated*i+k] += part * score
		}
	}
}
