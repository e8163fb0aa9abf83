// Package exact solves chains numerically: the five measures with their derivatives and
// causes, the same for independent parts in series, and the moments of importance samplers.
// Every number comes with a bound on its error. docs/exact.md describes the methods.
package exact

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/nines/nines/internal/input"
	"github.com/nines/nines/internal/outcome"
	"github.com/nines/nines/sim/internal/answer"
	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/linear"
)

// Measure is a quantity to solve for, from the start state.
type Measure int

// The measures. Gamma is the probability of going down before returning to the start.
const (
	MTTF Measure = iota
	Gamma
	Unavailability
	MTBF
	Unreliability
)

// Measures gives each by its name.
var Measures = map[answer.Measure]Measure{answer.MTTF: MTTF, answer.Gamma: Gamma,
	answer.Unavailability: Unavailability, answer.MTBF: MTBF, answer.Unreliability: Unreliability}

// Query says what to solve for.
type Query struct {
	Measure Measure
	// Time is the mission time of Unreliability.
	Time                float64
	Derivatives, Causes bool
}

// Limits bounds a solution's size. They are counts, so a refusal is the same on any machine.
// Zero fields take their values from DefaultLimits.
type Limits struct {
	States, Moves int
	// Work is in units of about a nanosecond. Finding a move takes about 100.
	Work int64
}

// DefaultLimits allows about 1 GB and 25 seconds.
var DefaultLimits = Limits{States: 2_000_000, Moves: 32_000_000, Work: 2e10}

// Number is a value that lies within Bound of the truth.
type Number struct{ Value, Bound float64 }

// Derivative is the measure's derivative with respect to a parameter.
// A rate of zero has no moves to measure, and gets the Value 0 with the Bound +Inf.
type Derivative struct {
	Param chain.Param
	Number
	Elasticity float64
}

// Answer is a solution. Its Bound is at most Accuracy times its Value.
type Answer struct {
	Number
	// Derivatives follows the chain's Params.
	Derivatives []Derivative
	// Causes holds, by Move.Type, the chance that a move of that type is the first to enter
	// a down state, given that one does (within the mission, for Unreliability).
	// It ends with the last type that can.
	Causes []Number
	// States counts the states solved for. Truncated says that negligible ones were left out.
	States    int
	Truncated bool
}

// The reasons for giving no answer. All but the first two are the model's, and so bad input.
var (
	ErrTooLarge = linear.ErrTooLarge
	// ErrTooStiff is the ErrTooLarge of a chain that cannot be followed through time.
	// Solve needs that only for Unreliability, so it may succeed where Series fails.
	ErrTooStiff       = fmt.Errorf("%w: its rates are too far apart for so many states", ErrTooLarge)
	ErrStartsDown     = input.Errorf("the system is down from the start")
	ErrNeverDown      = input.Errorf("the system can never go down")
	ErrMayNeverGoDown = error(outcome.InfiniteError("the system may never go down, so its mean time to failure is infinite"))
	ErrNoReturn       = input.Errorf("the system cannot always return to the all-working state")
	ErrRange          = input.Errorf("the answer is outside the range of floating-point numbers, about 1e-305 to 1e305")
	errBiased         = input.Errorf("the change of measure never takes some move that the answer depends on")
)

const (
	// Accuracy is the largest relative error that an answer may have.
	Accuracy = 1e-8
	// slopeAccuracy is the largest error that an elasticity may have.
	slopeAccuracy = 1e-6
	// tolerance is asked of each linear solve.
	tolerance = 1e-13
	smallest  = 1e-305
	roundoff  = linear.Roundoff
)

// job is what remains of one call's limits.
type job struct {
	Limits
	budget *linear.Budget
}

func newJob(ctx context.Context, l Limits) *job {
	l.States = min(cmp.Or(l.States, DefaultLimits.States), 1<<30)
	l.Moves = min(cmp.Or(l.Moves, DefaultLimits.Moves), 1<<30)
	return &job{l, linear.NewBudget(ctx, cmp.Or(l.Work, DefaultLimits.Work))}
}

// Solve answers q for the chain c.
func Solve(ctx context.Context, c chain.Chain, q Query, limits Limits) (Answer, error) {
	return Series(ctx, []Part{{Chain: c, Copies: 1}}, q, limits)
}

