package outlook

import (
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nines/nines/sim/internal/diagram"
	"github.com/nines/nines/sim/internal/linear"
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
	// inferred says that the diagram is too wide to follow its changes. The rate of outages is then taken from
	// differences of slopes, and a neighbour's from its chance of being down. down and rates hold those two, by time.
	inferred    bool
	down, rates []float64
	weights     *diagram.Weights
	slopes      []*diagram.Weights // by time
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
	shared := byDiagram{Outlook: o, rises: rises, leaves: make([]int, len(o.slots))}
	followed := *d
	followed.Nodes = slices.Clone(d.Nodes)
	switch err := followed.Follow(ctx, 3*d.Size+2000, func(piece int) (changes []diagram.Change) {
		for _, r := range rises[piece] {
			changes = append(changes, r.Change)
		}
		return changes
	}); {
	case err == nil:
		d = &followed
	case errors.Is(err, linear.ErrTooLarge):
		shared.inferred = true
	default:
		return err
	}
	for node, n := range d.Nodes {
		if n.Piece >= 0 {
			shared.leaves[n.Piece] = node
		}
	}
	holds, _, comesToHold := d.Outcomes()
	if shared.places = comesToHold; o.Worth == Downtime || shared.inferred {
		shared.places = holds
	}
	o.Basis, o.newScale = "the condition's decision diagram", func() scale {
		own := shared
		own.weights, own.down, own.rates = d.NewWeights(nil), make([]float64, len(o.times)), make([]float64, len(o.times))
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
			for j := range cells {
				cells[j] = chances[b.rises[i][j].From] * b.rises[i][j].rate
			}
		}
		b.weights.Forward()
		if out[k] = b.weights.Total(b.places); ahead || b.inferred {
			if k == len(b.slopes) {
				b.slopes = append(b.slopes, b.weights.NewWeights(nil))
			}
			b.weights.Backward(b.places, b.slopes[k])
		}
		if b.inferred {
			b.down[k], out[k] = out[k], 0
			for i, level := range levels {
				out[k] += b.through(i, level, k)
			}
			b.rates[k] = out[k]
		}
	}
}

// through returns the rate, at time k, of the outages that a slot's failures begin.
func (b *byDiagram) through(slot, level, k int) (rate float64) {
	chances, slopes := b.slots[slot].from(level).chances[k], b.slopes[k].Of(b.leaves[slot])
	for j, r := range b.rises[slot] {
		if b.inferred {
			rate += chances[r.From] * r.rate * max(0, slopes[r.To]-slopes[r.From])
		} else {
			rate += chances[r.From] * r.rate * slopes[len(chances)+j]
		}
	}
	return rate
}

func (b *byDiagram) after(slot, from, to int, out []float64) {
	for k, chances := range b.slots[slot].from(to).chances {
		if out[k] = floats.Dot(chances, b.slopes[k].Of(b.leaves[slot])[:len(chances)]); b.inferred {
			// The others' part grows as the chance of being down does, until that is no longer small.
			out[k] = max(0, b.rates[k]-b.through(slot, from, k)) * out[k] / max(b.down[k], 1e-300) * max(0.01, 1-out[k]) / max(0.01, 1-b.down[k])
		}
		out[k] += b.through(slot, to, k)
	}
}
