package value

import (
	"math"
	"slices"

	"github.com/nines/nines/sim/internal/chain"
)

// Form values the states of any chain.
type Form func(*Paths, chain.State) float64

// BestForm returns the form that suits a chain, with what it rests on in words.
func BestForm(c chain.Chain, discount float64) (_ Form, basis string) {
	// Past this imbalance the straight paths have lost their way. A sampler that trusted them would never try the true ones.
	const lost = 6
	if own, guesses := c.(chain.Guessing); guesses {
		return func(p *Paths, s chain.State) float64 {
			p.Work += workAMove
			return max(least, own.Guess(s, discount))
		}, "a guess from its gates"
	}
	_, isSystem := c.(*chain.System)
	switch threshold, sum := imbalance(c, discount, (*Paths).Threshold), imbalance(c, discount, (*Paths).Sum); {
	case min(threshold, sum) > lost && !isSystem:
		return impartial(c, discount), "the number of failures"
	case threshold < sum:
		return (*Paths).Threshold, byPaths
	}
	return (*Paths).Sum, byPaths
}

// impartial takes every failure to bring an outage as much nearer as a straight path's do on average.
func impartial(c chain.Chain, discount float64) Form {
	paths := NewPaths(c, discount)
	chance := max(least, paths.Threshold(c.Start()))
	steps := float64(max(1, len(paths.holds)))
	return func(p *Paths, s chain.State) float64 {
		p.Work += workAMove
		return math.Pow(chance, max(1, steps-float64(c.Failed(s)))/steps)
	}
}

// imbalance measures how far a form of value is from equalling the mean of its targets' values,
// as the true one does. It looks along the path that the form itself makes likeliest.
func imbalance(c chain.Chain, discount float64, form Form) float64 {
	const steps = 12
	paths := NewPaths(c, discount)
	f := func(s chain.State) float64 { return max(least, form(paths, s)) }
	g, sum := newPointwise(c, f, one), 0.0
	for s, step := c.Start(), 0; step < steps && !c.Down(s); step++ {
		moves := c.Moves(s, nil)
		if len(moves) == 0 {
			break
		}
		v, mean, total := make([]float64, len(moves)), 0.0, chain.TotalRate(moves)+discount
		g.next(s, moves, v)
		for i, m := range moves {
			v[i] *= m.Rate / total
			mean += v[i]
		}
		sum += math.Abs(math.Log(max(least, mean) / f(s)))
		s = c.Apply(s, moves[slices.Index(v, slices.Max(v))], nil)
	}
	return sum
}
