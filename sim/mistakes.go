package sim

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/nines/nines/internal/input"
	"github.com/nines/nines/sim/internal/modelfile"
)

const (
	parameterSection = "parameter"
	crewSection      = "crew"
	componentSection = "component"

	// mostMistakes is where the list stops: a file with more is not a model at all.
	mostMistakes = 200
)

// place is a field of a System, or without a key the record that holds it.
type place struct {
	section string // empty for the heading
	index   int
	entry   int // a propagation, counted from 1
	key     string
}

func (p place) with(key string) place {
	p.key = key
	return p
}

// mistakes collects what is wrong with a System, one thing for each place.
type mistakes struct {
	// positions say where a file gave each place.
	positions map[place]modelfile.Position
	list      []mistake
	broken    map[place]bool
}

type mistake struct {
	at place
	modelfile.Fault
}

// add reports the first mistake at a place. Later ones there tend to follow from it.
func (m *mistakes) add(at place, format string, args ...any) {
	if !m.broken[at] {
		m.addAt(m.position(at), at, format, args...)
	}
}

func (m *mistakes) addAt(position modelfile.Position, at place, format string, args ...any) {
	m.markBroken(at)
	m.list = append(m.list, mistake{at, modelfile.Fault{Position: position, Message: fmt.Sprintf(format, args...)}})
}

// markBroken silences a place whose mistake is reported elsewhere.
func (m *mistakes) markBroken(at place) {
	if m.broken == nil {
		m.broken = map[place]bool{}
	}
	m.broken[at] = true
}

func (m *mistakes) full() bool { return len(m.list) > mostMistakes }

func (m *mistakes) position(at place) modelfile.Position {
	for _, near := range []place{at, at.with(""), {}} {
		if position, ok := m.positions[near]; ok {
			return position
		}
	}
	return modelfile.Position{}
}

// err returns the mistakes a line each, in the file's order, or nil.
func (m *mistakes) err(s System) error {
	if len(m.list) == 0 {
		return nil
	}
	slices.SortStableFunc(m.list, func(a, b mistake) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line))
	})
	var all []error
	for _, one := range m.list[:min(len(m.list), mostMistakes)] {
		one.Message = s.describePlace(one.at) + one.Message
		all = append(all, one.Fault)
	}
	if m.full() {
		all = append(all, fmt.Errorf("and more: only %d mistakes are listed", mostMistakes))
	}
	return input.Mark(errors.Join(all...))
}

// describePlace returns the start of a message about a crew or component.
func (s System) describePlace(at place) string {
	var name string
	switch at.section {
	case crewSection:
		name = s.Crews[at.index].Name
	case componentSection:
		name = s.Components[at.index].Name
	default:
		return ""
	}
	label := fmt.Sprintf("%s %.80q: ", at.section, name)
	if name == "" {
		label = fmt.Sprintf("%s %d: ", at.section, at.index+1)
	}
	if at.entry > 0 {
		label += "propagates: "
	}
	return label
}
