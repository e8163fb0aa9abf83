package branching

import (
	"slices"

	"github.com/nines/nines/sim/internal/chain"
)

// sightings are a way's states at some moments of the main path.
type sightings struct {
	guesses, rates []float64
	failed         int
}

func (seen *sightings) add(c chain.Chain, s chain.State, guess float64) {
	seen.guesses, seen.rates = append(seen.guesses, guess), append(seen.rates, chain.TotalRate(c.Moves(s, nil)))
	seen.failed += c.Failed(s)
}

// restAmong has a way that is seldom all working rest wherever it is in no more danger than usual.
func (w *way) restAmong(seen sightings) {
	const briefer, manySteps, alike = 20, 10, 10
	n := len(seen.guesses)
	slices.Sort(seen.guesses)
	slices.Sort(seen.rates)
	if n == 0 || seen.guesses[n/4] == 0 {
		return
	}
	w.rests, w.calm, w.brief = nil, seen.guesses[n/2]*(1+1e-9), briefer*seen.rates[n*3/4]
	// Where slow units set the danger, the state just above the median lasts for hundreds of fast steps. Its guess can
	// hardly be told from that of a brief one, so steering would ruin its weights. The main path meets it often enough.
	if w.memory*seen.rates[n/2] > manySteps*(1+float64(seen.failed)/float64(n)) {
		w.calm *= alike
	}
}
