package value

import (
	"math"

	"github.com/nines/nines/sim/internal/model"
	"github.com/nines/nines/sim/internal/outlook"
)

// mode is one way for a system to go down: a copy of a type running short of units. Its reduced
// chain follows that copy, and sees the rest only as a number of failed units that compete for the crew.
type mode struct {
	*model.Type
	index int // of the type
	// The mode holds from fatal failed units on, and follows them up to limit.
	fatal, limit int

	rivals pool
	// rivalShare is the rivals' share of the crew's work.
	rivalShare float64
	mostRivals int

	// rate is how often the mode occurs in the long run. excess holds, for each level and number
	// of rivals, how much more of it to expect from there than from the start.
	rate   float64
	excess []float64
	// boost is what both have been multiplied by, if they have.
	boost float64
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
	p.load += rate * outlook.Stay(t)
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

// newMode returns the mode in which a copy of type t has more than spare units failed. Cared lists the types of its crew.
func newMode(spec *model.Spec, t, spare int, cared [][]int) *mode {
	const beyond = 2 // further failures while down, which lengthen the outage
	typ := &spec.Types[t]
	m := &mode{Type: typ, index: t, fatal: spare + 1, limit: min(typ.Count, max(spare+1+beyond, typ.GroupRepairAt))}
	if m.Crew < 0 {
		return m
	}
	crew := spec.Crews[m.Crew]
	var all pool
	for _, other := range cared[m.Crew] {
		copies := float64(spec.Types[other].Copies)
		switch all.add(&spec.Types[other], copies); {
		case other == t && crew.Priority:
			copies = (copies - 1) / 2
		case other == t:
			copies--
		case crew.Priority && other > t:
			copies = 0
		}
		m.rivals.add(&spec.Types[other], copies)
	}
	if m.rivalShare = 1; crew.Priority {
		m.rivalShare = m.rivals.load / max(all.load, least)
	}
	m.mostRivals = m.rivals.backlog(crew.Size, m.limit)
	return m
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

// value returns the excess at a level with so many rivals.
func (m *mode) value(level, rivals int) float64 {
	return m.excess[min(level, m.limit)*(m.mostRivals+1)+max(0, min(rivals, m.mostRivals))]
}

// idle returns the excess with none of the mode's own units failed, and so many in the crew's care.
func (m *mode) idle(failed int) float64 {
	whole, part := math.Modf(m.rivalShare * float64(failed))
	return (1-part)*m.value(0, int(whole)) + part*m.value(0, int(whole)+1)
}
