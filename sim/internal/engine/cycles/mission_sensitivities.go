package cycles

import (
	"errors"

	"github.com/nines/nines/sim/internal/cycle"
	"github.com/nines/nines/sim/internal/run"
	"github.com/nines/nines/sim/internal/sampling"
	"github.com/nines/nines/sim/internal/stats"
)

// planMissionSlopes sets up the derivatives of unreliability. Near a pilot run's transforms it is a function
// of the ratio of two weighted sums of them, and that ratio is differentiated like any other.
func (e Ratio) planMissionSlopes(p *Problem) (*sampling.Simulation, error) {
	mission, d, err := e.layMission(p)
	if err != nil {
		return nil, err
	}
	sums, err := mission.Trial(p.Ctx, p.Budget.Seed, func(run.Stream) int64 { return p.patience() })
	if err != nil {
		return nil, err
	}
	_, weights := mission.slopes(sums)
	leverage := mission.hitElasticity(sums)
	if !(leverage.Value > inversionError) {
		return nil, errors.New("a pilot run saw no failure within the mission, or nothing else, so there is no slope to follow; try method auto")
	}
	// The pilot's error cancels in the ratio, all but the small part that changes the weights' proportions.
	const uncancelled = 0.1
	pilot := mission.figures(sums)[0]
	s := &derivatives{params: p.Chain.Params(), slack: uncancelled * max(pilot.StdErr()/pilot.Value, leverage.Noise()/leverage.Value)}
	known := mission.Streams[0].KnownRelVariance
	mission.lay(d, cycle.TransformedScored(mission.rates, normalised(weights), len(s.params)))
	mission.Streams[0].KnownRelVariance = known
	s.means = mission.apart()
	for q := range weights {
		s.means.rows[q] = mission.at(q, 2*len(mission.rates))
	}
	s.slopes, s.ratio = s.means, ratio{rare: cycle.Hit, common: cycle.Uptime}
	s.measure = func(sums []*stats.Sums) (_, _ run.Figure) {
		return mission.figures(sums)[0], mission.hitElasticity(sums)
	}
	return s.plan(), nil
}

// hitElasticity returns unreliability's elasticity with respect to all of the hit's transforms at once.
// Where failure is nearly certain it is tiny, and far less precise than they are.
func (s *mission) hitElasticity(sums []*stats.Sums) run.Figure {
	total, slopes := s.slopes(sums)
	elasticity := 0.0
	for k, slope := range slopes[cycle.Hit] {
		elasticity += real(slope*(s.mean(sums, cycle.Hit, k)/s.mean(sums, cycle.Hit, 0))) / total
	}
	for k, rate := range s.rates {
		hit, up := s.mean(sums, cycle.Hit, k), rate*s.mean(sums, cycle.Uptime, k)
		for _, own := range slopes {
			own[k] *= ((up-hit)/(up+hit) - complex(elasticity, 0)) / complex(total, 0)
		}
	}
	f := s.Figure(sums, elasticity, elasticity, s.terms(sums, slopes)...)
	f.Bias = inversionError
	return f
}

// normalised scales each quantity's weights so that the first is 1, which no ratio notices.
func normalised(weights map[cycle.Quantity][]complex128) map[cycle.Quantity][]complex128 {
	for _, list := range weights {
		first := list[0]
		for k := range list {
			list[k] /= first
		}
	}
	return weights
}
