package outlook

import (
	"math"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"
)

// byTail takes the chance that a weighted sum passes its edge from Chernoff's bound, with the saddle point's factor.
type byTail struct {
	*tail
	// exponents holds the bound's logarithm by time and tilt, and best the tilt where it is least.
	exponents []float64
	best      []int
}

// tail is what the goroutines share.
type tail struct {
	*Outlook
	weights, tilts []float64
	edge           float64
	// ending turns the chance of being down into the rate of trouble.
	ending float64
	// cumulants holds, by slot and level, the logarithm of E exp(tilt·weight·level) by time and tilt.
	cumulants [][]atomic.Pointer[[]float64]
}

func (o *Outlook) useTail(weights []float64, edge float64) {
	const tilts, steepest = 40, 20
	t := &tail{Outlook: o, weights: weights, edge: edge, ending: 1, tilts: []float64{0}}
	lightest := slices.Max(weights)
	for i, w := range weights {
		if t.cumulants = append(t.cumulants, make([]atomic.Pointer[[]float64], o.slots[i].top+1)); w > edge/1e4 {
			lightest = min(lightest, w)
		}
	}
	t.tilts = append(t.tilts, floats.LogSpan(make([]float64, tilts-1), 0.5/max(edge, lightest), steepest/lightest)...)
	o.newScale = func() scale { return &byTail{t, make([]float64, len(o.times)*tilts), make([]int, len(o.times))} }
	if o.Worth == Downtime {
		return
	}
	// In the long run outages begin as often as they end: when the tilted system's failures cross the edge.
	b := o.newScale().(*byTail)
	b.weigh(make([]int, len(o.slots)), false, make([]float64, len(o.times)))
	tilt := t.tilts[max(1, b.best[len(b.best)-1])]
	t.ending = 0
	for i, s := range o.slots {
		gain := math.Exp(min(tilt*weights[i], 600))
		t.ending += float64(o.copies[i]) * s.FailureRate(0) * (gain - 1) / (1 + gain*s.Failure/(s.Repair+o.Discount+s.Failure))
	}
}

func (t *tail) cumulant(slot, level int) []float64 {
	if known := t.cumulants[slot][level].Load(); known != nil {
		return *known
	}
	var all, logs []float64
	for _, chances := range t.slots[slot].from(level).chances {
		logs = logs[:0]
		for _, chance := range chances {
			logs = append(logs, math.Log(chance))
		}
		for _, tilt := range t.tilts {
			peak, sum, step := math.Inf(-1), 0.0, tilt*t.weights[slot]
			for failed, x := range logs {
				peak = max(peak, x+step*float64(failed))
			}
			for failed, x := range logs {
				if x += step*float64(failed) - peak; x > -20 {
					sum += math.Exp(x)
				}
			}
			all = append(all, float64(t.copies[slot])*(peak+math.Log(sum)))
		}
	}
	t.cumulants[slot][level].Store(&all)
	return all
}

func (b *byTail) work() int { return len(b.exponents) * len(b.slots) / 4 }

func (b *byTail) weigh(levels []int, _ bool, out []float64) {
	for row := range slices.Chunk(b.exponents, len(b.tilts)) {
		floats.ScaleTo(row, -b.edge, b.tilts)
	}
	for slot, level := range levels {
		floats.Add(b.exponents, b.cumulant(slot, level))
	}
	for k := range out {
		row := b.exponents[k*len(b.tilts):][:len(b.tilts)]
		b.best[k] = floats.MinIdx(row)
		out[k] = b.rate(row[b.best[k]])
	}
}

func (b *byTail) after(slot, from, to int, out []float64) {
	old, now := b.cumulant(slot, from), b.cumulant(slot, to)
	for k := range out {
		first := k * len(b.tilts)
		at := first + b.best[k]
		least := b.exponents[at] - old[at] + now[at]
		for _, step := range [...]int{-1, 1} { // it is convex in the tilt
			for i := at + step; i >= first && i < first+len(b.tilts); i += step {
				x := b.exponents[i] - old[i] + now[i]
				if x >= least {
					break
				}
				least = x
			}
		}
		out[k] = b.rate(least)
	}
}

func (b *byTail) rate(exponent float64) float64 {
	exponent = min(exponent, 0)
	return b.ending * math.Exp(exponent) / (1 + math.Sqrt(-4*math.Pi*exponent))
}
