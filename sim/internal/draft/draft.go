// Package draft is a system as it was written, right or wrong: it reads one from a file's tree, applies
// settings, works out formulas, notes mistakes and writes it back. It sees the user's own struct
// by reflection, through the tables of package field.
package draft

import (
	"maps"
	"reflect"
	"slices"

	"github.com/nines/nines/internal/formula"
	"github.com/nines/nines/sim/internal/field"
	"github.com/nines/nines/sim/internal/modelfile"
)

// Draft is a system, by way of its heading, with what has been found out about it.
type Draft struct {
	Record
	// Scope gives formulas their time unit and parameters. Evaluate sets it.
	Scope formula.Scope
	// Slips are what has been noted as allowed, but probably not meant.
	Slips []string

	parameters *map[string]float64
	known      map[string]formula.Quantity
	pending    []string // the parameters being worked out
	used       map[string]bool

	positions map[Place]modelfile.Position // where a file gave each place
	mistakes  []mistake
	broken    map[Place]bool
	series    bool // see AssumeSeries
}

// Of returns a draft that changes *system in place. It first gives the system slices
// and maps of its own, so that the one it was copied from stays as it is.
func Of(system any) *Draft {
	d := &Draft{Record: newRecord(field.Heading, reflect.ValueOf(system).Elem(), Place{}), broken: map[Place]bool{}}
	d.parameters = d.Get("parameters").value.Addr().Interface().(*map[string]float64)
	*d.parameters = maps.Clone(*d.parameters)
	d.walk(func(r Record) {
		*r.formulas = maps.Clone(*r.formulas)
		for _, f := range r.Fields {
			switch v := r.Value(f); {
			case v.value.Kind() == reflect.Slice && !v.value.IsNil():
				v.value.Set(reflect.AppendSlice(reflect.MakeSlice(v.value.Type(), 0, v.value.Len()), v.value))
			case v.optional() && !v.value.IsNil():
				v.setNumber(v.Number())
			}
		}
	})
	return d
}

// ParameterNames lists the parameters in alphabetical order.
func (d *Draft) ParameterNames() []string { return slices.Sorted(maps.Keys(*d.parameters)) }

// Uses reports whether a formula has looked a parameter up since Evaluate began.
func (d *Draft) Uses(parameter string) bool { return d.used[parameter] }

// TimeUnit returns the unit in its standard spelling.
func (d *Draft) TimeUnit() string { return field.TimeUnit(d.Text("time_unit")) }

// IsTree reports whether it is written as a fault tree.
func (d *Draft) IsTree() bool { return d.given([]string{"top", "events", "gates"}) != nil }
