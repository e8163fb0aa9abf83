package exact

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/linear"
	"github.com/nines/nines/sim/internal/model"
)

var measures = []Measure{MTTF, Gamma, Unavailability, MTBF, Unreliability}

func partsOf(spec *model.Spec) (parts []Part, params []int) {
	for _, p := range spec.Parts() {
		parts = append(parts, Part{chain.Compile(p.Spec), p.Copies, p.Types})
		for _, t := range p.Types {
			params = append(params, 2*t, 2*t+1)
		}
	}
	return parts, params
}

func solved(t testing.TB, c chain.Chain, q Query) Answer {
	t.Helper()
	a, err := Solve(t.Context(), c, q, Limits{})
	if err != nil {
		t.Fatalf("%+v: %v", q, err)
	}
	return a
}

// covers checks that got's bound holds, allowing for the rounding of want, and is at most loosest.
func covers(t testing.TB, name string, got Number, want, loosest float64) {
	t.Helper()
	if !(math.Abs(got.Value-want) <= got.Bound+8*roundoff*math.Abs(want) && got.Bound <= loosest) {
		t.Errorf("%s: got %.15g ± %.2g, want %.15g within %.2g", name, got.Value, got.Bound, want, loosest)
	}
}

func near(t testing.TB, name string, got, want, relative float64) {
	t.Helper()
	if got != want && !(math.Abs(got/want-1) <= relative) {
		t.Errorf("%s: got %.12g, want %.12g", name, got, want)
	}
}

func TestRandomSystemsAgainstTheOracle(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for trial := 0; trial < 100; {
		spec := randomSpec(random)
		q := Query{Measure: measures[trial%5], Time: math.Pow(10, 16*random.Float64()-6), Derivatives: true, Causes: true}
		whole := chain.Compile(spec)
		o := newOracle(whole, map[bool]int{false: 30, true: 12}[q.Measure == Unreliability])
		if o == nil {
			continue
		}
		trial++
		parts, params := partsOf(spec)
		alone := solved(t, whole, q)
		series, err := Series(t.Context(), parts, q, Limits{})
		if err != nil {
			t.Fatalf("trial %d in series: %v", trial, err)
		}
		name, exact := fmt.Sprintf("trial %d, measure %d", trial, q.Measure), o.value(q)
		value, _ := exact.Float64()
		covers(t, name, alone.Number, value, 1e-10*value)
		covers(t, name+" in series", series.Number, value, 1e-10*value)
		for k, param := range params {
			scale := value / whole.Params()[param].Value
			want := o.elasticity(q, exact, param) * scale
			// The two chains round their rates differently.
			other := series.Derivatives[k].Plus(Number{Bound: 1e-14 * scale})
			covers(t, name+" derivative", alone.Derivatives[param].Plus(Number{Bound: 1e-60 * scale}), want, 1e-8*scale)
			covers(t, name+" derivative in series", other, want, 1e-8*scale)
		}
		for kind := range spec.Types {
			for _, a := range []Answer{alone, series} {
				if want := o.cause(q, kind); kind < len(a.Causes) {
					covers(t, name+" cause", a.Causes[kind].Plus(Number{Bound: 1e-60}), want, 1e-9)
				} else if want > 1e-60 {
					t.Errorf("%s: no cause %d, want %g", name, kind, want)
				}
			}
		}
	}
}

func TestDerivativeThatNearlyCancels(t *testing.T) {
	c := system(kind(3, 1, 1e-3, 1), kind(4, 1, 1e-6, 1))
	o, q := newOracle(c, 30), Query{Measure: MTTF, Derivatives: true}
	want := o.elasticity(q, o.value(q), 3)
	if want > 1e-14 {
		t.Fatalf("the elasticity, %g, is too large to test anything", want)
	}
	near(t, "alone", solved(t, c, q).Derivatives[3].Elasticity, want, 1e-9)
	parts, _ := partsOf(c.Spec)
	a, err := Series(t.Context(), parts, q, Limits{})
	if err != nil {
		t.Fatal(err)
	}
	near(t, "in series", a.Derivatives[3].Elasticity, want, 1e-9)
}

