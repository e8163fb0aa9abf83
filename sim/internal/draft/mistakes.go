package draft

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/nines/nines/internal/input"
	"github.com/nines/nines/sim/internal/field"
	"github.com/nines/nines/sim/internal/modelfile"
)

// mostMistakes is where the list stops: a file with more is not a model at all.
const mostMistakes = 200

// Place is a field of a system, or without a key the record that holds it. The zero Place is the heading.
type Place struct {
	section, part *field.Field // a list of the heading, and one within its entry
	index, entry  int
	item          int // from 1, in a list of names
	Key           string
}

// With returns the place of another key in the same record.
func (p Place) With(key string) Place {
	p.Key, p.item = key, 0
	return p
}

// Item returns the place of one name in a list of names.
func (p Place) Item(i int) Place {
	p.item = i + 1
	return p
}

func (p Place) entryOf(list *field.Field, i int) Place {
	if p.section == nil {
		return Place{section: list, index: i}
	}
	return Place{section: p.section, index: p.index, part: list, entry: i}
}

var parameterSection = field.Heading.Field("parameters")

// Parameter returns the place of a parameter.
func Parameter(name string) Place { return Place{section: parameterSection, Key: name} }

type mistake struct {
	at Place
	modelfile.Fault
}

// Report notes the first mistake at a place. Later ones there tend to follow from it.
func (d *Draft) Report(at Place, format string, args ...any) {
	if !d.broken[at] {
		d.ReportAt(d.Position(at), at, format, args...)
	}
}

// ReportAt notes a mistake even if its place already has one.
func (d *Draft) ReportAt(position modelfile.Position, at Place, format string, args ...any) {
	d.broken[at] = true
	d.mistakes = append(d.mistakes, mistake{at, modelfile.Fault{Position: position, Message: fmt.Sprintf(format, args...)}})
}

// Warn notes a slip at a place, once.
func (d *Draft) Warn(at Place, format string, args ...any) {
	if slip := d.Describe(at) + fmt.Sprintf(format, args...); !slices.Contains(d.Slips, slip) {
		d.Slips = append(d.Slips, slip)
	}
}

// Broken reports whether a place has a mistake, or is spoilt by one elsewhere.
func (d *Draft) Broken(at Place) bool { return d.broken[at] }

// Doubts reports whether a field with one of these keys may be broken, in any record.
func (d *Draft) Doubts(keys ...string) bool {
	for at := range d.broken {
		if slices.Contains(keys, at.Key) {
			return true
		}
	}
	return d.Full()
}

// Full reports whether there are more mistakes than will be listed.
func (d *Draft) Full() bool { return len(d.mistakes) > mostMistakes }

// Position returns where a file gave a place, or else its record, or else the file.
func (d *Draft) Position(at Place) modelfile.Position {
	return cmp.Or(d.positions[at], d.positions[at.With("")], d.positions[Place{}])
}

// Err returns the mistakes a line each, in the file's order, or nil.
func (d *Draft) Err() error {
	if len(d.mistakes) == 0 {
		return nil
	}
	slices.SortStableFunc(d.mistakes, func(a, b mistake) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line))
	})
	var all []error
	for _, one := range d.mistakes[:min(len(d.mistakes), mostMistakes)] {
		one.Message = d.Describe(one.at) + one.Message
		all = append(all, one.Fault)
	}
	if d.Full() {
		all = append(all, fmt.Errorf("and more: only %d mistakes are listed", mostMistakes))
	}
	return input.Mark(errors.Join(all...))
}

// Describe returns the start of a message about an entry of a list, such as a component.
func (d *Draft) Describe(at Place) string {
	if at.section == nil || at.section.Of == nil {
		return ""
	}
	r := d.Get(at.section.Key).entry(at.index)
	label := fmt.Sprintf("%s %d: ", r.Name, at.index+1)
	if name := r.Text("name"); name != "" {
		label = fmt.Sprintf("%s %.80q: ", r.Name, name)
	}
	if at.part != nil {
		label += at.part.Key + ": "
	}
	return label
}
