package widgets

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/nines/nines/internal/format"
	"github.com/nines/nines/sim"
)

// systemTable lists a system's components with their rates as they were given, and then its blocks.
func systemTable(s sim.System) *Table {
	unit := cmp.Or(s.TimeUnit, "hours")
	per := "per " + format.WithUnit("1", unit)[2:]
	repairUnit, factor, longest := unit, 1.0, 0.0
	for _, c := range s.Components {
		longest = max(longest, c.MTTR)
	}
	if longest < 1 { // as in a model that counts in years
		repairUnit, factor = format.SensibleUnit(longest, unit)
	}
	t := NewTable(s.Name, "component", "copies", "count", "need", withUnit("failure rate", per), withUnit("MTTF", unit), "AFR (%)", "FIT",
		withUnit("repair rate", per), withUnit("MTTR", repairUnit), "crew", "also")
	for _, c := range s.Components {
		t.Add(c.Name, given(c.Copies), c.Count, given(c.Need), given(c.FailureRate), given(c.MTTF), given(100*c.AFR), given(c.FIT),
			given(c.RepairRate), given(factor*c.MTTR), c.Crew, particulars(c))
	}
	for _, b := range s.Blocks {
		t.Note(blockNote(b))
	}
	for _, crew := range s.Crews {
		order := "sharing its effort"
		if crew.Discipline == sim.Priority {
			order = "in the order of the table"
		}
		t.Note(fmt.Sprintf("Crew %s repairs %d at a time, %s.", crew.Name, crew.Size, order))
	}
	if s.DownWhen != "" {
		t.Note("Down when: " + s.DownWhen)
	}
	if len(s.Parameters) > 0 {
		t.Note("Parameters: " + phrase(", ", each(slices.Sorted(maps.Keys(s.Parameters)), func(name string) string {
			return name + " = " + format.Number(s.Parameters[name], 6)
		})...))
	}
	return t.dropEmptyColumns()
}

func blockNote(b sim.Block) string {
	subject, need := "Block "+b.Name, "all"
	if b.Copies > 1 {
		subject = fmt.Sprintf("Each of the %d copies of block %s", b.Copies, b.Name)
	}
	if b.Need > 0 {
		need = fmt.Sprint(b.Need)
	}
	return fmt.Sprintf("%s needs %s of: %s.", subject, need, strings.Join(b.Of, ", "))
}

// given returns an empty cell for a field that was left out.
func given[T int | float64](x T) any {
	if x == 0 {
		return nil
	}
	return x
}

func particulars(c sim.Component) string {
	var parts []string
	if c.Active > 0 {
		spares := "cold spares"
		if c.Dormancy > 0 {
			spares = "spares fail at " + format.Percent(c.Dormancy, 3) + " of the rate"
		}
		parts = append(parts, fmt.Sprintf("%d active, %s", c.Active, spares))
	}
	for _, p := range c.Propagates {
		parts = append(parts, fmt.Sprintf("%s of failures take %d of %s", format.Percent(p.Probability, 3), max(p.Units, 1), p.To))
	}
	if c.GroupRepairAt > 0 {
		parts = append(parts, fmt.Sprintf("repaired together once %d have failed", c.GroupRepairAt))
	}
	return phrase("; ", parts...)
}
