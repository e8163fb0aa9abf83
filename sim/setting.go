package sim

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nines/nines/internal/input"
	"github.com/nines/nines/internal/spelling"
	"github.com/nines/nines/sim/internal/modelfile"
)

// Setting overrides one value of a model file. [Set] makes one.
type Setting struct{ name, text string }

// Set overrides a parameter ("eps"), a field of a component or crew ("disk.mttr", "rebuild.size"),
// or the file's name, time_unit or down_when. A string is read as the file would be, so it may
// hold a unit or arithmetic: Set("disk.mttr", "3 days"). A bare number is in the model's time unit.
func Set[T float64 | int | string](name string, value T) Setting {
	return Setting{name, strings.TrimSpace(fmt.Sprint(value))}
}

// With returns a copy of s with a new value for a parameter ("eps") or for a field of a component
// or crew ("disk.mttr", "rebuild.size"). Times and rates are in the system's time unit. Setting
// a rate in one way, such as mttf, replaces any other, such as afr.
func (s System) With(name string, value float64) (System, error) {
	if _, isParameter := s.Parameters[name]; !isParameter {
		if _, f, err := s.findField(name); err == nil {
			if _, numeric := f.number(); !numeric {
				return System{}, input.Errorf("%s is not a number", name)
			}
		}
	}
	return s.clone().settle(new(mistakes), []Setting{Set(name, value)})
}

// settle applies settings to s, which it changes, and then checks it.
func (s System) settle(m *mistakes, settings []Setting) (System, error) {
	for _, setting := range settings {
		at, err := s.apply(setting)
		if err != nil {
			m.addAt(m.positions[place{}], place{key: "setting"}, "cannot set %.80q: %v", setting.name, err)
			continue
		}
		if position, ok := m.positions[at]; ok {
			position.Line = 0 // the value is no longer that line's
			m.positions[at] = position
		}
	}
	r := s.check(m)
	if err := m.err(s); err != nil {
		return System{}, err
	}
	return r.system, nil
}

func (s *System) apply(setting Setting) (place, error) {
	if _, ok := s.Parameters[setting.name]; ok {
		s.Parameters[setting.name] = 0
		s.formulas.put(setting.name, written{text: setting.text})
		return place{section: parameterSection, key: setting.name}, nil
	}
	r, f, err := s.findField(setting.name)
	if err != nil {
		return place{}, err
	}
	for _, keys := range [][]string{failureKeys, repairKeys} {
		for _, key := range keys {
			if other, ok := r.field(key); ok && slices.Contains(keys, f.key) {
				other.setNumber(0)
				r.formulas.drop(key)
			}
		}
	}
	r.assign(f, setting.text)
	return r.at.with(f.key), nil
}

// findField looks up a name such as "disk.mttr" or "time_unit".
func (s *System) findField(name string) (record, field, error) {
	dot := strings.LastIndex(name, ".")
	if dot < 0 {
		if f, ok := s.heading().field(name); ok {
			return s.heading(), f, nil
		}
		if len(s.Parameters) == 0 {
			return record{}, field{}, fmt.Errorf("the model has no parameters; name a field as COMPONENT.FIELD or CREW.size")
		}
		return record{}, field{}, fmt.Errorf("unknown parameter%s", spelling.Hint(name, s.parameterNames()))
	}
	owner, key := name[:dot], modelfile.Standard(name[dot+1:])
	components, crews := s.componentNames(), s.crewNames()
	var owners []record
	if i := components.find(owner); i >= 0 {
		owners = append(owners, s.Components[i].record(i))
	}
	if i := crews.find(owner); i >= 0 {
		owners = append(owners, s.Crews[i].record(i))
	}
	if owners == nil {
		return record{}, field{}, fmt.Errorf("unknown component or crew %.80q%s", owner,
			spelling.Hint(owner, slices.Concat(components.names, crews.names)))
	}
	for _, r := range owners {
		if f, ok := r.field(key); ok {
			return r, f, nil
		}
	}
	return record{}, field{}, fmt.Errorf("unknown field %.80q%s", key, keyHint(key, owners[0].keys()))
}
