package outlook

import (
	"math"
	"math/bits"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"

	"github.com/nines/nines/sim/internal/model"
)

// slot is a number of failed units that goes its own way.
type slot struct {
	model.Type
	// top is the highest level that is told apart.
	top    int
	shocks []Shock
	// laws holds the future from each level. Those of a large slot are worked out when first needed.
	laws  []atomic.Pointer[law]
	times []float64
}

// law is a slot's future from one level, at each time of the quadrature.
type law struct {
	chances [][]float64
	// recovered is the chance that the level no longer shows.
	recovered []float64
}

// mostExact is the highest level of a slot whose laws are solved for.
const mostExact = 48

// newSlot leaves out the levels that are negligible beside a cut set of the given chance.
func newSlot(around *Surroundings, t int, typ model.Type, discount, chance float64) *slot {
	const negligible, mostLevels = 1e-6, 20_000
	s := &slot{Type: typ, shocks: around.Shocks(t)}
	starved := typ.Crew >= 0 && around.Crews[typ.Crew].Priority
	plain := !starved && len(s.shocks) == 0 && len(typ.Spreads) == 0 && typ.GroupRepairAt == 0
	for weight := 1.0; s.top < min(typ.Count, mostLevels) && (weight > max(negligible*chance, 1e-300) || !plain && s.top < mostExact); {
		s.top++
		weight = min(1, weight*typ.FailureRate(s.top-1)/(float64(s.top)*(typ.Repair+discount)))
	}
	s.Spreads = slices.DeleteFunc(slices.Clone(typ.Spreads), func(spread model.Spread) bool { return spread.To != t })
	return s
}

// rises visits the ways up from a level.
func (s *slot) rises(level int, visit func(to int, rate float64)) {
	if level == s.top {
		return
	}
	rate, alone := s.FailureRate(level), 1.0
	for _, spread := range s.Spreads {
		alone -= spread.Probability
		visit(min(level+1+spread.Units, s.top), rate*spread.Probability)
	}
	visit(level+1, rate*max(0, alone))
	for _, shock := range s.shocks {
		visit(min(level+shock.Units, s.top), shock.Rate)
	}
}

// prepare works out the laws of a small slot by squaring, which adds positive terms only.
func (s *slot) prepare(times []float64) {
	if s.times != nil {
		return
	}
	s.times, s.laws = times, make([]atomic.Pointer[law], s.top+1)
	if s.top > mostExact {
		return
	}
	laws, step, span := make([]law, s.top+1), matrix(nil), 0.0
	step, span = s.shortStep(times[0])
	for _, t := range times {
		for ; span < 0.75*t; span *= 2 {
			step = step.squared()
		}
		for level, row := range step {
			laws[level].chances = append(laws[level].chances, row)
			laws[level].recovered = append(laws[level].recovered, min(1, row[0]/max(step[0][0], 1e-300)))
		}
	}
	for level := range laws {
		s.laws[level].Store(&laws[level])
	}
}

// matrix holds the chance of each level, from each level.
type matrix [][]float64

func newMatrix(n int) matrix { return slices.Collect(slices.Chunk(make([]float64, n*n), n)) }

// shortStep returns the slot's matrix over a span that is t over a power of two, and too short for two moves to be likely.
func (s *slot) shortStep(t float64) (matrix, float64) {
	step, fastest := newMatrix(s.top+1), 0.0
	for level, row := range step {
		s.rises(level, func(to int, rate float64) { row[to] += rate })
		if s.GroupRepairAt > 0 && level >= s.GroupRepairAt {
			row[0] += s.Repair
		} else if s.GroupRepairAt == 0 && level > 0 {
			row[level-1] += float64(level) * s.Repair
		}
		fastest = max(fastest, floats.Sum(row))
	}
	for t /= float64(int(4) << bits.Len(uint(s.top))); t*fastest > 0.05; {
		t /= 2
	}
	for level, row := range step {
		floats.Scale(t, row)
		row[level] = 1 - floats.Sum(row)
	}
	return step, t
}

func (m matrix) squared() matrix {
	out := newMatrix(len(m))
	for i, row := range m {
		for via, chance := range row {
			if chance > 1e-290 {
				floats.AddScaled(out[i], chance, m[via])
			}
		}
		floats.Scale(1/floats.Sum(out[i]), out[i])
	}
	return out
}

// from returns the law from a level. In a large slot, each failed unit is
// still failed with the same chance, and the others fail as if they were alone.
func (s *slot) from(level int) *law {
	if known := s.laws[level].Load(); known != nil {
		return known
	}
	l, running := &law{}, max(0, min(s.Active, s.Count-level))
	for _, t := range s.times {
		rate := s.Failure + s.Repair
		forgotten := -math.Expm1(-rate * t)
		still, fresh := 1-forgotten*s.Repair/rate, forgotten*s.Failure/rate
		chances := make([]float64, s.top+1)
		first, a := binomial(level, still, s.top)
		second, b := binomial(running, fresh, s.top)
		for i, x := range a {
			for j, y := range b {
				chances[min(first+i+second+j, s.top)] += x * y
			}
		}
		l.chances, l.recovered = append(l.chances, chances), append(l.recovered, math.Pow(forgotten, float64(level)))
	}
	s.laws[level].Store(l)
	return l
}

// binomial returns the chances that are not negligible, from the first on, and no further than top.
func binomial(n int, p float64, top int) (first int, chances []float64) {
	const negligible = 1e-100
	p = min(max(p, 1e-300), 1-1e-16)
	odds, mode := p/(1-p), min(n, top, int(float64(n+1)*p))
	chances = []float64{1}
	for first = mode; first > 0 && chances[len(chances)-1] > 1e-12; first-- {
		chances = append(chances, chances[len(chances)-1]*float64(first)/(odds*float64(n-first+1)))
	}
	slices.Reverse(chances)
	for k := mode; k < min(n, top) && chances[len(chances)-1] > negligible; k++ {
		chances = append(chances, chances[len(chances)-1]*odds*float64(n-k)/float64(k+1))
	}
	floats.Scale(1/floats.Sum(chances), chances)
	return first, chances
}
