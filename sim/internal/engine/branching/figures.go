package branching

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/nines/nines/internal/format"
	"github.com/nines/nines/sim/internal/answer"
	"github.com/nines/nines/sim/internal/engine"
	"github.com/nines/nines/sim/internal/run"
	"github.com/nines/nines/sim/internal/sampling"
	"github.com/nines/nines/sim/internal/stats"
)

// extras returns how many parameters or components have outputs of their own.
func (s *study) extras() int {
	switch s.Kind {
	case engine.Sensitivities:
		return len(s.Chain.Params())
	case engine.Causes:
		return len(s.Chain.Params()) / 2
	}
	return 0
}

func (s *study) width() int { return outputs + repeated*s.extras() }

// branches returns how many independent tries a path holds.
func (s *study) branches() float64 {
	if s.plain {
		return 1
	}
	return s.tries * s.horizon
}

func (s *study) simulation() *sampling.Simulation {
	// The variance comes from whole paths, since the branches of one are dependent. Long paths are nearly normal, so few will do.
	const fewestPaths, fewestBranches, fewestLifetimes = 100, 4000, 400
	least := max(fewestPaths, fewestBranches/s.branches())
	if s.plain && s.Measure() == answer.MTTF {
		least = fewestLifetimes
	}
	m := s.Measure()
	sim := &sampling.Simulation{Method: "branching", Name: s.name, Summary: s.summary(), Biased: !s.plain, Advice: "; try a larger budget",
		Targets: []sampling.Target{{Measure: m, Probability: !m.IsTime()}}}
	related := func(i, j int) bool { return i < outputs || (i-outputs)/repeated == (j-outputs)/repeated }
	sim.Streams = []run.Stream{{Layout: stats.NewLayout(s.width(), related), Cost: s.eventCost + int64(s.extras()/8), Rare: true,
		Least: int64(least), New: func(guard *run.Guard) run.Sampler {
			sm := s.newSampler(guard)
			return run.WithRand(guard, s.width(), func(random *rand.Rand, out []float64) int64 {
				sm.random = random
				return sm.path(out)
			})
		}}}
	sim.Unmet = func(sums []*stats.Sums, _ float64) string { return s.drift(sums, sim.Streams[0].Layout) }
	sim.Figures = func(sums []*stats.Sums) []run.Figure { return reading{s, sim, sums}.figures() }
	switch s.Kind {
	case engine.Sensitivities:
		sim.Details = sampling.Derivatives(s.Chain.Params())
	case engine.Causes:
		sim.Details = sampling.Causes(s.Spec.Names())
	}
	return sim
}

func (s *study) summary() string {
	if s.plain {
		return "Simulated whole lifetimes plainly, since outages are not rare."
	}
	ways := 0
	for _, w := range s.ways {
		ways += len(w.casts) * w.copies
	}
	text := fmt.Sprintf("Simulated by %s into %s ways of failing", s.name, format.Count(int64(ways)))
	if ways == 1 {
		text = "Simulated by " + s.name
	}
	if s.settled > 0 && s.firstOutage() {
		text += ", and carried on at the rate of failure that settles in"
	}
	return text + "."
}

// means are those of a path's first outputs.
type means = [outputs]float64

// hazard returns the rate of going down for the first time in a span, given the chances of doing so before it and in it.
func hazard(before, within, span float64) float64 { return -math.Log1p(-within/(1-before)) / span }

// measure returns what the means make of the measure.
func (s *study) measure(m means) float64 {
	span := s.horizon - s.settled
	switch {
	case s.Measure() == answer.Gamma:
		return m[window] / m[cycles]
	case s.Measure() == answer.Unavailability:
		return m[window] / span
	case s.Measure() == answer.MTBF:
		return span / m[window]
	case s.settled == 0:
		return m[window]
	case s.Measure() == answer.MTTF:
		return s.settled*(1-m[earliness]) + (1-m[early])/hazard(m[early], m[window], span)
	}
	return -math.Expm1(math.Log1p(-m[early]) - hazard(m[early], m[window], span)*(s.mission()-s.settled))
}

// reading turns sums into figures, by the delta method.
type reading struct {
	*study
	sim  *sampling.Simulation
	sums []*stats.Sums
}

// unit returns the size against which an output's changes are measured.
func unit(m means, output int) float64 {
	if output == cycles {
		return max(1, m[cycles])
	}
	return m[window]
}

