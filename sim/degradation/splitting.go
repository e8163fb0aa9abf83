package degradation

import (
	"fmt"
	"slices"

	"github.com/nines/nines/internal/input"
)

// Splitting branches a path at each stage from M on. Every leaf meets a shock of its own.
// The leaves of one tree share their past, so a whole tree is one replication.
type Splitting struct {
	// Copies are the paper's R_M, …, R_{K−1}: how many lengths are drawn for each stage
	// of a path. A single number applies to every stage. Nil means 2 at each of the
	// last five stages, and 1 before them.
	Copies []int
}

// String returns "splitting".
func (Splitting) String() string { return "splitting" }

func (s Splitting) plan(m *model) (plan, error) {
	p, err := Crude{}.plan(m)
	if err != nil {
		return p, err
	}
	p.name = s.String()
	return s.branch(m, p)
}

// Combined branches a path as [Splitting] does, and scores each leaf as [Conditional] does.
type Combined struct {
	// Copies are as in [Splitting].
	Copies []int
}

// String returns "combined".
func (Combined) String() string { return "combined" }

func (c Combined) plan(m *model) (plan, error) {
	p, err := Conditional{}.plan(m)
	if err != nil {
		return p, err
	}
	p.name = c.String()
	return Splitting(c).branch(m, p)
}

// branch makes p score the leaves of a tree.
func (s Splitting) branch(m *model, p plan) (_ plan, err error) {
	if p.copies, err = s.copies(m.K - m.M); err != nil {
		return p, err
	}
	leaves := p.leaves()
	if terms := leaves * p.leafTerms; terms > maxBranches {
		return p, input.Errorf("Copies makes %d leaves of %d terms each, over the limit of %d terms: use fewer copies and more replications",
			leaves, p.leafTerms, maxBranches)
	}
	p.summary += fmt.Sprintf(", split into groups of %d paths", leaves)
	return p, nil
}

// maxBranches keeps one replication short, since a run can stop only between replications.
const maxBranches = 100_000

// copies returns the number of branches at each of n stages.
func (s Splitting) copies(n int) ([]int, error) {
	copies := s.Copies
	switch len(copies) {
	case 0:
		doubled := min(n, 5)
		copies = append(slices.Repeat([]int{1}, n-doubled), slices.Repeat([]int{2}, doubled)...)
	case 1:
		copies = slices.Repeat(copies, n)
	case n:
	default:
		return nil, input.Errorf("Copies has %d numbers, but needs 1, or K − M = %d", len(copies), n)
	}
	width, branches := 1.0, 0.0
	for _, c := range copies {
		if c < 1 {
			return nil, input.Errorf("Copies holds %d, but each must be at least 1", c)
		}
		width *= float64(c)
		branches += width
	}
	if branches > maxBranches {
		return nil, input.Errorf("Copies makes a tree of %.3g branches, over the limit of %d: use fewer copies and more replications", branches, maxBranches)
	}
	return copies, nil
}
