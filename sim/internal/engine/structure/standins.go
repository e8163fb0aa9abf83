package structure

import (
	"slices"

	"github.com/nines/nines/sim/internal/model"
)

// standIn is a system with the same cut sets, and what sets its probabilities apart from the true ones, if anything.
type standIn struct {
	spec    *model.Spec
	warning string
}

// standIns returns the systems to try in turn: the true one if its probabilities may be known, and then one of independent units.
func standIns(spec *model.Spec, time float64) (all []standIn) {
	scarce := spec.ScarceCrews()
	waits := func(t model.Type) bool { return t.Repair > 0 && t.Crew >= 0 && scarce[t.Crew] }
	spreads := slices.ContainsFunc(spec.Types, func(t model.Type) bool { return len(t.Spreads) > 0 })
	// At a given time, a repaired unit has a formula only if it runs and is mended on its own.
	unknown := time > 0 && slices.ContainsFunc(spec.Types, func(t model.Type) bool {
		return t.Repair > 0 && (spreads || waits(t) || t.GroupRepairAt > 0 || t.Active < t.Count && t.Dormancy != 1)
	})
	if !unknown {
		all = append(all, standIn{spec: spec})
	}
	if unknown || spreads || slices.ContainsFunc(spec.Types, func(t model.Type) bool { return waits(t) || t.GroupRepairAt > 0 }) {
		all = append(all, standIn{independent(spec), "they take the units as independent, with no wait for repair. Sets whose units fail or wait together are likelier than shown."})
	}
	return all
}

// independent returns the system without crews, group repair and propagation. What would spread to a unit adds to its own rate.
func independent(spec *model.Spec) *model.Spec {
	apart := &model.Spec{Types: slices.Clone(spec.Types), DownWhen: spec.DownWhen}
	for from, t := range spec.Types {
		own := &apart.Types[from]
		own.Crew, own.GroupRepairAt, own.Spreads = -1, 0, nil
		for _, s := range t.Spreads {
			to, sources := spec.Types[s.To], t.Copies
			if s.To == from {
				sources = 1
			}
			apart.Types[s.To].Failure += float64(sources*min(s.Units, to.Count)) * s.Probability * t.FailureRate(0) / float64(to.Count)
		}
	}
	return apart
}
