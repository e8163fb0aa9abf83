package value

import (
	"slices"

	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/walk"
)

// Rule returns the change of measure, for one goroutine.
func (a *Automatic) Rule() walk.Rule { return a.ruleBy(a.rim()) }

func (a *Automatic) ruleBy(rim guide) walk.Rule {
	r := &autoRule{Automatic: a, guide: a.over(rim)}
	if g, ok := rim.(*modeGuide); ok && len(g.blocks) > 0 {
		r.outliner = g
	}
	return r
}

type autoRule struct {
	*Automatic
	guide guide
	key   []byte

	outliner *modeGuide // nil unless rows are wide enough to outline
	// spans, values and mix belong to the row last outlined.
	spans  []span
	values []float64
	mix    mix
}

// sums add up moves that do not end the cycle: their rates times their targets' values, their rates and their ways.
type sums struct{ guided, rates, ways float64 }

// sum multiplies the rates in guided by unit.
func sum(moves []chain.Move, v []float64, unit float64) (total sums) {
	var ways int64
	for i, value := range v[:len(moves)] {
		if m := &moves[i]; value > 0 {
			total.guided, total.rates, ways = total.guided+m.Rate*unit*value, total.rates+m.Rate, ways+int64(m.Ways)
		}
	}
	total.ways = float64(ways)
	return total
}

// mix blends the guided measure with the safe one, which is half the chain's own and half even.
// Neither ever ends the cycle.
type mix struct{ byValue, byRate, byWays float64 }

func (r *autoRule) newMix(total sums) mix {
	return mix{(1 - r.safety) / max(total.guided, least), r.safety / 2 / total.rates, r.safety/2/total.ways + least}
}

// weigh turns the values in q into weights.
func (x mix) weigh(moves []chain.Move, q []float64, unit float64) {
	for i, value := range q[:len(moves)] {
		if m := &moves[i]; value > 0 {
			q[i] = m.Rate*unit*value*x.byValue + m.Rate*x.byRate + float64(int64(m.Ways))*x.byWays
		}
	}
}

// solved returns the core's values for the targets of s, or nil outside the core.
func (r *autoRule) solved(s chain.State) []float64 {
	r.key = s.AppendKey(r.key[:0])
	if i, ok := r.core.index[string(r.key)]; ok {
		return r.core.members[i].next
	}
	return nil
}

func (r *autoRule) Weigh(s chain.State, moves []chain.Move, q []float64) {
	if len(moves) == 0 {
		return
	}
	if values := r.solved(s); values != nil {
		copy(q, values)
	} else {
		r.guide.next(s, moves, q)
	}
	unit := 1 / moves[max(1, len(chain.Own(moves)))-1].Rate // keeps a tiny rate times a tiny value in range
	r.newMix(sum(moves, q, unit)).weigh(moves, q, unit)
}

func (r *autoRule) Outline(s chain.State, moves []chain.Move, spans []walk.Span) []walk.Span {
	if r.outliner == nil || len(chain.Own(moves)) < len(moves) || r.solved(s) != nil {
		return spans
	}
	r.values = slices.Grow(r.values[:0], len(moves))[:len(moves)]
	r.spans = r.outliner.outline(s, moves, r.values, r.spans[:0])
	var total sums
	for _, sp := range r.spans {
		total = sums{total.guided + sp.guided, total.rates + sp.rates, total.ways + sp.ways}
	}
	const nearUnderflow = 1e-250
	if total.guided < nearUnderflow {
		return spans
	}
	r.mix = r.newMix(total)
	for _, sp := range r.spans {
		weight := sp.guided*r.mix.byValue + sp.rates*r.mix.byRate + sp.ways*r.mix.byWays
		spans = append(spans, walk.Span{From: sp.from, To: sp.to, Weight: weight, Rate: sp.rate})
	}
	return spans
}

func (r *autoRule) Detail(s chain.State, moves []chain.Move, part walk.Span, q []float64) {
	if slices.ContainsFunc(r.spans, func(sp span) bool { return sp.whole && sp.from == part.From }) {
		r.outliner.begin(s)
		r.outliner.quick(s, moves[:part.To], r.values, part.From)
		r.outliner.end(s, moves, r.values)
	}
	copy(q[part.From:], r.values[part.From:part.To])
	r.mix.weigh(moves[part.From:part.To], q[part.From:], 1)
}
