package sim

import (
	"math"
	"strconv"
	"strings"

	"github.com/nines/nines/internal/input"
	"github.com/nines/nines/sim/internal/cycle"
)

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

	unreliability = "unreliability"
)

// Unreliability is the probability of going down by time t, in the model's time unit.
func Unreliability(t float64) Measure {
	return Measure(unreliability + "(" + strconv.FormatFloat(t, 'g', -1, 64) + ")")
}

// Name returns the measure's name on the command line, without any mission time.
func (m Measure) Name() string {
	name, _, _ := strings.Cut(string(m), "(")
	return name
}

// Time returns the mission time of an [Unreliability], and zero for other measures.
func (m Measure) Time() float64 {
	_, rest, _ := strings.Cut(string(m), "(")
	t, _ := strconv.ParseFloat(strings.TrimSuffix(rest, ")"), 64) // zero where there is none
	return t
}

// ratio is a measure as the mean of a cycle's rare quantity over that of a common one, or the inverse.
type ratio struct {
	rare, common cycle.Quantity
	inverse      bool
}

var ratios = map[Measure]ratio{
	MTTF:           {cycle.Hit, cycle.Uptime, true},
	CycleFailure:   {cycle.Hit, cycle.None, false},
	Unavailability: {cycle.Downtime, cycle.Length, false},
	MTBF:           {cycle.Outages, cycle.Length, true},
}

func (m Measure) isMission() bool { return m.Name() == unreliability }

func (m Measure) check() error {
	if _, known := ratios[m]; known {
		return nil
	}
	if !m.isMission() {
		return input.Errorf("unknown measure %q: choose from mttf, gamma, unavailability, mtbf, unreliability", string(m))
	}
	if t := m.Time(); !(t > 0) || math.IsInf(t, 1) {
		return input.Errorf("unreliability needs a mission time that is positive and finite, not %v", t)
	}
	return nil
}
