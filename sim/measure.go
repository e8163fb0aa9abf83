package sim

import "github.com/nines/nines/sim/internal/answer"

// Measure names a quantity to estimate. All are taken from the all-working state.
type Measure string

const (
	// MTTF is the mean time until the system first goes down.
	MTTF Measure = "mttf"
	// CycleFailure is the probability of going down before returning to the
	// all-working state, which the papers call γ or μ₀.
	CycleFailure Measure = "gamma"
	// Unavailability is the long-run share of time spent down.
	Unavailability Measure = "unavailability"
	// MTBF is one over the long-run rate of going down.
	MTBF Measure = "mtbf"
)

// Unreliability is the probability of going down by time t, in the model's time unit.
func Unreliability(t float64) Measure { return Measure(answer.Unreliability.Over(t)) }

// Name returns the measure's name on the command line, without any mission time.
func (m Measure) Name() string { return string(answer.Measure(m).Name()) }

// Time returns the mission time of an [Unreliability], and zero for other measures.
func (m Measure) Time() float64 { return answer.Measure(m).Time() }
