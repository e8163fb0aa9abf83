package sim

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"
)

func mustWarn(t testing.TB, r Result, words string) {
	t.Helper()
	if !slices.ContainsFunc(r.Warnings, func(w string) bool { return strings.Contains(w, words) }) {
		t.Errorf("%s: no warning says %q: %q", r.Summary, words, r.Warnings)
	}
}

func tableBytes(n int) Option { return option(func(s *settings) { s.tableBytes = n }) }

func TestSameBitsOnAnyWorkersAndAnyCache(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		model   string
		measure Measure
		options []Option
	}{
		{"ten-pairs", MTTF, []Option{Directed{0.9, 0.9}, Events(3e5)}},
		{"three-types", CycleFailure, []Option{BFB{}, Replications(12345)}},
		{"plant", Unavailability, []Option{ZVA{}, RelErr(0.02)}},
		{"plant", Unreliability(100), []Option{ZVA{V1}, Events(2e4)}},
		{"two-units", MTTF, []Option{Direct{SampledTimes: true}, Replications(300)}},
		{"", MTTF, []Option{ZVA{}, Events(2e4)}},
		{"plant", Unavailability, []Option{Branching{}, RelErr(0.05)}},
		{"database", MTTF, []Option{bySimulation, RelErr(0.05)}},
	} {
		if testing.Short() && (c.model == "" || c.model == "database") {
			continue
		}
		system := moreTiers(t, 3) // wide enough for its rows to be outlined
		if c.model != "" {
			system = shipped(t, c.model)
		}
		var want Result
		for i, variation := range [][]Option{{Workers(1)}, {Workers(2)}, {Workers(7), tableBytes(20_000)}, {tableBytes(0)}} {
			got := mustEstimate(t, system, c.measure, slices.Concat(c.options, variation)...)
			if got.Seconds = 0; i == 0 {
				want = got
			} else if !reflect.DeepEqual(got, want) {
				t.Errorf("%s, variation %d: %v ± %v, want %v ± %v", c.model, i, got.Estimate, got.StdErr, want.Estimate, want.StdErr)
			}
		}
		if other := mustEstimate(t, system, c.measure, append(c.options, Seed(2))...); other.Estimate == want.Estimate {
			t.Errorf("%s: another seed gave the same estimate", c.model)
		}
	}
}

func TestBudgets(t *testing.T) {
	system := shipped(t, "ten-pairs")
	for _, n := range []float64{2, 3, 17, 1000, 123457} {
		if r := mustEstimate(t, system, MTTF, BFB{}, Replications(n)); r.Replications != int64(n) || r.Stopped != StopReplications {
			t.Errorf("asked for %v replications: %d, stopped by %s", n, r.Replications, r.Stopped)
		}
	}
	if r := mustEstimate(t, system, CycleFailure, ZVA{}, Replications(1)); r.High != 1 || r.Low != 0 {
		t.Errorf("one replication gave the interval %v to %v", r.Low, r.High)
	}
	r := mustEstimate(t, system, MTTF, BFB{}, RelErr(0.005), Level(0.9))
	if r.Stopped != StopPrecision || r.RelErr() > 0.005 || r.RelErr() < 0.004 {
		t.Errorf("±%v, stopped by %s", r.RelErr(), r.Stopped)
	}
	within(t, "the 90 % interval", r.High-r.Estimate, 1.6449*r.StdErr, 1e-4)
	if last := r.Trace[len(r.Trace)-1]; len(r.Trace) > 300 || last.Events != r.Events || last.Estimate != r.Estimate || r.Trace[0].Events > 1000 {
		t.Errorf("the trace has %d points, from %+v to %+v", len(r.Trace), r.Trace[0], last)
	}
	mustWarn(t, mustEstimate(t, system, MTTF, BFB{}, RelErr(1e-4), Events(1e5)), "budget ran out")

	timed := mustEstimate(t, system, MTTF, Direct{}, Timeout(time.Second))
	if agrees(t, timed, 49257.31514); timed.Stopped != StopTimeout {
		t.Errorf("stopped by %s", timed.Stopped)
	}
}

func TestNoFailureSeen(t *testing.T) {
	system := shipped(t, "three-types", "units", 12, "eps", 0.001)
	for _, m := range []Measure{CycleFailure, MTTF, Unavailability, MTBF, Unreliability(100)} {
		r, truth := mustEstimate(t, system, m, Crude{}, Replications(1e4)), mustEstimate(t, system, m).Estimate
		mustWarn(t, r, "No failure was seen")
		if !(r.Low < truth && truth < r.High) || r.StdErr == 0 || (r.Low > 0) != math.IsInf(r.High, 1) {
			t.Errorf("%s: %v to %v with error %v, want a one-sided bound on %v", m, r.Low, r.High, r.StdErr, truth)
		}
		if m == CycleFailure {
			within(t, "the bound", r.High, 2.9957/1e4, 1e-3)
		}
	}
	if testing.Short() {
		return
	}
	r := mustEstimate(t, system, CycleFailure, Crude{})
	if mustWarn(t, r, "gave up"); r.Stopped != StopOutOfReach {
		t.Errorf("stopped by %s", r.Stopped)
	}
}

