package sim

import (
	"strings"

	"github.com/nines/nines/sim/internal/answer"
	"github.com/nines/nines/sim/internal/model"
)

// byUnavailability puts one derivative, by the unit's unavailability, in place of the two
// by the rates that were made up for a part that has only an availability.
func byUnavailability(spec *model.Spec, derivatives []answer.Derivative) (kept []answer.Derivative) {
	untimed := map[string]*model.Type{}
	for i := 0; spec != nil && i < len(spec.Types); i++ {
		if t := &spec.Types[i]; t.Untimed {
			untimed[t.Name+".failure_rate"], untimed[t.Name+".repair_rate"] = t, t
		}
	}
	for _, d := range derivatives {
		if t := untimed[d.Parameter]; t != nil {
			if strings.HasSuffix(d.Parameter, ".repair_rate") {
				continue
			}
			// With u = λ/(λ+μ), dλ/du is μ/(1−u)², and that of their logarithms is 1/(1−u).
			stretch := 1 + t.Failure/t.Repair
			d = d.Times(t.Repair * stretch * stretch)
			d.Parameter, d.Value = t.Name+".unavailability", t.Failure/(t.Failure+t.Repair)
			d.Elasticity, d.ElasticityLow, d.ElasticityHigh = d.Elasticity*stretch, d.ElasticityLow*stretch, d.ElasticityHigh*stretch
		}
		kept = append(kept, d)
	}
	return kept
}
