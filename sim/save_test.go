package sim

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

// fillEveryField gives each field below v a value, so that one which JSON drops is noticed.
func fillEveryField(v reflect.Value, next func() float64, system *System) {
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			if v.Type().Field(i).IsExported() {
				fillEveryField(v.Field(i), next, system)
			}
		}
	case reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 2, 2))
		fillEveryField(v.Index(0), next, system)
		fillEveryField(v.Index(1), next, system)
	case reflect.Pointer:
		v.Set(reflect.ValueOf(system))
	case reflect.String:
		v.SetString(fmt.Sprint("<p(", next(), ")>"))
	case reflect.Float64:
		v.SetFloat(next())
	case reflect.Uint64:
		v.SetUint(math.MaxUint64)
	case reflect.Bool:
		v.SetBool(true)
	default:
		v.SetInt(math.MaxInt64)
	}
}

func checkSavedWhole[A Answer](t *testing.T) {
	system := soundSystem(t)(Load("testdata/models/three-types.yaml"))
	count := 0.0
	for _, next := range []func() float64{
		func() float64 { count++; return 1e-300 / count },
		func() float64 { return math.Inf(1) },
		func() float64 { return math.Inf(-1) },
	} {
		var answer A
		fillEveryField(reflect.ValueOf(&answer).Elem(), next, &system)
		path := filepath.Join(t.TempDir(), "answer.json")
		if err := Save(path, answer); err != nil {
			t.Fatal(err)
		}
		if err := Save(path, Result{}); !errors.Is(err, fs.ErrExist) {
			t.Errorf("saving over a file gave %v", err)
		}
		if back, err := Restore[A](path); err != nil || !reflect.DeepEqual(back, answer) {
			t.Errorf("%v\nsaved %#v\ngot   %#v", err, answer, back)
		}
	}
}

func TestAnswersAreSavedWhole(t *testing.T) {
	checkSavedWhole[Result](t)
	checkSavedWhole[Sensitivity](t)
	checkSavedWhole[Breakdown](t)
	checkSavedWhole[Cuts](t)
	checkSavedWhole[Curve](t)
	checkSavedWhole[Comparison](t)
	checkSavedWhole[Solution](t)
}

func TestResultKeys(t *testing.T) {
	r := Result{Measure: Unreliability(0.5), Estimate: 1, Low: math.Inf(-1), High: math.Inf(1), Variance: math.NaN()}
	data, err := json.Marshal(r)
	for _, want := range []string{`"format":1`, `"measure":"unreliability","time":0.5`, `"ci":[null,null]`, `"warnings":[]`} {
		if !strings.Contains(string(data), want) {
			t.Errorf("no %s in %s (%v)", want, data, err)
		}
	}
	var back Result
	if err := json.Unmarshal(data, &back); err != nil || back.Measure != r.Measure || !math.IsNaN(back.Variance) {
		t.Errorf("got %#v, %v", back, err)
	}
}

func TestRestoreRefusals(t *testing.T) {
	for text, want := range map[string]string{
		`{"format": 2, "kind": "result"}`:                          "from a later release",
		`{"format": 1, "kind": "curve"}`:                           "it holds a curve, not a result",
		`{"components": []}`:                                       "not an answer saved by Nines",
		`{"format": 1, "kind": "res`:                               "cut short",
		`{"format": 1, "kind": "result", "ci": [1]}`:               "two numbers",
		`{"format": 1, "kind": "result", "model": {"colour": 12}}`: `unknown key "colour"`,
	} {
		_, err := Restore[Result](writeTemp(t, "r.json", text))
		wantRefusal(t, err, want)
	}
}
