package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/nines/nines/sim"
)

func init() { register(cutsCommand) }

func cutsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "cuts MODEL",
		Short: "List the minimal cut sets, likeliest first",
		Long: `List the smallest sets of units that take the system down by being failed together.
Alike sets make one row. Nothing is simulated, so methods and budgets make no difference.`,
		Example: `  nines cuts plant.yaml
  nines cuts satellite.yaml --time "10 years" --rows 20`,
		Args: arguments(1, 1),
	}
	rows := cmd.Flags().Int("rows", 100, "how many rows to list")
	at := cmd.Flags().String("time", "", "give the probabilities at this `time`, as in \"10 years\", and not in the long run")
	return modelCommand(cmd, false, func(ctx context.Context, job modelJob) (sim.Cuts, error) {
		job.options = append(job.options, sim.CutSetRows(*rows))
		if *at != "" {
			t, err := parseTime("--time", *at, job.system)
			if err != nil {
				return sim.Cuts{}, err
			}
			job.options = append(job.options, sim.CutSetsAt(t))
		}
		return sim.CutSets(ctx, job.system, job.options...)
	})
}
