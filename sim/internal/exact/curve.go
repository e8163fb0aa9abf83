package exact

import (
	"errors"
	"math"

	"github.com/nines/nines/sim/internal/linear"
)

// The columns of what a curve follows through time. A curve follows either the start or the causes.
const (
	alive     = iota // not yet down
	failed           // down by now
	failing          // the rate of going down
	atStart          // alive and at the start
	elsewhere        // alive and not at the start

	firstCause = atStart // the rate of going down through each type
)

type following int

const (
	survivalOnly following = iota
	theStart
	theCauses
)

const (
	// dead is a probability of survival too small to follow.
	dead = 1e-290
	// deadSlope bounds how many times larger the slope of such a probability is, and its effect on those just above it.
	deadSlope = 1e12
	// maxCells bounds the numbers that a curve keeps.
	maxCells = 50e6
	// slopeError is how many times larger the error of an elasticity is taken to be than that of its value.
	slopeError = 32
)

// point is a part's condition at some time. Slopes are by the logarithm of each parameter.
type point struct {
	// The part has survived with the probability exp(-hazard), and if so it is at the start with exp(-absence).
	hazard, absence           float64
	hazardSlope, absenceSlope []float64
	// rates is each type's rate of taking the part down, given that it has survived.
	rates []float64
	// bound is the relative error of all these.
	bound float64
}

// tail is a curve once every state has the same future: the hazard then grows in a straight line.
type tail struct {
	point              // at the time anchor
	anchor, from, rate float64
	rateSlope          []float64
}

// curve follows one chain through time, by single steps or, if those would be too many, by a ladder.
type curve struct {
	*uniform
	following following
	canFail   bool
	budget    *linear.Budget
	// until is the last time that will be asked for. The curve cannot settle before soonest.
	until, soonest float64
	initial        jet
	steps          *stepper
	ladder         *ladder
	tail           *tail
	sums           jet
	point          point
}

func newCurve(g *graph, f following, until float64, budget *linear.Budget) (*curve, error) {
	c := &curve{uniform: newUniform(g), following: f, canFail: g.canFail, budget: budget, until: until, soonest: 20 / g.slowest}
	columns := failing + 1
	if f == theStart {
		columns = elsewhere + 1
	}
	for _, end := range g.ends {
		if f == theCauses && end.down {
			columns = max(columns, firstCause+int(end.kind)+1)
		}
	}
	if 3*float64(c.sink+1)*float64(columns*(1+g.numParam)) > maxCells {
		return nil, ErrTooLarge
	}
	v := newJet(c.sink+1, columns, 1+g.numParam)
	v.row(0, c.sink)[failed] = 1
	for i := range c.sink {
		row := v.row(0, i)
		if row[alive] = 1; f == theStart {
			row[atStart+min(i, 1)] = 1
		}
		for k := c.start[i]; k < c.start[i+1]; k++ {
			if int(c.to[k]) != c.sink {
				continue
			}
			if row[failing] += c.chance[k] * c.rate; g.params && c.param[k] >= 0 {
				v.row(int(c.param[k])+1, i)[failing] += c.chance[k] * c.rate
			}
		}
	}
	for _, end := range g.ends {
		if f == theCauses && end.down && end.kind >= 0 {
			v.row(0, int(c.number[end.from]))[firstCause+end.kind] += end.rate
		}
	}
	c.initial, c.sums = v, newJet(1, columns, v.layers)
	c.point, c.steps = c.newPoint(), newStepper(c)
	return c, nil
}

func (c *curve) newPoint() point {
	p := point{hazardSlope: make([]float64, c.initial.layers-1), absenceSlope: make([]float64, c.initial.layers-1)}
	if c.following == theCauses {
		p.rates = make([]float64, c.initial.columns-firstCause)
	}
	return p
}

// errSettled says that a curve has found its tail, and errStiff that it needs a ladder.
var errSettled, errStiff = errors.New("settled"), errors.New("stiff")

