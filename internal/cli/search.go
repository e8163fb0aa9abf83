package cli

import (
	"context"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/nines/nines/internal/formula"
	"github.com/nines/nines/internal/input"
	"github.com/nines/nines/sim"
)

func init() {
	register(sweepCommand)
	register(searchCommand)
}

func sweepCommand() *cobra.Command {
	return modelCommand(&cobra.Command{
		Use:   "sweep MODEL NAME VALUE...",
		Short: "Estimate a measure at several values of one parameter",
		Example: `  nines sweep fleet.yaml slots.size 1 2 3 4
  nines sweep fleet.yaml disk.mttr 12h 1day 1week
  nines sweep fleet.yaml disk.life.shape 1 1.5 2`,
		Args: arguments(3, math.MaxInt),
	}, true, func(ctx context.Context, job modelJob) (sim.Curve, error) {
		values, err := parseValues(job)
		if err != nil {
			return sim.Curve{}, err
		}
		return sim.Sweep(ctx, job.system, job.measure, job.args[1], values, job.options...)
	})
}

func searchCommand() *cobra.Command {
	var goal sim.Goal
	var target string
	cmd := &cobra.Command{
		Use:   "search MODEL NAME FROM TO",
		Short: "Find the value of one parameter that meets a target",
		Example: `  nines search vault.yaml disk.mttr 1day 30days --time "1 year" --nines 11
  nines search plant.yaml pump.count 1 6 --target "50 years"
  nines search trip.yaml valve.test.every 1month 5years --measure unavailability --target 1e-3`,
		Args: arguments(4, 4),
	}
	cmd.Flags().StringVar(&target, "target", "", "the least MTTF, MTBF, availability or reliability, or the most of any other measure, that will do")
	cmd.Flags().Var((*numberFlag)(&goal.Nines), "nines", "the target in nines; for an MTTF, those of a year")
	cmd.MarkFlagsOneRequired("target", "nines")
	cmd.MarkFlagsMutuallyExclusive("target", "nines")
	return modelCommand(cmd, true, func(ctx context.Context, job modelJob) (sim.Solution, error) {
		ends, err := parseValues(job)
		if err == nil && target != "" {
			goal.Target, err = parseTarget(target, job)
		}
		if err != nil {
			return sim.Solution{}, err
		}
		goal.Parameter, goal.From, goal.To = job.args[1], ends[0], ends[1]
		return sim.Search(ctx, job.system, job.measure, goal, job.options...)
	})
}

func parseTarget(text string, job modelJob) (float64, error) {
	if job.measure == sim.MTTF || job.measure == sim.MTBF {
		return parseTime("--target", text, job.system)
	}
	var probability numberFlag
	if err := probability.Set(text); err != nil {
		return 0, input.Errorf("--target %q: %v", text, err)
	}
	return float64(probability), nil
}

// parseValues reads the arguments after MODEL NAME as the model file would read that field.
func parseValues(job modelJob) ([]float64, error) {
	var values []float64
	for _, text := range job.args[2:] {
		q, err := parseQuantity("the value", text, job.system)
		if err == nil && q.Time != 0 {
			q.Value, err = bareValue(job, text, q.Value)
		}
		if err != nil {
			return nil, err
		}
		values = append(values, q.Value)
	}
	return values, nil
}

// bareValue returns the number that makes the same model as a text with a unit. That is its
// value in the model's unit, unless it ends up in an afr or a fit, which have units of their own.
func bareValue(job modelJob, text string, inModelUnit float64) (float64, error) {
	path, name := job.args[0], job.args[1]
	meant, err := sim.Load(path, append(slices.Clone(job.settings), sim.Set(name, text))...)
	if err != nil {
		return 0, err
	}
	perYear, _ := formula.Scope{Unit: formula.Year}.Number(text) // Load has read it
	perHour, _ := formula.Scope{Unit: formula.Hour}.Number(text)
	for _, value := range []float64{inModelUnit, perYear.Value, formula.Shift(perHour.Value, 9)} {
		if made, err := job.system.With(name, value); err == nil && slices.EqualFunc(made.Components, meant.Components, sameRates) {
			return value, nil
		}
	}
	return 0, input.Errorf("%s is used in fields of different units, so no one number stands for %q: give each its own parameter", name, text)
}

func sameRates(a, b sim.Component) bool {
	near := func(x, y float64) bool { return math.Abs(x-y) <= 1e-9*x }
	return near(a.FailureRate, b.FailureRate) && near(a.MTTF, b.MTTF) && near(a.AFR, b.AFR) && near(a.FIT, b.FIT) &&
		near(a.RepairRate, b.RepairRate) && near(a.MTTR, b.MTTR)
}
