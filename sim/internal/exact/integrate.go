package exact

import (
	"math"

	"github.com/nines/nines/sim/internal/linear"
)

// Integrand fills out with the functions' values at t. It reports whether all are zero from then on.
type Integrand func(t float64, out []Number) (over bool, err error)

// Integrate returns the integrals over [0, end] of count smooth functions that change no faster than in
// the time scale. It uses the trapezoidal rule in the logarithm of time, so that every scale gets the same
// care. Halving the step then squares the error, so the last change is a generous bound on it.
func Integrate(budget *linear.Budget, scale, end float64, count int, f Integrand) ([]Number, error) {
	const firstStep, lastStep, lowest, goal = 0.5, 1.0 / 256, -4, 1e-11
	scale = min(scale, end)
	sums, areas, out := make([]Number, count), make([]Number, count), make([]Number, count)
	for step := firstStep; ; step /= 2 {
		u, stride := lowest+step, 2*step // the points that the last round left out
		if step == firstStep {
			u, stride = lowest, step
		}
		for over := false; !over; u += stride {
			// y shrinks doubly exponentially towards 0, and t approaches end as y grows.
			y := math.Exp(u - math.Exp(-u) + math.Log(scale))
			if y > 1e307 && math.IsInf(end, 1) {
				return nil, ErrRange
			}
			if y > 1e307 || y/end > 1e20 {
				break
			}
			t := y / (1 + y/end)
			var err error
			if over, err = f(t, out); err != nil {
				return nil, err
			}
			weight := t / (1 + y/end) * (1 + math.Exp(-u)) * firstStep / 512 // small, so that sums cannot overflow
			for k, v := range out {
				sums[k] = sums[k].Plus(v.times(weight))
			}
			if err := budget.Spend(10 * int64(count)); err != nil {
				return nil, err
			}
		}
		converged := step < firstStep/2
		for k, sum := range sums {
			area := sum.times(512 * step / firstStep).widened(roundoff * 2048)
			change := math.Abs(area.Value - areas[k].Value)
			converged = converged && change <= goal*math.Abs(area.Value)+area.Bound
			areas[k] = Number{area.Value, area.Bound + change}
		}
		if converged || step <= lastStep {
			return areas, nil
		}
	}
}
