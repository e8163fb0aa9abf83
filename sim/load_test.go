package sim

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/nines/nines/sim/internal/model"
	"github.com/nines/nines/sim/internal/modelfile"
)

func writeTemp(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func loadText(t *testing.T, name, text string, settings ...Setting) (System, error) {
	t.Helper()
	return Load(writeTemp(t, name, text), settings...)
}

// soundSystem fails the test on an error, as in soundSystem(t)(Load(path)).
func soundSystem(t *testing.T) func(System, error) System {
	return func(s System, err error) System {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return s
	}
}

func resolved(t *testing.T, s System) *model.Spec {
	t.Helper()
	spec, err := s.resolve()
	if err != nil {
		t.Fatal(err)
	}
	return spec
}

func shippedModelFiles(t testing.TB) []string {
	paths, _ := filepath.Glob("testdata/models/*.yaml")
	if len(paths) < 14 {
		t.Fatalf("found only %d models", len(paths))
	}
	return paths
}

func TestShippedModelsLoadWithoutWarnings(t *testing.T) {
	for _, path := range shippedModelFiles(t) {
		if s, err := Load(path); err != nil || len(s.warnings()) > 0 {
			t.Errorf("%s: %v %q", path, err, s.warnings())
		}
	}
}

func TestPlantResolvesToItsRates(t *testing.T) {
	spec := resolved(t, soundSystem(t)(Load("testdata/models/plant.yaml")))
	want := []model.Type{
		{Name: "pump", Copies: 1, Count: 3, Need: 1, Active: 1, Failure: 1.0 / 8000, Repair: 1.0 / 12, Dormancy: 0.1,
			Spreads: []model.Spread{{To: 0, Units: 1, Probability: 0.02}, {To: 1, Units: 2, Probability: 0.001}}},
		{Name: "valve", Copies: 1, Count: 4, Active: 4, Failure: 2e-5, Repair: 0.25},
		{Name: "feed", Copies: 1, Count: 2, Active: 2, Failure: 1.0 / 17520, Repair: 1 / 1.5, Crew: -1},
		{Name: "diesel", Copies: 1, Count: 1, Active: 1, Failure: 1.0 / 1500, Repair: 1.0 / 24},
	}
	if !reflect.DeepEqual(spec.Types, want) || !reflect.DeepEqual(spec.Crews, []model.Crew{{Size: 1, Priority: true}}) {
		t.Errorf("got %+v", spec)
	}
}

func TestOneRateInEveryForm(t *testing.T) {
	for unit, hours := range map[string]float64{"seconds": 1.0 / 3600, "Minutes": 1.0 / 60, "h": 1, "days": 24, "years": 8760} {
		for _, form := range []string{
			"mttf: 50000 h", "mttf: 3000000min", "MTTF: 50 000 Hours", `mttf: "2083,33333333333333 days"`, "fit: 20000", "fit: 2e-5/h",
			"afr: 17.52%", "afr: 17.52 %", "afr: 0.1752", "afr: 20000 FIT", "failure_rate: 2e-5 per hour", "Failure Rate: 17.52%/year",
			"failure_rate: 1/(50000 h)", "failure_rate: 1 / life", "mttf: 2 * half", "mttf: life - 1 day + 24 h",
		} {
			s, err := loadText(t, "m.yaml", oneDisk("count: 1, need: 1, "+form)+"time_unit: "+unit+"\nparameters: {half: life / 2, life: 5e4 h}")
			if err != nil {
				t.Errorf("%s: %v", form, err)
			} else if got := resolved(t, s).Types[0].Failure; math.Abs(got/(2e-5*hours)-1) > 1e-14 {
				t.Errorf("%s in %s gives %v", form, unit, got)
			}
		}
	}
}

func TestConditions(t *testing.T) {
	for text, want := range map[string]bool{ // with one of the six a's and two of the three b's failed
		"failed() == 3":                         true,
		"working() <= 5":                        false,
		"working(a) == 5":                       true,
		"not failed(a) < 2":                     false,
		"not working(power supply-1) >= k":      true,
		`failed("POWER supply-1") / 4 = 0.5`:    true,
		"failed(a) > 0 or k > 2 and k > 3":      true,
		"(failed(a) > 0) + (failed() > 2) >= 2": true,
		"failed(a) >= 50% * 6":                  false,
		"-failed()^2 < -8 AND 2^3^2 == 512":     true,
	} {
		s := System{DownWhen: text, Parameters: map[string]float64{"k": 2}, Components: []Component{
			{Name: "a", Copies: 3, Count: 2, Need: 1, MTTF: 1}, {Name: "power supply-1", Count: 3, MTTF: 1}}}
		failed := map[int]int{0: 1, 1: 2, -1: 3}
		reading := model.NewCircuit(resolved(t, s).DownWhen, len(s.Components)).Read()
		for i := range s.Components {
			reading.Move(i, 1, 0, failed[i])
		}
		if got := reading.Holds(); got != want {
			t.Errorf("%s is %v", text, got)
		}
	}
}

func TestFormulasFollowParametersUntilOverridden(t *testing.T) {
	must := soundSystem(t)
	s := must(Load("testdata/models/three-types.yaml", Set("units", 4)))
	before := s.String()
	if c := must(s.With("eps", 0.5)).Components[2]; c.FailureRate != 0.5 || c.Count != 4 {
		t.Errorf("With gave %+v", c)
	}
	if c := must(must(s.With("a.mttf", 7)).With("eps", 0.5)).Components[0]; c.MTTF != 7 || c.FailureRate != 0 {
		t.Errorf("mttf did not replace failure_rate: %+v", c)
	}
	if s.String() != before {
		t.Error("With changed the original")
	}
	s.Parameters["eps"], s.Components[0].FailureRate = 0.25, 3
	if types := resolved(t, s).Types; types[0].Failure != 3 || types[1].Failure != 0.375 {
		t.Errorf("after changes by hand: %+v", types)
	}
	if got := resolved(t, System{Components: s.Components}).Types[1].Failure; got != 0.015 {
		t.Errorf("a component moved to another system has the rate %v", got)
	}
	_, err := s.With("time_unit", 1)
	wantRefusal(t, err, "not a number")
}

func TestAnchorsAndMerges(t *testing.T) {
	s := soundSystem(t)(loadText(t, "m.yaml", `x-disk: &disk {count: 4, need: 3, afr: 1%, mttr: 1 day}
components:
  - {<<: *disk, name: 1}
  - name: no
    need: 2
    <<: *disk
down_when: >
  failed(1) + failed(no)
  >= 3
`))
	if a, b := s.Components[0], s.Components[1]; a.Name != "1" || a.Need != 3 || b.Name != "no" || b.Need != 2 || b.MTTR != 24 {
		t.Errorf("got %v", s)
	}
}

func TestLimitsAdmitLargeModels(t *testing.T) {
	var b strings.Builder
	b.WriteString("components:\n  - {name: vault, copies: 5000, count: 20, need: 17, failure_rate: 1e-300, mttr: 1}\n")
	for i := range 3000 {
		fmt.Fprintf(&b, "  - {name: t%d, count: 4, need: 2, mttf: 2 years, mttr: 4 h}\n", i)
	}
	if spec := resolved(t, soundSystem(t)(loadText(t, "m.yaml", b.String()))); len(spec.Types) != 3001 || spec.Types[0].Failure != 1e-300 {
		t.Errorf("got %d types, the first %+v", len(spec.Types), spec.Types[0])
	}
}

func TestModelNamesItsPartsList(t *testing.T) {
	parts := writeTemp(t, "parts.csv", "name,count,need,mttf,mttr,crew\npump,3,1,life,repair,staff\nfan,2,3,9,1,\n")
	model, opened := filepath.Join(filepath.Dir(parts), "m.yaml"), filepath.Join(t.TempDir(), "opened")
	text := "parameters: {life: 1 year, repair: 2}\ncrews: [{name: staff, size: 2}]\ncomponents: parts.csv\n"
	if err := os.WriteFile(model, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	t.Setenv("NINES_FILES_READ", opened)
	_, err := Load(model)
	wantRefusal(t, err, `parts.csv:3: component "fan": need 3 exceeds count 2`)
	if got, _ := os.ReadFile(opened); string(got) != model+"\n"+parts+"\n" {
		t.Errorf("recorded %q", got)
	}
	s := soundSystem(t)(Load(model, Set("fan.need", 1), Set("repair", "2 days")))
	if c := s.Components[0]; c.MTTF != 8760 || c.MTTR != 48 || len(s.Crews) != 1 || s.Crews[0].Size != 2 {
		t.Errorf("got %v", s)
	}
}

// FuzzLoad checks that any file is refused as bad input, or can be written and read back.
func FuzzLoad(f *testing.F) {
	lists, _ := filepath.Glob("testdata/files/parts.*")
	for _, path := range append(lists, "testdata/models/plant.yaml", "testdata/models/three-types.yaml") {
		data, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(filepath.Ext(path), data)
	}
	f.Add(".yaml", []byte("x-a: &a {count: 2, need: 1}\ncomponents: [{<<: *a, name: !!str a, fit: 1}]"))
	f.Add(".json", []byte(`{"components": [{"name": "a", "count": 2, "need": 1, "mttf": "2 years"}]}`))
	f.Add(".csv", []byte("Title\ntime_unit;years\nPart;Qty;Need;MTBF;propagates\n;;;h\na;2;1;1.200,5;{to: a, probability: 1%}\n"))
	f.Fuzz(func(t *testing.T, extension string, data []byte) {
		s, err := loadDocument("m", modelfile.Parse("m"+extension, data), nil)
		if err != nil {
			if !errors.Is(err, ErrInput) {
				t.Fatal(err)
			}
			return
		}
		s.warnings()
		again, err := loadDocument("m", modelfile.Parse("m.yaml", []byte(s.String())), nil)
		if err != nil || len(again.Components) != len(s.Components) {
			t.Fatalf("%v cannot be read back: %v", s, err)
		}
	})
}
