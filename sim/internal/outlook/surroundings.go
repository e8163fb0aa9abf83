package outlook

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nines/nines/sim/internal/model"
)

// Surroundings is what the rest of a system does to some of its types, on average.
type Surroundings struct {
	*model.Spec
	shocks map[int][]Shock
	scarce []bool
	// pools holds, for each type, its crew's types up to and including it, and whole all of each crew's.
	pools, whole []pool
}

// Shock is the spread of another type's failures.
type Shock struct {
	From, Units int
	// Rate is how often it comes while every unit of From works.
	Rate, Probability float64
}

// NewSurroundings surveys a system.
func NewSurroundings(spec *model.Spec) *Surroundings {
	s := &Surroundings{Spec: spec, shocks: map[int][]Shock{}, scarce: spec.ScarceCrews(), pools: make([]pool, len(spec.Types)), whole: make([]pool, len(spec.Crews))}
	for t := range spec.Types {
		typ := &spec.Types[t]
		for _, spread := range typ.Spreads {
			if rate := spread.Probability * float64(typ.Copies) * typ.FailureRate(0); spread.To != t && rate > 0 {
				s.shocks[spread.To] = append(s.shocks[spread.To], Shock{t, spread.Units, rate, spread.Probability})
			}
		}
	}
	for t, typ := range spec.Types {
		if s.Waits(t) {
			s.whole[typ.Crew] = s.whole[typ.Crew].with(s.pool(t), 1)
			s.pools[t] = s.whole[typ.Crew]
		}
	}
	return s
}

// Shocks lists those that strike a type.
func (s *Surroundings) Shocks(t int) []Shock { return s.shocks[t] }

// Waits reports whether a type's crew can keep it waiting.
func (s *Surroundings) Waits(t int) bool { return s.Types[t].Crew >= 0 && s.scarce[s.Types[t].Crew] }

// Stay returns how long a copy's first failed unit stays failed, if no crew keeps it waiting.
func Stay(t *model.Type) float64 {
	wait := 0.0
	for failed := 1; failed < t.GroupRepairAt; failed++ {
		wait += 1 / max(t.FailureRate(failed), 1e-305)
	}
	const never = 1e3 // lifetimes of a unit, for one that is not repaired
	return min(wait+1/t.Repair, never/max(t.Failure, 1e-290))
}

// Load returns the mean number of a type's units that are failed if repairs never wait, and if that is few.
func (s *Surroundings) Load(t int) float64 { return s.pool(t).load }

// pool adds types up into an average one.
type pool struct {
	// rate is their total failure rate, and load their mean number failed. That load squared over crowding is their effective number.
	rate, load, crowding float64
}

func (s *Surroundings) pool(t int) pool {
	typ := &s.Types[t]
	rate := float64(typ.Copies) * typ.FailureRate(0)
	for _, shock := range s.shocks[t] {
		rate += shock.Rate * float64(min(shock.Units, typ.Count))
	}
	load := rate * Stay(typ)
	return pool{rate, load, load * load / float64(typ.Copies*typ.Count)}
}

func (p pool) with(q pool, share float64) pool {
	return pool{max(0, p.rate+share*q.rate), max(0, p.load+share*q.load), max(0, p.crowding+share*q.crowding)}
}

// queue visits the lengths of a crew's queue that are not negligible, with the logarithms of their
// weights. A further so many units in its care slow it down.
func (p pool) queue(size, further int, visit func(length int, weight, arrivals float64)) {
	const negligible = 30
	weight := slowness(size, further)
	for n, peak := 0, weight; weight > peak-negligible; n++ {
		arrivals := p.load - float64(n)*p.crowding/max(p.load, 1e-300)
		if visit(n, weight, arrivals); arrivals <= 0 {
			return
		}
		weight += math.Log(arrivals / float64(n+1) * max(1, float64(n+1+further)/float64(size)))
		peak = max(peak, weight)
	}
}

// slowness returns the logarithm of the product form's factor for so many units.
func slowness(size, units int) (sum float64) {
	for j := size + 1; j <= units; j++ {
		sum += math.Log(float64(j) / float64(size))
	}
	return sum
}

