package sim

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/nines/nines/sim/internal/answer"
	"github.com/nines/nines/sim/internal/engine/structure"
	"github.com/nines/nines/sim/internal/saved"
	"github.com/nines/nines/sim/internal/text"
)

// CutSets lists a system's minimal cut sets, likeliest first: the sets of units that take it down by being
// failed together, and would not without any one of them. It gives the first hundred rows, with their long-run
// probabilities; see [CutSetRows] and [CutSetsAt]. Nothing is simulated, so of the other options only [Timeout] matters.
func CutSets(ctx context.Context, system System, options ...Option) (Cuts, error) {
	return ask(ctx, options, about(system, listCutSets), func(c *call) (Cuts, error) {
		found, err := structure.CutSets(&c.Problem, c.cutSetTime, cmp.Or(c.cutSetRows, 100))
		if err != nil {
			return Cuts{}, err
		}
		cuts := twin[Cuts](found)
		cuts.Name, cuts.System, cuts.Version = c.blank.Name, c.blank.System, c.blank.Version
		cuts.Warnings, cuts.Seconds = slices.Concat(c.blank.Warnings, found.Warnings), time.Since(c.began).Seconds()
		return cuts, nil
	})
}

// CutSetRows sets how many rows [CutSets] lists. The default is 100.
func CutSetRows(n int) Option {
	const most = 100_000
	return option(func(s *settings) {
		s.require(n >= 1 && n <= most, "the number of rows must be from 1 to %d, not %d", most, n)
		s.cutSetRows = n
	})
}

// CutSetsAt has [CutSets] give the probabilities at time t after an all-working start. A system
// with a component that is never repaired needs it.
func CutSetsAt(t float64) Option {
	return option(func(s *settings) {
		s.require(t > 0 && !math.IsInf(t, 1), "the time of the cut sets must be positive and finite, not %v", t)
		s.cutSetTime = t
	})
}

// Cuts holds the likeliest of a system's minimal cut sets.
type Cuts struct {
	// Name is the system's title, if it has one.
	Name   string
	System *System
	// Time is when the probabilities hold, in the system's unit. Zero means in the long run.
	Time float64
	// Rows has the likeliest first. Complete says that there are no others.
	Rows     []CutSet
	Complete bool
	// Count is the number of minimal cut sets in all, listed or not. It is infinite above 1e308.
	Count float64
	// Total adds up the probabilities of them all. Sets overlap, so it is at least Down, the chance of being down.
	Total, Down float64
	// Share is the listed rows' part of Total.
	Share float64
	// Approximate says that the probabilities take coupled units as independent. Warnings then say so too.
	Approximate bool
	Warnings    []string
	// Summary says in one sentence what was done.
	Summary string
	Seconds float64
	// Version is the release of Nines that found them.
	Version string
}

// CutSet is a minimal cut set, with all those that differ from it only in which units or copies they take.
type CutSet struct {
	// Members are in the model's order.
	Members []CutMember
	// Size counts the units of one set. A set of one is a single point of failure.
	Size int
	// Sets is how many alike sets the row stands for.
	Sets float64
	// Probability is the chance that all of a set's units are failed, whatever the others are, added
	// up over those sets. In a dynamic fault tree, the tree must also be down. Share is its part of the Total.
	Probability, Share float64
}

// CutMember says that a cut set has Failed of the Count units, in each of Copies of a component's OfCopies copies.
type CutMember struct {
	Component                       string
	Failed, Count, Copies, OfCopies int
}

// String names the members, as in "disk: 4 of 20, in any of 15,000 copies".
func (c CutSet) String() string { return text.CutSet(twin[answer.CutSet](c)) }

// Facts returns what holds for the whole list, as labels and their values. Their wording may change.
func (c Cuts) Facts() [][2]string { return text.CutFacts(twin[answer.Cuts](c)) }

// String returns the [Cuts.Facts], and a table of the rows.
func (c Cuts) String() string { return text.Cuts(twin[answer.Cuts](c)) }

// MarshalJSON writes the object that "nines cuts --json" prints.
func (c Cuts) MarshalJSON() ([]byte, error) { return saved.Marshal(twin[answer.Cuts](c)) }

// UnmarshalJSON undoes MarshalJSON.
func (c *Cuts) UnmarshalJSON(data []byte) error { return unmarshal[answer.Cuts](data, c) }
