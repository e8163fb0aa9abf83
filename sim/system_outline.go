package sim

import (
	"slices"

	"github.com/nines/nines/sim/internal/answer"
	"github.com/nines/nines/sim/internal/field"
)

// outline returns what the wording of an answer needs to know of its system, without checking that.
func (s *System) outline() answer.Model {
	tested := slices.ContainsFunc(s.Components, func(c Component) bool { return c.Test.Every > 0 && c.Test.Detected < 1 })
	return answer.Model{System: s, Unit: s.timeUnit(), Tested: tested, Tree: s.Top != "",
		Uneven: tested || s.Top != "" || slices.ContainsFunc(s.Components, func(c Component) bool { return c.wears() || s.gathersFailures(c) })}
}

func (c Component) wears() bool {
	switch Law(field.LawName(string(c.Life.Law))) {
	case "", Exponential:
		return false
	case Weibull, Gamma:
		return c.Life.Shape != 1 || c.Life.Location > 0
	}
	return true
}

// gathersFailures reports whether the system may go on with failed units of c that are never repaired.
func (s *System) gathersFailures(c Component) bool {
	fails := c.FailureRate+c.MTTF+c.AFR+c.FIT > 0 || c.Life.Law != ""
	repaired := c.RepairRate+c.MTTR > 0 || c.Repair.Law != ""
	return fails && !repaired && (c.Need < c.Count || s.Blocks != nil)
}