func TestDownTo1e300(t *testing.T) {
	// With n units repaired at the rate 1 each, to first order in λ.
	const n, lambda = 15, 2e-20
	c, rate := system(kind(n, 1, lambda, 1)), n*math.Pow(lambda, n)
	for measure, want := range map[Measure][2]float64{
		MTTF: {1 / rate, -n}, MTBF: {1 / rate, -n}, Gamma: {rate / n / lambda, n - 1}, Unavailability: {rate / n, n}, Unreliability: {1e12 * rate, n},
	} {
		q := Query{Measure: measure, Time: 1e12, Derivatives: want[0] < 1}
		for count := 1; count <= 2; count++ {
			a, err := Series(t.Context(), []Part{{Chain: c, Copies: count}}, q, Limits{})
			if err != nil {
				t.Fatal(measure, count, err)
			}
			factor := map[Measure]float64{MTTF: 0.5, MTBF: 0.5, Gamma: 1, Unavailability: 2, Unreliability: 2}[measure]
			near(t, fmt.Sprint(measure, count), a.Value, want[0]*math.Pow(factor, float64(count-1)), 1e-10)
			if q.Derivatives {
				near(t, fmt.Sprint(measure, count, " elasticity"), a.Derivatives[0].Elasticity, want[1], 1e-10)
			}
		}
	}
}

func TestGammaWhereTheMTTFIsOutOfRange(t *testing.T) {
	a := solved(t, system(copies(2, kind(4, 1, 1e-100, 1))), Query{Measure: Gamma, Derivatives: true})
	near(t, "γ", a.Value, 1e-300, 1e-12)
	near(t, "elasticity", a.Derivatives[0].Elasticity, 3, 1e-12)
}

// A chain too large for a ladder must agree with its parts, which each take one.
func TestSteppingAgreesWithSquaring(t *testing.T) {
	c := system(kind(9, 1, 0.02, 1), kind(8, 1, 0.01, 0.5), kind(7, 1, 0.004, 0.7))
	parts, _ := partsOf(c.Spec)
	for _, time := range []float64{1e-30, 1e-3, 3, 60, 110, 1e4, 1e12, 1e14} {
		q := Query{Measure: Unreliability, Time: time, Derivatives: true, Causes: time == 3 || time == 1e12}
		got := solved(t, c, q)
		want, err := Series(t.Context(), parts, q, Limits{})
		if err != nil {
			t.Fatal(err)
		}
		name := fmt.Sprint("time ", time)
		covers(t, name, got.Plus(Number{Bound: want.Bound}), want.Value, 1e-9*want.Value)
		for k, d := range want.Derivatives {
			covers(t, name+" derivative", got.Derivatives[k].Plus(Number{Bound: d.Bound}), d.Value, 1e-8*want.Value/d.Param.Value)
		}
		for k, cause := range want.Causes {
			covers(t, name+" cause", got.Causes[k].Plus(Number{Bound: cause.Bound}), cause.Value, 1e-9)
		}
	}
}

func TestLongMissionsOfALargeStiffChain(t *testing.T) {
	c := system(kind(12, 1, 0.02, 1), kind(11, 1, 1e-5, 5e-4), kind(13, 1, 1e-9, 1e-7))
	parts, _ := partsOf(c.Spec)
	for _, time := range []float64{1e12, 1e18, 1e300} {
		q := Query{Measure: Unreliability, Time: time}
		want, err := Series(t.Context(), parts, q, Limits{})
		if err != nil {
			t.Fatal(err)
		}
		covers(t, fmt.Sprint("time ", time), solved(t, c, q).Plus(Number{Bound: want.Bound}), want.Value, 1e-9*want.Value)
	}
}

