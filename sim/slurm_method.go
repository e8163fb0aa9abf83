package sim

import (
	"encoding/json"
	"fmt"
	"reflect"

	"github.com/nines/nines/internal/input"
)

// methodTree is a Method as JSON can carry it. It is made by reflection,
// so that a new change of measure needs nothing beyond its registration.
type methodTree struct {
	Type string
	// Settings holds the fields of fixed type, and Parts the biasings and value functions.
	Settings map[string]json.RawMessage `json:",omitempty"`
	Parts    map[string]*methodTree     `json:",omitempty"`
	Paper    PaperValue                 `json:",omitempty"`
}

// methodType returns the type of that name which a methodTree may stand for, or nil.
func methodType(name string) reflect.Type {
	known := []any{Auto{}, Exact{}, Branching{}, MSDIS{}, DIS{}, Direct{}, Filtered{}, Hybrid{}, FourTerms{}}
	for _, r := range biasings {
		known = append(known, r.make(MethodSpec{}))
	}
	for _, method := range known {
		if t := reflect.TypeOf(method); t.String() == name {
			return t
		}
	}
	return nil
}

// describeMethod takes a Method, or one of its parts. Nil gives nil.
func describeMethod(method any) (*methodTree, error) {
	v := reflect.Indirect(reflect.ValueOf(method))
	if !v.IsValid() {
		return nil, nil
	}
	switch value := v.Interface().(type) {
	case PaperValue:
		return &methodTree{Paper: value}, nil
	case ValueFunc:
		return nil, input.Errorf("a ValueFunc is a Go function, which cannot be sent to Slurm: use another value function, or run it on this machine")
	}
	tree := &methodTree{Type: v.Type().String(), Settings: map[string]json.RawMessage{}, Parts: map[string]*methodTree{}}
	if methodType(tree.Type) == nil {
		return nil, input.Errorf("a method of type %s cannot be sent to Slurm", tree.Type)
	}
	for i := range v.NumField() {
		var err error
		if name, field := v.Type().Field(i).Name, v.Field(i); field.Kind() == reflect.Interface {
			tree.Parts[name], err = describeMethod(field.Interface())
		} else if tree.Settings[name], err = json.Marshal(field.Interface()); err != nil {
			err = input.Errorf("%s of %v must be a finite number", name, method)
		}
		if err != nil {
			return nil, err
		}
	}
	return tree, nil
}

func (t *methodTree) method() (Method, error) {
	var method Method
	err := t.fill(reflect.ValueOf(&method).Elem())
	return method, err
}

// fill sets a variable of interface type to what t describes.
func (t *methodTree) fill(target reflect.Value) error {
	if t == nil {
		return nil
	}
	v := reflect.ValueOf(t.Paper)
	if known := methodType(t.Type); known != nil {
		v = reflect.New(known).Elem()
		for i := range v.NumField() {
			var err error
			if name, field := known.Field(i).Name, v.Field(i); field.Kind() == reflect.Interface {
				err = t.Parts[name].fill(field)
			} else {
				err = json.Unmarshal(t.Settings[name], field.Addr().Interface())
			}
			if err != nil {
				return err
			}
		}
	}
	if !v.Type().AssignableTo(target.Type()) {
		return fmt.Errorf("this build of Nines has no method %s", t.Type)
	}
	target.Set(v)
	return nil
}
