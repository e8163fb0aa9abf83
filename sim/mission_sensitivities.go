package sim

import (
	"errors"
	"math"

	"github.com/nines/nines/internal/input"
	"github.com/nines/nines/sim/internal/cycle"
	"github.com/nines/nines/sim/internal/run"
	"github.com/nines/nines/sim/internal/stats"
)

// layMission sets up the derivatives of unreliability. Near a pilot run's transforms it is a function
// of the ratio of two weighted sums of them, and that ratio is differentiated like any other.
func (s *derivatives) layMission(p *problem, m Measure) error {
	if b, _ := cycleBiasing(p.method); b == nil {
		return input.Errorf("%v cannot give derivatives: use MSDIS or DIS", p.method)
	}
	mission, d, err := p.designMission(m)
	if err != nil {
		return err
	}
	if err := mission.lay(d, cycle.Transformed(mission.rates), m); err != nil {
		return err
	}
	sums, err := p.trial(&mission.job)
	if err != nil {
		return err
	}
	_, weights := mission.slopes(sums)
	if !(mission.hitElasticity(sums) > 0) {
		return errors.New("a pilot run saw no failure within the mission, or nothing else, so there is no slope to follow; try method zva-auto")
	}
	// The pilot's error cancels in the ratio, all but the small part that changes the weights' proportions.
	const uncancelled = 0.1
	pilot := mission.figures(sums)[0]
	s.slack = uncancelled * pilot.StdErr() / pilot.Value
	if err := mission.lay(d, cycle.TransformedScored(mission.rates, normalised(weights), len(s.params)), m); err != nil {
		return err
	}
	s.means = &cycles{mission.simulation, mission.width, map[cycle.Quantity]cell{}}
	for q := range weights {
		s.means.rows[q] = mission.at(q, 2*len(mission.rates))
	}
	s.slopes, s.ratio = s.means, ratio{rare: cycle.Hit, common: cycle.Uptime}
	s.measure = func(sums []*stats.Sums) (run.Figure, float64) {
		return mission.figures(sums)[0], mission.hitElasticity(sums)
	}
	return nil
}

// hitElasticity returns unreliability's elasticity with respect to all of the hit's transforms at once.
func (s *mission) hitElasticity(sums []*stats.Sums) float64 {
	total, slopes := s.slopes(sums)
	sum := 0.0
	for k, slope := range slopes[cycle.Hit] {
		sum += real(slope * (s.mean(sums, cycle.Hit, k) / s.mean(sums, cycle.Hit, 0)))
	}
	return sum / total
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

// trial returns a pilot run's sums for each of a job's streams.
func (p *problem) trial(job *run.Job) ([]*stats.Sums, error) {
	const chunk, replications = -1, 20_000 // no run has a chunk of that number
	worker := run.NewWorker(p.preparing, job, p.budget.Seed, math.MaxInt64)
	sums := make([]*stats.Sums, len(job.Streams))
	for i := range sums {
		var err error
		if sums[i], err = worker.Do(run.Task{Stream: i, Chunk: chunk, Events: p.patience(), Replications: replications}); err != nil {
			return nil, err
		}
	}
	return sums, nil
}
