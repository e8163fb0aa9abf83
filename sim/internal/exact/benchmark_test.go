package exact

import (
	"runtime"
	"testing"

	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/model"
)

// BenchmarkMillionStates reports the most memory that the process has taken from the system, so run one case at a time.
func BenchmarkMillionStates(b *testing.B) {
	busy := func(types, count int, failure float64) *chain.System {
		var all []model.Type
		for i := range types {
			all = append(all, kind(count, 1, failure*(1+float64(i)/50), 1))
		}
		return system(all...)
	}
	for name, c := range map[string]struct {
		*chain.System
		Query
	}{
		"six-types":        {busy(6, 10, 0.1), Query{Measure: MTTF}},
		"twenty-pairs":     {busy(20, 2, 0.05), Query{Measure: MTTF}},
		"with-derivatives": {busy(10, 4, 0.05), Query{Measure: MTTF, Derivatives: true, Causes: true}},
		"unavailability":   {busy(6, 9, 0.1), Query{Measure: Unavailability}},
		"unreliability":    {busy(6, 10, 0.1), Query{Measure: Unreliability, Time: 1}},
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				b.ReportMetric(float64(solved(b, c.System, c.Query).States), "states")
			}
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(memory.Sys)/1e6, "peak-MB")
		})
	}
}

func BenchmarkThousandParts(b *testing.B) {
	var parts []Part
	for i := range 1000 {
		parts = append(parts, Part{Chain: system(kind(5+i%4, 2+i%3, 1e-5*(1+float64(i)/100), 1/float64(2+i%23))), Copies: 1})
	}
	for name, q := range map[string]Query{
		"mttf": {Measure: MTTF}, "gamma": {Measure: Gamma}, "mtbf": {Measure: MTBF},
		"unreliability": {Measure: Unreliability, Time: 8760}, "derivatives": {Measure: MTTF, Derivatives: true},
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := Series(b.Context(), parts, q, Limits{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
