package value

import (
	"math"

	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/model"
	"github.com/nines/nines/sim/internal/outlook"
)

// recovery estimates the time from a state until all units work again. It takes the formula for
// repairs that never wait, T = ∫ P₀₀(t)/π₀ · (1 − Π(1 − exp(−μt))) dt with a factor for each failed
// unit, and stretches it by how much each crew slows an average type down.
type recovery struct {
	weights []float64
	// done holds, for each speed of repair, the chance of being done by each time of the quadrature.
	done [][]float64
	// waiting and ready are each type's speed while it waits for a group repair, and otherwise.
	waiting, ready []int
	// stretch holds each crew's factor by the number of units in its care.
	stretch [][]float64
}

func newRecovery(spec *model.Spec, crews [][]int, discount float64) *recovery {
	r := &recovery{}
	var means, loads []float64
	classOf := map[int]int{}
	class := func(mean float64) int {
		const perDoubling = 3
		step := int(math.Round(perDoubling * math.Log2(mean)))
		if _, ok := classOf[step]; !ok {
			classOf[step], means, loads = len(means), append(means, mean), append(loads, 0)
		}
		return classOf[step]
	}
	shortest, longest := math.Inf(1), 0.0
	for i := range spec.Types {
		t := &spec.Types[i]
		slow, fast := outlook.Stay(t), min(outlook.Stay(t), 1/t.Repair)
		r.waiting, r.ready = append(r.waiting, class(slow)), append(r.ready, class(fast))
		// A copy that is failed for a share ρ/(1+ρ) of the time is all working for exp(−log(1+ρ)).
		load := t.FailureRate(0) * slow
		if t.GroupRepairAt > 0 {
			load = math.Log1p(load)
		} else {
			load = float64(t.Active) * math.Log1p(load/float64(t.Active))
		}
		loads[r.waiting[i]] += float64(t.Copies) * load
		shortest, longest = min(shortest, fast), max(longest, slow)
	}
	r.integrate(means, loads, min(shortest, 1/discount)/16, 8*longest, discount)
	for c, types := range crews {
		r.stretch = append(r.stretch, slowdown(spec, types, spec.Crews[c].Size))
	}
	return r
}

// integrate lays the quadrature's times out evenly on a log scale.
func (r *recovery) integrate(means, loads []float64, from, to, discount float64) {
	const mostTimes, busiest = 40, 200
	span := math.Log(to) - math.Log(from)
	step := max(1, span/mostTimes)
	lingering := func(t float64) (load float64) {
		for c, mean := range means {
			load += loads[c] * math.Exp(-t/mean)
		}
		return load
	}
	r.done = make([][]float64, len(means))
	for x := 0.0; x < span+step; x += step {
		t := math.Exp(math.Log(from) + x)
		width := t * step
		if x == 0 {
			width = t * (1 + step/2)
		}
		r.weights = append(r.weights, width*math.Exp(min(busiest, lingering(t)-lingering(1/discount))-discount*t))
		for c, mean := range means {
			r.done[c] = append(r.done[c], -math.Expm1(-t/mean))
		}
	}
}

// slowdown returns, for each queue of an average type, the time that a crew
// takes to clear it over the time that unlimited repairers would.
func slowdown(spec *model.Spec, types []int, size int) []float64 {
	var p pool
	for _, t := range types {
		p.add(&spec.Types[t], float64(spec.Types[t].Copies))
	}
	const depth, slowest = 4, 1e50
	top := p.backlog(size, depth) + 1
	clearing := func(size int) []float64 {
		time := make([]float64, top+2)
		for m := top; m > 0; m-- { // first the time to shorten the queue by one
			time[m] = min(slowest, (p.repairRate()+p.failureRate(m)*time[m+1])/(p.repairRate()*float64(min(m, size))))
		}
		for m := 1; m <= top; m++ {
			time[m] += time[m-1]
		}
		return time
	}
	factors := []float64{1}
	if p.rate > 0 {
		limited, unlimited := clearing(size), clearing(math.MaxInt)
		for m := 1; m <= top; m++ {
			factors = append(factors, limited[m]/unlimited[m])
		}
	}
	return factors
}

// allDone fills chances with the chance that all units failed in s are done by each time.
func (r *recovery) allDone(system *chain.System, s chain.State, chances []float64) {
	for k := range chances {
		chances[k] = 1
	}
	for i := range chain.Entries(s) {
		e := chain.EntryAt(s, i)
		t := system.TypeOf(e.Group)
		class, jobs := r.ready[t], e.Copies
		if group := system.Spec.Types[t].GroupRepairAt; group == 0 {
			jobs *= e.Level
		} else if int(e.Level) < group {
			class = r.waiting[t]
		}
		for range jobs {
			for k, done := range r.done[class] {
				chances[k] *= done
			}
		}
	}
}

// time returns the unstretched time, with one more unit of a class failed unless that is -1.
func (r *recovery) time(chances []float64, class int) float64 {
	time := 0.0
	for k, chance := range chances {
		if class >= 0 {
			chance *= r.done[class][k]
		}
		time += r.weights[k] * (1 - chance)
	}
	return time
}

// clamped returns values[i], or the last value if i is past it.
func clamped(values []float64, i int) float64 { return values[min(i, len(values)-1)] }
