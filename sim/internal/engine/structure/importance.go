package structure

import (
	"fmt"
	"math"

	"github.com/nines/nines/sim/internal/answer"
	"github.com/nines/nines/sim/internal/diagram"
)

// worth holds probabilities for one unit of a component: of being down if it is taken as failed,
// or as working, and all others as they are; of its making the difference; and of that while it is failed.
type worth struct{ ifFailed, ifWorking, critical, criticalAndFailed float64 }

// importance returns the measures. A crew's queue was followed only as far as the unavailability needs, so for far smaller worths it goes further.
func (st *steady) importance(worths []worth, down float64) (list []answer.Importance, warnings []string) {
	const resolved, tiniest = 1e6, 1e-40 // times what is lost, and times the unavailability
	smallest, lost := math.Inf(1), st.lost
	for _, w := range worths {
		smallest = min(smallest, w.ifWorking, w.criticalAndFailed)
	}
	if smallest < resolved*lost {
		finer, err := st.weigh(func(st *steady) { st.thin(1) }, func(*steady) float64 { return max(smallest, tiniest*down) })
		var better []worth
		if err == nil {
			better, err = finer.worths(st.NewWeights(finer.loads))
		}
		if err == nil {
			worths, lost = better, finer.lost
		} else {
			warnings = []string{fmt.Sprintf("The importance measures count probabilities under %.0e as zero.", resolved*lost)}
		}
	}
	known := func(x float64) float64 {
		if x < resolved*lost {
			return 0
		}
		return x
	}
	for i, w := range worths {
		list = append(list, answer.Importance{Component: st.names[i], Birnbaum: known(w.critical), FussellVesely: min(1, known(w.criticalAndFailed)/down),
			Achievement: max(1, w.ifFailed/down), Reduction: max(1, down/known(w.ifWorking))})
	}
	return list, warnings
}

// worths needs the weights as thin(1) leaves them.
func (st *steady) worths(slopes *diagram.Weights) ([]worth, error) {
	all, units, uses := make([]worth, len(st.names)), make([]float64, len(st.names)), st.Uses()
	for node, k := range st.leaves {
		for _, p := range k.places {
			units[p.component] += uses[node] * float64(p.Count)
		}
	}
	// each visits the steps, with the chances that a given unit is working before them and failed after them.
	each := func(visit func(own *worth, node, row int, step move, working, failed float64)) {
		total := st.total()
		for node, k := range st.leaves {
			for row, step := range steps(k) {
				p := k.places[step.param]
				per := units[p.component] * total
				visit(&all[p.component], node, k.states+row, step,
					k.weights[step.from]*float64(p.Count-p.failed(step.from))/per, k.weights[step.to]*float64(p.failed(step.to))/per)
			}
		}
	}
	if err := st.backward(st.down, slopes); err != nil {
		return nil, err
	}
	each(func(own *worth, node, _ int, step move, working, failed float64) {
		own.ifFailed += working**cell(slopes, node, step.to, step.from) + failed**cell(slopes, node, step.to, step.to)
		own.ifWorking += working**cell(slopes, node, step.from, step.from) + failed**cell(slopes, node, step.from, step.to)
	})
	if err := st.backward(st.outages, slopes); err != nil {
		return nil, err
	}
	each(func(own *worth, node, row int, step move, working, failed float64) {
		own.criticalAndFailed += failed * *cell(slopes, node, row, step.to)
		own.critical += working**cell(slopes, node, row, step.from) + failed**cell(slopes, node, row, step.to)
	})
	return all, nil
}
