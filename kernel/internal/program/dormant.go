package program

import (
	"go/token"
	"slices"
)

// spareFiles takes out of the scope the variables whose initialisers overwrite a file, and all that
// rests on them, unless this cell needs them. It returns a warning for each that stays.
func (p *Program) spareFiles(s *scope) (warnings []string) {
	overwrites := map[*decl]*call{}
	for _, d := range s.decls {
		if c := s.follow(d.effects).overwrite(); c != nil && !d.kept {
			overwrites[d] = c
		}
	}
	if p.dormant = nil; len(overwrites) == 0 {
		return nil
	}
	restsOnOne := func(d *decl) bool {
		return slices.ContainsFunc(s.reach(d), func(input *decl) bool { return overwrites[input] != nil })
	}
	// A blank variable is there for what it does, and a kept one would lose its value.
	needed := p.reachWith(*s, func(d *decl) bool {
		return p.awake || d.kept || d.isBlank() || !restsOnOne(d) || s.affectsOthers(d)
	})
	for _, d := range s.decls {
		switch c := overwrites[d]; {
		case !slices.Contains(needed, d) && restsOnOne(d):
			p.dormant = append(p.dormant, d)
		case c != nil && d.kind == token.VAR:
			when := "runs again in this cell"
			if d.source == p.source {
				when = "will run again in each cell that needs this variable"
			}
			warnings = append(warnings, d.names[0].warning("%s %s, and what the file held is then lost. To do it once, use := in place of var, and %%rm %s.", c.name, when, d.key()))
		}
	}
	s.decls = slices.DeleteFunc(s.decls, func(d *decl) bool { return slices.Contains(p.dormant, d) })
	return warnings
}

// affectsOthers reports whether the rest of a program could tell that a variable was left out.
func (s scope) affectsOthers(d *decl) bool {
	e := s.follow(d.effects)
	return len(e.changes) > 0 || e.changesPackage || len(s.generatorsOf(d)) > 0 ||
		slices.ContainsFunc(e.calls, func(c call) bool { return configuring.MatchString(c.name) })
}
