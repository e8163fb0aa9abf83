package structure

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/nines/nines/sim/internal/answer"
	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/course"
	"github.com/nines/nines/sim/internal/detail"
	"github.com/nines/nines/sim/internal/engine"
	"github.com/nines/nines/sim/internal/exact"
	"github.com/nines/nines/sim/internal/law"
	"github.com/nines/nines/sim/internal/model"
)

// series is a system's independent parts, each followed by its diagram or as one chain.
type series struct {
	*tracker
	*engine.Problem
	// ends says that the first outage ends it, so that being up is having survived.
	ends  bool
	parts []part
	// up, down and rates are the whole's at the time last read. There is a rate of going down for each component, or one for all.
	up, down float64
	rates    []float64
}

// part gives the chances of being up and down, and then the rates of going down that belong at some places among the whole's.
type part struct {
	read   func(offset float64) ([]float64, error)
	places []int
	copies float64
}

func newSeries(p *engine.Problem, f *tracker, ends bool) (*series, error) {
	s, spec := &series{tracker: f, Problem: p, ends: ends, rates: []float64{0}}, p.Spec
	if p.Tree != nil {
		return s, s.followTree(p.Tree)
	} else if p.IsCustom() {
		read, err := s.asChain(p.Chain, func(int32) int { return 0 }, 1)
		s.parts = []part{{read, []int{0}, 1}}
		return s, err
	}
	first, components := spec.Components()
	if ends {
		spec = withoutLateRepairs(spec)
	}
	if p.Kind == engine.Causes {
		s.rates = make([]float64, len(first))
	}
	for _, own := range spec.Parts() {
		if !own.Spec.CanGoDown() {
			continue
		}
		next := part{copies: float64(own.Copies), places: []int{0}}
		if locals, _ := own.Spec.Components(); p.Kind == engine.Causes {
			next.places = nil
			for _, t := range locals {
				next.places = append(next.places, int(components[own.Types[t]]))
			}
		}
		var err error
		if next.read, err = s.follow(own.Spec, len(next.places)); err != nil {
			return nil, err
		}
		s.parts = append(s.parts, next)
	}
	for _, t := range spec.Types {
		s.Pace += float64(t.Copies*t.Count) * t.Failure
	}
	if s.parts == nil || s.Pace == 0 {
		return nil, exact.ErrNeverDown
	}
	return s, nil
}

// withoutLateRepairs drops those of a type whose every failure is an outage, since none comes before the first.
func withoutLateRepairs(spec *model.Spec) *model.Spec {
	own := spec.Clone()
	fatal := func(t int) {
		typ := &own.Types[t]
		typ.Repair, typ.Work, typ.Crew, typ.GroupRepairAt, typ.Test = 0, law.Law{}, -1, 0, model.Test{}
	}
	for _, way := range spec.Down().Alternatives() {
		if way.Op == model.Short && way.Const < 1 {
			fatal(way.Type)
		}
	}
	return own
}

func isRepaired(t model.Type) bool { return t.Repair > 0 }
func isTested(t model.Type) bool   { return detail.Tested(&t) }

// follow chooses how to read a part, with so many rates.
func (s *series) follow(spec *model.Spec, rates int) (read func(float64) ([]float64, error), err error) {
	const few = 50 // states, whose chain is quicker than a diagram, and is seen to settle
	p := *s.Problem
	p.Spec = spec
	if s.mission == 0 && s.Kind != engine.Causes && !slices.ContainsFunc(spec.Types, isTested) {
		if read, err = steadily(&p); err == nil {
			return read, nil
		}
	}
	groups, coupling := coupledGroups(&p, throughTime)
	switch {
	case s.ends && (slices.ContainsFunc(spec.Types, isRepaired) || spec.Down().Falls || spec.Markov() && detail.States(spec) <= few):
	case len(groups) == 1 && (len(spec.Types) > 1 || slices.Contains(coupling, true) || spec.Types[0].Copies == 1 && !failsAlone(&spec.Types[0]) && detail.Check(spec) == nil):
	default:
		tracks, grids := len(s.Tracks), len(s.grids)
		if read, err = s.asDiagram(&p, rates); !errors.Is(err, exact.ErrTooLarge) {
			return read, err
		}
		s.Tracks, s.grids = s.Tracks[:tracks], s.grids[:grids]
	}
	c, chainErr := detail.For(spec, false)
	if _, components := spec.Components(); chainErr == nil {
		read, chainErr = s.asChain(c, func(t int32) int { return min(int(components[t]), rates-1) }, rates)
	}
	if chainErr != nil {
		return nil, cmp.Or(err, chainErr)
	}
	return read, nil
}

