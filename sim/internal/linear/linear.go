// Package linear solves the equations of sparse absorbing Markov chains, with an
// error that is small relative to every component, however small the component is.
//
// It eliminates states where the fill is modest, and otherwise sums a series of
// positive terms whose remainder is bounded on both sides. Neither subtracts. When
// the series is slow and elimination too large, a Krylov method proposes an answer,
// which is accepted only once its residual proves it right.
package linear

import (
	"context"
	"errors"
	"math"
	"runtime"
)

// Roundoff is the largest relative error of one floating-point operation.
const Roundoff = 0x1p-53

var (
	// ErrTooLarge means that the answer would take more work or memory than allowed.
	ErrTooLarge = errors.New("too large to solve exactly")
	// ErrDiverges means that a weighted matrix has a spectral radius of at least one.
	ErrDiverges = errors.New("the series diverges")
)

// Matrix is an absorbing chain in compressed rows: state i moves to To[k] at Rate[k]
// for k from Start[i] to Start[i+1]-1, and leaves for good at the rate Exit[i].
// A row may name a state twice, or itself. Breadth-first numbering is fastest.
type Matrix struct {
	Start, To  []int32
	Rate, Exit []float64
}

// Row returns the moves out of state i.
func (m *Matrix) Row(i int) (to []int32, rate []float64) {
	from, end := m.Start[i], m.Start[i+1]
	return m.To[from:end], m.Rate[from:end]
}

func (m *Matrix) size() int64 { return int64(len(m.To) + len(m.Exit)) }

// Tidy collects garbage if a problem has very many entries. Left to itself the heap
// grows to twice what is in use, and collecting arrays of numbers costs next to nothing.
func Tidy(entries int) {
	if entries > 4e6 {
		runtime.GC()
	}
}

// Budget is a deterministic allowance of work, in units of about one multiplication and addition.
type Budget struct {
	done func() error
	left int64
}

// NewBudget allows the given work, until ctx ends.
func NewBudget(ctx context.Context, work int64) *Budget { return &Budget{ctx.Err, work} }

// Left returns the work that remains.
func (b *Budget) Left() int64 { return b.left }

// Spend returns ErrTooLarge if the work is not left, or the context's error.
func (b *Budget) Spend(work int64) error {
	if b.left -= work; b.left < 0 {
		return ErrTooLarge
	}
	return b.done()
}

// Solver solves one matrix for several right-hand sides, and keeps what it learns on the way.
// It is not safe for concurrent use.
type Solver struct {
	m      Matrix
	budget *Budget
	// total holds the diagonal of a weighted matrix, and is nil for a chain.
	total []float64
	// pinned states are held at zero, so moves into them act as exits.
	pinned []bool
	// traps lists the states of closed classes, which are pinned.
	traps []int32
	hubs  int // how many states are pinned as hubs

	reversed *Matrix
	sides    [2]*equations
	envelope *envelope
	factors  *factors
	hub      *hub
	basins   *basins
	slow     bool // the series has failed once
}

// side tells equations for values from each state from those for the time spent in each.
type side int

const (
	right side = iota
	left
)

// NewSolver prepares to solve m, which it keeps and does not change.
func NewSolver(m Matrix, budget *Budget) *Solver {
	s := &Solver{m: m, budget: budget, pinned: make([]bool, len(m.Exit))}
	s.pinTraps()
	return s
}

// NewWeighted prepares to solve total[i]·x[i] = b[i] + Σ Rate[i,j]·x[j], where no row names
// itself and rows may add up to more than total[i]. Exit[i] is total[i] less the row's sum,
// worked out as accurately as the caller can. Solving may return ErrDiverges.
func NewWeighted(m Matrix, total []float64, budget *Budget) *Solver {
	return &Solver{m: m, budget: budget, total: total, pinned: make([]bool, len(m.Exit))}
}

// Right returns the least x ≥ 0 with
//
//	(Exit[i] + Σ Rate[i,j])·x[i] = b[i] + Σ Rate[i,j]·x[j]
//
// for b ≥ 0, and a bound on the relative error of each component down to 1e-300 times the largest.
// That is within the tolerance, rounding apart. A state that can end up trapped among states
// with b > 0 gets +Inf; a trap with b = 0 counts as 0.
func (s *Solver) Right(b []float64, tolerance float64) (x []float64, bound float64, err error) {
	return s.solveWithTraps(right, b, tolerance)
}

// Left solves the transposed equations. If b is the distribution of the first state,
// then x[i] is the mean time spent in state i.
func (s *Solver) Left(b []float64, tolerance float64) (x []float64, bound float64, err error) {
	return s.solveWithTraps(left, b, tolerance)
}

func (s *Solver) solveWithTraps(d side, b []float64, tolerance float64) ([]float64, float64, error) {
	if err := s.budget.Spend(s.m.size()); err != nil {
		return nil, 0, err
	}
	x, bound, err := s.solve(d, b, max(tolerance, 1e-14))
	if err != nil {
		return nil, 0, err
	}
	for i, endless := range s.endless(d, b) {
		if endless {
			x[i] = math.Inf(1)
		}
	}
	return x, bound, nil
}

// What each method may cost, in passes over the matrix, before the next is preferred.
const (
	eliminateAtOncePasses = 12
	seriesPasses          = 300
	eliminatePasses       = 1500
)

func (s *Solver) solve(d side, b []float64, tolerance float64) ([]float64, float64, error) {
	Tidy(len(s.m.To))
	if s.envelope == nil {
		s.envelope = newEnvelope(&s.m)
	}
	passes := s.envelope.work / float64(s.m.size()+1)
	affordable := func() bool { return s.envelope.entries <= maxEntries && s.envelope.work <= float64(s.budget.left) }
	if s.factors != nil || affordable() && (passes <= eliminateAtOncePasses || s.envelope.work < 2e4) {
		return s.eliminate(d, b)
	}
	if !s.slow {
		allowed := float64(seriesPasses)
		if affordable() {
			allowed = min(allowed, passes)
		}
		x, bound, err := s.equations(d).sumSeries(b, tolerance, int(allowed/2))
		if !errors.Is(err, errSlow) {
			return x, bound, err
		}
		s.slow = true
	}
	if !affordable() || passes > eliminatePasses {
		x, bound, err := s.accelerate(d, b, tolerance)
		if !errors.Is(err, errSlow) {
			return x, bound, err
		}
	}
	if !affordable() {
		return nil, 0, ErrTooLarge
	}
	return s.eliminate(d, b)
}
