package linear

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

// unit is a birth-death process that is down, and exits, at size failures.
type unit struct {
	size         int
	fail, repair float64
	deferred     bool // no repair until two have failed, and then of all
}

// grid is the chain of independent units. The start exits only if open; lost is the rate of going down.
func grid(open bool, units ...unit) (m Matrix, lost []float64) {
	n := 1
	for _, u := range units {
		n *= u.size
	}
	m.Start, m.Exit, lost = []int32{0}, make([]float64, n), make([]float64, n)
	for i := range n {
		add := func(j int, rate float64) {
			if j == 0 && open {
				m.Exit[i] += rate
			} else {
				m.To, m.Rate = append(m.To, int32(j)), append(m.Rate, rate)
			}
		}
		stride := 1
		for _, u := range units {
			failed := i / stride % u.size
			if rate := u.fail * float64(u.size-failed); failed+1 == u.size {
				lost[i] += rate
			} else {
				add(i+stride, rate)
			}
			if u.deferred && failed > 1 {
				add(i-failed*stride, u.repair)
			} else if !u.deferred && failed > 0 {
				add(i-stride, u.repair*float64(failed))
			}
			stride *= u.size
		}
		m.Exit[i] += lost[i]
		m.Start = append(m.Start, int32(len(m.To)))
	}
	return m, lost
}

func ample() *Budget { return NewBudget(context.Background(), 1e11) }

func worstError(got, want []float64) (worst float64) {
	least := 1e-300 * max(1, slices.Max(want))
	for i, w := range want {
		if w > least {
			worst = max(worst, math.Abs(got[i]/w-1))
		} else if !(got[i] <= 2*least) {
			return math.Inf(1)
		}
	}
	return worst
}

// bigSolve is textbook Gauss-Jordan elimination in 2,000 bits.
func bigSolve(m Matrix, b []float64, d side) []float64 {
	n := len(b)
	number := func(v float64) *big.Float { return big.NewFloat(v).SetPrec(2000) }
	a := make([][]*big.Float, n)
	for i := range a {
		for range n {
			a[i] = append(a[i], number(0))
		}
		a[i] = append(a[i], number(b[i]))
		a[i][i] = number(m.Exit[i])
	}
	for i := range a {
		to, rate := m.Row(i)
		for k, j := range to {
			entry := a[i][j]
			if d == left {
				entry = a[j][i]
			}
			a[i][i].Add(a[i][i], number(rate[k]))
			entry.Sub(entry, number(rate[k]))
		}
	}
	for k := range a {
		for i := range a {
			if i != k {
				factor := number(0).Quo(a[i][k], a[k][k])
				for j := k; j <= n; j++ {
					a[i][j].Sub(a[i][j], number(0).Mul(factor, a[k][j]))
				}
			}
		}
	}
	x := make([]float64, n)
	for i := range x {
		x[i], _ = a[i][n].Quo(a[i][n], a[i][i]).Float64()
	}
	return x
}

func randomChain(random *rand.Rand, n int, decades float64) (Matrix, []float64) {
	rate := func() float64 { return math.Pow(10, -decades*random.Float64()) }
	m, b := Matrix{Start: []int32{0}, Exit: make([]float64, n)}, make([]float64, n)
	for i := range n {
		m.To, m.Rate = append(m.To, int32((i+1)%n)), append(m.Rate, rate())
		for range random.IntN(4) {
			m.To, m.Rate = append(m.To, random.Int32N(int32(n))), append(m.Rate, rate())
		}
		m.Start = append(m.Start, int32(len(m.To)))
	}
	for range 3 {
		m.Exit[random.IntN(n)], b[random.IntN(n)] = rate(), rate()
	}
	return m, b
}

func TestEachMethodKeepsItsBoundOnRandomChains(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	answered := map[string]int{}
	for trial := range 120 {
		m, b := randomChain(random, 1+random.IntN(16), []float64{1, 6, 25}[trial%3])
		d := side(trial % 2)
		want := bigSolve(m, b, d)
		for name, method := range map[string]func(*Solver) ([]float64, float64, error){
			"solve":  func(s *Solver) ([]float64, float64, error) { return s.solve(d, b, 1e-12) },
			"series": func(s *Solver) ([]float64, float64, error) { return s.equations(d).sumSeries(b, 1e-4, 500) },
			"krylov": func(s *Solver) ([]float64, float64, error) { return s.equations(d).certified(b, 1e-10) },
		} {
			got, bound, err := method(NewSolver(m, NewBudget(t.Context(), 1e6)))
			if err != nil {
				continue
			}
			answered[name]++
			if worst := worstError(got, want); !(worst <= bound+Roundoff) || bound > 2e-4 {
				t.Errorf("trial %d, %s: error %g, bound %g", trial, name, worst, bound)
			}
		}
	}
	if answered["solve"] != 120 || answered["series"] < 80 || answered["krylov"] < 80 {
		t.Errorf("answered %v of 120", answered)
	}
}

