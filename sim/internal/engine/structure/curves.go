package structure

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nines/nines/sim/internal/answer"
	"github.com/nines/nines/sim/internal/course"
	"github.com/nines/nines/sim/internal/engine"
	"github.com/nines/nines/sim/internal/exact"
	"github.com/nines/nines/sim/internal/law"
	"github.com/nines/nines/sim/internal/linear"
	"github.com/nines/nines/sim/internal/tree"
)

// Curves is the engine for what changes with the date: missions, ages and tests. It follows each independent
// piece through time, joins them by the diagram at each moment, and integrates.
type Curves struct {
	// Work is what it may spend on a measure, in units of about a nanosecond.
	Work int64
}

// Cost leaves to the other exact engines what they do better, and derivatives to differences.
func (e Curves) Cost(p *engine.Problem) (float64, error) {
	if p.Tree != nil {
		return 0, engine.ErrUnable
	} else if err := p.CheckRepaired(); err != nil && !p.Spec.Counted() {
		return 0, err
	}
	if p.Kind == engine.Reweight || p.Kind == engine.Sensitivities ||
		slices.Contains(p.Measures, answer.Gamma) || !slices.ContainsFunc(p.Measures, func(m answer.Measure) bool { return needsCurves(p, m) }) {
		return 0, engine.ErrUnable
	}
	const secondsAType, secondsALaw = 2e-3, 0.03
	seconds := secondsAType
	for i := 0; p.Spec != nil && i < len(p.Spec.Types); i++ {
		if t := &p.Spec.Types[i]; t.Ages() || t.Work != (law.Law{}) {
			seconds += secondsALaw
		}
		seconds += secondsAType
	}
	return min(seconds, float64(e.Work)/1e9), nil
}

func needsCurves(p *engine.Problem, m answer.Measure) bool {
	switch {
	case m.IsMissionTotal(), p.Kind == engine.OverTime:
		return true
	case p.Spec == nil:
		return false
	case slices.ContainsFunc(p.Spec.Types, isTested), p.Kind == engine.Causes && (m == answer.MTBF || m.IsMission()):
		return true
	case m.IsLongRun(), p.Spec.Counted():
		return false
	}
	return !p.Spec.Markov() || !slices.ContainsFunc(p.Spec.Types, isRepaired)
}

// Plan solves for each measure.
func (e Curves) Plan(p *engine.Problem) (plan engine.Plan, err error) {
	for _, m := range p.Measures {
		f := newTracker(m.Time(), linear.NewBudget(p.Ctx, e.Work))
		found, err := f.solve(p, m)
		if errors.Is(err, errMaySurvive) || errors.Is(err, tree.ErrStart) || p.Tree != nil && errors.Is(err, exact.ErrNeverDown) {
			return engine.Plan{}, err
		} else if err = cmp.Or(err, found.check()); err != nil {
			return engine.Plan{}, cmp.Or(p.Ctx.Err(), engine.Unable(fmt.Errorf("%w; simulate it instead, with method auto", err)))
		}
		found.addTo(&plan.Answer, p, m)
	}
	return plan, nil
}

func (f *tracker) solve(p *engine.Problem, m answer.Measure) (found solution, err error) {
	if m.Name() == answer.Unavailability && p.Kind == engine.Causes {
		return f.downtime(p, m)
	} else if r, ok := newRenewed(p, f); ok {
		if found, err = r.solve(m); err == nil && found.Value < smallestTracked {
			err = exact.ErrRange
		}
		return found, err
	}
	if m == answer.MTTF {
		f.mission = math.Inf(1)
	}
	f.flows = m == answer.MTBF || m.Name() == answer.Outages || p.Kind == engine.Causes
	s, err := newSeries(p, f, m == answer.MTTF || m.IsUnreliability())
	if err != nil {
		return found, err
	}
	s.integrand(m)
	var sums []exact.Number
	if !m.IsUnreliability() || p.Kind == engine.Causes {
		if sums, err = f.integrate(m, &found); err != nil {
			return found, err
		}
		found.Number = sums[0]
	}
	if m.Name() == answer.Outages || p.Kind == engine.Causes && !m.IsLongRun() {
		if err := addStart(p, m, sums); err != nil {
			return found, err
		}
		found.Number = sums[0]
	}
	total := found.Number
	switch m.Name() {
	case answer.MTTF:
		total = exact.Number{Value: 1}
	case answer.MTBF:
		found.Number = exact.Number{Value: 1 / total.Value, Bound: total.Bound / total.Value / total.Value}
	case answer.Unreliability:
		if err := cmp.Or(f.Reach(m.Time()), s.read(0)); err != nil {
			return found, err
		}
		total = exact.Number{Value: s.down, Bound: rounding * s.down}
		found.Number, found.summary = total, exactlyThroughTime
	}
	switch {
	case found.Value < smallestTracked:
		return found, exact.ErrRange
	case p.Kind == engine.Causes:
		found.shares = sharesOf(sums[1:], total)
	case p.Kind == engine.OverTime:
		err = s.trace(found.Bound/found.Value, &found)
	}
	return found, err
}

