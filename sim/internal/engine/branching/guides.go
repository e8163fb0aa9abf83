package branching

import (
	"slices"
	"sync"

	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/outlook"
	"github.com/nines/nines/sim/internal/value"
	"github.com/nines/nines/sim/internal/world"
)

// guide guesses the trouble that is to come before a way rests. It is for one goroutine.
type guide interface {
	// value returns that of a state, and fills v with those of the moves' targets. It also returns its work.
	value(s chain.State, moves []chain.Move, v []float64) (here float64, work int64)
}

// viewer is the guide that an outlook gives.
type viewer struct {
	reader *outlook.Reader
	cast   world.Cast
	to     chain.State
}

func (g *viewer) load(s chain.State) {
	g.reader.Clear()
	for i := range chain.Entries(s) {
		e := chain.EntryAt(s, i)
		g.reader.Add(g.cast.Types[g.cast.TypeOf(e.Group)], int(e.Level), int(e.Copies))
	}
}

func (g *viewer) value(s chain.State, moves []chain.Move, v []float64) (float64, int64) {
	before := g.reader.Work
	g.load(s)
	here := g.reader.Here(len(moves) > 0).Ahead
	for i := range moves {
		if to, simple := g.cast.LevelAfter(&moves[i]); simple {
			v[i] = g.reader.After(g.cast.Types[moves[i].Type], int(moves[i].Level), to).Ahead
		}
	}
	for i := range moves {
		if _, simple := g.cast.LevelAfter(&moves[i]); !simple {
			g.to = g.cast.Apply(s, moves[i], g.to)
			g.load(g.to)
			v[i] = g.reader.Here(false).Ahead
		}
	}
	return here, g.reader.Work - before
}

// pathGuide values states by their paths of failures alone.
type pathGuide struct {
	chain chain.Chain
	paths *value.Paths
	of    value.Func
	to    chain.State
}

func (g *pathGuide) value(s chain.State, moves []chain.Move, v []float64) (float64, int64) {
	before := g.paths.Work
	of := func(s chain.State) float64 {
		if g.chain.Down(s) {
			return 1
		}
		return g.of(s)
	}
	for i, m := range moves {
		g.to = g.chain.Apply(s, m, g.to)
		v[i] = of(g.to)
	}
	return of(s), g.paths.Work - before
}

// memo holds a dear guide's answers for all goroutines, until it is full.
type memo struct {
	sync.RWMutex
	// values holds those of a state's targets, and then its own.
	values map[string][]float64
	size   int
}

type remembering struct {
	guide
	*memo
}

func (g remembering) value(s chain.State, moves []chain.Move, v []float64) (float64, int64) {
	const room, dear = 4 << 20, 2000
	key := s.AppendKey(nil)
	g.RLock()
	known := g.values[string(key)]
	g.RUnlock()
	if known != nil {
		copy(v, known)
		return known[len(known)-1], 0
	}
	here, work := g.guide.value(s, moves, v)
	g.Lock()
	defer g.Unlock()
	if len(moves) > 0 && work > dear && g.size < room {
		g.values[string(key)], g.size = append(slices.Clone(v), here), g.size+len(v)+16
	}
	return here, work
}
