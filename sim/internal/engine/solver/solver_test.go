package solver

import (
	"errors"
	"slices"
	"testing"

	"github.com/nines/nines/sim/internal/answer"
	"github.com/nines/nines/sim/internal/engine"
	"github.com/nines/nines/sim/internal/exact"
	"github.com/nines/nines/sim/internal/model"
)

func TestAHugeVoteIsRefusedWithoutAnAttempt(t *testing.T) {
	const zones = 20_000
	spec := &model.Spec{Types: slices.Repeat([]model.Type{{Name: "zone", Copies: 1, Count: 2, Active: 2, Crew: -1, Failure: 1e-4, Repair: 1}}, zones)}
	var lost []*model.Expr
	for zone := range zones {
		lost = append(lost, spec.ShortCopies(zone, 1))
	}
	// In series, the zones are independent parts.
	for fatal, refused := range map[int]bool{1: false, 200: true} {
		spec.DownWhen = model.AtLeast(fatal, lost...)
		p := &engine.Problem{Question: engine.Question{Kind: engine.Estimate, Measures: []answer.Measure{answer.MTTF}}, Spec: spec}
		if _, err := (Engine{exact.DefaultLimits}).Cost(p); errors.Is(err, engine.ErrUnable) != refused {
			t.Errorf("down at %d zones: %v", fatal, err)
		}
	}
}
