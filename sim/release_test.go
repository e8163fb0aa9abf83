package sim

import (
	"encoding/json"
	"math"
	"os"
	"reflect"
	"testing"
)

const release1, release11 = "testdata/release-1.0/", "testdata/release-1.1/"

// keeps reports whether now has all that was in then. It may have more keys.
func keeps(then, now any) bool {
	switch then := then.(type) {
	case map[string]any:
		object, _ := now.(map[string]any)
		for key, value := range then {
			if kept, ok := object[key]; !ok || !keeps(value, kept) {
				return false
			}
		}
		return true
	case []any:
		list, _ := now.([]any)
		for i := range then {
			if len(list) != len(then) || !keeps(then[i], list[i]) {
				return false
			}
		}
		return true
	case float64: // nines are worked out again, and machines differ in the last digit of a logarithm
		x, ok := now.(float64)
		return ok && (x == then || x/then > 1-1e-14 && x/then < 1+1e-14)
	}
	return then == now
}

func opensWhole[A Answer](t *testing.T, path string) A {
	t.Helper()
	answer, err := Restore[A](path)
	if err != nil {
		t.Fatal(err)
	}
	saved, _ := os.ReadFile(path)
	written, _ := json.Marshal(answer)
	var then, now any
	if json.Unmarshal(saved, &then) != nil || json.Unmarshal(written, &now) != nil || !keeps(then, now) {
		t.Errorf("%s came back as %s", path, written)
	}
	return answer
}

func TestFilesOfRelease1Open(t *testing.T) {
	opensWhole[Sensitivity](t, release1+"sensitivity.json")
	opensWhole[Comparison](t, release1+"comparison.json")
	opensWhole[Solution](t, release1+"solution.json")
	wantListedParts(t, "parts.csv", release1+"parts.csv")
	r, solved := opensWhole[Result](t, release1+"result.json"), opensWhole[Breakdown](t, release1+"breakdown.json").Result
	model := soundSystem(t)(Load(release1 + "model.yaml"))
	if !reflect.DeepEqual(*r.System, model) {
		t.Errorf("the result's model is\n%v", r.System)
	}
	within(t, "the model's MTTF", mustEstimate(t, model, MTTF, Exact{}).Estimate, solved.Estimate, 1e-9)
	agrees(t, r, solved.Estimate)
	if changed := soundSystem(t)(r.System.With("eps", 0.5)); changed.Components[2].FailureRate != 0.5 {
		t.Errorf("the saved model has lost its arithmetic:\n%v", changed)
	}
}

func TestFilesOfRelease11Open(t *testing.T) {
	opensWhole[Timeline](t, release11+"timeline.json")
	opensWhole[Solution](t, release11+"solution.json")
	opensWhole[Breakdown](t, release11+"breakdown.json")
	cuts, treeResult := opensWhole[Cuts](t, release11+"cuts.json"), opensWhole[Result](t, release11+"tree-result.json")
	within(t, "the tree's chance of being down", must(CutSets(t.Context(), *cuts.System, CutSetsAt(cuts.Time))).Down, cuts.Down, 1e-6)
	for file, then := range map[string]Result{"model.yaml": opensWhole[Result](t, release11+"result.json"),
		"parts.csv": opensWhole[Result](t, release11+"first-year.json"), "tree.yaml": treeResult, "tree.dft": treeResult} {
		model := must(Load(release11 + file))
		if !reflect.DeepEqual(resolved(t, model), resolved(t, *then.System)) {
			t.Errorf("%s is now\n%v", file, model)
		}
		if now := mustEstimate(t, model, then.Measure, RelErr(0.03)); math.Abs(now.Estimate-then.Estimate) > 4*math.Hypot(now.StdErr, then.StdErr) {
			t.Errorf("%s now gives %v", file, now)
		}
	}
}
