package structure

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nines/nines/sim/internal/diagram"
	"github.com/nines/nines/sim/internal/exact"
	"github.com/nines/nines/sim/internal/linear"
)

// choices returns the number of ways to choose each state's failed units.
func (k *kind) choices() []float64 {
	ways := []float64{1}
	for _, p := range k.places {
		for state := p.stride; state < p.stride*(p.Count+1); state++ {
			failed := p.failed(state)
			ways = append(ways, ways[state-p.stride]*float64(p.Count-failed+1)/float64(failed))
		}
	}
	return ways
}

// binomialMoments returns, for each state, the mean number of choices of its units that are all failed, whatever the others are.
func (k *kind) binomialMoments(budget *linear.Budget) ([]float64, error) {
	moments, last := slices.Clone(k.weights), k.lastWeighed()
	for _, p := range k.places { // Horner's rule for a polynomial at 1 + x
		most := min(p.Count, last/p.stride)
		if err := budget.Spend(int64(most) * int64(last)); err != nil {
			return nil, err
		}
		for block := range slices.Chunk(moments[:last+1], p.stride*(p.Count+1)) {
			for done := range most {
				for at := len(block) - 1; at >= (done+1)*p.stride; at-- {
					block[at-p.stride] += block[at]
				}
			}
		}
	}
	// Among thousands of units, states whose weight has underflowed can make up a moment. It is then unknown.
	logWays := 0.0
	for chosen := 1; chosen <= last && last < k.states-1 && len(k.places) == 1; chosen++ {
		const logUnderflow = -709
		logWays += math.Log(float64(last-chosen+1) / float64(chosen))
		if moments[chosen] > lowest && logWays+logUnderflow > math.Log(negligible*moments[chosen]) {
			moments[chosen] = math.Inf(1)
		}
	}
	moments[0] = 1
	return moments, nil
}

// including returns the terms of one binomial moment of a lone copy, by its failed units up to most.
func (k *kind) including(chosen, most int) []float64 {
	terms, ways := make([]float64, min(k.states, most+1)), 1.0
	for failed := chosen; failed < len(terms) && (k.weights[failed] > 0 || failed == chosen || terms[failed-1] == 0); failed++ {
		terms[failed], ways = k.weights[failed]*ways, ways*float64(failed+1)/float64(failed+1-chosen)
	}
	return terms
}

// logMoment keeps a moment that has underflowed in the ranking, behind all others.
func (c *cutSystem) logMoment(k *kind, state int) float64 {
	return max(math.Log(c.moments[k][state]), -1e6)
}

// crowding corrects the probabilities of rows for the queue of one shared crew.
type crowding struct {
	*cutSystem
	crew  int
	least float64
	diagram.Crew
	copies map[*kind]int
}

func (c *cutSystem) crowdings() map[int]*crowding {
	all := map[int]*crowding{}
	for i, piece := range c.Pieces {
		if k := c.kindOf(i); k.crew >= 0 {
			if all[k.crew] == nil {
				all[k.crew] = &crowding{cutSystem: c, crew: k.crew, least: 1e-30, copies: map[*kind]int{}}
			}
			all[k.crew].copies[k] += piece.Copies
		}
	}
	return all
}

// pieceCounts says how many pieces of each kind are in each state.
type pieceCounts map[*kind]map[int]int

// logFactor returns the logarithm of the chance that the crew's units in a set are all failed, over that without the queue.
func (q *crowding) logFactor(set pieceCounts) (_ float64, err error) {
	for {
		// Each row gets a budget of its own, since the caller chose their number.
		if q.budget = linear.NewBudget(q.Ctx, mostWork/10); q.Factor == nil {
			if q.Crew, err = q.queue(q.crew, q.least); err != nil {
				return 0, err
			}
		}
		logFactor, logChance, err := q.weighSet(set)
		if err != nil || math.Log(q.least/negligible) <= logChance {
			return logFactor, err
		} else if q.least == lowest {
			return 0, exact.ErrTooLarge
		}
		q.Factor, q.least = nil, max(lowest, q.least*q.least, negligible*1e-5*math.Exp(logChance))
	}
}

// weighSet multiplies the polynomials in the load of all the crew's pieces, given that the set is failed.
func (q *crowding) weighSet(set pieceCounts) (logFactor, logChance float64, err error) {
	loads, most := []float64{1}, len(q.Factor)-1
	for _, k := range q.kinds {
		rest := q.copies[k]
		if rest == 0 {
			continue
		}
		for _, state := range slices.Sorted(maps.Keys(set[k])) {
			terms, pieces := k.including(state, most), set[k][state]
			moment := floats.Sum(terms)
			if moment == 0 {
				return 0, math.Inf(-1), nil
			}
			floats.Scale(1/moment, terms)
			logFactor += float64(pieces) * (math.Log(moment) - q.logMoment(k, state))
			logChance += float64(pieces) * math.Log(moment/q.ways[k][state])
			if loads, err = q.timesPower(loads, terms, pieces, most); err != nil {
				return 0, 0, err
			}
			rest -= pieces
		}
		if loads, err = q.timesPower(loads, k.weights, rest, most); err != nil {
			return 0, 0, err
		}
	}
	queued := math.Log(floats.Dot(loads, q.Factor[:len(loads)]))
	return logFactor + queued, logChance + queued, nil
}
