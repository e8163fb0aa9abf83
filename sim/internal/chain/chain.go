// Package chain is the compiled form of a model: a continuous-time Markov chain
// that the samplers and the exact solvers walk one state at a time.
package chain

import (
	"encoding/binary"
	"fmt"
)

// State is a chain's own encoding of a state. Equal states have equal encodings.
type State []int32

// AppendKey appends a compact form of s, for use as a map key.
func (s State) AppendKey(key []byte) []byte {
	for _, x := range s {
		key = binary.AppendUvarint(key, uint64(uint32(x)))
	}
	return key
}

// FromKey undoes AppendKey, reusing buf.
func FromKey(key []byte, buf State) State {
	buf = buf[:0]
	for len(key) > 0 {
		x, n := binary.Uvarint(key)
		buf, key = append(buf, int32(uint32(x))), key[n:]
	}
	return buf
}

// Move is one way out of a state. Several moves may lead to one state.
type Move struct {
	// Rate is positive, and proportional to the move's parameter.
	Rate float64
	// Ways counts the symmetric moves that this one stands for. Rate is their total.
	Ways int32
	// Param indexes Chain.Params, or is -1.
	Param int32
	// Type is the component type that fails or is repaired, or -1 if the chain has no types.
	Type int32
	// Level is how many units of the affected copy had failed before the move.
	Level int32
	// Group and Variant mean something only to the chain that made the move.
	Group   int32
	Variant int16
	Repair  bool
	// Target is where the move leads, for chains that work it out in advance.
	Target *State
}

// Param is a rate with respect to which derivatives are taken.
type Param struct {
	Name string // such as "disk.failure_rate"
	// Value is the rate, or 1 if it is unknown; then derivatives are with respect to its logarithm.
	Value float64
}

// Chain is a continuous-time Markov chain. Its methods are safe for concurrent use
// and do not keep or change the states passed to them.
type Chain interface {
	// Start is the all-working state, where cycles begin and end.
	Start() State
	// Moves returns the moves out of s in a fixed order, reusing buf. Down states have moves too.
	Moves(s State, buf []Move) []Move
	// Apply returns the state that m leads to from s, reusing buf, which must not overlap s.
	Apply(s State, m Move, buf State) State
	Down(s State) bool
	// Failed counts the failed units in s.
	Failed(s State) int
	// Label names s for people.
	Label(s State) string
	Params() []Param
	// Err reports the first fault that a user's chain has shown, such as a negative rate
	// or a panic. After a fault Moves returns nothing, so check Err before trusting an answer.
	Err() error
}

// Guessing is a chain that knows roughly how likely it is to go down from a state before it recovers.
type Guessing interface {
	Chain
	Guess(s State, discount float64) float64
}

// Fate is what can keep a chain's cycles, or a run of ordinary length, from telling where it is heading.
type Fate struct {
	// Divides says that its paths may part for good, and MayRest that one may end in a state that is up.
	Divides, MayRest bool
	// Drifts says that parts which seldom run can take lasting harm when they do.
	Drifts bool
}

// FateOf returns what a chain knows of that. Most know of nothing.
func FateOf(c Chain) Fate {
	if own, knows := c.(interface{ Fate() Fate }); knows {
		return own.Fate()
	}
	return Fate{}
}

// Dated is a chain that may start at random, and that jumps on some dates.
type Dated interface {
	Chain
	// Starts returns the states at time zero with their chances, unless they are more than so many.
	Starts(most int) (states []State, chances []float64, err error)
	// Clocks lists its calendars. Those that tick at one moment do so in this order.
	Clocks() []Clock
	// Tick returns the state after a date of one of them.
	Tick(s State, clock int) State
}

// Clock has a date at First, and after each Every unless that is zero. First is then at most Every.
type Clock struct{ First, Every float64 }

// TotalRate sums the moves' rates.
func TotalRate(moves []Move) float64 {
	total := 0.0
	for i := range moves {
		total += moves[i].Rate
	}
	return total
}

// Stuck returns the fault of a path that has come to a state with no way out.
func Stuck(c Chain, s State) error {
	return FaultError(fmt.Sprintf("nothing can fail or be repaired in state %q, so the system stays there for ever", c.Label(s)))
}
