package branching

import (
	"cmp"
	"math"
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

// crossings holds, for each bin, what branches promised when they first got so far, and how many did.
// What they earned short of it is in earned, under the next bin that they would have entered.
type crossings struct{ promised, count, earned [bins + 1]float64 }

// cross notes that a branch which had reached one bin is at a guess, and returns the bin that it has now reached.
func (x *crossings) cross(reached int, guess, promise float64) int {
	bin, _ := binOf(guess)
	for b := reached + 1; b <= bin; b++ {
		x.promised[b], x.count[b] = x.promised[b]+promise, x.count[b]+1
	}
	return max(reached, bin)
}

// correct moves the curve so that branches promise, at every bin, what they earn in the end.
func (c *curve) correct(x *crossings) {
	const few, leastSlope = 20, 0.2
	if c == nil {
		return
	}
	totals, earned, last := make([]float64, bins), 0.0, 0.0
	for b := range totals {
		// A bin that few have entered takes after the one below it.
		if earned += x.earned[b]; x.count[b] >= few {
			last = earned + x.promised[b]
		}
		totals[b] = last
	}
	if earned += x.earned[bins]; !(totals[0] > 0) {
		return
	}
	if c.logs == nil {
		c.logs = make([]float64, bins)
	}
	for b, total := range totals {
		c.logs[b] += math.Log(cmp.Or(earned, last) / total)
	}
	for b := bins - 2; b >= 0; b-- { // a greater guess stays a greater value
		c.logs[b] = min(c.logs[b], c.logs[b+1]+1-leastSlope)
	}
}
