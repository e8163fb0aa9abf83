package sim

import (
	"github.com/nines/nines/sim/internal/answer"
	"github.com/nines/nines/sim/internal/draft"
)

// Event is a basic event of a fault tree. Give it a FailureRate, a Life or a Probability.
// docs/fault-trees.md has the rules, and the keys of a Galileo file for these fields.
type Event struct {
	Name string
	// FailureRate is that at which it leaves each of its Phases while it is active. Zero Phases means 1.
	FailureRate float64
	Phases      int
	// Life is a law in place of a rate. It can stand only under and, or and voting gates.
	Life Distribution
	// Probability alone, as in new(0.01), is its chance of being failed from the start.
	// With a FailureRate it is the chance that it can fail at all.
	Probability *float64
	// Dormancy is its pace while it waits as a spare, as a share of the active one.
	Dormancy float64
	// Restoration is the share of its failures that are undone at once.
	Restoration float64
	// Threshold is the phase whose end an inspection can see. Zero means that only its failure is seen.
	Threshold int
	// RepairRate is that of its own repairer, who waits for an inspection if one lists the event.
	RepairRate float64

	formulas draft.Formulas //nolint:unused // see System
}

// Gate is a gate of a fault tree, or a rule that acts on its inputs.
type Gate struct {
	Name string
	// Type is "and", "or", "vote", "pand", "por", "spare", "fdep", "pdep", "seq", "mutex" or "inspection".
	Type string
	// Of names its inputs from left to right. The first is a spare gate's primary, and a dependency's trigger.
	Of []string
	// AtLeast is how many failed inputs take a vote down.
	AtLeast int
	// Probability is the chance that a pdep's trigger takes its dependents with it.
	Probability *float64
	// An inspection comes after so many Phases, each of which ends at Rate, or else exactly at each Every.
	Phases      int
	Rate, Every float64

	formulas draft.Formulas //nolint:unused // see System
}

// byWrittenRates restates derivatives by the events' own rates. The engines use those that phases and restoration leave.
func (s *System) byWrittenRates(derivatives []answer.Derivative) {
	written := map[string]float64{}
	for _, e := range s.Events {
		written[e.Name+".failure_rate"] = e.FailureRate
	}
	for i := range derivatives {
		if d := &derivatives[i]; written[d.Parameter] > 0 && d.Value > 0 {
			*d = d.Times(d.Value / written[d.Parameter])
			d.Value = written[d.Parameter]
		}
	}
}
