package sim

import (
	"fmt"
	"math"

	"github.com/nines/nines/internal/input"
	"github.com/nines/nines/sim/internal/cycle"
	"github.com/nines/nines/sim/internal/run"
	"github.com/nines/nines/sim/internal/stats"
)

// Direct estimates the MTTF by averaging whole times to failure, each times its likelihood ratio.
// That takes about 1/γ cycles each, and biasing soon makes its variance infinite (Glynn, Nakayama
// and Tuffin, 2017). A nil Biasing means Crude{}.
type Direct struct {
	Biasing Biasing
	// SampledTimes draws each holding time, in place of using its mean.
	SampledTimes bool
}

func (m Direct) String() string {
	if m.SampledTimes {
		return fmt.Sprintf("the direct estimator with %v and sampled holding times", orElse(m.Biasing, Crude{}))
	}
	return fmt.Sprintf("the direct estimator with %v", orElse(m.Biasing, Crude{}))
}

func (m Direct) apply(s *settings) { s.method = m }

func (m Direct) lifetimes() lifetimes {
	return lifetimes{"direct", orElse(m.Biasing, Crude{}), cycle.Lifetime{Sampled: m.SampledTimes}}
}

// Filtered is like [Direct], but weights each holding time by the likelihood ratio only up to and
// including the jump that ends it. Under [ZeroVariance] it has no variance. A nil Biasing means Crude{}.
type Filtered struct{ Biasing Biasing }

func (m Filtered) String() string {
	return fmt.Sprintf("the filtered estimator with %v", orElse(m.Biasing, Crude{}))
}

func (m Filtered) apply(s *settings) { s.method = m }

func (m Filtered) lifetimes() lifetimes {
	return lifetimes{"filtered", orElse(m.Biasing, Crude{}), cycle.Lifetime{Filtered: true}}
}

// lifetimeEstimator is a method that averages whole times to failure.
type lifetimeEstimator interface {
	Method
	lifetimes() lifetimes
}

type lifetimes struct {
	estimator string
	biasing   Biasing
	cycle.Lifetime
}

// prepareLifetimes checks that a lifetime estimator suits the measure and its biasing, and prepares it.
func (p *problem) prepareLifetimes(method lifetimeEstimator, m Measure) (lifetimes, bias, error) {
	if m != MTTF {
		return lifetimes{}, bias{}, input.Errorf("%v estimates only the MTTF; for %s use MSDIS or DIS", method, m.Name())
	}
	l := method.lifetimes()
	if hybrid, ok := method.(Hybrid); ok {
		if err := hybrid.transform(p); err != nil {
			return l, bias{}, err
		}
	}
	b, err := l.biasing.prepare(p)
	if b.neverReturns {
		err = errNeverReturns("the "+l.estimator+" estimator", l.biasing)
	}
	return l, b, err
}

func (p *problem) planLifetimes(method lifetimeEstimator, m Measure) (*simulation, error) {
	l, b, err := p.prepareLifetimes(method, m)
	if err != nil {
		return nil, err
	}
	s := &simulation{method: b.name, estimator: l.estimator, summary: fmt.Sprintf("Simulated whole lifetimes by %v.", method),
		biased: b.name != Crude{}.String(), advice: "; try MSDIS with zva-auto, or method exact", targets: []target{{measure: m}}}
	_, perfect := l.biasing.(ZeroVariance)
	s.job = run.Job{Streams: []run.Stream{l.Stream(p.sampling(b.rule))}, Cost: p.cost(), Figures: func(sums []*stats.Sums) []run.Figure {
		mean := sums[0].Mean[0]
		f := s.figure(sums, mean, mean, term{weight: 1, per: 1})
		if perfect && l.Filtered { // no path can be hiding, and rounding grows with the path
			f.Floor = mean * max(1e-9, rounding*math.Sqrt(float64(sums[0].Events)/float64(sums[0].N)))
		}
		return []run.Figure{f}
	}}
	return s, p.checkLifetimes(s, l, b)
}
