package rng

import (
	"math"
	"math/bits"
)

// Alias draws an index in proportion to its weight, in constant time, by Vose's method.
type Alias []column

type column struct {
	// keep is the share of the column, out of 2⁶⁴, that is its own. The rest is other's.
	keep  uint64
	other int
}

// NewAlias needs weights with a positive total.
func NewAlias(weights []float64) Alias {
	a, left, total := make(Alias, len(weights)), make([]float64, len(weights)), 0.0
	for _, w := range weights {
		total += w
	}
	var light, heavy []int
	for i, w := range weights {
		a[i] = column{math.MaxUint64, i}
		if left[i] = w / total * float64(len(weights)); left[i] < 1 {
			light = append(light, i)
		} else {
			heavy = append(heavy, i)
		}
	}
	for len(light) > 0 && len(heavy) > 0 {
		i, donor := light[len(light)-1], heavy[len(heavy)-1]
		light, a[i] = light[:len(light)-1], column{uint64(max(0, left[i]) * 0x1p64), donor}
		if left[donor] -= 1 - left[i]; left[donor] < 1 {
			heavy, light = heavy[:len(heavy)-1], append(light, donor)
		}
	}
	return a
}

// Draw turns 64 random bits into an index.
func (a Alias) Draw(random uint64) int {
	i, within := bits.Mul64(random, uint64(len(a)))
	if within < a[i].keep {
		return int(i)
	}
	return a[i].other
}
