package value

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/nines/nines/sim/internal/model"
)

// mode is one way for a system to go down: one copy of a type running short of units, or one
// alternative of the condition. Its reduced chain follows the types concerned along a few axes,
// and sees the rest only as a number of failed units that compete for the crew.
type mode struct {
	index int
	axes  []axis
	// copies is how many alike modes this one stands for.
	copies int
	// down marks the places along the axes where the mode holds.
	down []bool

	// crew is the crew that the rivals compete for, or -1. Under priority only types before rank do.
	crew, rank int
	rivals     pool
	// rivalShare is the rivals' share of the crew's work.
	rivalShare float64
	mostRivals int

	// rate is how often the mode occurs in the long run. excess holds, for each place and number of
	// rivals, how many more occurrences to expect from there than from the start. Where the mode holds
	// it is what that is worth: 1, or the downtime to come.
	rate   float64
	excess []float64
}

// axis counts the failed units of some types, up to a limit.
type axis struct {
	types []int
	// unit behaves as the types do together.
	unit          model.Type
	limit, stride int
}

// pool adds types up into an average one.
type pool struct {
	// rate is their total failure rate, load the mean number failed if repairs never wait, and
	// slope how much the rate falls with each failure, times the rate.
	rate, load, slope float64
	units             int
}

func (p *pool) add(t *model.Type, copies float64) {
	rate := copies * t.FailureRate(0)
	p.rate += rate
	p.load += rate * stay(t)
	p.slope += rate * (t.FailureRate(0) - t.FailureRate(1))
	p.units += int(math.Ceil(copies)) * t.Count
}

// failureRate returns the pool's rate with so many units failed.
func (p pool) failureRate(failed int) float64 {
	if failed >= p.units || p.rate == 0 {
		return 0
	}
	// Once the likeliest units have failed, the others fail more slowly, but they do fail.
	return max(p.rate-float64(failed)*p.slope/p.rate, p.rate/float64(p.units)/10)
}

func (p pool) repairRate() float64 { return p.rate / max(p.load, least) }

// stay returns how long a copy's first failed unit stays failed, if no crew keeps it waiting.
func stay(t *model.Type) float64 {
	wait := 0.0
	for failed := 1; failed < t.GroupRepairAt; failed++ {
		wait += 1 / max(t.FailureRate(failed), least)
	}
	const never = 1e3 // lifetimes of a unit, for one that is not repaired
	return min(wait+1/t.Repair, never/max(t.Failure, 1e-290))
}

// needMode returns the mode in which a copy of type t runs short.
func needMode(spec *model.Spec, t int) *mode {
	typ := spec.Types[t]
	const beyond = 2 // further failures while down, which lengthen the outage
	fatal := typ.Count - typ.Need + 1
	limit := min(typ.Count, max(fatal+beyond, typ.GroupRepairAt))
	m := &mode{axes: []axis{{[]int{t}, typ, limit, 1}}, copies: typ.Copies, down: make([]bool, limit+1)}
	for failed := fatal; failed <= limit; failed++ {
		m.down[failed] = true
	}
	return m
}

// clauseMode returns the mode in which a clause holds, or nil if it has too many places.
func clauseMode(spec *model.Spec, clause []*model.Expr) *mode {
	const fine, coarse = 6000, 40_000
	role := roles(clause)
	// Types that are repaired at very different speeds get axes of their own, where there is room.
	for _, factor := range []float64{2, 4, 16, math.Inf(1)} {
		m := &mode{copies: 1}
		places := m.layOut(spec, clause, role, factor)
		if places <= fine || math.IsInf(factor, 1) && places <= coarse {
			m.markDown(clause, int(places))
			return m
		}
	}
	return nil
}

func (m *mode) layOut(spec *model.Spec, clause []*model.Expr, role map[int]string, factor float64) (places float64) {
	axisOf := map[string]int{}
	for _, t := range slices.Sorted(maps.Keys(role)) {
		name := fmt.Sprint(role[t], int(math.Round(math.Log(stay(&spec.Types[t]))/math.Log(factor))))
		if _, ok := axisOf[name]; !ok {
			axisOf[name], m.axes = len(m.axes), append(m.axes, axis{})
		}
		a := &m.axes[axisOf[name]]
		a.types = append(a.types, t)
	}
	places = 1
	for i := range m.axes {
		a := &m.axes[i]
		a.unit = average(spec, a.types)
		a.limit, a.stride = a.reach(clause), int(min(places, math.MaxInt32))
		places *= float64(a.limit + 1)
	}
	return places
}

