package run

import (
	"math"
	"time"
)

// Budget says when a run ends. A zero limit does not apply; the first limit reached ends the run.
type Budget struct {
	RelErr               float64
	Replications, Events int64
	Deadline             time.Time
	// Reach is the longest that a run limited by precision alone may be forecast to take.
	Reach time.Duration
	// Queued says that chunks wait in a queue, so that elapsed time tells nothing about the run.
	Queued  bool
	Level   float64
	Seed    uint64
	Workers int
}

// PathLimit returns the most events that one replication may take.
func (b Budget) PathLimit() int64 {
	const always = 1 << 22 // a small budget still lets an ordinary replication finish
	if b.Events == 0 {
		return math.MaxInt64
	}
	return max(b.Events, always)
}

func (b Budget) precisionOnly() bool {
	return b.Replications == 0 && b.Events == 0 && b.Deadline.IsZero()
}
