package sim

import (
	"context"
	"fmt"

	"github.com/nines/nines/internal/input"
	"github.com/nines/nines/sim/internal/draft"
)

// Comparison is one measure of several designs, in the order given. Their names differ,
// and times are all in the first design's unit.
type Comparison []Result

// Compare estimates one measure for each design. It checks them all before it starts. A design
// that repeats a name is labelled by what it changes, and a mission time is in the first design's
// unit. The options apply to each run. On an error it returns the results it has.
func Compare(ctx context.Context, designs []System, measure Measure, options ...Option) (Comparison, error) {
	if len(designs) == 0 {
		return nil, input.Errorf("there are no designs to compare")
	}
	var drafts []*draft.Draft
	for _, design := range designs {
		drafts = append(drafts, design.draft())
	}
	names := draft.DesignNames(drafts)
	for i, design := range designs {
		if _, err := design.resolve(); err != nil {
			return nil, fmt.Errorf("%s: %w", names[i], err)
		}
	}
	var results Comparison
	steps := startSteps(ctx, "Comparison", measure, len(designs))
	defer steps.finish()
	for i, design := range designs {
		steps.begin(i)
		design = design.inTimeUnit(designs[0].timeUnit())
		design.Name = names[i]
		r, err := Estimate(ctx, design, measure, options...)
		if err == nil || r.Replications > 0 {
			results = append(results, r)
		}
		if err != nil {
			return results, fmt.Errorf("%s: %w", names[i], err)
		}
	}
	return results, nil
}
