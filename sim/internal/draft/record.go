package draft

import (
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/nines/nines/sim/internal/field"
)

// Record is a system's heading, a crew, a component, a propagation or a block, as the model file sees it.
type Record struct {
	*field.Table
	At       Place
	value    reflect.Value
	layout   []int
	formulas *Formulas
}

// layouts keeps, for each type of struct, the index of each field of its table and then of its Formulas.
var layouts sync.Map

func newRecord(table *field.Table, value reflect.Value, at Place) Record {
	cached, ok := layouts.Load(value.Type())
	if !ok {
		var layout []int
		members := reflect.VisibleFields(value.Type())
		for _, f := range table.Fields {
			name := strings.ReplaceAll(f.Key, "_", "")
			layout = append(layout, slices.IndexFunc(members, func(m reflect.StructField) bool { return strings.EqualFold(m.Name, name) }))
		}
		layout = append(layout, slices.IndexFunc(members, func(m reflect.StructField) bool { return m.Type == reflect.TypeFor[Formulas]() }))
		cached, _ = layouts.LoadOrStore(value.Type(), layout)
	}
	layout := cached.([]int)
	// The Formulas are unexported, so reflection can change them only by their address.
	return Record{table, at, value, layout, (*Formulas)(value.Field(layout[len(table.Fields)]).Addr().UnsafePointer())}
}

// Value is one field of one record.
type Value struct {
	*field.Field
	At       Place
	value    reflect.Value
	formulas *Formulas
}

// Value returns one of the fields of the record's table.
func (r *Record) Value(f *field.Field) Value {
	return Value{f, r.At.With(f.Key), r.value.Field(r.layout[f.Index]), r.formulas}
}

// Get returns the field with a key that the record's table has.
func (r *Record) Get(key string) Value { return r.Value(r.Field(key)) }

// Text returns the field with that key, which is not a number.
func (r *Record) Text(key string) string { return r.Get(key).Text() }

// Int returns the field with that key, which is a whole number.
func (r *Record) Int(key string) int { return r.Get(key).Int() }

// given returns those of the keys that have a value.
func (r *Record) given(keys []string) (given []string) {
	for _, key := range keys {
		if r.Get(key).Given() {
			given = append(given, key)
		}
	}
	return given
}

// walk visits r and then the records within it.
func (r Record) walk(visit func(Record)) {
	visit(r)
	for _, key := range r.Nested {
		for v, i := r.Get(key), 0; v.Kind == field.List && i < v.value.Len(); i++ {
			v.entry(i).walk(visit)
		}
	}
}

func (v Value) entry(i int) Record {
	return newRecord(v.Of, v.value.Index(i), v.At.entryOf(v.Field, i))
}

// Records returns the entries of a list.
func (v Value) Records() []Record {
	records := make([]Record, v.value.Len())
	for i := range records {
		records[i] = v.entry(i)
	}
	return records
}

// Text returns the value of a text, name or choice.
func (v Value) Text() string { return v.value.String() }

// Names returns the value of a list of names.
func (v Value) Names() []string { return v.value.Interface().([]string) }

// Int returns the value of a whole number.
func (v Value) Int() int { return int(v.value.Int()) }

// Number returns the value of a numeric field.
func (v Value) Number() float64 {
	if v.value.CanInt() {
		return float64(v.value.Int())
	}
	return v.value.Float()
}

// Formula returns how a number was written, or nothing for a plain one.
func (v Value) Formula() Formula { return (*v.formulas)[v.Key] }

// Given reports whether the field is not empty or zero, or has a formula that says it is.
func (v Value) Given() bool {
	if !v.Kind.Numeric() {
		return v.value.Len() > 0
	}
	_, live := v.formulas.live(v.Key, 0)
	return live || v.Number() != 0
}

func (v Value) setNumber(x float64) {
	if v.value.CanInt() {
		v.value.SetInt(int64(x))
	} else {
		v.value.SetFloat(x)
	}
}

// assign gives a field the text of a file or a setting. A number waits for Evaluate.
func (v Value) assign(text string) {
	if !v.Kind.Numeric() {
		v.value.SetString(text)
		return
	}
	v.value.SetZero()
	v.formulas.put(v.Key, Formula{Text: text})
}
