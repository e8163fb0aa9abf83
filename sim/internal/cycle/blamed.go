package cycle

import (
	"github.com/nines/nines/sim/internal/rng"
	"github.com/nines/nines/sim/internal/run"
)

// Blamed records Hit and Uptime. Hit is followed by its value again,
// in the place of the component whose move took the system down.
func Blamed(components int) Tally {
	width := 1 + components
	return Tally{Width: width, related: withFirst,
		replication: func(sampling Sampling, quantities []Quantity, guard *run.Guard) run.Replication {
			t := newTracer(sampling, quantities, true, guard)
			return func(src *rng.Source, out []float64) int64 {
				ratio := 1.0
				return t.trace(src, func(s *step) {
					before := ratio
					ratio *= s.ratio
					for i, q := range quantities {
						if holding, jump := s.earns(q); holding {
							out[i*width] += before * s.hold
						} else if jump {
							out[i*width], out[i*width+1+int(s.taken.Param/2)] = ratio, ratio
						}
					}
				})
			}
		}}
}
