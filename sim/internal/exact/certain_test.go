package exact

import (
	"fmt"
	"math"
	"testing"

	"github.com/nines/nines/sim/internal/model"
)

// What survives a long mission has taken far fewer steps than the mean, so it lies in the far tail of their law.
func TestANearCertainFailureKeepsItsDerivative(t *testing.T) {
	const rate = 0.7
	for name, units := range map[string]model.Type{"one unit": kind(1, 1, rate, 0), "three": kind(3, 1, rate, 0), "a vote": kind(120, 60, rate, 0)} {
		for time := 1.0; time < 1500/float64(units.Need); time *= 1.5 {
			// The density of the failure that takes it down, by which the slope is that times time over rate.
			n, need, working := float64(units.Count), float64(units.Need), math.Exp(-rate*time)
			density := need * rate * math.Pow(working, need) * math.Pow(1-working, n-need)
			for i := 0.0; i < need; i++ {
				density *= (n - i) / (i + 1)
			}
			want := density * time / rate
			got := solved(t, system(units), Query{Measure: Unreliability, Time: time, Derivatives: true}).Derivatives[0]
			covers(t, fmt.Sprint(name, " at ", time), got.Number, want, 1e-6*want+1e-270)
		}
	}
}
