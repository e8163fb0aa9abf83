package sim

import (
	"fmt"

	"github.com/nines/nines/sim/internal/engine/cycles"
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

func (m FourTerms) apply(s *settings) {
	e := cycles.FourTerms{Title: m.String()}
	for i, b := range m.biasings() {
		e.Biasings[i] = biasingOf(b)
	}
	s.use(m, e)
}

func (m FourTerms) biasings() [4]Biasing {
	return [4]Biasing{orElse(m.Failure, BFB{}), orElse(m.FailureSlope, BFB{}), orElse(m.Time, Crude{}), orElse(m.TimeSlope, BFB{})}
}
