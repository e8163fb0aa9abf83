package draft

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nines/nines/internal/spelling"
	"github.com/nines/nines/sim/internal/field"
	"github.com/nines/nines/sim/internal/modelfile"
)

// Set overrides a parameter, or a field such as "disk.mttr", with text as a file would give it.
func (d *Draft) Set(name, text string) {
	at := Parameter(name)
	if _, ok := (*d.parameters)[name]; ok {
		(*d.parameters)[name] = 0
		d.formulas.put(name, Formula{Text: text})
	} else if r, v, err := d.find(name); err == nil {
		for _, key := range v.Ways {
			if key != v.Key {
				r.Get(key).value.SetZero()
				r.formulas.drop(key)
			}
		}
		v.assign(text)
		at = v.At
	} else {
		d.ReportAt(d.positions[Place{}], Place{Key: "setting"}, "cannot set %.80q: %v", name, err)
	}
	if position, ok := d.positions[at]; ok {
		d.positions[at] = modelfile.Position{File: position.File} // the value is no longer that line's
	}
}

// IsText reports whether Set takes the name for a field that is not a number.
func (d *Draft) IsText(name string) bool {
	if _, isParameter := (*d.parameters)[name]; isParameter {
		return false
	}
	_, v, err := d.find(name)
	return err == nil && !v.Kind.Numeric()
}

// find looks up a single value by a name such as "disk.mttr" or "time_unit".
func (d *Draft) find(name string) (Record, Value, error) {
	dot := strings.LastIndex(name, ".")
	switch {
	case dot >= 0:
		return d.findIn(name[:dot], modelfile.Standard(name[dot+1:]))
	case slices.Contains(d.Single, name):
		return d.Record, d.Get(name), nil
	case len(*d.parameters) == 0:
		return Record{}, Value{}, errors.New("the model has no parameters; name a field as COMPONENT.FIELD, BLOCK.FIELD or CREW.size")
	}
	return Record{}, Value{}, fmt.Errorf("unknown parameter%s", spelling.Hint(name, d.ParameterNames()))
}

func (d *Draft) findIn(owner, key string) (Record, Value, error) {
	var sorts, names, keys []string
	for _, section := range []string{"components", "blocks", "crews"} {
		f, list := d.Field(section), d.Get(section).Directory()
		if f.Of == field.Block && list.Names == nil {
			continue
		}
		sorts, names = append(sorts, f.Of.Name), append(names, list.Names...)
		if i := list.Find(owner); i >= 0 && slices.Contains(f.Of.Single, key) {
			return list.Records[i], list.Records[i].Get(key), nil
		} else if i >= 0 && keys == nil {
			keys = f.Of.Single
		}
	}
	if keys == nil {
		return Record{}, Value{}, fmt.Errorf("unknown %s %.80q%s", strings.Join(sorts, " or "), owner, spelling.Hint(owner, names))
	}
	return Record{}, Value{}, fmt.Errorf("unknown field %.80q%s", key, keyHint(key, keys))
}
