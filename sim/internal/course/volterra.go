package course

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nines/nines/sim/internal/linear"
)

// Renewals is the equation x(t) = b(t) + ∫ k(s) x(t − s) ds, for several sources b and one smooth kernel k.
type Renewals struct {
	// At fills in the kernel at a time, and for each source its own part and the part that is integrated up to then.
	At      func(t float64, kernel *float64, own, integrated []float64) error
	Sources int
	// All of those are negligible beyond Support. Step is about the shortest time in which they change.
	Support, Step float64
	Budget        *linear.Budget
}

var errRenewals = fmt.Errorf("%w: its failures and its inspections come at paces that are too far apart", linear.ErrTooLarge)

// Solve returns the solutions at the end of each of so many equal spans, source by source.
// It takes the trapezoidal rule on ever finer grids to its limit, as Romberg does.
func (r Renewals) Solve(span float64, spans int) (solutions []Sums, err error) {
	const goal, fewest, mostLevels = 1e-10, 3, 12
	var above [][]float64
	for level, each := 0, math.Ceil(span/r.Step); level < mostLevels; level, each = level+1, 2*each {
		row := [][]float64{nil}
		if row[0], err = r.onGrid(span/each, each, spans); solutions != nil && errors.Is(err, linear.ErrTooLarge) {
			break // their errors say whether they will do
		} else if err != nil {
			return nil, err
		}
		for k, before := range above {
			better := floats.SubTo(make([]float64, len(before)), row[k], before)
			row = append(row, floats.AddScaledTo(better, row[k], 1/(math.Pow(4, float64(k+1))-1), better))
		}
		rough := level < fewest
		for i := 0; i < r.Sources && level >= fewest; i++ {
			own := Sums{row[level][i*spans:][:spans], slices.Clone(above[level-1][i*spans:][:spans])}
			for j, value := range own.Values {
				own.Errors[j] = math.Abs(value - own.Errors[j])
			}
			solutions, rough = append(solutions[:i], own), rough || own.Errors[spans-1] > goal*floats.Max(own.Values)
		}
		if above = row; !rough {
			break
		}
	}
	return solutions, nil
}

func (r Renewals) onGrid(step, each float64, spans int) (values []float64, err error) {
	points := each * float64(spans)
	width := min(points, math.Ceil(r.Support/step))
	if work := points * (width/2 + 20) * float64(r.Sources); work > float64(r.Budget.Left())/2 {
		return nil, errRenewals
	} else if err := r.Budget.Spend(int64(work)); err != nil {
		return nil, err
	}
	n, w := int(points), int(width)
	reversed, x := make([]float64, w+1), make([][]float64, r.Sources)
	own, now, before, area := make([]float64, r.Sources), make([]float64, r.Sources), make([]float64, r.Sources), make([]float64, r.Sources)
	for j := 0; j <= n; j++ {
		clear(own)
		clear(now)
		if j <= w {
			if err := r.At(step*float64(j), &reversed[w-j], own, now); err != nil {
				return nil, err
			}
		}
		for i := range x {
			value := own[i]
			if reach := min(j, w); j > 0 {
				area[i] += step * (before[i] + now[i]) / 2
				past := floats.Dot(reversed[w-reach:w], x[i][j-reach:j]) - reversed[w-reach]*x[i][j-reach]/2
				value = (value + area[i] + step*past) / (1 - step*reversed[w]/2)
			}
			x[i] = append(x[i], value)
		}
		copy(before, now)
	}
	for i := range x {
		for k := 1; k <= spans; k++ {
			values = append(values, x[i][k*int(each)])
		}
	}
	return values, nil
}
