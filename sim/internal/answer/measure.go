package answer

import (
	"math"
	"strconv"
	"strings"

	"github.com/nines/nines/internal/input"
)

// Measure is sim.Measure.
type Measure string

// The measures. Unreliability is the name of one that has a mission time.
const (
	MTTF           Measure = "mttf"
	Gamma          Measure = "gamma"
	Unavailability Measure = "unavailability"
	MTBF           Measure = "mtbf"
	Unreliability  Measure = "unreliability"
)

// Over returns the measure over a mission of length t.
func (m Measure) Over(t float64) Measure {
	return m + Measure("("+strconv.FormatFloat(t, 'g', -1, 64)+")")
}

// Name returns the measure without any mission time.
func (m Measure) Name() Measure {
	name, _, _ := strings.Cut(string(m), "(")
	return Measure(name)
}

// Time returns the mission time, or zero if there is none.
func (m Measure) Time() float64 {
	_, rest, _ := strings.Cut(string(m), "(")
	t, _ := strconv.ParseFloat(strings.TrimSuffix(rest, ")"), 64) // zero where there is none
	return t
}

// IsMission reports whether the measure is taken over a mission.
func (m Measure) IsMission() bool { return m.Name() == Unreliability }

// IsTime reports whether the measure is a time, of which more is better, and not a probability.
func (m Measure) IsTime() bool { return m == MTTF || m == MTBF }

// IsLongRun reports whether the measure goes on counting after the system first goes down.
func (m Measure) IsLongRun() bool { return m == Unavailability || m == MTBF }

// Check refuses a measure that does not exist.
func (m Measure) Check() error {
	switch t := m.Time(); {
	case m == MTTF || m == Gamma || m.IsLongRun():
	case !m.IsMission():
		return input.Errorf("unknown measure %q: choose from mttf, gamma, unavailability, mtbf, unreliability", string(m))
	case !(t > 0) || math.IsInf(t, 1):
		return input.Errorf("unreliability needs a mission time that is positive and finite, not %v", t)
	}
	return nil
}
