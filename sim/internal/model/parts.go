package model

import (
	"fmt"
	"slices"
)

// Part is a piece of a system that evolves independently of the rest, Copies times over.
type Part struct {
	Spec   *Spec
	Copies int
	// Types holds, for each of Spec's types, its index in the whole. Of alike parts, it is the first's.
	Types []int
}

// Parts splits a system into independent parts, such that it is down when any part is.
// Types belong together if they compete for a crew, spread failures, stand by or meet in a condition.
func (s *Spec) Parts() []Part {
	scarce, clauses, ties := s.ScarceCrews(), s.DownWhen.Alternatives(), s.NewTies()
	for crew, types := range s.Cared() {
		if scarce[crew] {
			ties.Tie(types...)
		}
	}
	owners := make([]int, len(clauses))
	for i, clause := range clauses {
		types := clause.Types()
		if ties.Tie(types...); types != nil {
			owners[i] = types[0]
		}
	}
	groups, groupOf := ties.Groups()
	conditions := make([][]*Expr, len(groups))
	for i, clause := range clauses {
		conditions[groupOf[owners[i]]] = append(conditions[groupOf[owners[i]]], clause)
	}
	var parts []Part
	alike := map[string]int{}
	for g, types := range groups {
		part := s.Extract(types, scarce, conditions[g]...)
		if len(groups) == 1 { // it has no twin, and a large one's signature is dear
			return []Part{part}
		}
		key := part.Spec.Signature()
		if twin, found := alike[key]; found {
			parts[twin].Copies += part.Copies
		} else {
			alike[key], parts = len(parts), append(parts, part)
		}
	}
	return parts
}

// CanGoDown reports whether anything in the spec says when it is down.
func (s *Spec) CanGoDown() bool {
	return s.DownWhen != nil || slices.ContainsFunc(s.Types, func(t Type) bool { return t.Need > 0 })
}

// Cared lists each crew's types.
func (s *Spec) Cared() [][]int {
	cared := make([][]int, len(s.Crews))
	for t, typ := range s.Types {
		if typ.Crew >= 0 {
			cared[typ.Crew] = append(cared[typ.Crew], t)
		}
	}
	return cared
}

// ScarceCrews reports which crews can ever keep a unit waiting.
func (s *Spec) ScarceCrews() []bool {
	scarce := make([]bool, len(s.Crews))
	for crew, types := range s.Cared() {
		units := 0
		for _, t := range types {
			units += s.Types[t].Count * s.Types[t].Copies
		}
		scarce[crew] = s.Crews[crew].Size < units
	}
	return scarce
}

// Loads returns the work that each crew is brought while all units work, as a share of what it can do.
func (s *Spec) Loads() []float64 {
	loads := make([]float64, len(s.Crews))
	for _, t := range s.Types {
		if t.Crew >= 0 && t.Repair > 0 {
			loads[t.Crew] += float64(t.Copies) * t.FailureRate(0) / t.Repair / float64(s.Crews[t.Crew].Size)
		}
	}
	return loads
}

// Ties gathers types into groups. Each type points towards the first of its group.
type Ties []int

// NewTies returns the ties that propagation and standby make.
func (s *Spec) NewTies() Ties {
	ties := make(Ties, len(s.Types))
	for t := range ties {
		ties[t] = t
	}
	for t, typ := range s.Types {
		for _, spread := range typ.Spreads {
			ties.Tie(t, spread.To)
		}
		ties.Tie(append(typ.StandbyFor.Types(), t)...)
	}
	return ties
}

// First returns the first type of t's group.
func (ties Ties) First(t int) int {
	for ties[t] != t {
		ties[t] = ties[ties[t]]
		t = ties[t]
	}
	return t
}

// Tie puts types in one group.
func (ties Ties) Tie(types ...int) {
	for _, t := range types {
		a, b := ties.First(types[0]), ties.First(t)
		ties[max(a, b)] = min(a, b)
	}
}

// Groups lists each group's types in rising order, and each type's group.
func (ties Ties) Groups() (groups [][]int, groupOf []int) {
	groupOf = make([]int, len(ties))
	for t := range ties {
		if groupOf[t] = groupOf[ties.First(t)]; ties.First(t) == t {
			groupOf[t], groups = len(groups), append(groups, nil)
		}
		groups[groupOf[t]] = append(groups[groupOf[t]], t)
	}
	return groups, groupOf
}

// Extract returns some types, given in rising order, as a system of their own. It keeps the crews that
// are marked, and is also down under any of the conditions. A lone type's independent copies become the part's.
func (s *Spec) Extract(types []int, crews []bool, conditions ...*Expr) Part {
	local := func(t int) int {
		at, _ := slices.BinarySearch(types, t)
		return at
	}
	part, crewAt := Part{Spec: &Spec{}, Copies: 1, Types: types}, map[int]int{}
	spec := part.Spec
	for _, t := range types {
		typ := s.Types[t]
		typ.Spreads = slices.Clone(typ.Spreads)
		for i := range typ.Spreads {
			typ.Spreads[i].To = local(typ.Spreads[i].To)
		}
		if typ.StandbyFor != nil {
			typ.StandbyFor = typ.StandbyFor.Retype(local)
		}
		if crew := typ.Crew; crew >= 0 && crews[crew] {
			if _, ok := crewAt[crew]; !ok {
				crewAt[crew], spec.Crews = len(spec.Crews), append(spec.Crews, s.Crews[crew])
			}
			typ.Crew = crewAt[crew]
		} else {
			typ.Crew = -1
		}
		spec.Types = append(spec.Types, typ)
	}
	if conditions != nil {
		if spec.DownWhen = Any(conditions...); len(types) < len(s.Types) {
			spec.DownWhen = spec.DownWhen.Retype(local)
		}
	} else if len(types) == 1 && len(spec.Crews) == 0 {
		part.Copies, spec.Types[0].Copies = spec.Types[0].Copies, 1
	}
	return part
}

// Signature is the same for two specs only if they are alike in everything, their names included.
func (s *Spec) Signature() string {
	text, places := fmt.Append(nil, s.Crews), map[*Expr]int{}
	write := func(e *Expr) {
		places[e], text = len(places), fmt.Appendln(text, e.Op, e.Type, e.Const, e.Edge)
		for _, arg := range e.Args {
			text = fmt.Appendln(text, arg.Weight, places[arg.Expr])
		}
	}
	for _, t := range s.Types {
		t.StandbyFor.Walk(write)
		t.StandbyFor = nil
		text = fmt.Appendln(text, t)
	}
	s.DownWhen.Walk(write)
	return string(text)
}