// at returns the point at time t, which lasts until the next call.
func (c *curve) at(t float64) (*point, error) {
	p := &c.point
	if tail := c.tail; tail != nil && t >= tail.from {
		p.hazard, p.absence, p.bound = tail.hazard+tail.rate*(t-tail.anchor), tail.absence, tail.bound
		for k, slope := range tail.rateSlope {
			p.hazardSlope[k], p.absenceSlope[k] = tail.hazardSlope[k]+slope*(t-tail.anchor), tail.absenceSlope[k]
		}
		copy(p.rates, tail.rates)
		return p, nil
	}
	clear(c.sums.data)
	var bound float64
	var err error
	if c.ladder != nil {
		bound, err = c.ladder.sum(t)
	} else {
		bound, err = c.steps.sum(t)
	}
	if errors.Is(err, errStiff) {
		c.steps = nil
		if c.ladder, err = newLadder(c); err == nil {
			return c.at(t)
		}
	}
	if errors.Is(err, errSettled) {
		return c.at(t)
	}
	c.read(p, c.sums, bound)
	return p, err
}

// underflow bounds the hazard by time t that may have been lost to numbers too small to hold.
func (c *curve) underflow(t float64) float64 {
	return 0x1p-1070 * (1 + c.rate*t + t)
}

// read fills p from the first row of v. Of a probability and its complement it trusts the smaller.
func (c *curve) read(p *point, v jet, bound float64) {
	row := v.row(0, 0)
	clear(p.hazardSlope)
	clear(p.absenceSlope)
	clear(p.rates)
	p.hazard, p.absence, p.bound = math.Inf(1), 0, 2*bound
	if row[alive] < dead {
		return
	}
	column, sign := failed, 1.0
	if p.hazard = -math.Log1p(-row[failed]); row[failed] > 0.5 {
		column, sign, p.hazard = alive, -1, -math.Log(row[alive])
	}
	if c.following == theStart {
		p.absence = math.Log1p(row[elsewhere] / row[atStart])
	}
	for k := range p.hazardSlope {
		slope := v.row(k+1, 0)
		p.hazardSlope[k] = sign * slope[column] / row[alive]
		if c.following == theStart && row[atStart] > dead {
			p.absenceSlope[k] = (slope[elsewhere] - slope[atStart]/row[atStart]*row[elsewhere]) / row[alive]
		}
	}
	for k := range p.rates {
		p.rates[k] = row[firstCause+k] / row[alive]
	}
}

// conditional returns the column's mean from state i given survival, or that mean's slope.
func conditional(v jet, layer, i, column int) float64 {
	row := v.row(0, i)
	mean := row[column] / row[alive]
	if layer == 0 {
		return mean
	}
	slope := v.row(layer, i)
	return (slope[column] - mean*slope[alive]) / row[alive]
}

// settle returns a tail if v, the means after some time, is the same from every state given survival.
// Later means are averages of these, so they stay within the same range. bound is v's relative error.
func (c *curve) settle(v jet, bound float64) *tail {
	t := &tail{point: c.newPoint(), rateSlope: make([]float64, v.layers-1)}
	if v.row(0, 0)[alive] < dead {
		c.read(&t.point, v, bound)
		return t
	}
	for layer := range v.layers {
		for column := failing; column < v.columns; column++ {
			want, slack := conditional(v, layer, 0, column), 2*bound*conditional(v, 0, 0, column)+0x1p-1068
			if layer > 0 {
				slack *= slopeError / 4
			}
			for i := c.sink - 1; i > 0; i-- {
				if v.row(0, i)[alive] >= dead && !(math.Abs(conditional(v, layer, i, column)-want) <= slack) {
					return nil
				}
			}
		}
	}
	c.read(&t.point, v, 2*bound)
	t.rate = conditional(v, 0, 0, failing)
	for k := range t.rateSlope {
		t.rateSlope[k] = conditional(v, k+1, 0, failing)
	}
	return t
}
