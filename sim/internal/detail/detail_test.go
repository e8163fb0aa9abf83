package detail

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/law"
	"github.com/nines/nines/sim/internal/linear"
	"github.com/nines/nines/sim/internal/model"
)

func ratesByCounts(c Counter, s chain.State) map[string]float64 {
	rates := map[string]float64{}
	for _, m := range c.Moves(s, nil) {
		to := c.Apply(s, m, nil)
		rates[fmt.Sprint(c.Counts(to), c.Down(to), c.Failed(to), m.Param)] += m.Rate
	}
	return rates
}

func TestItIsThePlainChainOfACountedSystem(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		spec := &model.Spec{Crews: []model.Crew{{Size: 1 + random.IntN(2), Priority: random.IntN(2) == 0}}}
		var counts []int
		for i := range 3 {
			count := 1 + random.IntN(4)
			typ := model.Type{Name: fmt.Sprint(i), Copies: 1 + i, Count: count, Need: 1, Active: 1 + random.IntN(count), Dormancy: random.Float64(),
				Failure: random.Float64(), Repair: random.Float64(), Crew: random.IntN(2) - 1, Spreads: []model.Spread{{To: i * random.IntN(2), Units: 2, Probability: 0.3}}}
			if typ.Crew < 0 {
				typ.GroupRepairAt = random.IntN(count)
			}
			for spec.Types = append(spec.Types, typ); len(counts) < (i+1)*(i+2)/2; {
				counts = append(counts, random.IntN(count+1))
			}
		}
		plain := chain.CompileApart(spec)
		detailed, err := New(spec, true)
		if err != nil {
			t.Fatal(err)
		}
		from, _ := plain.FromCounts(counts)
		same, _ := detailed.FromCounts(counts)
		want, got := ratesByCounts(plain, from), ratesByCounts(detailed, same)
		for move, rate := range want {
			if len(got) != len(want) || math.Abs(got[move]/rate-1) > 1e-12 {
				t.Fatalf("from %v of %+v the moves are\n%v, want\n%v", counts, spec, got, want)
			}
		}
	}
}

func TestAnEventWithTooManyOutcomesIsRefused(t *testing.T) {
	spec := &model.Spec{Types: []model.Type{{Copies: 1, Count: 1, Active: 1, Failure: 1, Crew: -1}, {Copies: 50, Count: 3, Need: 1, Active: 2, FailsToStart: 0.1, Crew: -1}}}
	spec.Types[1].StandbyFor = spec.ShortCopies(0, 1)
	if _, err := New(spec, false); !errors.Is(err, linear.ErrTooLarge) {
		t.Errorf("got %v", err)
	}
}

func TestStartsKeepToTheirLimit(t *testing.T) {
	life := law.Law{Family: law.Gamma, Shape: 30, Scale: 1}
	aged := model.Type{Copies: 1, Count: 1, Active: 1, Crew: -1, Life: life, Failure: 1 / life.Mean(), Age: 10}
	c, err := New(&model.Spec{Types: []model.Type{aged, aged}}, false)
	if err != nil {
		t.Fatal(err)
	}
	if states, _, err := c.Starts(900); err != nil || len(states) != 900 {
		t.Errorf("with room for all: %d states, %v", len(states), err)
	}
	if states, _, err := c.Starts(100); !errors.Is(err, linear.ErrTooLarge) {
		t.Errorf("with room for 100: %d states, %v", len(states), err)
	}
}
