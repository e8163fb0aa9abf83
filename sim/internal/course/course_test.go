package course

import (
	"context"
	"errors"
	"math"
	"testing"

	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/law"
	"github.com/nines/nines/sim/internal/linear"
)

// testedInVain returns the track of a unit's chance of being failed. Its tests change nothing.
func testedInVain(failure, repair float64, budget *linear.Budget, intervals ...float64) Track {
	g := &Graph{States: make([]chain.State, 2), start: []float64{1, 0}, alive: 2,
		Arcs: []Arc{{From: 0, To: 1, Rate: failure}, {From: 1, To: 0, Rate: repair}}}
	for _, every := range intervals {
		g.Clocks, g.jumps = append(g.Clocks, Clock{First: every, Every: every}), append(g.jumps, []int32{0, 1})
	}
	return g.Follow(1, []Term{{State: 1, Weight: 1}}, budget)
}

func TestATrackWhoseDatesRepeatOnlyWithAnothersInterval(t *testing.T) {
	const failure, repair, year = 1e-5, 1e-4, 8760
	newCourse := func() *Course {
		budget := linear.NewBudget(t.Context(), 1e9)
		first := testedInVain(failure, repair, budget, 7, year)
		return &Course{Tracks: []Track{first, testedInVain(failure, repair, budget, 7*year)}, Width: 1, Goal: 1e-10, Budget: budget,
			Read: func(offset float64, out []float64) error {
				own, err := first.At(offset)
				copy(out, own)
				return err
			}}
	}
	const steady, time = failure / (failure + repair), 7*year + 100
	c, got := newCourse(), []float64{0}
	err := errors.Join(c.Reach(time), c.Read(0, got))
	if want := -steady * math.Expm1(-(failure+repair)*time); err != nil || !(math.Abs(got[0]/want-1) < 1e-9) {
		t.Errorf("at a time: got %v, %v, want %v", got, err, want)
	}
	if sums, _, err := newCourse().LongRun(); err != nil || !(math.Abs(sums.Values[0]/steady-1) < 1e-9) {
		t.Errorf("in the long run: got %v, %v, want %v", sums.Values, err, steady)
	}
}

func TestAGridReachesAMissionOfWholeSteps(t *testing.T) {
	for shape := 14.0; shape <= 19; shape++ { // at some, a whole number of steps rounds to less than the mission
		r := Renewal{Life: Life{Law: law.Law{Family: law.Weibull, Shape: shape}.WithMean(990)}, Work: law.AtRate(0.1),
			Cycle: 1000, Mission: 60_000, Budget: linear.NewBudget(t.Context(), 1e8)}
		if err := r.Refine(); err != nil {
			t.Errorf("shape %v: %v", shape, err)
		}
	}
}

func TestRenewalsReportAnInterruption(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	grids := 0
	r := Renewals{Sources: 1, Support: 1, Step: 1, Budget: linear.NewBudget(ctx, 1e9),
		At: func(time float64, kernel *float64, own, _ []float64) error {
			if time == 0 {
				grids++
			}
			if *kernel, own[0] = math.Sqrt(time), 1; grids == 5 {
				cancel()
			}
			return nil
		}}
	if _, err := r.Solve(1, 1); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