// Part is a chain that runs Copies times over, independently of the others.
type Part struct {
	Chain  chain.Chain
	Copies int
	// Types maps the chain's move types to places in Answer.Causes. Nil leaves them as they are.
	Types []int
}

// Series answers q for a system that is down whenever one of its independent parts is.
// Answer.Derivatives lists the parts' parameters one part after another.
func Series(ctx context.Context, parts []Part, q Query, limits Limits) (Answer, error) {
	if q.Measure == Unreliability && !(q.Time > 0 && q.Time <= math.MaxFloat64) {
		return Answer{}, fmt.Errorf("the mission time must be positive and finite, not %g", q.Time)
	}
	if err := ctx.Err(); err != nil {
		return Answer{}, err
	}
	j := newJob(ctx, limits)
	alone := len(parts) == 1 && parts[0].Copies == 1
	var s solution
	var err error
	switch {
	case q.Measure == Unavailability || q.Measure == MTBF:
		s, err = j.longRun(parts, q)
	case q.Measure == Unreliability:
		s, err = j.unreliability(parts, q)
	case alone:
		s, err = j.firstPassage(parts[0], q)
	default:
		s, err = j.integrated(parts, q)
	}
	if err == nil && q.Causes && s.causes == nil {
		s.causes, err = j.causes(parts, q, alone)
	}
	if err != nil {
		return Answer{}, err
	}
	return s.answer(parts)
}

func (j *job) causes(parts []Part, q Query, alone bool) ([]Number, error) {
	if q.Measure == Unreliability {
		return j.causesBy(parts, q.Time)
	}
	if !alone {
		return j.causesBy(parts, math.Inf(1))
	}
	s, err := j.firstPassage(parts[0], Query{Measure: Gamma, Causes: true})
	return s.causes, err
}

// solution is an answer in relative terms, which neither overflow nor depend on units.
type solution struct {
	value, bound float64 // the bound is relative
	elasticities []Number
	causes       []Number
	size
}

type size struct {
	states    int
	truncated bool
}

func (s *size) include(g *graph) {
	s.states, s.truncated = s.states+g.expanded, s.truncated || g.truncated()
}

func (s solution) answer(parts []Part) (Answer, error) {
	if !(s.value >= smallest && s.value <= 1/smallest) {
		return Answer{}, ErrRange
	}
	if !(s.bound <= Accuracy) {
		return Answer{}, fmt.Errorf("%w: the error could be %.1g of the answer", ErrTooLarge, s.bound)
	}
	s.bound += 16 * roundoff
	a := Answer{Number: Number{s.value, s.value * s.bound}, Causes: s.causes, States: s.states, Truncated: s.truncated}
	if s.elasticities == nil {
		return a, nil
	}
	for _, part := range parts {
		for _, param := range part.Chain.Params() {
			d, e := Derivative{Param: param, Number: Number{Bound: math.Inf(1)}}, s.elasticities[len(a.Derivatives)]
			if !(e.Bound <= slopeAccuracy*max(1, math.Abs(e.Value))) {
				return Answer{}, fmt.Errorf("%w: the elasticity for %s could be off by %.1g", ErrTooLarge, param.Name, e.Bound)
			}
			if param.Value != 0 {
				d.Elasticity, d.Value = e.Value, e.Value*s.value/param.Value
				d.Bound = (e.Bound + math.Abs(e.Value)*s.bound) * s.value / param.Value
				if !(math.Abs(d.Value)+d.Bound <= math.MaxFloat64) {
					return Answer{}, fmt.Errorf("derivative for %s: %w", param.Name, ErrRange)
				}
			}
			a.Derivatives = append(a.Derivatives, d)
		}
	}
	return a, nil
}

// Plus adds the values, and their bounds.
func (n Number) Plus(m Number) Number { return Number{n.Value + m.Value, n.Bound + m.Bound} }

func (n Number) times(c float64) Number { return Number{n.Value * c, n.Bound * math.Abs(c)} }

// widened adds a relative error.
func (n Number) widened(by float64) Number { return Number{n.Value, n.Bound + math.Abs(n.Value)*by} }

// addCause adds a share to the place of one of the part's types.
func (p Part) addCause(causes []Number, kind int, share Number) []Number {
	if p.Types != nil {
		kind = p.Types[kind]
	}
	for len(causes) <= kind {
		causes = append(causes, Number{})
	}
	causes[kind] = causes[kind].Plus(share)
	return causes
}
