package cluster

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/nines/nines/sim/internal/run"
)

const (
	// firstEvents is a task's work, a fraction of a second, in an array ordered on little evidence.
	firstEvents = 1 << 26
	// blindGrowth applies when there is no forecast, as before the first failure is seen.
	blindGrowth = 16
	mostGrowth  = 10_000
	// fastest is more events a second than a core manages.
	fastest = 1e9
	// margin spares most runs a last small array, and its wait in the queue.
	margin = 1.1
)

// plan lists the chunks that the budget is forecast to need and that are not yet in hand, wanted first.
func (s *source) plan(wanted chunk) []chunk {
	growth, shares := run.Forecast(s.job, s.budget, s.merged)
	spent := 0.0
	for _, sums := range s.merged {
		spent += float64(sums.Events)
	}
	capacity := float64(s.config.Tasks) / float64(max(1, s.job.Streams[0].Cost))
	if !s.budget.Deadline.IsZero() { // the pace so far says little, since it includes the queue
		growth = min(growth, 1+capacity*fastest*max(0, time.Until(s.budget.Deadline).Seconds())/spent)
	}
	first := capacity * firstEvents
	most := max(first, blindGrowth*spent)
	if spent > first/blindGrowth && !math.IsInf(growth, 1) {
		most = mostGrowth * spent
	}
	total := min(most, margin*growth*spent)

	type entry struct {
		chunk
		due float64 // the run's events when the merge will want it
	}
	entries := []entry{{wanted, -1}}
	for stream, sums := range s.merged {
		events := float64(sums.Events)
		replication := events / float64(max(1, sums.N)) // a chunk holds at least one
		for c := (chunk{stream, s.next[stream]}); events < shares[stream]*total; c.Number++ {
			if _, ok := s.found[c]; !ok && c != wanted {
				entries = append(entries, entry{c, events / shares[stream]})
			}
			events += max(replication, float64(s.job.Task(stream, c.Number).Events))
		}
	}
	slices.SortStableFunc(entries, func(a, b entry) int { return cmp.Compare(a.due, b.due) })
	chunks := make([]chunk, len(entries))
	for i, e := range entries {
		chunks[i] = e.chunk
	}
	return chunks
}
