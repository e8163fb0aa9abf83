package cycles

import (
	"math"

	"github.com/nines/nines/sim/internal/cycle"
	"github.com/nines/nines/sim/internal/run"
	"github.com/nines/nines/sim/internal/value"
)

// designForMission also returns the mission's order: roughly the power of t to which unreliability is proportional at time t.
// That is 1 for a long mission, and for a short one the number of failures that take the system down. Discounting at it
// over t favours the paths that fit in the mission. The inversion loses its digits if it is far off, so a guess is checked.
func (e Ratio) designForMission(p *Problem, t float64) (d *design, order float64, err error) {
	const near = 2
	order = p.guessOrder(t)
	p.Goal.Discount = order / t
	if d, err = e.design(p); err != nil {
		return nil, 0, err
	}
	measured, err := d.measureOrder(t)
	if err != nil || !(math.Abs(measured-order) > near) {
		return d, order, err
	}
	p.Goal.Discount = measured / t
	d, err = e.design(p)
	return d, measured, err
}

// guessOrder goes by one straight path, which need not be the likeliest.
func (p *Problem) guessOrder(t float64) float64 {
	const pathsTried, iterations = 3, 50
	order := 1.0
	for range pathsTried {
		holds := value.NewPaths(p.Chain, order/t).Holds(p.Chain.Start())
		for range iterations {
			next := 1.0
			for _, hold := range holds {
				next += 1 / (1 + t/order/hold)
			}
			order = next
		}
	}
	return order
}

// measureOrder returns the order at which a pilot run's transform gives the least Chernoff bound on the unreliability.
// It is NaN if the pilot saw too few failures.
func (d *design) measureOrder(t float64) (float64, error) {
	const highest, apart, seconds, fewest = 300, 1.2, 0.005, 10
	ladder := &mission{}
	for order := 1.0; order < highest; order *= apart {
		ladder.rates = append(ladder.rates, complex(order/t, 0))
	}
	ladder.cycles = d.lay(cycle.Transformed(ladder.rates))
	ladder.followMoves()
	sums, err := ladder.Trial(d.Ctx, d.Budget.Seed, func(s run.Stream) int64 { return max(500, s.Events(seconds)) })
	if err != nil || sums[0].Hits() < fewest {
		return math.NaN(), err
	}
	best, least := math.NaN(), math.Inf(1)
	for k, rate := range ladder.rates {
		hit, up := real(ladder.mean(sums, cycle.Hit, k)), real(rate*ladder.mean(sums, cycle.Uptime, k))
		if bound := real(rate)*t + math.Log(hit/(hit+up)); hit > 0 && bound < least {
			best, least = real(rate)*t, bound
		}
	}
	return best, nil
}
