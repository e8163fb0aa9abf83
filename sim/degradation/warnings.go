package degradation

import (
	"fmt"
	"math"
	"slices"

	"github.com/nines/nines/sim"
)

// warnings returns the doubts about r that only the process can raise.
func (j *job) warnings(r sim.Result) (warnings []string) {
	m := j.model
	for _, l := range m.laws {
		if l.negative >= 1e-3 {
			warnings = append(warnings, fmt.Sprintf("%s is negative with probability %.2g. Such draws count as zero.", l.name, l.negative))
		}
		if hasRoughCDF(l.dist) {
			warnings = append(warnings, l.name+" has so large a Mu that gonum only approximates its CDF, by as much as 0.02. The interval does not allow for that.")
		}
	}
	if !j.formula.rare || r.Diagnostics.Hits == 0 {
		return warnings
	}
	probability, highest := r.Estimate, r.High
	if j.formula.combine != nil {
		means := j.latestMeans()
		if means == nil {
			return warnings
		}
		// The interval is the ratio's, so leave some room.
		probability = means[0]
		highest = probability * (1.5 + r.RelErr())
	}
	inRace := append(slices.Clone(m.exposed()), m.shock)
	if i := slices.IndexFunc(inRace, func(l *law) bool { return l.roughTail }); i >= 0 {
		if probability < 1e-8 {
			warnings = append(warnings, fmt.Sprintf("%s has no Survival method, and its CDF may be too coarse for so small a probability.", inRace[i].name))
		}
		return warnings
	}
	if least := m.lowerBound(); highest < least*(1-1e-9) {
		warnings = append(warnings, fmt.Sprintf("The run missed the failures that matter: it puts the failure probability at %.3g, "+
			"but one stage alone outlasts the shock with probability at least %.3g. "+
			"Try Conditional if a long stage causes failures, and GivenStages if an early shock does.", probability, least))
	}
	return warnings
}

// lowerBound returns a lower sum for the probability that the longest stage outlasts the
// shock, which the failure probability cannot be below. It is zero if a CDF is missing.
func (m *model) lowerBound() (bound float64) {
	counts := make([]float64, len(m.laws))
	for _, s := range m.exposed() {
		if s.survival == nil || m.shock.cdf == nil {
			return 0
		}
		counts[s.index]++
	}
	const first, step, points = 0x1p-64, 1.0442737824274138, 128 * 16 // step is 2^(1/16)
	x, below := first, 0.0
	for range points {
		if upTo := m.shock.cdf(x); upTo > below {
			logAllShorter := 0.0
			for i, count := range counts {
				if count > 0 {
					logAllShorter += count * math.Log1p(-m.laws[i].survival(x))
				}
			}
			bound -= (upTo - below) * math.Expm1(logAllShorter)
			below = upTo
		}
		x *= step
	}
	return bound
}
