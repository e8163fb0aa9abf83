package exact

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nines/nines/sim/internal/linear"
)

// surprise returns how far e, once weighted, takes the tally's mean from what it was in state i.
func (t *tally) surprise(i int, e jump) float64 {
	earned := t.earns(i, e)
	if e.p > 2*e.q || e.q > 2*e.p {
		return e.p/e.q*(earned+t.after(e)) - t.mean[i]
	}
	offset := -t.base
	if e.to != outside {
		offset = t.offset[e.to]
	}
	return (e.p-e.q)/e.q*(earned+t.after(e)) + (earned + (offset - t.offset[i]))
}

// squared returns a solver for the matrix p²/q, with entry (i, j) multiplied by size.mean[j]/size.mean[i].
// That keeps its numbers in range, and lets each row's shortfall be found without cancellation.
func (p *paths) squared(size *tally) (*linear.Solver, error) {
	n := len(p.jumps)
	m, total := linear.Matrix{Start: make([]int32, 1, n+1), Exit: make([]float64, n)}, make([]float64, n)
	for i, row := range p.jumps {
		if size.mean[i] == 0 {
			row, m.Exit[i], total[i] = nil, 1, 1
		}
		for _, e := range row {
			ends, goesOn := e.p*size.earns(i, e)/size.mean[i], e.p*(size.after(e)/size.mean[i])
			if ends+goesOn == 0 {
				continue
			}
			if e.q == 0 {
				return nil, errBiased
			}
			shortfall := ends + goesOn*((e.q-e.p)/e.q)
			if m.Exit[i] += shortfall; int(e.to) == i {
				total[i] += shortfall
			} else if total[i] += ends + goesOn; goesOn > 0 {
				m.To, m.Rate = append(m.To, e.to), append(m.Rate, goesOn*(e.p/e.q))
			}
		}
		if total[i] <= 0 {
			return nil, linear.ErrDiverges
		}
		m.Start = append(m.Start, int32(len(m.To)))
	}
	if floats.Min(m.Exit) >= 0 {
		return linear.NewSolver(m, p.budget), nil
	}
	return linear.NewWeighted(m, total, p.budget), nil
}

// variance returns that of the weighted tally, as the sum of what each step adds to it.
// No squared mean is subtracted, so a variance near zero keeps its digits.
func (p *paths) variance(t *tally) (float64, error) {
	v, err := p.finiteVariance(t)
	if errors.Is(err, linear.ErrDiverges) {
		return math.Inf(1), nil
	}
	return v, err
}

func (p *paths) finiteVariance(t *tally) (float64, error) {
	spread, link, err := p.ratioMoments(t)
	if err != nil {
		return 0, err
	}
	solver, err := p.squared(t.size)
	if err != nil {
		return 0, err
	}
	first := make([]float64, len(p.jumps))
	first[0] = headroom
	visits, _, err := solver.Left(first, 1e-11)
	if err != nil {
		return 0, err
	}
	var sum float64
	for i, row := range p.jumps {
		size := t.size.mean[i]
		if size == 0 || visits[i] == 0 {
			continue
		}
		var own float64 // relative to size²
		for _, e := range row {
			if e.q == 0 {
				continue
			}
			surprise, square, noise := t.surprise(i, e)/size, e.p*(e.p/e.q), 1.0
			own += e.q * surprise * surprise
			if earned := t.earns(i, e) / size; spread != nil && e.to != outside && spread[e.to] > 0 {
				own += square * earned * (earned*spread[e.to] + 2*link[e.to]/size)
				noise += spread[e.to]
			}
			if hold := t.hold[i] / size; p.Sampled {
				own += square * hold * hold * noise
			}
		}
		sum += visits[i] / headroom * size * own
	}
	return max(0, sum*t.size.mean[0]), nil
}

// ratioMoments returns, from each state, the variance of the rest of the path's likelihood ratio and its
// covariance with the rest of the tally. They are nil unless that ratio weights time already spent.
func (p *paths) ratioMoments(t *tally) (spread, link []float64, err error) {
	n, timed := len(p.jumps), false
	for i, hold := range t.size.hold {
		timed = timed || hold > 0 && !p.down[i]
	}
	if p.Filtered || p.Bias == nil || !timed {
		return nil, nil, nil
	}
	// The ratio is the tally that pays 1 for whichever move ends the path.
	ending := *p
	ending.jumps = make([][]jump, n)
	b := make([]float64, n)
	for i, row := range p.jumps {
		for _, e := range row {
			e.outage = e.to == outside
			ending.jumps[i] = append(ending.jumps[i], e)
			b[i] += (e.p - e.q) / e.q * (e.p - e.q)
		}
	}
	solver, err := ending.squared(&tally{hold: make([]float64, n), outage: 1, mean: slices.Repeat([]float64{1}, n)})
	if err != nil {
		return nil, nil, err
	}
	if spread, _, err = solver.Right(b, tolerance); err != nil {
		return nil, nil, err
	}
	gains, losses := make([]float64, n), make([]float64, n)
	for i, row := range p.jumps {
		var own float64
		for _, e := range row {
			if own += (e.p - e.q) * t.surprise(i, e); e.to != outside {
				own += e.p * (e.p / e.q) * spread[e.to] * t.earns(i, e)
			}
		}
		gains[i], losses[i] = max(own, 0), max(-own, 0)
	}
	if link, _, err = solver.Right(gains, tolerance); err != nil {
		return nil, nil, err
	}
	if losses, _, err = solver.Right(losses, tolerance); err != nil {
		return nil, nil, err
	}
	floats.Sub(link, losses)
	return spread, link, nil
}
