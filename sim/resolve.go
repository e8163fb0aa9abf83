package sim

import (
	"math"
	"slices"
	"strings"

	"github.com/nines/nines/internal/formula"
	"github.com/nines/nines/internal/spelling"
	"github.com/nines/nines/sim/internal/model"
)

// Limits on a System. docs/model-file.md lists them.
const (
	maxTypes     = 10_000
	maxCount     = 1_000_000
	maxCopies    = 1_000_000 // over all types
	maxUnits     = 1_000_000_000
	smallestRate = 1e-305
	largestRate  = 1e100
)

// resolver checks a System and works out its Spec.
type resolver struct {
	*mistakes
	system            System // a clone, evaluated
	evaluator         *evaluator
	components, crews directory
	spec              model.Spec
}

// resolve checks s and resolves its names, units and defaults. The error lists every mistake.
func (s System) resolve() (*model.Spec, error) {
	r := s.check(new(mistakes))
	if err := r.err(s); err != nil {
		return nil, err
	}
	return &r.spec, nil
}

// check adds the mistakes of s to m. The Spec is only good if there are none.
func (s System) check(m *mistakes) *resolver {
	r := &resolver{mistakes: m, system: s}
	if most := max(len(s.Components), len(s.Crews), len(s.Parameters)); most > maxTypes {
		m.add(place{}, "the limit is %d each of components, crews and parameters, and there are %d", maxTypes, most)
		return r
	}
	r.system, r.components, r.crews = s.clone(), s.componentNames(), s.crewNames()
	r.evaluator = r.system.evaluate(m)
	r.checkHeading()
	for i, c := range r.system.Crews {
		r.spec.Crews = append(r.spec.Crews, r.crew(place{section: crewSection, index: i}, c))
	}
	for i, c := range r.system.Components {
		if m.full() {
			return r
		}
		r.spec.Types = append(r.spec.Types, r.component(place{section: componentSection, index: i}, c))
	}
	r.checkSize()
	r.spec.DownWhen = r.condition()
	r.checkGoesDown()
	return r
}

func (r *resolver) checkHeading() {
	if unit := r.system.timeUnit(); !slices.Contains(formula.TimeUnits, unit) {
		r.add(place{key: "time_unit"}, "unknown time_unit %.80q%s", unit, spelling.Hint(unit, formula.TimeUnits))
	}
	for _, name := range r.system.parameterNames() {
		if !formula.IsName(name) {
			r.add(place{section: parameterSection, key: name},
				"%.80q cannot name a parameter: use letters, digits and _, and no word that formulas use", name)
		}
	}
	if len(r.system.Components) == 0 {
		r.add(place{key: "components"}, "there are no components")
	}
}

func (r *resolver) checkName(at place, name string, names directory) {
	if strings.TrimSpace(name) == "" {
		r.add(at.with("name"), "name is missing")
		return
	}
	first := at
	if first.index = names.find(name); first.index == at.index {
		return
	}
	if line := r.position(first.with("name")).Line; line > 0 {
		r.add(at.with("name"), "the name is repeated from line %d", line)
	}
	r.add(at.with("name"), "the name is repeated")
}

// inRange reports a whole number outside 0 to most, which the message calls limit.
func (r *resolver) inRange(at place, x, most int, limit string) {
	if x < 0 {
		r.add(at, "%s %d is negative", at.key, x)
	} else if x > most {
		r.add(at, "%s %d exceeds %s %d", at.key, x, limit, most)
	}
}

// usable reports a number that is negative, infinite or NaN.
func (r *resolver) usable(at place, x float64) bool {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		r.add(at, "%s is %v: it must be a finite number", at.key, x)
	} else if x < 0 {
		r.add(at, "%s %.6g is negative", at.key, x)
	}
	return !r.broken[at]
}

func (r *resolver) crew(at place, c Crew) model.Crew {
	r.checkName(at, c.Name, r.crews)
	if c.Size == 0 {
		r.add(at.with("size"), "size is missing: say how many units the crew can repair at a time (in a parts list, in a column Crew size)")
	}
	r.inRange(at.with("size"), c.Size, maxUnits, "the limit of")
	discipline := Discipline(strings.ToLower(string(c.Discipline)))
	if discipline != "" && discipline != Shared && discipline != Priority {
		r.add(at.with("discipline"), "unknown discipline %.80q%s", c.Discipline,
			spelling.Hint(string(discipline), []string{string(Shared), string(Priority)}))
	}
	return model.Crew{Size: c.Size, Priority: discipline == Priority}
}

