package exact

import (
	"errors"
	"fmt"
	"math"

	"github.com/nines/nines/sim/internal/linear"
)

// member is a part whose survival is followed through time.
type member struct {
	Part
	*curve
	copies float64
	// leaving is the rate of leaving the start, and leavingSlope its share for each parameter.
	leaving      float64
	leavingSlope []float64
	// escape is the chance that a cycle reaches the rim, and hidden its ratio to that of going down.
	escape, hidden float64
}

// fleet is independent parts in series.
type fleet struct {
	members []*member
	size
	params int
	// doomed says that some part is sure to go down in the end.
	doomed bool
}

func (j *job) newFleet(parts []Part, f following, params bool, until, goal float64) (*fleet, error) {
	whole, canFail, rest := &fleet{}, false, *j
	for _, part := range parts {
		m := &member{Part: part, copies: float64(part.Copies)}
		g, trapped, err := rest.survey(m, scope{params: params, kinds: f == theCauses, graphOnly: true}, goal)
		if err != nil {
			return nil, err
		}
		canFail, whole.doomed = canFail || g.canFail, whole.doomed || g.canFail && !trapped
		m.leavingSlope = make([]float64, g.numParam)
		for a := range g.arcs {
			if a.from > 0 {
				break
			}
			if m.leaving += a.rate; a.param >= 0 {
				m.leavingSlope[a.param] += a.rate
			}
		}
		if g.canFail || f == theStart {
			if m.curve, err = newCurve(g, f, until, j.budget); err != nil {
				return nil, err
			}
		}
		whole.include(g)
		whole.members, whole.params = append(whole.members, m), whole.params+g.numParam
		rest.States, rest.Moves = rest.States-g.expanded, rest.Moves-len(g.To)
	}
	if !canFail {
		return nil, ErrNeverDown
	}
	return whole, nil
}

// survey explores a member, and reports whether a cycle of it can last for ever.
func (j *job) survey(m *member, sc scope, goal float64) (g *graph, trapped bool, err error) {
	note := func(s *linear.Solver) error {
		trapped = len(s.Trapped()) > 0
		return nil
	}
	c, err := j.cycleWithin(m.Chain, sc, goal, note, outages)
	if errors.Is(err, ErrNeverDown) {
		return c.graph, false, nil
	} else if err != nil {
		return nil, false, err
	}
	if c.truncated() {
		_, m.hidden = c.total(outages)
		m.escape = c.escape / c.count
	}
	return c.graph, trapped, nil
}

// hazard returns -log of the whole's survival to time t, with its slopes, and how much of it may be owed to the rim.
func (f *fleet) hazard(t float64) (total Number, slopes []Number, hidden float64, err error) {
	for _, m := range f.members {
		if m.curve == nil {
			slopes = append(slopes, make([]Number, len(m.leavingSlope))...)
			continue
		}
		p, err := m.at(t)
		if err != nil {
			return total, nil, 0, err
		}
		// The cycles begun by then are at most leaving·t on average, and at most 1/γ.
		rim := min(m.escape*m.leaving*t, m.hidden*(1+p.hazard))
		if m.escape == 0 {
			rim = 0
		}
		hidden += m.copies * rim
		bound := p.hazard*(p.bound+roundoff*float64(len(f.members))) + m.underflow(t)
		total = total.Plus(Number{p.hazard, bound + rim}.times(m.copies))
		for _, slope := range p.hazardSlope {
			slopes = append(slopes, Number{slope, slopeError*bound*min(1, m.rate*t) + rimFactor*rim}.widened(p.bound).times(m.copies))
		}
	}
	return total, slopes, hidden, nil
}

// fleetUntil explores as much as a mission of length t needs. A short one may need more than a whole cycle.
func (j *job) fleetUntil(parts []Part, f following, params bool, t float64) (*fleet, solution, error) {
	for round, goal := 1, fineGoal; ; round++ {
		whole, err := j.newFleet(parts, f, params, t, goal)
		if err != nil {
			return nil, solution{}, err
		}
		total, slopes, hidden, err := whole.hazard(t)
		if err != nil {
			return nil, solution{}, err
		}
		if hidden <= truncationGoal*total.Value {
			s := solution{size: whole.size}
			s.fromExponent(total, slopes)
			return whole, s, nil
		}
		if goal *= 1e-4 * truncationGoal * total.Value / hidden; round >= 2 || !(goal > 0) {
			goal = 0
		}
	}
}

func (j *job) unreliability(parts []Part, q Query) (solution, error) {
	_, s, err := j.fleetUntil(parts, survivalOnly, q.Derivatives, q.Time)
	return s, err
}

// pace returns the rate of steps in all the parts together. Nothing happens much faster.
func (f *fleet) pace() (rate float64) {
	for _, m := range f.members {
		if m.curve != nil {
			rate += m.copies * m.rate
		}
	}
	return rate
}

