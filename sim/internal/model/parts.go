package model

import "slices"

// Part is a piece of a system that evolves independently of the rest, Copies times over.
type Part struct {
	Spec   *Spec
	Copies int
	// Types holds, for each of Spec's types, its index in the whole.
	Types []int
}

// Parts splits a system into independent parts, such that it is down when any part is.
// Types belong together if they compete for a crew, spread failures or meet in a condition.
func (s *Spec) Parts() []Part {
	crews := s.scarceCrews()
	clauses := s.DownWhen.Terms(Or)
	leader := s.link(crews, clauses)

	var parts []Part
	partOf, local := make([]int, len(s.Types)), make([]int, len(s.Types))
	for t := range s.Types {
		if leader[t] == t {
			partOf[t] = len(parts)
			parts = append(parts, Part{Spec: &Spec{}, Copies: 1})
		}
		partOf[t] = partOf[leader[t]]
		part := &parts[partOf[t]]
		local[t] = len(part.Types)
		part.Types = append(part.Types, t)
	}
	for _, clause := range clauses {
		owner := 0
		clause.EachType(len(s.Types), func(t int) { owner = partOf[t] })
		spec := parts[owner].Spec
		spec.DownWhen = Join(Or, spec.DownWhen, clause.Retype(func(t int) int { return local[t] }))
	}
	for i := range parts {
		s.fill(&parts[i], crews, local)
	}
	return parts
}

// CanGoDown reports whether anything in the spec says when it is down.
func (s *Spec) CanGoDown() bool {
	return s.DownWhen != nil || slices.ContainsFunc(s.Types, func(t Type) bool { return t.Need > 0 })
}

// scarceCrews reports which crews can ever keep a unit waiting.
func (s *Spec) scarceCrews() []bool {
	units := make([]int, len(s.Crews))
	for _, t := range s.Types {
		if t.Crew >= 0 {
			units[t.Crew] += t.Count * t.Copies
		}
	}
	scarce := make([]bool, len(s.Crews))
	for i, crew := range s.Crews {
		scarce[i] = crew.Size < units[i]
	}
	return scarce
}

// link returns, for each type, the first type of its part.
func (s *Spec) link(scarce []bool, clauses []*Expr) []int {
	leader := make([]int, len(s.Types))
	for t := range leader {
		leader[t] = t
	}
	find := func(t int) int {
		for leader[t] != t {
			leader[t] = leader[leader[t]]
			t = leader[t]
		}
		return t
	}
	join := func(first *int, t int) {
		if *first < 0 {
			*first = t
		}
		a, b := find(*first), find(t)
		leader[max(a, b)] = min(a, b)
	}
	firstInCrew := slices.Repeat([]int{-1}, len(s.Crews))
	for t, typ := range s.Types {
		if typ.Crew >= 0 && scarce[typ.Crew] {
			join(&firstInCrew[typ.Crew], t)
		}
		for _, spread := range typ.Spreads {
			join(&t, spread.To)
		}
	}
	for _, clause := range clauses {
		first := -1
		clause.EachType(len(s.Types), func(t int) { join(&first, t) })
	}
	for t := range leader {
		leader[t] = find(t)
	}
	return leader
}

// fill copies a part's types and crews from the whole, renumbered.
func (s *Spec) fill(part *Part, scarce []bool, local []int) {
	spec, crewAt := part.Spec, map[int]int{}
	for _, t := range part.Types {
		typ := s.Types[t]
		typ.Spreads = slices.Clone(typ.Spreads)
		for i := range typ.Spreads {
			typ.Spreads[i].To = local[typ.Spreads[i].To]
		}
		if crew := typ.Crew; crew >= 0 && scarce[crew] {
			if _, ok := crewAt[crew]; !ok {
				crewAt[crew] = len(spec.Crews)
				spec.Crews = append(spec.Crews, s.Crews[crew])
			}
			typ.Crew = crewAt[crew]
		} else {
			typ.Crew = -1
		}
		spec.Types = append(spec.Types, typ)
	}
	if len(spec.Types) == 1 && len(spec.Crews) == 0 && spec.DownWhen == nil {
		part.Copies, spec.Types[0].Copies = spec.Types[0].Copies, 1
	}
}