// average returns one type that behaves as several do together.
func average(spec *model.Spec, types []int) model.Type {
	if first := spec.Types[types[0]]; len(types) == 1 && first.Copies == 1 {
		return first
	}
	var p pool
	crew := spec.Types[types[0]].Crew
	for _, t := range types {
		typ := &spec.Types[t]
		p.add(typ, float64(typ.Copies))
		if typ.Crew != crew {
			crew = -1
		}
	}
	// As many units run as make the rate fall at the pool's pace. The others fail far more slowly.
	active := p.units
	if p.slope > 0 {
		active = max(1, int(min(float64(p.units), math.Round(p.rate/p.slope*p.rate))))
	}
	return model.Type{Count: p.units, Active: active, Failure: p.rate / float64(active), Repair: p.repairRate(), Crew: crew, Copies: -1}
}

// failureRate returns the rate at which the axis rises.
func (a *axis) failureRate(failed int) float64 {
	if u := &a.unit; u.Copies < 0 && failed < u.Count {
		return u.Failure * max(float64(u.Active-failed), 0.1)
	}
	return a.unit.FailureRate(failed)
}

// reach returns how far along the axis the clause can tell places apart.
func (a *axis) reach(clause []*model.Expr) int {
	const farthest = 1000
	last, top := 0, min(a.unit.Count, farthest)
	for _, atom := range clause {
		for failed := 1; failed <= top; failed++ {
			if eval(atom, only(a.types[0], failed)) != eval(atom, only(a.types[0], failed-1)) {
				last = max(last, failed)
			}
		}
	}
	if last == 0 {
		return top // the axis matters only together with others
	}
	if len(clause) > 1 {
		last++ // one more takes longer to repair, while the rest of the clause comes true
	}
	return min(top, max(last, a.unit.GroupRepairAt))
}

func (m *mode) markDown(clause []*model.Expr, places int) {
	m.down = make([]bool, places)
	for place := range m.down {
		failed := func(t int) (units int) {
			for i := range m.axes {
				if a := &m.axes[i]; t < 0 || t == a.types[0] {
					units += a.at(place)
				}
			}
			return units
		}
		m.down[place] = place > 0 && !slices.ContainsFunc(clause, func(atom *model.Expr) bool { return eval(atom, failed) == 0 })
	}
}

// at returns the axis's count at a place.
func (a *axis) at(place int) int { return place / a.stride % (a.limit + 1) }

// axisOf returns the axis that counts type t, or nil.
func (m *mode) axisOf(t int) *axis {
	for i := range m.axes {
		if _, found := slices.BinarySearch(m.axes[i].types, t); found {
			return &m.axes[i]
		}
	}
	return nil
}

// findRivals gathers the units that compete with the mode's for a crew. Crews lists each crew's types.
func (m *mode) findRivals(spec *model.Spec, crews [][]int) {
	m.crew = -1
	depth := 0
	for _, a := range m.axes {
		depth += a.limit
		if m.crew < 0 || a.unit.Crew == m.crew {
			m.crew, m.rank = a.unit.Crew, a.types[len(a.types)-1]
		}
	}
	if m.crew < 0 {
		return
	}
	crew := spec.Crews[m.crew]
	var all pool
	for _, t := range crews[m.crew] {
		typ := &spec.Types[t]
		copies := float64(typ.Copies)
		all.add(typ, copies)
		switch tracked := m.axisOf(t) != nil; {
		case tracked && crew.Priority:
			copies = float64(m.copies-1) / 2
		case tracked:
			copies = float64(m.copies - 1)
		case crew.Priority && t > m.rank:
			copies = 0
		}
		m.rivals.add(typ, copies)
	}
	m.rivalShare = 1
	if crew.Priority {
		m.rivalShare = m.rivals.load / max(all.load, least)
	}
	m.mostRivals = m.rivals.backlog(crew.Size, depth)
}

// backlog returns the longest queue worth following. A queue slows each of the depth
// repairs that stand between the system and failure, which makes long ones matter more.
func (p pool) backlog(size, depth int) int {
	const negligible, longest = -14, 400 // the first is a logarithm
	chance, peak := 0.0, 0.0
	for m := 0; m < longest; m++ {
		rate := p.failureRate(m)
		weight := chance + float64(depth)*math.Log(max(1, float64(m+1)/float64(size)))
		if peak = max(peak, weight); rate == 0 || weight < peak+negligible && m > 3 {
			return m
		}
		chance += math.Log(rate / (p.repairRate() * float64(min(m+1, size))))
	}
	return longest
}

// value returns the excess at a place with so many rivals.
func (m *mode) value(place, rivals int) float64 {
	return m.excess[place*(m.mostRivals+1)+max(0, min(rivals, m.mostRivals))]
}

// idle returns the excess with none of the mode's own units failed, and so many in the crew's care.
func (m *mode) idle(failed int) float64 {
	whole, part := math.Modf(m.rivalShare * float64(failed))
	return (1-part)*m.value(0, int(whole)) + part*m.value(0, int(whole)+1)
}
