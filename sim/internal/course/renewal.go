package course

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/nines/nines/sim/internal/law"
	"github.com/nines/nines/sim/internal/linear"
)

// Renewal is the track of one unit that fails and is repaired on its own, as a member of a Pool. Its first failure
// and that repair are integrated as they are, with their jumps and peaks. Later ones are smoother, and come from the
// renewal equation on a grid. A repair may be far shorter than the grid's step, since the grid keeps every law's mean.
type Renewal struct {
	Life Life
	Work law.Law
	// Cycle is the mean time from one failure to the next.
	Cycle, Mission float64
	Budget         *linear.Budget

	// grids each cover an eighth of the one before. There is one only, unless the life's density is infinite at its start.
	grids []grid
	// marks are lengths of a repair at which to cut integrals, and dates those at which the first life's hazard jumps.
	marks, dates []float64
	// first is the chance of being in the first repair, which no grid changes.
	first        table
	looks        int64
	origin, time float64
	rule         rule
	out          [3]float64
}

var errGrid = fmt.Errorf("%w: a life is too short, or too regular, to be followed through so long a mission", linear.ErrTooLarge)

// zoom is how much finer each grid is than the last.
const zoom = 8

// Refine makes the first grids, or ones of half the step.
func (r *Renewal) Refine() error {
	const fewest, mostSteps, settling, perSpread, deepest = 32, 20_000, 24, 3, 8
	var step, horizon float64
	if r.grids != nil {
		step, horizon = r.grids[0].step/2, r.grids[0].horizon
	} else {
		horizon = min(r.Mission, settling*r.Cycle)
		detail := min(r.Life.Law.StdDev(), r.Life.Law.Mean(), cmp.Or(r.Life.Limit, horizon))
		step = horizon / max(fewest, math.Ceil(perSpread*horizon/detail))
		r.marks = append(landmarks(r.Work), r.Work.At(1), r.Work.At(5), r.Work.At(15), r.Work.At(40))
		r.first = table{f: r.inFirstRepair, tolerance: fine / 10, halvings: 6}
	}
	for r.grids = nil; ; {
		if horizon > mostSteps*step {
			return errGrid
		}
		g, err := r.solve(step, horizon)
		if err != nil {
			return err
		}
		if r.grids == nil && horizon < r.Mission && !g.settled(r.Cycle) {
			horizon = min(4*horizon, max(r.Mission, step*math.Ceil(r.Mission/step))) // the product may round to less
			continue
		}
		if r.grids == nil {
			r.dates = datesUntil(r.Life, horizon)
		}
		if r.grids = append(r.grids, g); !math.IsInf(r.Life.Law.Hazard(0), 1) || horizon < zoom*r.Work.At(1) || len(r.grids) == deepest {
			return nil
		}
		step, horizon = step/zoom, horizon/zoom
	}
}

// fine is the error allowed to the rule of 7 points, which that of 15 far outdoes.
const fine = 1e-6

func datesUntil(l Life, end float64) (dates []float64) {
	for c := newCalendar(l.clocks(), Origin{}); c.next() < end; c.pass(c.next(), nil) {
		dates = append(dates, c.next())
	}
	return dates
}

// Clocks are those of the first life, as far as it may last, the ends of the repairs that begin at its jumps, and those of the grids.
func (r *Renewal) Clocks() (all []Clock) {
	for _, date := range append([]float64{0}, r.dates...) {
		for _, mark := range append(landmarks(r.Work), 0) {
			all = append(all, Clock{First: date + mark})
		}
	}
	for _, g := range r.grids[1:] {
		all = append(all, Clock{First: g.horizon})
	}
	return all
}

// Pace is that of the repair or of the life.
func (r *Renewal) Pace() float64 { return max(r.Life.pace(), 1/r.Work.At(1)) }

// Seek never finds it settled.
func (r *Renewal) Seek(o Origin) (bool, error) { r.origin = o.Periods * o.Period; return false, nil }

// Begin moves on to a time.
func (r *Renewal) Begin(t float64) error { r.time = r.origin + t; return nil }

// At returns the chances of working and of being failed, and the rate of failing.
func (r *Renewal) At(offset float64) ([]float64, error) {
	t, g := r.time+offset, r.grids[0]
	for _, finer := range r.grids[1:] {
		if t < finer.horizon {
			g = finer
		}
	}
	r.looks = 2
	failed := min(1, r.first.at(t)+g.read(g.downs, t))
	r.out = [3]float64{1 - failed, failed, r.Life.after(r.Life.moment(0, r.time), offset)[2] + g.read(g.failures, t)}
	return r.out[:], r.Budget.Spend(r.looks * lifeWork)
}

// inFirstRepair integrates over the time since the first failure, but near the start, where the density
// may be infinite, over the logarithm of that failure's own time.
func (r *Renewal) inFirstRepair(t float64) float64 {
	const earliest = 1e-9
	density := func(failed, since float64) float64 {
		r.looks++
		return r.Life.at(failed)[2] * r.Work.Survival(since)
	}
	cuts, longest := slices.Clone(r.marks), slices.Max(r.marks)
	r.looks += int64(len(r.dates) / 20)
	for _, date := range r.dates {
		cuts = append(cuts, t-date)
	}
	chance := r.rule.area(func(x float64) float64 { return density(t-x, x) }, between(0, min(t/2, longest), slices.Clone(cuts)), fine)
	if t/2 >= longest {
		return chance
	}
	for i := range cuts {
		cuts[i] = math.Log(t - cuts[i])
	}
	return chance + r.Life.at(earliest * t)[1]*r.Work.Survival(t) + r.rule.area(func(u float64) float64 {
		return math.Exp(u) * density(math.Exp(u), t-math.Exp(u))
	}, between(math.Log(earliest*t), math.Log(t/2), append(cuts, math.Log(t/20))), fine)
}