// sharesOf divides parts by their total. Whatever they lack of it is in doubt for each.
func sharesOf(parts []exact.Number, total exact.Number) (shares []exact.Number) {
	lacking := 1.0
	for _, part := range parts {
		lacking -= part.Value / total.Value
	}
	for _, part := range parts {
		share := part.Value / total.Value
		shares = append(shares, exact.Number{Value: share, Bound: (part.Bound+share*total.Bound)/total.Value + math.Abs(lacking)})
	}
	return shares
}

// smallestTracked is the least answer, since the tracks drop what is far smaller.
const smallestTracked = 1e-150

const exactlyThroughTime = "Solved exactly, by following its independent pieces through time."

// integrate returns a measure's integrals, or for an unavailability or the long run their means. It tells found how they were got.
func (f *tracker) integrate(m answer.Measure, found *solution) (numbers []exact.Number, err error) {
	var sums course.Sums
	found.summary = exactlyThroughTime
	switch {
	case m == answer.MTTF:
		sums, err = f.Lifetime()
	case m.IsLongRun():
		var rough bool
		if sums, rough, err = f.LongRun(); rough {
			found.accuracy, found.summary = 2e-3, "Solved numerically, by averaging over the lag between two calendars that never repeat together."
		}
	case f.grids != nil:
		found.accuracy, found.summary = 1e-4, "Solved numerically, from the renewal equations of its independent units."
		sums, err = f.refined()
	default:
		sums, err = f.Mission(m.Time())
	}
	per := 1.0
	if m.IsMission() && m.Name() == answer.Unavailability {
		per = m.Time()
	}
	for _, sum := range numbersOf(sums) {
		numbers = append(numbers, exact.Number{Value: sum.Value / per, Bound: sum.Bound / per})
	}
	return numbers, err
}

// refined halves the grids' steps until the answer stands still. Each halving should cut the error fourfold, but near
// an infinite density it does less, and two answers may agree by chance. So the bound goes by the last two changes.
func (f *tracker) refined() (best course.Sums, err error) {
	const goodEnough, leastWork = 1e-5, 2e7 // for each grid
	if leastWork*int64(len(f.grids)) > f.Budget.Left() {
		return best, fmt.Errorf("%w: it has too many laws to follow", exact.ErrTooLarge)
	}
	f.Goal = max(f.Goal, goodEnough/100)
	var values, changes []float64
	for {
		left := f.Budget.Left()
		for _, grid := range f.grids {
			err = cmp.Or(err, grid.Refine())
		}
		var sums course.Sums
		if err == nil {
			sums, err = f.Mission(f.mission)
		}
		if errors.Is(err, exact.ErrTooLarge) && best.Values != nil {
			return best, nil // its bound says whether it will do
		} else if err != nil {
			return best, err
		}
		before := changes
		if values != nil {
			changes = floats.SubTo(values, values, sums.Values)
		}
		for i := range before {
			sums.Errors[i] += max(2*math.Abs(changes[i]), math.Abs(before[i])/2) + goodEnough/10*sums.Values[i]
			best = sums
		}
		hopeless := 3*(left-f.Budget.Left())/2 > f.Budget.Left()
		if before != nil && (hopeless || sums.Errors[0] <= goodEnough*sums.Values[0]) {
			return best, nil
		}
		values = slices.Clone(sums.Values)
	}
}
