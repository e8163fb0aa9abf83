package outlook

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/nines/nines/sim/internal/model"
)

// Cut returns the size of a likely set of failures that makes a condition on some types
// hold, and roughly its chance. It is the best of a few random sets, each pared down.
func (s *Surroundings) Cut(condition *model.Expr, types []int, discount float64) (depth int, chance float64) {
	const tries, mostUnits = 12, 50_000
	local := condition.Retype(func(t int) int {
		at, _ := slices.BinarySearch(types, t)
		return at
	})
	reading, random := model.NewCircuit(local, len(types)).Read(), rand.New(rand.NewPCG(1, 1))
	odds := func(i, failed int) float64 {
		t := &s.Types[types[i]]
		return max(1e-300, t.FailureRate(failed%t.Count)/float64(1+failed%t.Count)/(discount+1/Stay(t)))
	}
	depth, best := 1, math.Inf(-1)
	for try := range tries {
		// Each type's units fail copy after copy, at times that favour the likely ones more from try to try.
		type failure struct {
			index int
			time  float64
		}
		var order []failure
		for i, t := range types {
			time := 0.0
			for failed := range min(s.Types[t].Count*s.Types[t].Copies, mostUnits/len(types)+1) {
				time += random.ExpFloat64() / math.Pow(odds(i, failed), float64(try%3)/2)
				order = append(order, failure{i, time})
			}
		}
		slices.SortFunc(order, func(a, b failure) int { return cmp.Compare(a.time, b.time) })
		failed, n := make([]int, len(types)), 0
		move := func(i, by int) {
			level := (failed[i] + min(by, 0)) % s.Types[types[i]].Count
			reading.Move(i, 1, level-min(by, 0), level+max(by, 0))
			failed[i] += by
		}
		for reading.Reset(); n < len(order) && !reading.Holds(); n++ {
			move(order[n].index, 1)
		}
		size, logChance := 0, 0.0
		for _, f := range order[:n] {
			if move(f.index, -1); !reading.Holds() {
				move(f.index, 1)
			}
		}
		for i, count := range failed {
			for unit := range count {
				size, logChance = size+1, logChance+math.Log(min(1, odds(i, unit)))
			}
		}
		if reading.Holds() && logChance > best {
			depth, best = max(1, size), logChance
		}
	}
	return depth, math.Exp(best)
}