// steadily reads a part that has no calendar, in the long run.
func steadily(p *engine.Problem) (func(float64) ([]float64, error), error) {
	s, err := newSystem(p, inTheLongRun)
	if err != nil {
		return nil, err
	}
	if err := s.followFlows(); err != nil {
		return nil, err
	}
	st, err := s.weighWith(s.flows, func(st *steady) float64 { return min(st.unavailability(), st.outageShare()) })
	if err != nil {
		return nil, err
	} else if !(st.bound <= rounding) {
		return nil, exact.ErrTooLarge
	}
	numbers := []float64{st.weights.Total(st.up) / st.total(), st.unavailability(), st.outageRate()}
	return func(float64) ([]float64, error) { return numbers, nil }, nil
}

// asChain is told which of the rates each type's moves add to.
func (s *series) asChain(c chain.Chain, rateOf func(typ int32) int, rates int) (func(float64) ([]float64, error), error) {
	g, err := course.Explore(c, s.ends, s.mostStates, s.Course.Budget)
	if err != nil {
		return nil, err
	}
	var terms []course.Term
	for i, state := range g.States {
		if terms = append(terms, course.Term{State: i, Weight: 1}); state == nil || c.Down(state) {
			terms[i].Number = 1
		}
	}
	for _, a := range g.Arcs {
		if s.flows && terms[a.From].Number < terms[a.To].Number {
			terms = append(terms, course.Term{Number: 2 + rateOf(a.Type), State: int(a.From), Weight: a.Rate})
		}
	}
	if !s.flows {
		rates = 0
	}
	track := g.Follow(2+rates, terms, s.Course.Budget)
	s.Tracks = append(s.Tracks, track)
	return track.At, nil
}

func (s *series) asDiagram(p *engine.Problem, rates int) (func(float64) ([]float64, error), error) {
	d, err := newSystem(p, throughTime)
	if err == nil {
		err = s.attach(d)
	}
	if err != nil {
		return nil, err
	}
	return s.reader(d, rates)
}

// reader weighs a diagram whose kinds have their tracks.
func (s *series) reader(d *system, rates int) (func(float64) ([]float64, error), error) {
	if s.flows {
		if err := d.follow(func(k *kind) []move { return k.moves }); err != nil {
			return nil, err
		}
	}
	c, out := newCurve(d, rates > 1), make([]float64, 2+rates)
	return func(offset float64) ([]float64, error) {
		err := c.weigh(func(k *kind, cells []float64) error { return k.read(offset, cells) })
		out[0], out[1], out[2] = c.weights.Total(c.up), c.weights.Total(c.down), c.weights.Total(c.outages)
		copy(out[2:], c.components)
		return out, err
	}, nil
}

// read combines the parts. One's going down counts only while all the others are up.
func (s *series) read(offset float64) error {
	const workAPart = 60
	hazard := 0.0
	clear(s.rates)
	for _, part := range s.parts {
		own, err := part.read(offset)
		if err != nil {
			return err
		}
		hazard += part.copies * course.Hazard(own[0], own[1])
		for i, rate := range own[2:] {
			if own[0] > lowest {
				s.rates[part.places[i]] += part.copies * rate / own[0]
			}
		}
	}
	s.up, s.down = math.Exp(-hazard), -math.Expm1(-hazard)
	for i := range s.rates {
		s.rates[i] *= s.up
	}
	return s.Course.Budget.Spend(workAPart * int64(2+len(s.parts)))
}

// integrand sets what is integrated for a measure, followed by each component's rate if causes are wanted.
func (s *series) integrand(m answer.Measure) {
	if s.Width = 1; s.Kind == engine.Causes {
		s.Width += len(s.rates)
	}
	s.Read = func(offset float64, out []float64) error {
		err := s.read(offset)
		copy(out[1:], s.rates)
		switch out[0] = 0; m.Name() {
		case answer.MTTF:
			out[0] = s.up
		case answer.Unavailability:
			out[0] = s.down
		default:
			for _, rate := range s.rates {
				out[0] += rate
			}
		}
		return err
	}
	if s.ends {
		s.Survival = func() (float64, error) { err := s.read(0); return s.up, err }
	}
}
