package sampling

import (
	"math"
	"slices"

	"github.com/nines/nines/sim/internal/run"
	"github.com/nines/nines/sim/internal/stats"
)

// Member is a simulation inside another.
type Member struct {
	*Simulation
	// Label starts its warnings.
	Label string
	first int // its first stream
}

// Join returns one simulation that runs several, so that they share a budget, a trace and a cluster.
// It notes each member's place in it.
func Join(members []Member, figures func(sums []*stats.Sums) []run.Figure) *Simulation {
	s := &Simulation{Method: members[0].Method, Estimator: members[0].Estimator, Advice: members[0].Advice, joined: true}
	cheapest := int64(math.MaxInt64)
	for _, m := range members {
		cheapest = min(cheapest, max(1, m.Streams[0].Cost))
	}
	for i, m := range members {
		members[i].first = len(s.Streams)
		for _, stream := range m.Streams {
			stream.LeastShare = leastShare / float64(len(members)*len(m.Streams)) * float64(cheapest) / float64(max(cheapest, m.Streams[0].Cost))
			s.Streams = append(s.Streams, stream)
		}
	}
	s.Figures = figures
	s.Doubts = func(sums []*stats.Sums, _ int) (doubts []string) {
		for _, m := range members {
			for _, doubt := range m.Warnings(m.Own(sums), 0) {
				if doubt = m.Label + doubt; !slices.Contains(doubts, doubt) {
					doubts = append(doubts, doubt)
				}
			}
		}
		return doubts
	}
	return s
}

// FiguresOf returns each member's figures, with their errors by the streams of the whole.
func FiguresOf(members []Member, sums []*stats.Sums) [][]run.Figure {
	each := make([][]run.Figure, len(members))
	for i, m := range members {
		each[i] = m.Figures(m.Own(sums))
		for k := range each[i] {
			errs := make([]float64, len(sums))
			copy(errs[m.first:], each[i][k].Errors)
			each[i][k].Errors = errs
		}
	}
	return each
}

// leastShare keeps a member that seems to matter little from having too small a sample to show otherwise.
// It is the share of the time that they get between them.
const leastShare = 0.25

// Target returns the member's target i as one of the whole.
func (m Member) Target(i int) Target {
	t := m.Targets[i]
	if bound := t.Bound; bound != nil {
		t.Bound = func(sums []*stats.Sums, chance float64) (float64, float64) { return bound(m.Own(sums), chance) }
	}
	t.Rare.Stream += m.first
	return t
}

// Own returns the member's part of the whole's sums.
func (m Member) Own(sums []*stats.Sums) []*stats.Sums { return sums[m.first:][:len(m.Streams)] }
