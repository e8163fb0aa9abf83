package exact

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// stepper follows a curve by uniformisation: the means after k steps, mixed with Poisson weights.
type stepper struct {
	*curve
	now, next jet
	// history holds the first row of every step so far.
	history []float64
	count   int
	// patience is the number of steps that cost as much as a ladder.
	patience float64
	// coasting says that the steps have found the tail, and leapt that leaps have been tried.
	coasting, leapt bool
}

func newStepper(c *curve) *stepper {
	s := &stepper{curve: c, now: c.initial.blank(), next: c.initial.blank(), patience: math.Inf(1)}
	copy(s.now.data, c.initial.data)
	const usualRungs = 25
	n, layers := float64(c.sink+1), float64(c.initial.layers)
	if work := usualRungs * (2*layers - 1) * n * n * n / 4; usualRungs*n*n*layers < maxCells && work < float64(c.budget.Left()) {
		// Rounding errors grow with the steps, but not with the rungs.
		s.patience = min(work/4/float64(c.stepWork(s.now)), 1e-11/c.stepError)
	}
	s.record()
	return s
}

func (s *stepper) record() {
	for layer := range s.now.layers {
		s.history = append(s.history, s.now.row(layer, 0)...)
	}
	s.count++
}

func (s *stepper) rounding(steps float64) float64 { return s.stepError * (steps + 16) }

// needed returns a low guess at the steps in all, so that a hopeless curve is given up early.
func (s *stepper) needed() float64 {
	steps := float64(s.count)
	if s.count <= 2*leapAfter {
		return steps
	}
	lifetime := 500 / conditional(s.now, 0, 0, failing)
	return max(steps, s.rate*min(s.until, s.soonest, lifetime))
}

func (s *stepper) advance() error {
	if s.coasting {
		s.coast()
		return nil
	}
	needed := s.needed()
	if s.patience < max(200, needed) {
		return errStiff
	}
	if 4*s.rounding(needed) > Accuracy || len(s.history) > maxCells || (needed-float64(s.count))*float64(s.stepWork(s.now)) > float64(s.budget.Left()) {
		return ErrTooStiff
	}
	s.step(s.next, s.now)
	s.now, s.next = s.next, s.now
	s.record()
	if err := s.budget.Spend(s.stepWork(s.now)); err != nil || s.count%8 != 0 {
		return err
	}
	steps := float64(s.count - 1)
	t := s.settle(s.now, s.rounding(steps))
	if t == nil {
		return nil
	}
	// A geometric decay, mixed over Poisson steps, is an exponential one with a shifted origin.
	chance := t.rate / s.rate
	// It holds once fewer steps are negligible even among the survivors, whose steps come more slowly.
	margin := 2 * (84 + min(t.hazard, -math.Log(dead)))
	t.anchor, t.from = steps/s.rate, (steps+margin+math.Sqrt(margin*steps))/(s.rate*(1-chance))
	t.hazard += steps * (chance + math.Log1p(-chance))
	for k, slope := range t.rateSlope {
		t.hazardSlope[k] -= steps * slope / s.rate * chance / (1 - chance)
	}
	s.tail, s.coasting = t, true
	return nil
}

// coast extends the history by a step of the tail, in which the same share always goes down.
func (s *stepper) coast() {
	width, columns := len(s.sums.data), s.sums.columns
	last := s.history[len(s.history)-width:]
	chance := s.tail.rate / s.rate
	for at, v := range last {
		column := at % columns
		source, sign := column, -1.0
		if column == failed {
			source, sign = alive, 1
		}
		change := chance * last[at-column+source]
		if at >= columns {
			change += s.tail.rateSlope[at/columns-1] / s.rate * last[source]
		}
		s.history = append(s.history, v+sign*change)
	}
	s.count++
}

// shouldLeap reports whether steps have been slow to settle, and the mean number is far off.
// Slopes would lose their digits in a leap.
func (s *stepper) shouldLeap(mean float64) bool {
	return !s.leapt && !s.coasting && s.now.layers == 1 && s.count > leapAfter && mean > 100*float64(s.count)
}

// sum sets the curve's sums to the means at time t, and returns their relative error.
func (s *stepper) sum(t float64) (float64, error) {
	mean, sums := t*s.rate, s.sums.data
	for float64(s.count) <= mean {
		if err := s.advance(); err != nil {
			return 0, err
		}
		if s.shouldLeap(mean) {
			var err error
			s.leapt = true
			if s.tail, err = s.leap(t); err != nil {
				return 0, err
			}
		}
		if s.tail != nil && t >= s.tail.from {
			return 0, errSettled
		}
	}
	var terms int64
	total, err := poisson(mean, func(k int, weight float64) (falling, rising float64, _ error) {
		for s.count <= k {
			if err := s.advance(); err != nil {
				return 0, 0, err
			}
		}
		terms++
		floats.AddScaled(sums, weight, s.history[k*len(sums):][:len(sums)])
		return sums[alive], sums[failed], nil
	})
	if err != nil {
		return 0, err
	}
	floats.Scale(1/total, sums)
	bound := s.rounding(mean + float64(terms))
	if s.coasting {
		bound = max(bound, s.tail.bound)
	}
	return bound, s.budget.Spend(terms * int64(8+len(sums)))
}
