package sim

import (
	"fmt"

	"github.com/nines/nines/internal/input"
	"github.com/nines/nines/sim/internal/cycle"
)

// FourTerms estimates derivatives by equation (4) of Nakayama: the mean time of a cycle, its rare
// quantity and the derivative of each come from four independent samples of equal work, each under
// its own measure. Nil fields mean the choice of the paper's Theorem 1: Crude{} for Time, and BFB{}
// for the others. It is for [Sensitivities] only.
type FourTerms struct {
	Time, TimeSlope       Biasing
	Failure, FailureSlope Biasing
}

func (m FourTerms) String() string {
	b := m.biasings()
	return fmt.Sprintf("four independent terms (time %v, its slope %v, failure %v, its slope %v)", b[2], b[3], b[0], b[1])
}

func (m FourTerms) apply(s *settings) { s.method = m }

func (m FourTerms) biasings() [4]Biasing {
	return [4]Biasing{orElse(m.Failure, BFB{}), orElse(m.FailureSlope, BFB{}), orElse(m.Time, Crude{}), orElse(m.TimeSlope, BFB{})}
}

// lay returns the cycles that give the means, and those that give their derivatives.
func (m FourTerms) lay(p *problem, tally cycle.Tally, measure Measure) (means, slopes *cycles, err error) {
	if measure.isMission() {
		return nil, nil, input.Errorf("the four terms are those of a ratio, which unreliability is not: use MSDIS")
	}
	if err := p.checkCycles(measure); err != nil {
		return nil, nil, err
	}
	p.goal.Downtime = measure == Unavailability
	r, prepared := ratios[measure], m.biasings()
	for i, q := range []cycle.Quantity{r.rare, r.rare, r.common, r.common} {
		if q == cycle.None {
			break
		}
		d := &design{problem: p, biasing: prepared[i]}
		if d.bias, err = p.prepareForCycles(d.biasing); err != nil {
			return nil, nil, err
		}
		if q == r.common && d.neverReturns {
			return nil, nil, errNeverReturns("the time's term", d.biasing)
		}
		if i == 0 {
			means = d.newCycles(tally)
			means.estimator, means.summary = "four-terms", fmt.Sprintf("Simulated cycles for %v.", m)
			slopes = &cycles{means.simulation, tally.Width, map[cycle.Quantity]cell{}}
		}
		quantities := []cycle.Quantity{q}
		[]*cycles{means, slopes}[i%2].add(tally.Stream(p.sampling(d.rule), quantities), quantities, 0.25)
		if _, crude := d.biasing.(Crude); crude && i == 2 {
			means.unmet = p.unmetLingerers(means.at(q, 0), cycle.Whole(q))
		}
	}
	return means, slopes, nil
}
