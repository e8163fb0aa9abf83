package exact

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nines/nines/sim/internal/linear"
)

// jet is a dense matrix, in layer 0, with its derivative by the logarithm of each parameter in the further layers.
type jet struct {
	rows, columns, layers int
	data                  []float64
}

func newJet(rows, columns, layers int) jet {
	return jet{rows, columns, layers, make([]float64, rows*columns*layers)}
}

func (a jet) blank() jet { return newJet(a.rows, a.columns, a.layers) }

func (a jet) row(layer, i int) []float64 {
	at := (layer*a.rows + i) * a.columns
	return a.data[at : at+a.columns]
}

func (a jet) layer(layer int) []float64 {
	size := a.rows * a.columns
	return a.data[layer*size : (layer+1)*size]
}

// addProduct adds weight·a·b to c, and returns the work.
func addProduct(c jet, weight float64, a, b jet) int64 {
	add := func(layer, ofA, ofB int) {
		right := b.layer(ofB)
		for i := range a.rows {
			sum := c.row(layer, i)
			for k, v := range a.row(ofA, i) {
				if v == 0 {
					continue
				}
				if row := right[k*len(sum):][:len(sum)]; len(sum) > 12 {
					floats.AddScaled(sum, weight*v, row)
				} else {
					for j, w := range row {
						sum[j] += weight * v * w
					}
				}
			}
		}
	}
	add(0, 0, 0)
	for layer := 1; layer < c.layers; layer++ {
		add(layer, layer, 0)
		add(layer, 0, layer)
	}
	return int64((2*c.layers - 1) * a.rows * a.columns * (4 + b.columns/4))
}

// uniform is a graph's up states as a discrete chain whose steps come at a constant rate.
// One more state, the sink, stands for every down state and the rim.
type uniform struct {
	rate             float64
	sink             int
	start, to, param []int32
	chance, stay     []float64
	// stepError bounds the relative rounding error of a step.
	stepError float64
	// number is each of the graph's states' own, here.
	number []int32
}

func newUniform(g *graph) *uniform {
	u := &uniform{number: make([]int32, len(g.Exit)), sink: g.expanded, stay: make([]float64, g.expanded+1), start: make([]int32, g.expanded+2)}
	var next int32
	for i, rim := range g.rim {
		if u.number[i] = int32(u.sink); !rim {
			u.number[i] = next
			next++
		}
	}
	size := len(g.To) + len(g.ends)
	linear.Tidy(size)
	u.to, u.chance = make([]int32, 0, size), make([]float64, 0, size)
	for a := range g.arcs {
		from, to := u.number[a.from], int32(0)
		if a.outage {
			to = int32(u.sink)
		} else if a.to != outside {
			to = u.number[a.to]
		}
		u.to, u.chance = append(u.to, to), append(u.chance, a.rate)
		if g.params {
			u.param = append(u.param, a.param)
		}
		u.stay[from] += a.rate
		u.start[from+1]++
	}
	u.stepError = roundoff * float64(slices.Max(u.start)+4)
	// A chance of staying put keeps the chain from being periodic.
	u.rate = max(1.125*floats.Max(u.stay), smallest)
	for i, total := range u.stay {
		u.stay[i] = 1 - total/u.rate
		u.start[i+1] += u.start[i]
	}
	for k := range u.chance {
		u.chance[k] /= u.rate
	}
	return u
}

func (u *uniform) stepWork(v jet) int64 {
	return int64(len(u.to)+len(u.stay)) * int64(v.layers*v.columns+2*min(v.layers-1, 1)*v.columns)
}

// step sets next to the means of v one step later, from each state.
func (u *uniform) step(next, v jet) {
	width := v.columns
	for layer := range v.layers {
		in, out := v.layer(layer), next.layer(layer)
		for i, stay := range u.stay {
			to, chance := u.to[u.start[i]:u.start[i+1]], u.chance[u.start[i]:u.start[i+1]]
			column := 0
			for ; column+3 <= width; column += 3 { // three sums at once, in registers
				own := in[i*width+column:][:3]
				a, b, c := stay*own[0], stay*own[1], stay*own[2]
				for k, j := range to {
					there, p := in[int(j)*width+column:][:3], chance[k]
					a, b, c = a+p*there[0], b+p*there[1], c+p*there[2]
				}
				own = out[i*width+column:][:3]
				own[0], own[1], own[2] = a, b, c
			}
			for ; column < width; column++ {
				sum := stay * in[i*width+column]
				for k, j := range to {
					sum += chance[k] * in[int(j)*width+column]
				}
				out[i*width+column] = sum
			}
		}
	}
	if v.layers == 1 {
		return
	}
	for i := range u.stay {
		here := v.row(0, i)
		for k := u.start[i]; k < u.start[i+1]; k++ {
			if u.param[k] >= 0 {
				out := next.row(int(u.param[k])+1, i)
				for c, there := range v.row(0, int(u.to[k])) {
					out[c] += u.chance[k] * (there - here[c])
				}
			}
		}
	}
}

// poisson calls add with the Poisson probabilities for the mean, up to a common factor, from
// the mode down and then up, and returns the sum of the weights. Add returns its sums so far of what falls with k, and of
// what rises. Either may lie wholly in a far tail, so each side goes on until the rest is negligible beside its own.
func poisson(mean float64, add func(k int, weight float64) (falling, rising float64, err error)) (float64, error) {
	mode := math.Floor(mean)
	var sum float64
	for k, weight := mode, 1.0; k >= 0 && weight > 0x1p-1060; k, weight = k-1, weight*k/mean {
		least, _, err := add(int(k), weight)
		if err != nil {
			return 0, err
		}
		if sum += weight; weight < 1e-30*min(1, least) {
			break
		}
	}
	for k, weight := mode+1, mean/(mode+1); weight > 0x1p-1060; k, weight = k+1, weight*mean/(k+1) {
		_, least, err := add(int(k), weight)
		if sum += weight; err != nil || weight*mean < roundoff*least*(k+1-mean) {
			return sum, err
		}
	}
	return sum, nil
}
