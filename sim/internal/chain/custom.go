package chain

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/nines/nines/internal/input"
)

// Transition is a move of a user's chain.
type Transition struct {
	To        []int
	Rate      float64
	Repair    bool
	Parameter string
}

// Custom is a chain that a user wrote. A state is the user's numbers. A move's Type and
// Group are the first of them that it raises, or for a repair lowers.
type Custom struct {
	moves  func(s []int) []Transition
	down   func(s []int) bool
	start  State
	params []Param
	// named is nil unless derivatives are wanted.
	named map[string]int32
	fault atomic.Pointer[error]
}

// NewCustom wraps a user's three functions.
func NewCustom(start func() []int, moves func([]int) []Transition, down func([]int) bool) *Custom {
	c := &Custom{moves: moves, down: down}
	defer c.survive(nil)
	c.start = c.encode(start())
	return c
}

// Check refuses a chain that cannot start, or that names no parameters if derivatives are wanted.
func (c *Custom) Check(derivatives bool) error {
	switch down, moves := c.Down(c.start), c.Moves(c.start, nil); {
	case down:
		c.fail("the model is down in its start state %s", c.Label(c.start))
	case len(moves) == 0:
		c.fail("the model can never fail: its start state %s has no moves", c.Label(c.start))
	case derivatives:
		if c.FindParams(); len(c.params) == 0 {
			c.fail("no move of the model names a Parameter, so there is nothing to differentiate by")
		}
	}
	return c.Err()
}

// FindParams looks through the states near the start for the parameters that moves name.
func (c *Custom) FindParams() {
	const states = 5000
	c.named = map[string]int32{}
	queue, seen := []State{c.start}, map[string]bool{string(c.start.AppendKey(nil)): true}
	for i := 0; i < len(queue); i++ {
		for _, t := range c.transitions(queue[i]) {
			if _, known := c.named[t.Parameter]; !known && t.Parameter != "" {
				c.named[t.Parameter] = int32(len(c.params))
				c.params = append(c.params, Param{t.Parameter, 1})
			}
			if len(queue) >= states || t.Rate == 0 {
				continue
			}
			to := c.encode(t.To)
			if key := string(to.AppendKey(nil)); !seen[key] {
				seen[key], queue = true, append(queue, to)
			}
		}
	}
}

func (c *Custom) fail(format string, args ...any) {
	err := error(FaultError(fmt.Sprintf(format, args...)))
	c.fault.CompareAndSwap(nil, &err)
}

// FaultError describes what is wrong with a user's chain or function.
type FaultError string

func (e FaultError) Error() string { return string(e) }

// Is matches bad input.
func (e FaultError) Is(target error) bool { return target == input.Err }

// ErrUnsteady is the fault of a chain whose moves depend on more than the state.
const ErrUnsteady = FaultError("the model gave different moves for the same state")

// survive, when deferred, turns a panic in the user's code into a fault.
func (c *Custom) survive(s State) {
	if cause := recover(); cause != nil {
		c.fail("the model panicked in state %s: %v", c.Label(s), cause)
	}
}

func (c *Custom) encode(numbers []int) State {
	s := make(State, len(numbers))
	for i, x := range numbers {
		if s[i] = int32(x); int(s[i]) != x {
			c.fail("state %v holds a number that does not fit in 32 bits", numbers)
		}
	}
	return s
}

// Counts returns the user's own form of s.
func (c *Custom) Counts(s State) []int {
	numbers := make([]int, len(s))
	for i, x := range s {
		numbers[i] = int(x)
	}
	return numbers
}

// Start returns the user's start.
func (c *Custom) Start() State { return c.start }

// Params returns what FindParams found.
func (c *Custom) Params() []Param { return c.params }

// Err returns the first fault.
func (c *Custom) Err() error {
	if err := c.fault.Load(); err != nil {
		return *err
	}
	return nil
}

// Moves returns the user's moves, less those that have no rate or go nowhere.
func (c *Custom) Moves(s State, buf []Move) []Move {
	transitions, moves := c.transitions(s), buf[:0]
	targets := make([]State, len(transitions))
	for i, t := range transitions {
		if !(t.Rate >= 0) || math.IsInf(t.Rate, 1) {
			c.fail("the move from %s to %v has rate %v; a rate must be finite and not negative", c.Label(s), t.To, t.Rate)
		}
		if targets[i] = c.encode(t.To); t.Rate == 0 || slices.Equal(targets[i], s) {
			continue
		}
		m := Move{Rate: t.Rate, Ways: 1, Param: c.param(t.Parameter), Type: -1, Group: -1, Repair: t.Repair, Target: &targets[i]}
		for j, x := range targets[i][:min(len(s), len(t.To))] {
			if x != s[j] && x < s[j] == t.Repair {
				m.Type, m.Group, m.Level = int32(j), int32(j), s[j]
				break
			}
		}
		moves = append(moves, m)
	}
	if c.Err() != nil {
		return nil
	}
	return moves
}

func (c *Custom) transitions(s State) []Transition {
	defer c.survive(s)
	return c.moves(c.Counts(s))
}

func (c *Custom) param(name string) int32 {
	if c.named == nil || name == "" {
		return -1
	}
	index, known := c.named[name]
	if !known {
		c.fail("parameter %q is first named too far from the start; name it there too, on a move of rate 0", name)
	}
	return index
}

// Apply returns the move's target.
func (c *Custom) Apply(_ State, m Move, buf State) State { return append(buf[:0], *m.Target...) }

// Down asks the user's function.
func (c *Custom) Down(s State) bool {
	defer c.survive(s)
	return c.down(c.Counts(s))
}

// Failed returns how far s's numbers are from the start's, in all.
func (c *Custom) Failed(s State) int {
	failed := 0
	for i, x := range s {
		if i < len(c.start) {
			x -= c.start[i]
		}
		failed += int(max(x, -x))
	}
	return failed
}

// Label returns the numbers, as in "(1,0)".
func (c *Custom) Label(s State) string { return "(" + ListCounts(c.Counts(s)) + ")" }

// ListCounts joins numbers with commas.
func ListCounts(counts []int) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(counts), "[]"), " ", ",")
}