func TestCancelledRunKeepsItsAnswer(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	var reports []Progress
	ctx = WithProgress(ctx, func(p Progress) {
		if reports = append(reports, p); p.Result.Replications > 1e5 {
			cancel()
		}
	})
	r, err := Estimate(ctx, shipped(t, "ten-pairs"), MTTF, BFB{}, Events(1e15))
	if !errors.Is(err, context.Canceled) || r.Stopped != StopCancelled {
		t.Fatalf("error %v, stopped by %s", err, r.Stopped)
	}
	agrees(t, r, 49257.31514)
	last, before := reports[len(reports)-1], reports[len(reports)-2]
	if !last.Done || before.Done || last.Result.Estimate != r.Estimate || !(before.Fraction > 0 && before.Fraction < 1) {
		t.Errorf("the last reports were %+v and %+v", before, last)
	}
	if _, err := Estimate(ctx, shipped(t, "hundred-tiers"), MTTF); !errors.Is(err, context.Canceled) {
		t.Errorf("under an ended context: %v", err)
	}
}

// funcs is a Model made of functions.
type funcs struct {
	start State
	moves func(State) []Move
	down  func(State) bool
}

func (f funcs) Start() State         { return f.start }
func (f funcs) Moves(s State) []Move { return f.moves(s) }
func (f funcs) Down(s State) bool    { return f.down(s) }

// queue is a birth and death chain that is down at a length.
func queue(arrival float64, length int) funcs {
	return funcs{State{0}, func(s State) []Move {
		return []Move{{State{s[0] + 1}, arrival, false, "arrival"}, {State{s[0] - 1}, float64(min(s[0], 1)), true, "service"}}
	}, func(s State) bool { return s[0] >= length }}
}

func TestAUsersChain(t *testing.T) {
	t.Parallel()
	const rho, length = 0.5, 40
	model := queue(rho, length)
	gamma := (1/rho - 1) / (math.Pow(1/rho, length) - 1)
	for _, method := range []Method{Auto{}, ZVA{}, SFB{2.0 / 3}, ZVA{ValueFunc(func(s State) float64 { return math.Pow(2, float64(s[0])) / 0x1p40 })}} {
		agrees(t, mustEstimate(t, model, CycleFailure, method), gamma)
	}
	// The queue has no end, so its down states cannot be listed.
	agrees(t, mustEstimate(t, model, Unavailability, ZVA{}), math.Pow(rho, length))
	s := mustDifferentiate(t, model, CycleFailure, ZVA{}, RelErr(0.03))
	if d := s.Derivatives[0]; d.Parameter != "arrival" || math.Abs(d.Elasticity-(length-2)) > d.ElasticityHigh-d.ElasticityLow {
		t.Errorf("%+v, want an elasticity of %v", d, length-2)
	}
}

func TestRefusals(t *testing.T) {
	pairs, good := shipped(t, "ten-pairs"), queue(0.1, 3)
	with := func(moves func(State) []Move) Model { return funcs{good.start, moves, good.down} }
	unrepaired := System{Components: []Component{{Name: "u", Count: 2, Need: 1, FailureRate: 1}}}
	for _, c := range []struct {
		words   string
		model   Model
		measure Measure
		option  Option
	}{
		{"model is nil", nil, MTTF, nil},
		{"model is nil", (*System)(nil), MTTF, nil},
		{"unknown measure", pairs, "mtff", nil},
		{"mission time", pairs, Unreliability(-1), nil},
		{"mission time", pairs, Unreliability(math.NaN()), nil},
		{"rho must lie", pairs, MTTF, BFB{1}},
		{"focus must lie", pairs, MTTF, Directed{0.5, -1}},
		{"whole number", pairs, MTTF, Events(2.5)},
		{"whole number", pairs, MTTF, Replications(math.Inf(1))},
		{"confidence level", pairs, MTTF, Level(95)},
		{"relative error", pairs, MTTF, RelErr(0)},
		{"workers", pairs, MTTF, Workers(0)},
		{"timeout", pairs, MTTF, Timeout(-1)},
		{"no path returns", pairs, MTTF, DIS{ZVA{V0}}},
		{"no path returns", pairs, MTTF, Direct{Biasing: ZVA{}}},
		{"only the MTTF", pairs, MTBF, Hybrid{}},
		{"filtered estimator only", pairs, MTTF, MSDIS{ZeroVariance{}}},
		{"sensitivities only", pairs, MTTF, FourTerms{}},
		{"unknown value function", pairs, MTTF, ZVA{PaperValue("v9")}},
		{"must be positive", pairs, MTTF, ZVA{ValueFunc(func(State) float64 { return 0 })}},
		{"never repaired", unrepaired, Unavailability, BFB{}},
		{"cannot always return", unrepaired, MTBF, nil},
		{"down in its start", queue(1, 0), MTTF, nil},
		{"can never fail", queue(0, 2), MTTF, nil},
		{"not negative", queue(-1, 2), MTTF, BFB{}},
		{"never go down", with(func(s State) []Move { return []Move{{To: State{1 - s[0]}, Rate: 1}} }), MTTF, Crude{}},
		{"for ever", with(func(State) []Move { return []Move{{To: State{1}, Rate: 1}} }), MTTF, Crude{}},
		{"panicked in state (1)", with(func(s State) []Move { return good.moves(s)[:2-3*s[0]] }), MTTF, ZVA{}},
	} {
		_, err := Estimate(t.Context(), c.model, c.measure, c.option)
		if !errors.Is(err, ErrInput) || !strings.Contains(err.Error(), c.words) {
			t.Errorf("got %v, want bad input saying %q", err, c.words)
		}
	}
}

