package cycle

import (
	"math"
	"testing"

	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/model"
	"github.com/nines/nines/sim/internal/rng"
	"github.com/nines/nines/sim/internal/run"
	"github.com/nines/nines/sim/internal/walk"
)

// Proposition 4 of Glynn, Nakayama and Tuffin: on one random stream the crude
// direct and ratio estimators agree each time that the system goes down.
func TestCrudeEstimatorsAgreeAtEachFailure(t *testing.T) {
	spec := &model.Spec{Types: []model.Type{{Copies: 3, Count: 3, Need: 2, Active: 3, Failure: 0.05, Repair: 1, Crew: -1}}}
	s := Sampling{Chain: chain.Compile(spec), Rule: func() walk.Rule { return walk.Crude }, Bytes: 1 << 20}
	guard := run.NewGuard(t.Context(), math.MaxInt64)
	lifetime, cycle := Lifetime{}.Stream(s).New(guard), Plain(false).Stream(s, []Quantity{Hit, Uptime}).New(guard)
	first, second := rng.New(1, 0, 0), rng.New(1, 0, 0)
	var lifetimes, uptime, hits float64
	for m := 1.0; m <= 200; m++ {
		out := make([]float64, 2)
		lifetime(&first, out[:1], 1)
		lifetimes += out[0]
		for hits < m-0.5 {
			cycle(&second, out, 1)
			hits, uptime = hits+out[0], uptime+out[1]
		}
		if direct, ratio := lifetimes/m, uptime/hits; math.Abs(direct-ratio) > 1e-11*direct {
			t.Fatalf("at failure %v the direct estimate is %v and the ratio %v", m, direct, ratio)
		}
	}
}
