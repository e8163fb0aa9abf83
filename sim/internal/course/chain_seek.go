package course

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nines/nines/sim/internal/linear"
)

// periods is what is known of a chain at the ends of its own calendar's periods.
type periods struct {
	// shapes are the chances given no outage yet, and hazards minus the logarithm of the chance of that.
	shapes  [][]float64
	hazards []float64
	// settled says that the last shape repeats, and each period adds loss to the hazard.
	settled bool
	loss    float64
	ladder  ladder
}

const settledWithin = 1e-11

var errUnsettled = fmt.Errorf("%w: it has no long run, or takes too long to reach it", linear.ErrTooLarge)

func (t *chainTrack) Seek(o Origin) (settled bool, err error) {
	const many = 200 // states, beyond which a ladder is dear
	own, chances, forever := commonPeriod(t.Graph.Clocks), t.start, math.IsInf(o.Periods, 1)
	if own == 0 && o.Delay == nil { // too long to be found from its own clocks, but another track's interval may show it
		own = o.Period
	}
	untested := len(t.Graph.Clocks) == 0
	if untested && !t.Divides && t.rest == nil && (forever || t.alive > many && t.alive == len(chances) && o.Periods == 0) {
		// A mission can do without it.
		if t.rest, _, _, err = t.Stationary(t.budget); err != nil && forever {
			return false, err
		}
		err = nil
	}
	switch {
	case o.Periods == 0:
	case forever && untested && t.Divides:
		chances, _, err = t.afterMany(o.Periods, func(v []float64) error { return t.advance(v, t.unit, false) })
	case forever && untested:
		chances = t.rest
	case forever && own == 0:
		chances, err = t.warmUp(o)
	case untested:
		chances, settled, err = t.after(o.Periods, o.Period, o)
	default:
		chances, settled, err = t.after(o.Periods*max(1, math.Round(o.Period/own)), own, o)
	}
	t.restart(chances, o)
	return settled, err
}

// after returns the chances after so many periods. It walks through the first few, which is usually enough for them to settle.
func (t *chainTrack) after(count, period float64, o Origin) (chances []float64, settled bool, err error) {
	const patience = 30
	p := &t.periods
	if p.shapes == nil || o.Delay != nil {
		*p = periods{shapes: [][]float64{t.start}, hazards: []float64{0}, ladder: ladder{states: len(t.start), budget: t.budget}}
	}
	const passes = 6 // over a period, that an integral takes
	if left := float64(t.budget.Left()); len(p.shapes) == 1 && t.rest == nil && passes*period*t.rate*t.stepWork() > left && t.ladder.work(math.Log2(period*t.rate)) > left {
		return nil, false, errStiff
	}
	onePeriod := func(v []float64) error {
		t.restart(v, o)
		err := t.Begin(period)
		copy(v, t.chances)
		return err
	}
	last := len(p.shapes) - 1
	for ; !p.settled && float64(last) < min(count, patience); last++ {
		shape := slices.Clone(p.shapes[last])
		if err := onePeriod(shape); err != nil {
			return nil, false, err
		}
		alive, lost := floats.Sum(shape[:t.alive]), floats.Sum(shape[t.alive:])
		if p.loss = Hazard(alive, lost); alive > 0 {
			clear(shape[t.alive:])
			normalise(shape)
		}
		p.settled = alive == 0 || alike(shape, p.shapes[last], settledWithin)
		p.shapes, p.hazards = append(p.shapes, shape), append(p.hazards, p.hazards[last]+p.loss)
	}
	if !p.settled && count > float64(last) {
		return t.afterMany(count, onePeriod)
	}
	at := int(min(count, float64(last)))
	chances, hazard := slices.Clone(p.shapes[at]), p.hazards[at]
	if t.alive < len(chances) {
		if count > float64(last) {
			hazard += (count - float64(last)) * p.loss
		}
		floats.Scale(math.Exp(-hazard), chances)
		chances[t.alive] = -math.Expm1(-hazard)
	}
	return chances, p.settled && at == last, nil
}

// afterMany is for a chain that changes slowly, such as one with failures that are never found.
func (t *chainTrack) afterMany(count float64, onePeriod func([]float64) error) ([]float64, bool, error) {
	const longRun = 0x1p60
	l, chances := &t.periods.ladder, slices.Clone(t.start)
	if math.IsInf(count, 1) {
		count = longRun
	}
	if l.work(math.Log2(count)) > float64(t.budget.Left()) {
		return nil, false, errUnsettled
	}
	if l.rungs == nil {
		if err := l.found(onePeriod); err != nil {
			return nil, false, err
		}
	}
	return chances, false, l.apply(chances, count, false)
}

// warmUp returns the long-run chances of a chain whose dates never repeat. It starts ever earlier, until that is forgotten.
func (t *chainTrack) warmUp(o Origin) (chances []float64, _ error) {
	const longest, forgotten = 64, 1e-8
	for periods := 2.0; periods <= longest; periods++ {
		lead := periods * o.Period
		t.restart(t.start, Origin{Delay: func(every float64) float64 { return o.Delay(every) + lead }})
		if err := t.Begin(lead); err != nil {
			return nil, err
		}
		if alike(t.chances, chances, forgotten) {
			return chances, nil
		}
		chances, periods = slices.Clone(t.chances), math.Floor(1.4*periods)
	}
	return nil, errUnsettled
}

// Hazard returns minus the logarithm of a chance, given its complement too. It trusts the smaller.
func Hazard(chance, complement float64) float64 {
	if complement < 0.5 {
		return -math.Log1p(-complement)
	}
	return -math.Log(chance)
}
