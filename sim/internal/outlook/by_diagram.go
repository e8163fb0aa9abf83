package outlook

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/nines/nines/sim/internal/diagram"
	"github.com/nines/nines/sim/internal/model"
)

// rise is a slot's move up.
type rise struct {
	diagram.Change
	rate float64
}

// byDiagram weighs the condition's diagram. One pass back gives the value of every neighbouring state.
type byDiagram struct {
	*Outlook
	rises [][]rise // by slot
	// leaves holds each slot's node, and places the root's places that are trouble.
	leaves, places []int
	weights        *diagram.Weights
	slopes         []*diagram.Weights // by time
}

func (o *Outlook) useDiagram(ctx context.Context, condition *model.Expr, limit int) error {
	pieces, rises := make([]diagram.Piece, len(o.slots)), make([][]rise, len(o.slots))
	for i, s := range o.slots {
		pieces[i] = diagram.Piece{Places: []int{i}, Copies: o.copies[i], States: s.top + 1, Kind: i, Failed: func(state, _ int) int { return state }}
		for level := 0; level < s.top && o.Worth != Downtime; level++ {
			s.rises(level, func(to int, rate float64) {
				rises[i] = append(rises[i], rise{diagram.Change{From: int32(level), To: int32(to)}, rate})
			})
		}
	}
	d, err := diagram.Compile(ctx, condition, pieces, limit)
	if err != nil {
		return err
	}
	if err := d.Follow(ctx, limit, func(piece int) (changes []diagram.Change) {
		for _, r := range rises[piece] {
			changes = append(changes, r.Change)
		}
		return changes
	}); err != nil {
		return err
	}
	shared := byDiagram{Outlook: o, rises: rises, leaves: make([]int, len(o.slots))}
	for node, n := range d.Nodes {
		if n.Piece >= 0 {
			shared.leaves[n.Piece] = node
		}
	}
	holds, _, comesToHold := d.Outcomes()
	if shared.places = comesToHold; o.Worth == Downtime {
		shared.places = holds
	}
	o.Basis, o.newScale = "the condition's decision diagram", func() scale {
		own := shared
		own.weights = d.NewWeights(nil)
		return &own
	}
	return nil
}

func (b *byDiagram) work() int { return len(b.times) * (b.weights.Size + 30*len(b.weights.Nodes)) }

func (b *byDiagram) weigh(levels []int, ahead bool, out []float64) {
	for k := range out {
		for i, s := range b.slots {
			chances, cells := s.from(levels[i]).chances[k], b.weights.Of(b.leaves[i])
			cells = cells[copy(cells, chances):]
			for j, r := range b.rises[i] {
				cells[j] = chances[r.From] * r.rate
			}
		}
		b.weights.Forward()
		if out[k] = b.weights.Total(b.places); ahead {
			if k == len(b.slopes) {
				b.slopes = append(b.slopes, b.weights.NewWeights(nil))
			}
			b.weights.Backward(b.places, b.slopes[k])
		}
	}
}

func (b *byDiagram) after(slot, _, to int, out []float64) {
	for k, chances := range b.slots[slot].from(to).chances {
		slopes := b.slopes[k].Of(b.leaves[slot])
		out[k] = floats.Dot(chances, slopes[:len(chances)])
		for j, r := range b.rises[slot] {
			out[k] += chances[r.From] * r.rate * slopes[len(chances)+j]
		}
	}
}
