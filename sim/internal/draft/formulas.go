package draft

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nines/nines/internal/formula"
	"github.com/nines/nines/internal/spelling"
	"github.com/nines/nines/sim/internal/field"
)

// Formula is a number as a file gave it, with its arithmetic and units.
type Formula struct {
	Text    string
	Percent bool
	// value is what Text last came to. A field that differs from it has been changed by hand.
	value     float64
	evaluated bool
}

// IsPercentage reports whether it is just a number and a percent sign, and no share of something.
func (f Formula) IsPercentage() bool {
	n, err := formula.Parse(f.Text)
	return err == nil && n.IsPercentage()
}

// Formulas are a record's written numbers by key. Plain numbers are not kept. Each record's struct has one.
type Formulas map[string]Formula

// live returns the formula that still governs a field with the given value.
func (f Formulas) live(key string, value float64) (Formula, bool) {
	w, ok := f[key]
	return w, ok && w.value == value
}

func (f *Formulas) put(key string, w Formula) {
	if *f == nil {
		*f = Formulas{}
	}
	(*f)[key] = w
}

func (f *Formulas) drop(key string) {
	if delete(*f, key); len(*f) == 0 {
		*f = nil
	}
}

// settle notes what a formula came to.
func (f *Formulas) settle(key, text string, q formula.Quantity) {
	if _, err := strconv.ParseFloat(text, 64); err == nil && !q.IsRounded() {
		f.drop(key)
		return
	}
	f.put(key, Formula{text, q.Percent, q.Value, true})
}

// errReported stands for a mistake in a parameter, in the formulas that use it.
var errReported = errors.New("already reported")

// Evaluate brings the numbers up to date with their formulas.
func (d *Draft) Evaluate() {
	d.known, d.used = map[string]formula.Quantity{}, map[string]bool{}
	d.Scope.Unit = cmp.Or(formula.Seconds(d.Text("time_unit")), formula.Hour)
	d.Scope.Lookup = func(name string) (formula.Quantity, error) {
		d.used[name] = true
		return d.parameter(name)
	}
	for _, name := range d.ParameterNames() {
		_, _ = d.parameter(name) // it reports its own mistakes
	}
	d.walk(func(r Record) {
		r.dropOverruledZeros()
		d.checkOneWay(r)
		for _, f := range r.Fields {
			if _, written := (*r.formulas)[f.Key]; written && f.Kind.Numeric() {
				d.number(r.Value(f))
			}
		}
	})
}

func (d *Draft) parameter(name string) (formula.Quantity, error) {
	at := Parameter(name)
	value, exists := (*d.parameters)[name]
	q, done := d.known[name]
	switch {
	case !exists:
		return q, formula.UnknownName(name)
	case done:
		return q, nil
	case slices.Contains(d.pending, name):
		d.Report(at, "parameter %q depends on itself", name)
	case len(d.pending) > formula.MaxDepth:
		d.Report(at, "parameter %q: parameters depend on each other deeper than the limit of %d", name, formula.MaxDepth)
	}
	if d.broken[at] {
		return q, errReported
	}
	d.pending = append(d.pending, name)
	q, text, ok := d.compute(at, d.formulas, value)
	d.pending = d.pending[:len(d.pending)-1]
	if ok {
		(*d.parameters)[name] = q.Value
		d.formulas.settle(name, text, q)
	}
	if math.IsNaN(q.Value) || math.IsInf(q.Value, 0) {
		d.Report(at, "parameter %q is %v: it must be a finite number", name, q.Value)
	}
	if d.broken[at] {
		return q, errReported
	}
	d.known[name] = q
	return q, nil
}

// compute evaluates the formula for a place. If there is none, or it fails, it returns value and false.
func (d *Draft) compute(at Place, f *Formulas, value float64) (q formula.Quantity, text string, ok bool) {
	w, live := f.live(at.Key, value)
	if !live {
		f.drop(at.Key)
	}
	if !live || d.Full() {
		return formula.Quantity{Value: value}, "", false
	}
	q, err := d.Scope.Number(w.Text)
	_, unknown := errors.AsType[formula.UnknownName](err)
	switch {
	case err == nil:
		return q, w.Text, true
	case unknown && w.evaluated: // the component was moved to a system without its parameters
		f.drop(at.Key)
	default:
		d.ReportFormula(at, w.Text, err)
	}
	return formula.Quantity{Value: value}, "", false
}

// ReportFormula notes why the text at a place could not be worked out.
func (d *Draft) ReportFormula(at Place, text string, err error) {
	if errors.Is(err, errReported) {
		d.broken[at] = true
		return
	}
	label, hint := at.Key, ""
	if at.section == parameterSection {
		label = "parameter " + label
	}
	if name, ok := errors.AsType[formula.UnknownName](err); ok {
		if string(name) == text && len(*d.parameters) == 0 {
			d.Report(at, "%s %.80q is neither a number nor a parameter", label, text)
			return
		}
		hint = spelling.Hint(string(name), d.ParameterNames())
	}
	d.Report(at, "cannot read %s %.80q: %v%s", label, text, err, hint)
}

func (d *Draft) number(v Value) {
	q, text, ok := d.compute(v.At, v.formulas, v.Number())
	if !ok {
		return
	}
	if q.Percent && v.Kind < field.Share && v.Formula().IsPercentage() {
		d.Warn(v.At, "%s %.80s is a percentage, so it counts as just %g: give a whole number", v.Key, text, q.Value)
	}
	var err error
	if q.Value, err = v.Kind.Convert(q, d.Scope.Unit); err != nil {
		if _, plain := strconv.ParseFloat(text, 64); plain != nil && q.Time == 0 {
			text = fmt.Sprintf("%.80s = %.6g", text, q.Value)
		}
		d.Report(v.At, "%s %.100s %v", v.Key, text, err)
		return
	}
	v.setNumber(q.Value)
	if v.formulas.settle(v.Key, text, q); v.ZeroIsMeant && !v.Given() {
		v.formulas.put(v.Key, writtenZero)
	}
}

var writtenZero = Formula{Text: "0", evaluated: true}

// dropOverruledZeros forgets that a zero was written, once the field has been removed or given in another way by hand.
func (r Record) dropOverruledZeros() {
	for key, w := range *r.formulas {
		if f := r.Field(key); r.Table != field.Heading && w.evaluated {
			if v := r.Value(f); w == writtenZero && len(r.given(f.Ways)) > 1 || v.optional() && v.value.IsNil() {
				r.formulas.drop(key)
			}
		}
	}
}

func (d *Draft) checkOneWay(r Record) {
	for _, f := range r.Fields {
		if f.Gives == "" || f.Key != f.Ways[0] {
			continue
		}
		if given := r.given(f.Ways); len(given) > 1 {
			d.ReportAt(d.Position(r.At.With(given[1])), r.At.With(f.Gives), "%s each give the %s: keep one", strings.Join(given, " and "), f.Gives)
		}
	}
}
