package structure

import (
	"errors"
	"slices"

	"github.com/nines/nines/internal/outcome"
	"github.com/nines/nines/sim/internal/answer"
	"github.com/nines/nines/sim/internal/course"
	"github.com/nines/nines/sim/internal/diagram"
	"github.com/nines/nines/sim/internal/engine"
	"github.com/nines/nines/sim/internal/exact"
	"github.com/nines/nines/sim/internal/law"
	"github.com/nines/nines/sim/internal/model"
	"github.com/nines/nines/sim/internal/tree"
)

// Trees is Curves for a fault tree that is more than independent units. The diagram joins its dynamic subtrees, each a small chain.
type Trees Curves

// Cost leaves to differences what needs several answers.
func (e Trees) Cost(p *engine.Problem) (float64, error) {
	const secondsANode = 2e-4
	if p.Tree == nil || p.Kind == engine.Reweight || p.Kind == engine.Sensitivities || slices.Contains(p.Measures, answer.Gamma) ||
		p.Kind == engine.Causes && p.Measure().Name() == answer.Unavailability {
		return 0, engine.ErrUnable
	}
	return secondsANode * float64(len(p.Tree.Nodes)), nil
}

// Plan solves for each measure.
func (e Trees) Plan(p *engine.Problem) (engine.Plan, error) { return Curves(e).Plan(p) }

// followTree gives a series its parts. Where nothing is repaired, having gone down is being down.
func (s *series) followTree(t *model.Tree) error {
	if s.Kind == engine.Causes {
		s.rates = make([]float64, t.Events)
	}
	places, parts := make([]int, len(s.rates)), []*model.Tree{t}
	for i := range places {
		places[i] = i
	}
	underRepair := s.ends && t.HasRepair()
	if underRepair {
		parts = tree.Parts(t)
	}
	for _, own := range parts {
		next := part{places: places, copies: 1}
		var err error
		switch {
		case !underRepair || !own.HasRepair():
			next.read, err = s.treeAsDiagram(own, len(parts) == 1)
		case slices.ContainsFunc(own.Nodes, func(n model.Node) bool { return n.Life != law.Law{} }):
			err = errors.New("a first outage under repair cannot be solved where a life is not exponential")
		default:
			next.read, err = s.asChain(tree.Whole(own), func(event int32) int { return min(int(event), len(places)-1) }, len(places))
		}
		if err == nil {
			s.parts = append(s.parts, next)
		} else if len(parts) == 1 || !errors.Is(err, exact.ErrNeverDown) {
			return err
		}
	}
	for _, n := range t.Nodes {
		s.Pace += n.Rate
	}
	if s.Pace == 0 { // nothing moves, but the rule still needs a scale
		s.Pace = 1
	}
	return nil
}

// treeAsDiagram reads a tree, which may be all of the problem's.
func (s *series) treeAsDiagram(t *model.Tree, whole bool) (func(float64) ([]float64, error), error) {
	split, err := tree.NewSplit(t, s.mostStates)
	if err != nil {
		return nil, err
	} else if split.Down.Types() == nil {
		return nil, exact.ErrNeverDown
	}
	d := &system{Problem: s.Problem, names: make([]string, t.Events), budget: s.Course.Budget}
	var pieces []diagram.Piece
	// last marks, for each kind, the states in which it can end.
	last := map[*kind][]float64{}
	for _, e := range split.Units {
		unit := t.Nodes[e].Type()
		k := &kind{states: 2, crew: -1, places: []place{{&unit, e, 1}}}
		if err := s.byUnit(k); err != nil {
			return nil, err
		}
		pieces = append(pieces, diagram.Piece{Places: []int{e}, Failed: func(state, _ int) int { return state }})
		d.kinds, last[k] = append(d.kinds, k), []float64{0, 1}
	}
	for _, own := range split.Pieces {
		k, piece, ends, err := s.treeKind(own)
		if err != nil {
			return nil, err
		}
		pieces, d.kinds, last[k] = append(pieces, piece), append(d.kinds, k), ends
	}
	for i, k := range d.kinds {
		pieces[i].Copies, pieces[i].States, pieces[i].Kind, pieces[i].Group = 1, k.states, i, -1
		s.Tracks = append(s.Tracks, k.track)
	}
	if d.Diagram, err = diagram.Compile(s.Ctx, split.Down, pieces, mostEntries); err != nil {
		return nil, err
	}
	if whole && s.Measure() == answer.MTTF && !s.Tree.HasRepair() {
		c := newCurve(d, false)
		if err := c.weigh(func(k *kind, cells []float64) error { copy(cells, last[k]); return nil }); err != nil {
			return nil, err
		} else if c.weights.Total(c.up) > 0 {
			return nil, errMaySurvive
		}
	}
	return s.reader(d, len(s.rates))
}

const errMaySurvive = outcome.InfiniteError("the top event may never happen, as when a pand's inputs fail out of turn, " +
	"so its MTTF is infinite: ask for the unreliability over a mission")

// treeKind follows a piece's chain. The kind's states are the values that its outputs take together.
func (f *tracker) treeKind(own tree.Piece) (k *kind, piece diagram.Piece, ends []float64, err error) {
	g, err := course.Explore(own.Machine, false, f.mostStates, f.Budget)
	if err != nil {
		return nil, piece, nil, err
	}
	g.Divides, k = own.Fate().Divides, &kind{crew: -1}
	var outputs [][]byte
	var terms []course.Term
	numbers, moving := map[string]int{}, make([]bool, len(g.States))
	for _, a := range g.Arcs {
		moving[a.From] = true
	}
	for i, state := range g.States {
		failed := own.Outputs(state)
		if _, met := numbers[string(failed)]; !met {
			numbers[string(failed)], outputs, ends = len(outputs), append(outputs, failed), append(ends, 0)
		}
		if terms = append(terms, course.Term{Number: numbers[string(failed)], State: i, Weight: 1}); !moving[i] {
			ends[terms[i].Number] = 1
		}
	}
	k.states = len(outputs)
	places := map[move]int{}
	for _, a := range g.Arcs {
		if m := (move{from: terms[a.From].Number, to: terms[a.To].Number, param: 2 * int(a.Type)}); f.flows && m.from != m.to {
			if _, met := places[m]; !met {
				places[m], k.moves = k.states+len(k.moves), append(k.moves, m)
			}
			terms = append(terms, course.Term{Number: places[m], State: int(a.From), Weight: a.Rate})
		}
	}
	k.track, piece.Failed = g.Follow(k.states+len(k.moves), terms, f.Budget), func(state, place int) int { return int(outputs[state][place]) }
	for i := range outputs[0] {
		piece.Places = append(piece.Places, own.First+i)
	}
	return k, piece, ends, nil
}
