package branching

import (
	"math"
	"slices"
)

// A guess falls in a bin by its logarithm, from that of least up.
const lowestBin, bins = -692, 760

func binOf(guess float64) (bin int, within float64) {
	x := min(max(math.Log(guess)-lowestBin, 0), bins-1.001)
	return int(x), x - math.Floor(x)
}

// curve is the logarithm of the factor by which a guide's guesses are off, by bin. The zero curve, and nil, change nothing.
// A guide knows a crew only on average, so its error tends to grow or shrink steadily on the way to an outage.
type curve struct{ logs []float64 }

func (c *curve) at(guess float64) float64 {
	if c == nil || c.logs == nil {
		return 1
	}
	bin, within := binOf(max(guess, least))
	return math.Exp((1-within)*c.logs[bin] + within*c.logs[bin+1])
}

// outcomes holds, for each bin, what the branches that were in it promised there, what they then earned, and how often they were.
type outcomes struct{ promised, earned, visits [bins]float64 }

// correct moves the curve so that branches promise, in every bin, what they go on to earn.
func (c *curve) correct(o *outcomes) {
	const few, leastSlope, mostChange = 30, 0.2, 5
	if c == nil {
		return
	}
	var known, changes []float64
	for b, visits := range o.visits {
		if visits >= few && o.earned[b] > 0 {
			change := math.Log(o.earned[b] / o.promised[b])
			known, changes = append(known, float64(b)+0.5), append(changes, max(-mostChange, min(mostChange, change)))
		}
	}
	if len(known) == 0 {
		return
	}
	if c.logs == nil {
		c.logs = make([]float64, bins)
	}
	for b := range c.logs {
		// A bin that few have been in takes after its neighbours.
		above, _ := slices.BinarySearch(known, float64(b))
		below := max(above-1, 0)
		above = min(above, len(known)-1)
		c.logs[b] += changes[below] + (changes[above]-changes[below])*(float64(b)-known[below])/max(1, known[above]-known[below])
	}
	for b := bins - 2; b >= 0; b-- { // a greater guess stays a greater value
		c.logs[b] = min(c.logs[b], c.logs[b+1]+1-leastSlope)
	}
}
