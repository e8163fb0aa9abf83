// Package model is a checked system: what every engine is asked about. It knows no file and no engine.
package model

import (
	"slices"

	"github.com/nines/nines/sim/internal/law"
)

// Spec is a valid system of components with names, units and defaults resolved. Its blocks are
// written out: a component has a type for each copy of the blocks around it, and they are all in DownWhen.
type Spec struct {
	// Types follow the components' order. Those of one component stand together, and have its name.
	Types []Type
	Crews []Crew
	// DownWhen is nil if only the types' Need decides.
	DownWhen *Expr
	// Tree is set for a fault tree, and then nothing else is.
	Tree *Tree
}

// Type is a kind of unit.
type Type struct {
	Name   string
	Copies int // at least 1
	Count  int // units in each copy, at least 1
	Need   int // 0 if only DownWhen looks at the type
	Active int // 1 to Count
	// Failure and Repair are rates per unit, or one over a law's mean. Zero means never.
	Failure, Repair float64
	Dormancy        float64
	Crew            int // indexes Spec.Crews, or is -1
	GroupRepairAt   int // 0 for repairs one by one
	Spreads         []Spread

	// Life and Work are the laws of a life and of a repair. They are zero where that is exponential.
	Life, Work law.Law
	// Age is every unit's at time zero, and is below ReplaceAt unless that is zero. Both are zero without a Life.
	Age, ReplaceAt float64
	// CommonCause is the share of Failure that strikes all of a copy's working units. It is zero with a Life.
	CommonCause float64
	// StandbyFor keeps every unit dormant unless it holds. No failure ends it, and no repair begins it. It may be nil.
	StandbyFor   *Expr
	FailsToStart float64
	Test         Test
	// Untimed says that only the ratio of Failure to Repair is known, which settles the long-run unavailability alone.
	Untimed bool
}

// Spread is a failure's chance of taking more units with it.
type Spread struct {
	// To indexes Spec.Types: a type with one copy, or the failing type, which means the failing copy.
	To          int
	Units       int
	Probability float64
	// AtFailed limits it to the failure that makes so many failed units in its copy. Zero means any.
	AtFailed int
}

// Crew repairs the types that name it. It is shared among them, unless one of its flags is set.
type Crew struct {
	Size           int
	Priority, FIFO bool
}

// Clone returns a copy whose types, crews and nodes may be changed, though not the lists within them.
func (s *Spec) Clone() *Spec {
	if s.Tree != nil {
		return &Spec{Tree: s.Tree.Clone()}
	}
	return &Spec{Types: slices.Clone(s.Types), Crews: slices.Clone(s.Crews), DownWhen: s.DownWhen}
}

// Hasten makes every life shorter by a factor.
func (s *Spec) Hasten(factor float64) {
	for t := range s.Types {
		s.Types[t].Hasten(factor, 1)
	}
	for e := 0; s.Tree != nil && e < s.Tree.Events; e++ {
		s.Tree.Nodes[e].Hasten(factor)
	}
}

// FailureRate returns the rate at which one copy with that many failed units loses another.
func (t *Type) FailureRate(failed int) float64 {
	working := t.Count - failed
	running := min(working, t.Active)
	return t.Failure * (float64(running) + t.Dormancy*float64(working-running))
}

// Components returns the first type of each component, and each type's component.
func (s *Spec) Components() (first []int, of []int32) {
	for t := range s.Types {
		if t == 0 || s.Types[t].Name != s.Types[t-1].Name || s.Types[t].Name == "" {
			first = append(first, t)
		}
		of = append(of, int32(len(first)-1))
	}
	return first, of
}

// Names lists the components.
func (s *Spec) Names() (names []string) {
	first, _ := s.Components()
	for _, t := range first {
		names = append(names, s.Types[t].Name)
	}
	return names
}