// integrated solves parts in series for MTTF, the integral of the chance of having survived, or for
// Gamma. The integral of the chance of having survived and being at the start is the mean time spent
// there, so it gives the mean number of cycles, of which at most one goes down.
func (j *job) integrated(parts []Part, q Query) (solution, error) {
	follow := survivalOnly
	if q.Measure == Gamma {
		follow = theStart
	}
	f, err := j.newFleet(parts, follow, q.Derivatives, math.Inf(1), fineGoal)
	if err != nil {
		return solution{}, err
	}
	if q.Measure == MTTF && !f.doomed {
		return solution{}, ErrMayNeverGoDown
	}
	areas, err := Integrate(j.budget, 1/f.pace(), math.Inf(1), 1+f.params, f.survival)
	if err != nil {
		return solution{}, err
	}
	s := solution{value: areas[0].Value, bound: areas[0].Bound / areas[0].Value, size: f.size}
	for _, area := range areas[1:] {
		s.elasticities = append(s.elasticities, area.times(-1/s.value).widened(s.bound))
	}
	if q.Measure == Gamma {
		err = f.toGamma(&s)
	}
	return s, err
}

// survival fills out with the chance of having survived to t (and being at the start, if that is
// followed), and then the slopes of that chance with their signs reversed.
func (f *fleet) survival(t float64, out []Number) (over bool, err error) {
	var exponent Number
	slopes := out[1:]
	for _, m := range f.members {
		if m.curve != nil {
			p, err := m.at(t)
			if err != nil {
				return false, err
			}
			own := p.hazard + p.absence
			bound := own*(p.bound+rimFactor*m.hidden) + m.underflow(t)
			if exponent = exponent.Plus(Number{own, bound}.times(m.copies)); exponent.Value > 745 {
				clear(out)
				return true, nil
			}
			for k, slope := range p.hazardSlope {
				slopes[k] = Number{slope + p.absenceSlope[k], slopeError * bound}.times(m.copies)
			}
		}
		slopes = slopes[len(m.leavingSlope):]
	}
	chance := math.Exp(-exponent.Value)
	out[0] = Number{Value: 1}
	for k := range out {
		out[k] = out[k].times(chance).widened(exponent.Bound + exponent.Value*roundoff*float64(len(f.members)))
	}
	return false, nil
}

// toGamma turns the mean time spent at the start into Gamma.
func (f *fleet) toGamma(s *solution) error {
	var leaving float64
	for _, m := range f.members {
		leaving += m.copies * m.leaving
	}
	ever := solution{value: 1, elasticities: make([]Number, f.params)}
	if !f.doomed {
		total, slopes, _, err := f.hazard(1e250 / f.pace())
		if err != nil {
			return err
		}
		ever.elasticities = nil
		ever.fromExponent(total, slopes)
	}
	rounding := roundoff * float64(len(f.members)+8)
	s.value, s.bound = min(1, ever.value/leaving/s.value), s.bound+ever.bound+rounding
	k := 0
	for _, m := range f.members {
		for _, slope := range m.leavingSlope {
			s.elasticities[k] = s.elasticities[k].Plus(Number{1, rounding}.times(m.copies * slope / leaving)).times(-1).Plus(ever.elasticities[k])
			k++
		}
	}
	return nil
}

// causesBy returns each type's share of the failures that come by the time end.
func (j *job) causesBy(parts []Part, end float64) ([]Number, error) {
	var f *fleet
	var err error
	if math.IsInf(end, 1) {
		f, err = j.newFleet(parts, theCauses, false, end, fineGoal)
	} else {
		f, _, err = j.fleetUntil(parts, theCauses, false, end)
	}
	if err != nil {
		return nil, err
	}
	count := 0
	for _, m := range f.members {
		if m.curve != nil {
			count += len(m.point.rates)
		}
	}
	if !f.doomed {
		end = min(end, 1e250/f.pace())
	}
	areas, err := Integrate(j.budget, 1/f.pace(), end, count, f.failureDensities)
	if err != nil {
		return nil, err
	}
	total := solution{value: 1}
	if !math.IsInf(end, 1) {
		hazard, _, _, err := f.hazard(end)
		if err != nil {
			return nil, err
		}
		total.fromExponent(hazard, nil)
	}
	causes := []Number{}
	for _, m := range f.members {
		for kind := 0; m.curve != nil && kind < len(m.point.rates); kind++ {
			share := areas[0].times(1 / total.value).widened(total.bound)
			if share.Bound += m.hidden + roundoff; !(share.Bound <= Accuracy) {
				return nil, fmt.Errorf("%w: the causes do not converge", ErrTooLarge)
			}
			causes, areas = m.addCause(causes, kind, share), areas[1:]
		}
	}
	return causes, nil
}

// failureDensities fills out with the density, at t, of going down through each type of each part.
func (f *fleet) failureDensities(t float64, out []Number) (over bool, err error) {
	var exponent Number
	rates := out[:0]
	for _, m := range f.members {
		if m.curve == nil {
			continue
		}
		p, err := m.at(t)
		if err != nil {
			return false, err
		}
		if exponent = exponent.Plus(Number{1, p.bound}.times(m.copies * p.hazard)); exponent.Value > 745 {
			clear(out)
			return true, nil
		}
		for _, rate := range p.rates {
			rates = append(rates, Number{1, p.bound}.times(m.copies*rate))
		}
	}
	for k, rate := range rates {
		out[k] = rate.times(math.Exp(-exponent.Value)).widened(exponent.Bound)
	}
	return false, nil
}
