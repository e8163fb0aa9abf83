package widgets

import (
	"cmp"
	"slices"

	"github.com/nines/nines/sim"
)

// Importance shows the importance measures that come with [sim.DowntimeCauses], the largest Fussell-Vesely first.
// Only a model that was solved exactly has them.
func Importance(b sim.Breakdown) *Table {
	t := NewTable(phrase(" · ", "Importance of one "+unitOf(b.Result.System), b.Result.Name),
		partOf(b.Result.System), "Birnbaum", "Fussell-Vesely", "risk achievement worth", "risk reduction worth")
	for _, i := range slices.SortedStableFunc(slices.Values(b.Importance), func(a, b sim.Importance) int { return cmp.Compare(b.FussellVesely, a.FussellVesely) }) {
		t.Add(i.Component, i.Birnbaum, i.FussellVesely, i.Achievement, i.Reduction)
	}
	t.warn("", b.Result)
	if len(b.Importance) == 0 {
		return t.Note("Only downtime that was solved exactly has these measures.")
	}
	return t.Note("With U the unavailability, and U₁ and U₀ what it would be if the " + unitOf(b.Result.System) + " counted as failed or as working, " +
		"these are U₁ − U₀, 1 − U₀/U, U₁/U and U/U₀.")
}
