package cycles

import (
	"math"
	"math/cmplx"

	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/cycle"
	"github.com/nines/nines/sim/internal/exact"
	"github.com/nines/nines/sim/internal/run"
	"github.com/nines/nines/sim/internal/sampling"
	"github.com/nines/nines/sim/internal/stats"
	"github.com/nines/nines/sim/internal/walk"
)

// mission estimates unreliability from cycles. With φ and ψ a cycle's Hit and Uptime discounted at
// rate s, the time to failure has the Laplace transform φ/(φ + sψ). That is the MTTF's ratio formula
// at s = 0, and holds alike for a mission of a thousandth of a cycle and of a billion cycles.
// The transform is inverted by the Euler method of Abate and Whitt (1995).
type mission struct {
	*cycles
	rates []complex128
	// weights turn the transform at rates into the unreliability.
	weights []complex128
}

// inversionError bounds the relative error of the inversion.
const inversionError = 1e-6

func (e Ratio) planMission(p *Problem) (*sampling.Simulation, error) {
	s, _, err := e.layMission(p)
	if err != nil {
		return nil, err
	}
	return s.Simulation, nil
}

func (e Ratio) layMission(p *Problem) (*mission, *design, error) {
	t := p.Measure().Time()
	d, order, err := e.designForMission(p, t)
	if err != nil {
		return nil, nil, err
	}
	s := newMission(t, order)
	s.lay(d, cycle.Transformed(s.rates))
	return s, d, learn(s.Simulation)(d.discountedMoments())
}

// lay sets the simulation up, with a tally whose outputs begin with the transforms.
func (s *mission) lay(d *design, tally cycle.Tally) {
	m := d.Measure()
	s.cycles = d.lay(tally)
	s.followMoves()
	s.Figures = s.figures
	s.Targets = []sampling.Target{{Measure: m, Probability: true, Rare: s.at(cycle.Hit, 0),
		Bound: func(sums []*stats.Sums, chance float64) (float64, float64) {
			return 0, chance * (1 + m.Time()/s.at(cycle.Uptime, 0).Mean(sums))
		}}}
	// Near 1 the unreliability hardly depends on the rare event.
	s.Leverage = func(u float64) float64 { return -(1 - u) * math.Log1p(-u) / u }
}

// discountedMoments returns the moments of a hit discounted at the goal's rate,
// which weighs paths much as the end of the mission does.
func (d *design) discountedMoments() (exact.Moments, error) {
	if d.Automatic && !d.Solved {
		return exact.Moments{}, exact.ErrTooLarge
	}
	own, err := scheme(d.Rule)
	if err != nil {
		return exact.Moments{}, err
	}
	neverDiscounts := func(s chain.State, moves []chain.Move, q []float64) {
		last := len(moves) - 1
		walk.Probabilities(walk.RuleFunc(own.Bias), s, moves[:last], q[:last])
		q[last] = 0
	}
	discounted := chain.Discounted{Chain: d.Chain, Rate: d.Goal.Discount}
	return exact.MomentsOf(d.Ctx, discounted, exact.Hit, exact.Scheme{Bias: neverDiscounts, SkipEvents: true}, glance)
}

func newMission(t, order float64) *mission {
	// The error is exp(−shift) times the unreliability at 3t, which is 3^order times that at t.
	shift := 16 + 2.2*order
	const averaged = 11
	plain := 12 + int(2*math.Sqrt(order))
	m := &mission{}
	kept, binomial := 1.0, math.Exp2(-averaged)
	for k := 0; k <= plain+averaged; k++ {
		if j := k - plain; j > 0 { // average the last partial sums, with binomial weights
			kept -= binomial
			binomial *= float64(averaged-j+1) / float64(j)
		}
		point := complex(shift/2, math.Pi*float64(k))
		weight := kept * math.Exp(shift/2) * float64(1-k%2*2)
		if k == 0 {
			weight /= 2
		}
		m.rates, m.weights = append(m.rates, point/complex(t, 0)), append(m.weights, complex(weight, 0)/point)
	}
	return m
}

// slopes returns the unreliability, and its derivative with respect to each complex mean. So that
// they stay in range, a quantity's derivatives are multiplied by its mean at the first rate.
func (s *mission) slopes(sums []*stats.Sums) (float64, map[cycle.Quantity][]complex128) {
	total, slopes := 0.0, map[cycle.Quantity][]complex128{}
	for k, rate := range s.rates {
		hit, up := s.mean(sums, cycle.Hit, k), rate*s.mean(sums, cycle.Uptime, k)
		both := hit + up
		total += real(s.weights[k] * (hit / both))
		slopes[cycle.Hit] = append(slopes[cycle.Hit], s.weights[k]*(up/both)*(s.mean(sums, cycle.Hit, 0)/both))
		slopes[cycle.Uptime] = append(slopes[cycle.Uptime], -s.weights[k]*(hit/both)*(rate*s.mean(sums, cycle.Uptime, 0)/both))
	}
	return max(total, 0), slopes
}

func (s *mission) mean(sums []*stats.Sums, q cycle.Quantity, k int) complex128 {
	return complex(s.at(q, 2*k).Mean(sums), s.at(q, 2*k+1).Mean(sums))
}

// terms returns those of a figure with such slopes.
func (s *mission) terms(sums []*stats.Sums, slopes map[cycle.Quantity][]complex128) (terms []sampling.Term) {
	for _, q := range []cycle.Quantity{cycle.Hit, cycle.Uptime} {
		per := s.at(q, 0).Mean(sums)
		for k, slope := range slopes[q] {
			terms = append(terms, s.at(q, 2*k).Term(real(slope), per), s.at(q, 2*k+1).Term(-imag(slope), per))
		}
	}
	return terms
}

func (s *mission) figures(sums []*stats.Sums) []run.Figure {
	total, slopes := s.slopes(sums)
	f := s.Figure(sums, total, total, s.terms(sums, slopes)...)
	// The inversion's terms cancel, and the more so the further the order is from the true one.
	const rounding = 1e-15
	size := 0.0
	for k, rate := range s.rates {
		hit := s.mean(sums, cycle.Hit, k)
		size += cmplx.Abs(s.weights[k] * hit / (hit + rate*s.mean(sums, cycle.Uptime, k)))
	}
	f.Floor, f.Bias = max(f.Floor, inversionError*total), rounding*size
	return []run.Figure{f}
}