func TestTruncationKeepsItsBound(t *testing.T) {
	// Independent copies have an answer in series, and as one chain have 1e15 states.
	c := system(copies(50, kind(20, 18, 2e-4, 1)))
	parts, _ := partsOf(c.Spec)
	for _, measure := range measures {
		q := Query{Measure: measure, Time: 0.01}
		got, err := Solve(t.Context(), c, q, Limits{States: 4000})
		want, seriesErr := Series(t.Context(), parts, q, Limits{})
		if err != nil || seriesErr != nil || !got.Truncated {
			t.Fatal(measure, err, seriesErr, got.Truncated)
		}
		covers(t, fmt.Sprint(measure), got.Plus(Number{Bound: want.Bound}), want.Value, 2e-9*want.Value)
	}
}

func TestStartThatIsNeverSeen(t *testing.T) {
	// Each of 3,000 units is failed half the time, and the system is down if most are.
	q := Query{Measure: Unavailability, Derivatives: true}
	a := solved(t, system(kind(3001, 1501, 1, 1)), q)
	covers(t, "unavailability", a.Number, 0.5, 1e-9)
	near(t, "symmetry", a.Derivatives[0].Value, -a.Derivatives[1].Value, 1e-9)
}

func TestDerivativesOfABusyPool(t *testing.T) {
	// About 90 of 1,000 units are failed at a time, so the start is seen once in 1e41 repair times.
	pool := func(failure, repair float64) *chain.System { return system(kind(1000, 790, failure, repair)) }
	for _, measure := range []Measure{MTTF, Gamma, Unavailability, MTBF} {
		const h = 1e-6
		q := Query{Measure: measure}
		want := math.Log(solved(t, pool(0.1*math.Exp(h), 1), q).Value/solved(t, pool(0.1*math.Exp(-h), 1), q).Value) / (2 * h)
		value := solved(t, pool(0.1, 1), q).Value
		q.Derivatives = true
		a := solved(t, pool(0.1, 1), q)
		near(t, fmt.Sprint(measure), a.Value, value, 1e-11)
		near(t, fmt.Sprint(measure, " elasticity"), a.Derivatives[0].Elasticity, want, 1e-6)
		// Doubling every rate halves a time, and leaves a probability as it is.
		scale := a.Derivatives[0].times(0.1).Plus(a.Derivatives[1].Number).times(1 / a.Value)
		covers(t, fmt.Sprint(measure, " scale"), scale, map[Measure]float64{MTTF: -1, MTBF: -1}[measure], 1e-8)
	}
}

func TestPartsWithoutRepairOrFailure(t *testing.T) {
	mortal, immortal := system(kind(2, 1, 1, 0)), system(kind(1, 0, 3, 0))
	for measure, want := range map[Measure]float64{MTTF: 11.0 / 12, Gamma: 1, Unreliability: 1 - math.Pow(1-math.Pow(1-math.Exp(-2), 2), 2)} {
		a, err := Series(t.Context(), []Part{{Chain: mortal, Copies: 2}, {Chain: immortal, Copies: 5}}, Query{Measure: measure, Time: 2, Derivatives: true}, Limits{})
		if err != nil {
			t.Fatal(measure, err)
		}
		covers(t, fmt.Sprint(measure), a.Number, want, 1e-10)
		if repair := a.Derivatives[1]; !math.IsInf(repair.Bound, 1) {
			t.Errorf("the derivative for a rate of zero is %+v", repair)
		}
	}
	// The last of 200 units without repair: a sharp survival curve.
	var harmonic float64
	for k := range 200 {
		harmonic += 1 / float64(k+1)
	}
	a, err := Series(t.Context(), []Part{{Chain: system(kind(200, 1, 1, 0)), Copies: 1}, {Chain: immortal, Copies: 1}}, Query{}, Limits{})
	if err != nil {
		t.Fatal(err)
	}
	covers(t, "200 units", a.Number, harmonic, 1e-9)
}

