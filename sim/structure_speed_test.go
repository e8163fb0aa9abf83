package sim

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// BenchmarkStructure gives each exact long-run answer's time over the baseline's hardest case, which must stay under 0.25, and its memory.
func BenchmarkStructure(b *testing.B) {
	c := baseline(b)
	theirs := median([]float64{c("zva", "12", "0.1", "1048576"), c("zva", "12", "0.1", "1048576"), c("zva", "12", "0.1", "1048576")})
	for _, a := range structuredAnswers(b) {
		b.Run(a.name, func(b *testing.B) {
			var seconds []float64
			var memory float64
			for b.Loop() {
				memory = max(memory, peakMemory(func() { seconds = append(seconds, mustEstimate(b, a.system, a.measure, Exact{}).Seconds) }))
			}
			b.ReportMetric(median(seconds)/theirs, "x-baseline-time")
			b.ReportMetric(1000*median(seconds), "ms")
			b.ReportMetric(memory, "peak-MB")
			if median(seconds) > theirs/4 || memory > 256 {
				b.Errorf("%.3f s and %.0f MB, against the baseline's %.3f s", median(seconds), memory, theirs)
			}
		})
	}
}

// treeOfBlocks returns so many unlike parts, in blocks of five that are in turn in series and need four.
func treeOfBlocks(parts int) (s System) {
	var level []string
	for i := range parts {
		level = append(level, fmt.Sprint("part", i))
		s.Components = append(s.Components, Component{Name: level[i], Count: 1, MTTF: 1e5 + float64(i), MTTR: 10})
	}
	for depth := 0; len(level) > 1; depth++ {
		var above []string
		for members := range slices.Chunk(level, 5) {
			above = append(above, fmt.Sprint("block", len(s.Blocks)))
			s.Blocks = append(s.Blocks, Block{Name: above[len(above)-1], Of: members, Need: max(1, len(members)-depth%2)})
		}
		level = above
	}
	return s
}

// BenchmarkTenTimesTheParts compares 10,000 parts in a tree of blocks with 1,000. They may take 15 times as long.
func BenchmarkTenTimesTheParts(b *testing.B) {
	small, large := treeOfBlocks(1000), treeOfBlocks(10_000)
	for _, m := range []Measure{Unavailability, MTBF} {
		b.Run(m.Name(), func(b *testing.B) {
			var few, many []float64
			for b.Loop() {
				ten := 0.0 // so that both pay for the garbage that they make
				for range 10 {
					ten += mustEstimate(b, small, m, Exact{}).Seconds
				}
				few, many = append(few, ten/10), append(many, mustEstimate(b, large, m, Exact{}).Seconds)
			}
			ratio := median(many) / median(few)
			b.ReportMetric(ratio, "x-time")
			if b.ReportMetric(1000*median(many), "ms"); ratio > 15 {
				b.Errorf("they take %.1f times as long", ratio)
			}
		})
	}
}

// BenchmarkCutSets lists the first hundred rows.
func BenchmarkCutSets(b *testing.B) {
	systems := []knownAnswer{{name: "3000-parts/", system: treeOfBlocks(3000), measure: Unavailability}}
	for _, a := range append(systems, structuredAnswers(b)...) {
		if name, _, _ := strings.Cut(a.name, "/"); a.measure == Unavailability {
			b.Run(name, func(b *testing.B) {
				for b.Loop() {
					mustCutSets(b, a.system)
				}
			})
		}
	}
}
