package exact

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// ladder follows a curve by repeated squaring: rung k holds the transition probabilities over 2ᵏ
// units of time. Its cost grows with the cube of the states, but only with the logarithm of the time.
type ladder struct {
	*curve
	unit  float64 // a power of two, between a quarter and a half of a step
	rungs []jet
	// early holds the means after each of the first steps, for times within a unit.
	early       []jet
	where, next jet
}

func newLadder(c *curve) (*ladder, error) {
	n, layers := c.sink+1, c.initial.layers
	_, exponent := math.Frexp(c.rate)
	l := &ladder{curve: c, unit: math.Ldexp(1, -exponent-1), early: []jet{c.initial}, where: newJet(1, n, layers), next: newJet(1, n, layers)}
	power, next, first := newJet(n, n, layers), newJet(n, n, layers), newJet(n, n, layers)
	for i := range n {
		power.row(0, i)[i] = 1
	}
	// The series goes on until even the smallest probability has all its digits.
	for k, weight, changed := 1.0, 1.0, true; changed; k++ {
		changed = false
		for at, p := range power.layer(0) {
			if weight*p > roundoff/16*first.data[at] {
				changed = true
				break
			}
		}
		floats.AddScaled(first.data, weight, power.data)
		c.step(next, power)
		power, next, weight = next, power, weight*c.rate*l.unit/k
		if err := c.budget.Spend(c.stepWork(power)); err != nil {
			return nil, err
		}
	}
	l.addRung(first)
	return l, nil
}

// addRung makes each row add up to one. Otherwise every squaring would double the rounding errors.
func (l *ladder) addRung(rung jet) {
	for i := range rung.rows {
		row := rung.row(0, i)
		scale := 1 / floats.Sum(row)
		floats.Scale(scale, row)
		for layer := 1; layer < rung.layers; layer++ {
			slope := rung.row(layer, i)
			floats.Scale(scale, slope)
			// The largest entry's slope is the least accurate, and the others determine it.
			largest := floats.MaxIdx(row)
			if row[largest] > 0.5 {
				slope[largest] = 0
				slope[largest] = -floats.Sum(slope)
			} else {
				floats.AddScaled(slope, -floats.Sum(slope), row)
			}
		}
	}
	l.rungs = append(l.rungs, rung)
}

func (l *ladder) rounding(rungs int) float64 {
	return 2 * roundoff * float64((l.sink+16)*(rungs+8))
}

func (l *ladder) climb() error {
	top := l.rungs[len(l.rungs)-1]
	if len(top.data)*(len(l.rungs)+1) > maxCells {
		return ErrTooLarge
	}
	rung, means := top.blank(), l.initial.blank()
	work := addProduct(rung, 1, top, top)
	l.addRung(rung)
	work += addProduct(means, 1, rung, l.initial)
	if l.tail = l.settle(means, l.rounding(len(l.rungs))); l.tail != nil {
		l.tail.anchor = math.Ldexp(l.unit, len(l.rungs)-1)
		l.tail.from = l.tail.anchor
	}
	return l.budget.Spend(work)
}

// sum sets the curve's sums to the means at time t, and returns their relative error.
func (l *ladder) sum(t float64) (float64, error) {
	for t >= math.Ldexp(l.unit, len(l.rungs)) {
		if err := l.climb(); err != nil {
			return 0, err
		}
		if l.tail != nil {
			return 0, errSettled
		}
	}
	clear(l.where.data)
	l.where.data[0] = 1
	var work int64
	used := 0
	for k, span := len(l.rungs)-1, math.Ldexp(l.unit, len(l.rungs)-1); k >= 0; k, span = k-1, span/2 {
		if t >= span {
			clear(l.next.data)
			work += addProduct(l.next, 1, l.where, l.rungs[k])
			l.where, l.next, t, used = l.next, l.where, t-span, max(used, k)
		}
	}
	total, _ := poisson(t*l.rate, func(k int, weight float64) (falling, rising float64, _ error) {
		if k == len(l.early) {
			l.early = append(l.early, l.initial.blank())
			l.step(l.early[k], l.early[k-1])
		}
		work += addProduct(l.sums, weight, l.where, l.early[k])
		if !l.canFail {
			return l.sums.data[alive], roundoff, nil
		}
		return l.sums.data[alive], l.sums.data[failed], nil
	})
	floats.Scale(1/total, l.sums.data)
	return l.rounding(used), l.budget.Spend(work)
}
