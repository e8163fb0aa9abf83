// Package outcome holds the few errors and sentences of sim that the widgets treat in a way of their own.
package outcome

import (
	"errors"

	"github.com/nines/nines/internal/input"
)

// ErrTimeout is that of a call whose timeout left it with no answer at all.
var ErrTimeout = errors.New("the timeout ran out before there was an answer; allow more time")

// InfiniteError refuses the MTTF of a system that may never go down.
type InfiniteError string

func (e InfiniteError) Error() string { return string(e) }

// Is matches bad input.
func (InfiniteError) Is(target error) bool { return target == input.Err }

// Sentences are saved with a result, so they must not be reworded.
const (
	// BySavings ends the summary of a dynamic tree's causes of downtime.
	BySavings = " The shares are in proportion to the downtime that would go if each event never failed."
	// BudgetRanOut starts the warning of a run that fell short of its precision.
	BudgetRanOut = "The budget ran out before the interval narrowed to"
)
