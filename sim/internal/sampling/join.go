package sampling

import (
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
// Combine gets each member's figures, with errors by the streams of the whole.
func Join(members []Member, combine func(each [][]run.Figure) []run.Figure) *Simulation {
	s := &Simulation{Method: members[0].Method, Estimator: members[0].Estimator, Advice: members[0].Advice, members: members}
	for i, m := range members {
		members[i].first = len(s.Streams)
		for _, stream := range m.Streams {
			stream.LeastShare = max(stream.LeastShare, leastShare) / float64(len(members))
			s.Streams = append(s.Streams, stream)
		}
	}
	s.Figures = func(sums []*stats.Sums) []run.Figure {
		each := make([][]run.Figure, len(members))
		for i, m := range members {
			each[i] = m.Figures(m.own(sums))
			for k := range each[i] {
				errs := make([]float64, len(sums))
				copy(errs[m.first:], each[i][k].Errors)
				each[i][k].Errors = errs
			}
		}
		return combine(each)
	}
	return s
}

// leastShare keeps a member that seems to matter little from having too small a sample to show otherwise.
const leastShare = 0.05

func (m Member) own(sums []*stats.Sums) []*stats.Sums { return sums[m.first:][:len(m.Streams)] }