// firstOnly is down if its first unit fails while the second, which is never repaired, still works.
func firstOnly() *chain.System {
	spec := &model.Spec{Types: []model.Type{kind(1, 0, 1, 0), kind(1, 0, 3, 0)}}
	spec.DownWhen = model.Greater(spec.FailedUnits(0), spec.FailedUnits(1), false)
	return chain.Compile(spec)
}

func TestSystemThatMayEscapeFailure(t *testing.T) {
	q := Query{Measure: Gamma, Derivatives: true, Causes: true}
	a := solved(t, firstOnly(), q)
	covers(t, "alone", a.Number, 0.25, 1e-12)
	covers(t, "derivative", a.Derivatives[0].Number, 3.0/16, 1e-12)
	a, err := Series(t.Context(), []Part{{Chain: firstOnly(), Copies: 2}}, q, Limits{})
	if err != nil {
		t.Fatal(err)
	}
	covers(t, "two copies", a.Number, 1-0.75*0.75, 1e-9)
	covers(t, "two copies' derivative", a.Derivatives[0].Number, 2*0.75*3/16, 1e-7)
	covers(t, "two copies' cause", a.Causes[0], 1, 1e-8)
}

type faulty struct{ chain.Chain }

func (faulty) Err() error { return linear.ErrDiverges }

func manyTiers(n int) *chain.System {
	var types []model.Type
	for i := range n {
		types = append(types, kind(6, 3, 1e-4*(1+float64(i)/float64(n)), 0.1))
	}
	return crewed(2, types...)
}

func TestRefusals(t *testing.T) {
	pair := system(kind(2, 1, 0.1, 1))
	for name, c := range map[string]struct {
		chain.Chain
		Measure
		Limits
		want error
	}{
		"no failures":  {system(kind(2, 1, 0, 1)), MTTF, Limits{}, ErrNeverDown},
		"no need":      {system(kind(2, 0, 1, 1)), Unavailability, Limits{}, ErrNeverDown},
		"no mission":   {system(kind(2, 0, 1, 1)), Unreliability, Limits{}, ErrNeverDown},
		"may escape":   {firstOnly(), MTTF, Limits{}, ErrMayNeverGoDown},
		"no repair":    {system(kind(2, 1, 1, 0)), MTBF, Limits{}, ErrNoReturn},
		"starts down":  {chain.Compile(&model.Spec{Types: pair.Spec.Types, DownWhen: downAt(pair.Spec, 0)}), Gamma, Limits{}, ErrStartsDown},
		"out of range": {system(kind(20, 1, 1e-20, 1)), MTTF, Limits{}, ErrRange},
		"busy, too":    {system(kind(3000, 1000, 0.3, 1)), MTTF, Limits{}, ErrRange},
		"states":       {manyTiers(8), MTTF, Limits{States: 1000}, ErrTooLarge},
		"moves":        {manyTiers(100), MTBF, Limits{Moves: 1e5}, ErrTooLarge},
		"stiffness":    {system(kind(15, 1, 0.02, 1), kind(14, 1, 1e-5, 5e-4), kind(13, 1, 1e-9, 1e-7)), Unreliability, Limits{}, ErrTooStiff},
		"work":         {pair, MTTF, Limits{Work: 100}, ErrTooLarge},
		"fault":        {faulty{pair}, MTTF, Limits{}, linear.ErrDiverges},
	} {
		for count := 1; count <= 2; count++ {
			if _, err := Series(t.Context(), []Part{{Chain: c.Chain, Copies: count}}, Query{Measure: c.Measure, Time: 1e7}, c.Limits); !errors.Is(err, c.want) {
				t.Errorf("%s, %d copies: got %v, want %v", name, count, err, c.want)
			}
		}
	}
}

// interrupting cancels a context as soon as its moves are asked for.
type interrupting struct {
	chain.Chain
	cancel func()
}

func (c interrupting) Moves(s chain.State, buf []chain.Move) []chain.Move {
	c.cancel()
	return c.Chain.Moves(s, buf)
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := Solve(ctx, interrupting{manyTiers(8), cancel}, Query{}, Limits{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
