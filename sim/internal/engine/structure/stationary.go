package structure

import (
	"cmp"
	"math"
	"sort"

	"github.com/nines/nines/sim/internal/diagram"
	"github.com/nines/nines/sim/internal/exact"
	"github.com/nines/nines/sim/internal/linear"
)

// weighByRatios fills weights so that they add up to 1, given each one's ratio to the one before, which falls as it goes.
// It starts from the largest, so that none overflows.
func weighByRatios(weights []float64, ratio func(to int) float64) {
	peak := sort.Search(len(weights)-1, func(i int) bool { return !(ratio(i+1) > 1) })
	weights[peak] = 1
	total := 1.0
	for i := peak + 1; i < len(weights); i++ {
		weights[i] = weights[i-1] * ratio(i)
		total += weights[i]
	}
	for i := peak - 1; i >= 0; i-- {
		weights[i] = weights[i+1] / ratio(i+1)
		total += weights[i]
	}
	for i := range weights {
		weights[i] /= total
	}
}

// weighAlone sets the weights of a copy that no crew keeps waiting, with each failed unit counted tilt times.
func (k *kind) weighAlone(tilt float64) {
	t := k.places[0]
	k.weights = make([]float64, k.states)
	weighByRatios(k.weights, func(failed int) float64 { return t.FailureRate(failed-1) / t.Repair * tilt / float64(failed) })
	if t.Failure == 0 {
		clear(k.weights[1:])
		k.weights[0] = 1
	}
}

// lastWeighed returns the last state whose weight is not zero.
func (k *kind) lastWeighed() int {
	last := k.states - 1
	for last > 0 && k.weights[last] == 0 {
		last--
	}
	return last
}

// weighLongRun sets the weights that a kind has if no shared crew keeps it waiting.
func (k *kind) weighLongRun(budget *linear.Budget) error {
	if k.coupled != nil {
		return k.solve(budget)
	}
	k.weighAlone(1)
	return nil
}

const tolerance = 1e-13

// solve sets the weights of a coupled corner: the time that a cycle spends in each state.
func (k *kind) solve(budget *linear.Budget) (err error) {
	matrix := linear.Matrix{Start: make([]int32, k.states+1), Exit: make([]float64, k.states)}
	for _, m := range k.moves {
		if m.to == 0 {
			matrix.Exit[m.from] += m.rate
		} else {
			matrix.To, matrix.Rate = append(matrix.To, int32(m.to)), append(matrix.Rate, m.rate)
			matrix.Start[m.from+1]++
		}
	}
	for state := range k.states {
		matrix.Start[state+1] += matrix.Start[state]
	}
	start := make([]float64, k.states)
	if start[0] = 1; len(k.moves) == 0 || k.moves[0].from > 0 { // nothing ever fails
		k.weights = start
		return nil
	}
	k.solver = linear.NewSolver(matrix, budget)
	if k.weights, k.bound, err = k.solver.Left(start, tolerance); err != nil {
		return err
	}
	total := 0.0
	for _, w := range k.weights {
		total += w
	}
	if math.IsInf(total, 1) {
		return exact.ErrNoReturn
	}
	for i := range k.weights {
		k.weights[i] /= total
	}
	return nil
}

// addSlopes adds the derivatives of Σ weights × worth by the logarithm of each rate. A corner's weight for its
// start is held fixed, which no ratio notices. Their bounds hold the magnitudes that were subtracted.
func (k *kind) addSlopes(worth []float64, slopes []exact.Number) error {
	add := func(param int, gain, loss, bound float64) {
		slopes[param] = slopes[param].Plus(exact.Number{Value: gain - loss, Bound: (gain + loss) * bound})
	}
	if k.coupled == nil {
		for failed, w := range k.weights {
			add(2*k.places[0].component, float64(failed)*w*worth[failed], 0, 1)
			add(2*k.places[0].component+1, 0, float64(failed)*w*worth[failed], 1)
		}
	}
	if k.solver == nil {
		return nil
	}
	ahead, bound, err := k.solver.Right(worth, tolerance)
	if err != nil {
		return err
	}
	ahead[0] = 0
	for _, m := range k.moves {
		if flow := k.weights[m.from] * m.rate; flow > 0 {
			add(m.param, flow*ahead[m.to], flow*ahead[m.from], 1+bound/tolerance)
		}
	}
	return nil
}

// queue returns a shared crew's factors, as far as a load has the chance least, and sets the weights of the kinds
// in its care. A state's weight is that of independent units, times ∏ max(1, j/size) for j up to the load.
func (s *system) queue(crew int, least float64) (q diagram.Crew, err error) {
	copies, units, size := map[*kind]int{}, 0, float64(s.Spec.Crews[crew].Size)
	for i, piece := range s.Pieces {
		if k := s.kindOf(i); k.crew == crew {
			copies[k], units = copies[k]+piece.Copies, units+piece.Copies*(k.states-1)
		}
	}
	for longest := 32; ; longest *= 2 {
		n := min(longest, units)
		// The factors grow as n! and the weights shrink as fast. Tilting each unit keeps both in range.
		tilt := 0.0
		for j := 1; j <= n; j++ {
			tilt += math.Log(max(1, float64(j)/size)) / float64(n)
		}
		tilt = math.Exp(tilt)
		loads := []float64{1}
		for _, k := range s.kinds {
			if k.crew == crew && err == nil {
				k.weighAlone(tilt)
				loads, err = s.timesPower(loads, k.weights, copies[k], n)
			}
		}
		if err != nil {
			return q, err
		}
		q = diagram.Crew{Factor: []float64{1}, Tail: make([]float64, n+2)}
		for j := 1; j <= n; j++ {
			q.Factor = append(q.Factor, q.Factor[j-1]*max(1, float64(j)/size)/tilt)
		}
		if n < units { // the load's law is log-concave, so its tail lies under a geometric one
			const underflow = 1e-305
			last, before := loads[n]*q.Factor[n], loads[n-1]*q.Factor[n-1]
			q.Tail[n+1] = (last + underflow) / max(0, 1-last/(before+underflow))
		}
		for j := n; j >= 0; j-- {
			q.Tail[j] = q.Tail[j+1] + loads[j]*q.Factor[j]
		}
		if total := q.Tail[0]; q.Tail[n+1] < least*total && !math.IsInf(total, 1) {
			for j := range q.Factor {
				q.Factor[j], q.Tail[j] = q.Factor[j]/total, q.Tail[j]/total
			}
			q.Factor = q.Factor[:sort.Search(n+1, func(j int) bool { return q.Tail[j] < least })]
			return q, nil
		} else if n == units {
			return q, exact.ErrTooLarge
		}
	}
}

// timesPower returns the polynomial a·b^power up to a degree.
func (s *system) timesPower(a, b []float64, power, degree int) (_ []float64, err error) {
	times := func(a, b []float64) []float64 {
		out := make([]float64, min(len(a)+len(b)-1, degree+1))
		if err = cmp.Or(err, s.budget.Spend(4*int64(len(a))*int64(min(len(b), len(out))))); err != nil {
			return out
		}
		for i, x := range a[:min(len(a), len(out))] {
			for j, y := range b[:min(len(b), len(out)-i)] {
				out[i+j] += x * y
			}
		}
		return out
	}
	for b = b[:min(len(b), degree+1)]; power > 0; power /= 2 {
		if power%2 == 1 {
			a = times(a, b)
		}
		if power > 1 {
			b = times(b, b)
		}
	}
	return a, err
}