var hardChains = map[string][]unit{
	"light":         {{9, 1e-3, 1, false}, {9, 2e-3, 1, false}, {9, 1e-6, 1, false}},
	"to 1e-290":     {{30, 1e-10, 1, false}, {30, 1e-11, 1, false}},
	"heavy":         {{24, 0.3, 1, false}, {24, 0.2, 1, false}, {3, 1e-9, 1, false}},
	"busy":          {{40, 0.5, 1, false}, {40, 0.4, 1, false}},
	"slow and fast": {{6, 1e-2, 1, false}, {6, 1e-2, 2, false}, {6, 1e-9, 1e-7, false}, {6, 2e-9, 1e-7, false}},
	"three speeds":  {{9, 1e-2, 1, false}, {9, 1e-6, 1e-4, false}, {9, 1e-10, 1e-8, false}},
	"deferred":      {{5, 1e-6, 1, true}, {5, 1e-8, 1, true}, {5, 1e-9, 1, true}, {6, 1e-3, 1, false}},
}

func TestIterationAgreesWithEliminationOnHardChains(t *testing.T) {
	for name, units := range hardChains {
		for _, open := range []bool{true, false} {
			m, lost := grid(open, units...)
			first := make([]float64, len(lost))
			first[0] = 1
			direct, iterative := NewSolver(m, ample()), NewSolver(m, ample())
			direct.envelope, iterative.envelope = newEnvelope(&m), &envelope{entries: math.Inf(1)}
			for d, b := range [][]float64{right: lost, left: first} {
				want, _, _ := direct.eliminate(side(d), b)
				before := iterative.budget.left
				got, bound, err := iterative.solve(side(d), b, 1e-11)
				if err != nil {
					t.Errorf("%s, open %v, side %d: %v", name, open, d, err)
					continue
				}
				passes := (before - iterative.budget.left) / m.size()
				if worst := worstError(got, want); !(worst <= bound+1e-13) || bound > 2e-9 || passes > 3000 {
					t.Errorf("%s, open %v, side %d: error %g, bound %g, %d passes", name, open, d, worst, bound, passes)
				}
			}
		}
	}
}

func TestTraps(t *testing.T) {
	// 0 exits or moves to 1, which leads to the closed pair 2 and 3. 4 only exits.
	m := Matrix{Start: []int32{0, 1, 2, 3, 4, 4}, To: []int32{1, 2, 3, 2}, Rate: []float64{1, 4, 1, 1}, Exit: []float64{1, 0, 0, 0, 2}}
	inf := math.Inf(1)
	for _, c := range []struct{ b, want []float64 }{
		{[]float64{1, 0, 0, 0, 1}, []float64{0.5, 0, 0, 0, 0.5}},
		{[]float64{0, 1, 0, 0, 0}, []float64{0.125, 0.25, 0, 0, 0}},
		{[]float64{0, 0, 0, 1, 1}, []float64{inf, inf, inf, inf, 0.5}},
	} {
		if got, _, err := NewSolver(m, ample()).Right(c.b, 1e-9); err != nil || !slices.Equal(got, c.want) {
			t.Errorf("b = %v: got %v, %v, want %v", c.b, got, err, c.want)
		}
	}
	got, _, err := NewSolver(m, ample()).Left([]float64{1, 0, 0, 0, 0}, 1e-9)
	if want := []float64{0.5, 0.125, inf, inf, 0}; err != nil || !slices.Equal(got, want) {
		t.Errorf("times %v, %v, want %v", got, err, want)
	}
}

func TestWeightedDivergesExactlyAtRadiusOne(t *testing.T) {
	for _, dimension := range []int{1, 3, 9} {
		for _, radius := range []float64{0.5, 0.9999, 1.0001, 3} {
			// On a cube every row adds up to radius, so x = 1/(1-radius).
			m := Matrix{Start: []int32{0}}
			for i := range int32(1) << dimension {
				for bit := range dimension {
					m.To, m.Rate = append(m.To, i^1<<bit), append(m.Rate, radius/float64(dimension))
				}
				m.Start, m.Exit = append(m.Start, int32(len(m.To))), append(m.Exit, 1-radius)
			}
			ones := slices.Repeat([]float64{1}, len(m.Exit))
			x, _, err := NewWeighted(m, ones, ample()).Right(ones, 1e-10)
			if radius > 1 && !errors.Is(err, ErrDiverges) || radius < 1 && (err != nil || math.Abs(x[0]*(1-radius)-1) > 1e-9) {
				t.Errorf("dimension %d, radius %g: %v", dimension, radius, err)
			}
		}
	}
}

func TestStopsWhenToldTo(t *testing.T) {
	m, lost := grid(true, hardChains["heavy"]...)
	if _, _, err := NewSolver(m, NewBudget(t.Context(), 1e5)).Right(lost, 1e-9); !errors.Is(err, ErrTooLarge) {
		t.Errorf("with a small budget: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := NewSolver(m, NewBudget(ctx, 1e11)).Right(lost, 1e-9); !errors.Is(err, context.Canceled) {
		t.Errorf("when cancelled: %v", err)
	}
}

func BenchmarkSolve(b *testing.B) {
	for name, units := range hardChains {
		m, lost := grid(true, append(slices.Clone(units), unit{4, 1e-7, 1, false}, unit{4, 1e-7, 2, false})...)
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, _, err := NewSolver(m, ample()).Right(lost, 1e-10); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(len(lost)), "states")
		})
	}
}