// pace returns the mean speed of repairs, as a share of the full one, while so many more units pile up.
func (p pool) pace(size, depth int) float64 {
	total := func(further int) float64 {
		var weights []float64
		p.queue(size, further, func(_ int, weight, _ float64) { weights = append(weights, weight) })
		return floats.LogSumExp(weights)
	}
	return min(1, math.Exp((total(0)-total(depth))/float64(depth)))
}

// Paces returns the speed of repair of each of some types, given in rising order, while depth of their units fail.
func (s *Surroundings) Paces(types []int, depth int) []float64 {
	return s.paces(types, depth, -1, false)
}

// RivalPaces is like Paces, but for what other units do to them. Of the type single, only one copy is among them.
func (s *Surroundings) RivalPaces(types []int, depth, single int) []float64 {
	return s.paces(types, depth, single, true)
}

func (s *Surroundings) paces(types []int, depth, single int, rivalsOnly bool) []float64 {
	own, cared, ahead, known := map[int]pool{}, map[int]int{}, make([]pool, len(types)), map[pool]float64{}
	for i, t := range types {
		crew, share := s.Types[t].Crew, 1.0
		if t == single {
			share /= float64(s.Types[t].Copies)
		}
		own[crew], cared[crew] = own[crew].with(s.pool(t), share), cared[crew]+1
		ahead[i] = s.pools[t].with(own[crew], -1)
	}
	paces := slices.Repeat([]float64{1}, len(types))
	for i, t := range types {
		if crew := s.Types[t].Crew; s.Waits(t) {
			rivals, size, share := s.whole[crew].with(own[crew], -1), s.Crews[crew].Size, max(1, depth*cared[crew]/len(types))
			if s.Crews[crew].Priority {
				rivals = ahead[i]
			}
			key := pool{float64(crew), rivals.load, rivals.crowding}
			if _, done := known[key]; !done {
				if known[key] = rivals.pace(size, share); rivalsOnly {
					known[key] = min(1, known[key]*math.Exp(slowness(size, share)/float64(share)))
				}
			}
			paces[i] = max(known[key], 1e-12)
		}
	}
	return paces
}

// Memories returns, for each type, roughly the time in which its state is forgotten.
func (s *Surroundings) Memories() []float64 {
	// A job is slowed by the queue that it meets, and the queue has a memory of its own, set by the jobs that make up its load.
	slowdowns, queues := make([]float64, len(s.Crews)), make([]float64, len(s.Crews))
	for t, typ := range s.Types {
		if s.Waits(t) && s.Load(t) > 0 {
			queues[typ.Crew] += Stay(&s.Types[t]) * s.Load(t) / s.whole[typ.Crew].load
		}
	}
	for crew, p := range s.whole {
		stretch := p.stretch(s.Crews[crew].Size)
		slowdowns[crew], queues[crew] = min(stretch, math.Pow(p.pace(s.Crews[crew].Size, 1), -1.25)), queues[crew]*stretch
	}
	memories := make([]float64, len(s.Types))
	for t := range s.Types {
		if memories[t] = Stay(&s.Types[t]); s.Waits(t) {
			memories[t] = max(memories[t]*slowdowns[s.Types[t].Crew], queues[s.Types[t].Crew])
		}
		if s.pool(t).rate == 0 {
			memories[t] = 0
		}
	}
	return memories
}

// stretch returns the autocorrelation time of a crew's queue, in repair times.
func (p pool) stretch(size int) float64 {
	var weights, arrivals []float64
	p.queue(size, 0, func(_ int, weight, rate float64) { weights, arrivals = append(weights, weight), append(arrivals, rate) })
	total := floats.LogSumExp(weights)
	var mean, variance, time, below float64
	for n := range weights {
		weights[n] = math.Exp(weights[n] - total)
		mean += float64(n) * weights[n]
	}
	for n, w := range weights {
		gap := float64(n) - mean
		if variance, below = variance+w*gap*gap, below+w*gap; w > 1e-9 && arrivals[n] > 0 {
			time += below * below / (w * arrivals[n])
		}
	}
	// A queue that never empties is forgotten only as fast as its units get through it.
	return max(1, mean/float64(size), time/max(variance, 1e-300))
}
