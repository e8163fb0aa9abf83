package engine

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/nines/nines/internal/input"
	"github.com/nines/nines/sim/internal/answer"
	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/detail"
	"github.com/nines/nines/sim/internal/model"
	"github.com/nines/nines/sim/internal/tree"
)

// About returns the same problem for a system. Unless that passes CheckMarkov, its Chain has only Params.
func (p Problem) About(spec *model.Spec) *Problem {
	if p.Tree = nil; spec.Tree != nil {
		return p.aboutTree(spec.Tree)
	}
	p.Spec = withoutIdleOrder(withoutHotStandby(spec))
	c, err := detail.Counter(nil), notMarkov(p.Spec)
	if err == nil {
		c, err = detail.For(p.Spec, false)
	}
	if err != nil {
		c = noChain{chain.Compile(p.Spec), err}
	}
	p.Chain, p.Counts = c, c.Counts
	return &p
}

// aboutTree takes a static tree as the system that it is, and any other as a chain.
func (p Problem) aboutTree(t *model.Tree) *Problem {
	if spec := tree.Static(t); spec != nil {
		return p.About(spec)
	}
	c := tree.Whole(t)
	p.Spec, p.Tree, p.Chain, p.Counts = nil, t, c, c.Counts
	return &p
}

// IsCustom reports whether the model is a user's own chain, of which nothing is known but its moves.
func (p *Problem) IsCustom() bool { return p.Spec == nil && p.Tree == nil }

// Copy returns one of a model that is not custom, to be changed and passed to About.
func (p *Problem) Copy() *model.Spec { return cmp.Or(p.Spec, &model.Spec{Tree: p.Tree}).Clone() }

// CheckWalkable refuses a tree whose chain alone does not settle the question.
func (p *Problem) CheckWalkable() error {
	if p.Tree == nil {
		return nil
	} else if err := tree.CheckWalkable(p.Tree); err != nil {
		return Unable(input.Errorf("this tree cannot be simulated, since %v. To be solved exactly it needs small dynamic subtrees "+
			"and, for an MTTF or a reliability, no law in a part that is repaired", err))
	} else if slices.ContainsFunc(p.Measures, answer.Measure.IsLongRun) && chain.FateOf(p.Chain).Divides {
		return Unable(input.Errorf("the long run of a tree with a probability cannot be simulated. To be solved exactly it needs small dynamic subtrees"))
	}
	return nil
}

// withoutHotStandby forgets what units stand by for, if they age as fast meanwhile and are sure to start.
func withoutHotStandby(spec *model.Spec) *model.Spec {
	hot := func(t model.Type) bool { return t.StandbyFor != nil && detail.AllRun(&t) }
	if !slices.ContainsFunc(spec.Types, hot) {
		return spec
	}
	own := spec.Clone()
	for i, t := range own.Types {
		if hot(t) {
			own.Types[i].StandbyFor = nil
		}
	}
	return own
}

// withoutIdleOrder makes a fifo crew a shared one where all its jobs are alike, so that their order cannot matter.
func withoutIdleOrder(spec *model.Spec) *model.Spec {
	for crew, types := range spec.Cared() {
		if spec.Crews[crew].FIFO && len(types) == 1 && spec.Types[types[0]].Copies == 1 && spec.Types[types[0]].Counted() {
			spec = spec.Clone()
			spec.Crews[crew].FIFO = false
		}
	}
	return spec
}

func notMarkov(spec *model.Spec) error {
	for _, t := range spec.Types {
		switch {
		case t.Ages():
			return fmt.Errorf("the life of component %q is not exponential", t.Name)
		case t.Test.Hides():
			return fmt.Errorf("component %q has a test", t.Name)
		case t.Timed():
			return fmt.Errorf("the repair of component %q is not exponential", t.Name)
		}
	}
	return nil
}

// noChain stands for a system that is not a Markov chain, so that nothing can walk one made from its means.
type noChain struct {
	*chain.System
	reason error
}

func (c noChain) Moves(chain.State, []chain.Move) []chain.Move {
	panic(chain.FaultError("the model is not a Markov chain: " + c.reason.Error()))
}

// CheckMarkov refuses what the papers' methods, which walk a chain to its first outage or around its cycles, cannot honour.
func (p *Problem) CheckMarkov() error {
	const advice = "use method auto or branching"
	if err := p.CheckWalkable(); err != nil {
		return err
	} else if chain.FateOf(p.Chain).MayRest {
		return Unable(input.Errorf("the papers' methods need paths that end, but this tree may stay up for ever: %s", advice))
	}
	if c, none := p.Chain.(noChain); none && !p.Spec.Markov() && slices.Contains(p.Measures, answer.Gamma) {
		return input.Errorf("γ is about the cycles of a Markov chain, but %v: ask for the MTTF or the unreliability", c.reason)
	} else if none {
		return Unable(input.Errorf("the papers' methods need a Markov chain, but %v: %s", c.reason, advice))
	}
	if p.Kind == OverTime {
		return Unable(input.Errorf("the papers' methods cannot give %s: %s", p.Kind, advice))
	}
	if at := slices.IndexFunc(p.Measures, answer.Measure.IsMissionTotal); at >= 0 {
		return Unable(input.Errorf("the papers' methods cannot give the %s of a mission: %s", p.Measures[at].Name(), advice))
	}
	return nil
}