func (r *resolver) component(at place, c Component) model.Type {
	r.checkName(at, c.Name, r.components)
	r.checkCounts(at, c)
	r.usable(at.with("dormancy"), c.Dormancy)
	t := model.Type{
		Name: c.Name, Copies: max(c.Copies, 1), Count: c.Count, Need: c.Need, Active: c.Active,
		Dormancy: c.Dormancy, Crew: -1, GroupRepairAt: c.GroupRepairAt, Spreads: r.spreads(at, c),
	}
	if t.Active == 0 {
		t.Active = t.Count
	}
	unit := r.system.unitSeconds()
	t.Failure = r.rate(at.with("failure_rate"), c.FailureRate, c.FailureRate) +
		r.rate(at.with("mttf"), c.MTTF, 1/c.MTTF) +
		r.rate(at.with("afr"), c.AFR, formula.Convert(c.AFR, unit, formula.Year)) +
		r.rate(at.with("fit"), c.FIT, formula.Convert(c.FIT/1e9, unit, formula.Hour))
	t.Repair = r.rate(at.with("repair_rate"), c.RepairRate, c.RepairRate) + r.rate(at.with("mttr"), c.MTTR, 1/c.MTTR)
	if c.Crew == "" {
		return t
	}
	if t.Crew = r.crews.find(c.Crew); t.Crew < 0 {
		r.add(at.with("crew"), "unknown crew %.80q%s", c.Crew, spelling.Hint(c.Crew, r.crews.names))
	}
	if c.GroupRepairAt > 0 {
		r.add(at.with("group_repair_at"), "group_repair_at cannot go with a crew")
	}
	return t
}

func (r *resolver) checkCounts(at place, c Component) {
	if c.Count == 0 {
		r.add(at.with("count"), "count is missing: say how many units there are")
	}
	r.inRange(at.with("count"), c.Count, maxCount, "the limit of")
	r.inRange(at.with("copies"), c.Copies, maxCopies, "the limit of")
	most := c.Count
	if r.broken[at.with("count")] {
		most = math.MaxInt
	}
	r.inRange(at.with("need"), c.Need, most, "count")
	r.inRange(at.with("active"), c.Active, most, "count")
	r.inRange(at.with("group_repair_at"), c.GroupRepairAt, most, "count")
}

// rate checks a field and the rate that it comes to. It returns zero for a field not given.
func (r *resolver) rate(at place, given, rate float64) float64 {
	if given == 0 || !r.usable(at, given) {
		return 0
	}
	if rate < smallestRate || rate > largestRate {
		r.add(at, "%s %g is beyond the limits: a rate must lie between %g and %g", at.key, given, smallestRate, largestRate)
	}
	return rate
}

func (r *resolver) spreads(at place, c Component) []model.Spread {
	var spreads []model.Spread
	total := 0.0
	for i, p := range c.Propagates {
		entry := at
		entry.entry = i + 1
		to := r.components.find(p.To)
		switch {
		case r.full():
			return nil
		case p.To == "":
			r.add(entry.with("to"), "to is missing: name the component that a failure spreads to")
		case to < 0:
			r.add(entry.with("to"), "unknown component %.80q%s", p.To, spelling.Hint(p.To, r.components.names))
		case to != at.index && r.system.Components[to].Copies > 1:
			r.add(entry.with("to"), "%q has copies, and nothing says which one a failure spreads to: list them as separate components", p.To)
		}
		r.inRange(entry.with("units"), p.Units, maxCount, "the limit of")
		if r.usable(entry.with("probability"), p.Probability) && p.Probability > 1 {
			r.add(entry.with("probability"), "probability %g is above 1", p.Probability)
		} else if p.Probability > 0 && to >= 0 {
			total += p.Probability
			spreads = append(spreads, model.Spread{To: to, Units: max(p.Units, 1), Probability: p.Probability})
		}
	}
	if total > 1+1e-12 && !math.IsInf(total, 0) {
		r.add(at.with("propagates"), "the probabilities under propagates add up to %.6g, above 1, but the entries exclude each other", total)
	}
	return spreads
}

func (r *resolver) checkSize() {
	copies, units := 0, 0
	for _, t := range r.spec.Types {
		if t.Copies <= maxCopies && t.Count > 0 && t.Count <= maxCount {
			copies, units = copies+t.Copies, units+t.Copies*t.Count
		}
	}
	if copies > maxCopies {
		r.add(place{key: "components"}, "%d copies in all exceed the limit of %d", copies, maxCopies)
	} else if units > maxUnits {
		r.add(place{key: "components"}, "%d units in all exceed the limit of %d", units, maxUnits)
	}
}