func TestNothingHangs(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	tiers, deep := shipped(t, "hundred-tiers"), shipped(t, "storage-fleet", "vault.need", 12)
	for words, run := range map[string]func() (Result, error){
		"almost never recurs": func() (Result, error) { return Estimate(t.Context(), shipped(t, "busy-fleet"), MTTF, ZVA{}) },
		"simulate it":         func() (Result, error) { return Estimate(t.Context(), tiers, MTTF, Exact{}) },
		"would take about": func() (Result, error) {
			return Estimate(t.Context(), shipped(t, "erasure-code", "disk.afr", "0.01%"), MTTF, Direct{})
		},
		"still going after": func() (Result, error) {
			return Estimate(t.Context(), deep, MTTF, Direct{}, Events(1e5))
		},
		"timeout": func() (Result, error) { return Estimate(t.Context(), deep, MTTF, Direct{}, Timeout(time.Millisecond)) },
	} {
		if r, err := run(); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v and %v, want an error saying %q", r.Estimate, err, words)
		}
	}
}

func TestParseMethod(t *testing.T) {
	for spec, want := range map[MethodSpec]Method{
		{}: Auto{}, {Method: "exact"}: Exact{}, {Method: "directed", Rho: 0.9, Focus: 0.8}: MSDIS{Directed{0.9, 0.8}},
		{Method: "crude", Estimator: "dis"}: DIS{Crude{}}, {Estimator: "hybrid", K: 3}: Hybrid{3}, {Estimator: "direct"}: Direct{},
		{Method: "zva-v3"}: MSDIS{ZVA{V3}}, {Method: "zero-variance"}: Filtered{ZeroVariance{}},
	} {
		if got, err := ParseMethod(spec); got != want || err != nil {
			t.Errorf("%+v gave %v and %v, want %v", spec, got, err, want)
		}
	}
	for _, spec := range []MethodSpec{{Method: "bfbb"}, {Estimator: "x"}, {Method: "crude", Rho: 0.5}, {Method: "bfb", Focus: 0.5},
		{K: 2}, {Method: "exact", Estimator: "dis"}, {Method: "bfb", Estimator: "hybrid"}} {
		if got, err := ParseMethod(spec); !errors.Is(err, ErrInput) {
			t.Errorf("%+v gave %v and %v", spec, got, err)
		}
	}
	for _, r := range biasings {
		got := mustEstimate(t, shipped(t, "two-units", "eps", 0.2), MTTF, must(ParseMethod(MethodSpec{Method: r.name})), Replications(100))
		if got.Method != r.name {
			t.Errorf("method %s reports itself as %s", r.name, got.Method)
		}
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestRunAnExperiment(t *testing.T) {
	// The ratio of E[U²] to E[U] is 2/3, and U² − 2U/3 has variance 2/135.
	e := Experiment{Outputs: 2, Combine: func(m []float64) float64 { return m[0] / m[1] },
		Sample: func(r *rand.Rand, out []float64) int {
			out[1] = r.Float64()
			out[0] = out[1] * out[1]
			return 1
		}}
	r := must(Run(t.Context(), e, Replications(2e5)))
	agrees(t, r, 2.0/3)
	within(t, "variance", r.Variance, 2.0/135*4, 0.02)

	for words, sample := range map[string]func(*rand.Rand, []float64) int{
		"panicked":     func(*rand.Rand, []float64) int { panic("no") },
		"not a number": func(_ *rand.Rand, out []float64) int { out[0] = math.NaN(); return 1 },
		"no Sample":    nil,
	} {
		if _, err := Run(t.Context(), Experiment{Sample: sample}); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want %q", err, words)
		}
	}
}

func TestDiagram(t *testing.T) {
	g := must(Diagram(t.Context(), shipped(t, "two-units", "eps", 0.25), BFB{0.7}))
	if want := []Node{{"0", 0, false}, {"1", 1, false}, {"2", 2, true}}; !slices.Equal(g.Nodes, want) || len(g.Edges) != 3 {
		t.Fatalf("%+v", g)
	}
	if e := g.Edges[1]; e.From != 1 || e.To != 2 || e.Probability != 0.2 || math.Abs(e.Biased-0.7) > 1e-15 {
		t.Errorf("%+v", e)
	}
	if _, err := Diagram(t.Context(), shipped(t, "hundred-tiers"), nil); !errors.Is(err, ErrInput) {
		t.Errorf("a large model gave %v", err)
	}
}
