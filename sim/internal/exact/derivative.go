package exact

import (
	"math"

	"github.com/nines/nines/sim/internal/linear"
)

// potential is the reward still to come in a cycle, from each state.
//
// Speeding up a move changes the total by the move's flow times the step in potential across it.
// For a parameter that hardly matters the steps nearly cancel, so they are kept in double width.
type potential struct {
	reward reward
	sign   float64 // of its logarithm, in that of the measure
	unit   float64 // a power of two that keeps value within range
	value  []linear.Wide
	bound  []float64
}

func (p *potential) at(i int32) (linear.Wide, float64) {
	if i == outside {
		return linear.Wide{}, 0
	}
	return p.value[i], p.bound[i]
}

// step returns what a move earns and leads to, less what was expected before it.
func (p *potential) step(a arc) linear.Wide {
	after, _ := p.at(a.to)
	if a.outage && p.reward == outages {
		after = after.Add(linear.Wide{Hi: p.unit})
	}
	return after.Sub(p.value[a.from])
}

func (c *cycle) solvePotential(p *potential) error {
	total, _ := c.total(p.reward)
	_, exponent := math.Frexp(total / c.count)
	p.unit = math.Ldexp(1, max(-exponent-200, -1000))
	b := make([]float64, len(c.Exit))
	for i, rate := range c.earnings(p.reward) {
		b[i] = rate * p.unit
	}
	x, bound, err := c.solver.Right(b, tolerance)
	p.value, p.bound = make([]linear.Wide, len(x)), x
	for i, v := range x {
		p.value[i].Hi, p.bound[i] = v, v*bound
	}
	return err
}

// refine corrects p by solving for the positive and negative parts of its residual.
func (c *cycle) refine(p *potential) error {
	n := len(c.Exit)
	residual, gains, losses := make([]linear.Wide, n), make([]float64, n), make([]float64, n)
	if p.reward != outages {
		for i, rate := range c.earnings(p.reward) {
			residual[i].Hi = rate * p.unit
		}
	}
	for a := range c.arcs {
		residual[a.from] = residual[a.from].Add(p.step(a).Scale(a.rate))
		// A common margin makes the solver's error cover the residual's own rounding.
		gains[a.from] += a.rate * p.value[a.from].Hi * roundoff
	}
	for i, r := range residual {
		gains[i], losses[i] = gains[i]+max(r.Hi, 0), gains[i]+max(-r.Hi, 0)
	}
	up, upBound, err := c.solver.Right(gains, tolerance)
	if err != nil {
		return err
	}
	down, downBound, err := c.solver.Right(losses, tolerance)
	if err != nil {
		return err
	}
	for i := range n {
		if bound := (up[i] + down[i]) * (max(upBound, downBound) + 64*roundoff); bound < p.bound[i] {
			p.value[i], p.bound[i] = p.value[i].Add(linear.Wide{Hi: up[i] - down[i]}), bound
		}
	}
	return c.budget.Spend(20 * int64(len(c.To)))
}

// elasticities returns those of a product of rewards' totals, each to the power of its sign.
func (c *cycle) elasticities(terms []*potential, hidden float64) ([]Number, error) {
	for _, p := range terms {
		if err := c.solvePotential(p); err != nil {
			return nil, err
		}
	}
	sums, gross := c.sumSteps(terms)
	rough := false
	for _, e := range sums {
		rough = rough || e.Bound > Accuracy/4*math.Abs(e.Value)
	}
	if rough {
		for _, p := range terms {
			if err := c.refine(p); err != nil {
				return nil, err
			}
		}
		sums, gross = c.sumSteps(terms)
	}
	for k := range sums {
		// The chain's rates were rounded, which can upset an exact cancellation, though by the
		// matrix-tree theorem not by more than the squared number of states. A path to the rim
		// is taken to have at most rimFactor moves.
		sums[k].Bound += 4*roundoff*min(gross[k], float64(c.expanded)*float64(c.expanded)) + rimFactor*hidden
	}
	return sums, c.budget.Spend(60 * int64(len(c.To)))
}

// sumSteps also returns the size of the terms that cancel in each sum.
func (c *cycle) sumSteps(terms []*potential) (sums []Number, gross []float64) {
	sums, gross = make([]Number, c.numParam), make([]float64, c.numParam)
	values, weights := make([]linear.Wide, c.numParam), make([]linear.Wide, len(terms))
	const shrink = 0x1p-200 // steps near a down state can be 1e300 times the total
	for k, p := range terms {
		weights[k] = linear.Wide{Hi: p.sign * shrink}.Div(p.value[0])
	}
	for a := range c.arcs {
		if a.param < 0 || math.IsInf(c.time[a.from], 1) { // nothing is earned in a trap
			continue
		}
		var step linear.Wide
		var size, bound float64
		for k, p := range terms {
			own, weight := p.step(a).Mul(weights[k]), math.Abs(weights[k].Hi)
			_, after := p.at(a.to)
			step = step.Add(own)
			size += math.Abs(own.Hi) + 2*p.value[a.from].Hi*weight
			bound += (after+p.bound[a.from])*weight + math.Abs(own.Hi)*(p.bound[0]/p.value[0].Hi)
		}
		flow := c.time[a.from] * a.rate / (c.count * shrink)
		values[a.param] = values[a.param].Add(step.Scale(flow))
		sums[a.param].Bound += flow * (bound + math.Abs(step.Hi)*c.bound)
		gross[a.param] += flow * size
	}
	for k, v := range values {
		sums[k].Value = v.Hi
	}
	return sums, gross
}
