package sim

import (
	"encoding/json"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
)

func TestEveryMethodReachesASlurmTask(t *testing.T) {
	methods := []Method{nil, Auto{}, Exact{}, Branching{}, Hybrid{K: 3}, MSDIS{}, Direct{SFB{0.1 + 0.2}, true}, FourTerms{TimeSlope: ZVA{V3}, Failure: BLR{}}}
	for _, r := range biasings {
		b := r.make(MethodSpec{Rho: 1.0 / 3, Focus: 0.9})
		methods = append(methods, b, MSDIS{b}, DIS{b}, Filtered{b})
	}
	for _, want := range methods {
		tree, describeErr := describeMethod(want)
		data, writeErr := json.Marshal(tree)
		var read *methodTree
		readErr := json.Unmarshal(data, &read)
		got, err := read.method()
		if err = errors.Join(describeErr, writeErr, readErr, err); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%#v became %#v: %v", want, got, err)
		}
	}
}

func TestSlurmRefusesWhatItCannotSend(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	ctx, system, cluster := t.Context(), shipped(t, "two-units"), Slurm{Tasks: 2, Folder: t.TempDir()}
	refused := func(phrase string) func(Result, error) {
		return func(_ Result, err error) {
			t.Helper()
			if !errors.Is(err, ErrInput) || !strings.Contains(err.Error(), phrase) {
				t.Errorf("got %v, want bad input about %q", err, phrase)
			}
		}
	}
	refused("Go functions")(Estimate(ctx, struct{ System }{system}, MTTF, cluster))
	refused("Go functions")(Run(ctx, Experiment{Sample: func(*rand.Rand, []float64) int { return 1 }}, cluster))
	refused("ValueFunc")(Estimate(ctx, system, MTTF, MSDIS{ZVA{ValueFunc(func(State) float64 { return 1 })}}, cluster))
	refused("Rho")(Estimate(ctx, system, MTTF, BFB{math.NaN()}, cluster))
	refused("number of Slurm tasks")(Estimate(ctx, system, MTTF, Slurm{}))
	if _, err := Estimate(ctx, system, MTTF, cluster); err == nil || !strings.Contains(err.Error(), "sbatch is not on PATH") {
		t.Errorf("without Slurm: %v", err)
	}
}