// slopes returns how a function moves with each mean, in its units.
func slopes(m means, f func(means) float64) (out means) {
	const step = 1e-4
	for k := range m {
		up, down := m, m
		up[k], down[k] = m[k]+step*unit(m, k), m[k]-step*unit(m, k)
		out[k] = (f(up) - f(down)) / (2 * step)
	}
	return out
}

func terms(m, weights means, factor float64) (all []sampling.Term) {
	for k, weight := range weights {
		all = append(all, sampling.Cell{Output: k}.Term(weight*factor, unit(m, k)))
	}
	return all
}

// figure allows for a kind of branch too rare to have been met.
func (r reading) figure(value, scale float64, terms ...sampling.Term) run.Figure {
	f := r.sim.Figure(r.sums, value, scale, terms...)
	f.Floor, f.Bias = f.Floor/r.branches(), scale*r.unsettled
	return f
}

func (r reading) figures() []run.Figure {
	m := means(r.sums[0].Mean)
	value := r.measure(m)
	relative := func(m means) means { return slopes(m, func(m means) float64 { return math.Log(r.measure(m)) }) }
	leverage := relative(m)
	figures := []run.Figure{r.figure(value, value, terms(m, leverage, value)...)}
	switch {
	case r.Kind == engine.Causes:
		return append(figures, r.linear(m, r.shareWeights, nil, 1)...)
	case r.Kind != engine.Sensitivities:
		return figures
	}
	byMean := func(moved means) [repeated]float64 {
		weights := relative(moved)
		for k := range repeated {
			weights[k] *= m[window] / moved[window]
		}
		return [repeated]float64(weights[:])
	}
	elasticities, largest := r.linear(m, byMean, nil, math.Abs(leverage[window])), 0.0
	for _, e := range elasticities {
		largest = max(largest, math.Abs(e.Value))
	}
	for i := range elasticities {
		elasticities[i].Scale = largest
	}
	return sampling.WithSlopes(figures[0], elasticities, r.linear(m, byMean, &leverage, math.Abs(leverage[window])))
}

// shareWeights returns what a component's outputs add to its share, in units of the window's mean.
func (r reading) shareWeights(m means) [repeated]float64 {
	per := r.sums[0].Mean[window]
	if r.plain {
		return [repeated]float64{early: per}
	}
	return [repeated]float64{window: (1 - m[early]) * per / m[window], early: per}
}

// linear returns, for each parameter or component, the sum of its outputs under weights that depend on the means.
// With times set, its errors are those of that sum times a quantity which moves so with the means.
func (r reading) linear(m means, weights func(means) [repeated]float64, times *means, scale float64) (figures []run.Figure) {
	now := weights(m)
	var moves [repeated]means
	for k := range moves {
		moves[k] = slopes(m, func(m means) float64 { return weights(m)[k] })
	}
	for i := range r.extras() {
		var value float64
		var base means
		var own []sampling.Term
		for k, weight := range now {
			cell := sampling.Cell{Output: outputs + repeated*i + k}
			mean := cell.Mean(r.sums) / m[window]
			value, own = value+weight*mean, append(own, cell.Term(weight, m[window]))
			floats.AddScaled(base[:], mean, moves[k][:])
		}
		if times != nil {
			floats.AddScaled(base[:], value, times[:])
		}
		figures = append(figures, r.figure(value, scale, append(own, terms(m, base, 1)...)...))
	}
	return figures
}

// drift looks for a rate of trouble that differs between the halves of the window, and so had not settled.
func (s *study) drift(sums []*stats.Sums, layout *stats.Layout) string {
	const telling, fewest = 4.5, 50
	m := means(sums[0].Mean)
	if s.settled == 0 || sums[0].N < fewest || m[window] == 0 {
		return ""
	}
	gap := func(m means) float64 {
		if !s.firstOutage() {
			return 2 - 4*m[firstHalf]/m[window]
		}
		return (hazard(m[early]+m[firstHalf], m[window]-m[firstHalf], 0.5) - hazard(m[early], m[firstHalf], 0.5)) / hazard(m[early], m[window], 1)
	}
	var own []stats.Term
	for k, weight := range slopes(m, gap) {
		own = append(own, stats.Term{Output: k, Weight: weight, Per: unit(m, k)})
	}
	if math.Abs(gap(m)) <= telling*sums[0].StdErr(layout, own) {
		return ""
	}
	return fmt.Sprintf("The rate of failure had not settled: it moved by %s %% while it was measured", sampling.Percent(math.Abs(gap(m))))
}
