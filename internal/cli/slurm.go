package cli

import (
	"os"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/nines/nines/internal/input"
	"github.com/nines/nines/internal/slurm"
	"github.com/nines/nines/sim"
)

func init() {
	register(slurmTaskCommand)
	// The kernel's cells inherit this, so their tasks run the build whose library they import.
	if self, err := os.Executable(); err == nil {
		os.Setenv(slurm.ProgramVariable, self)
	}
}

// slurmFlags declares them, and returns a function that gives the options they ask for.
func slurmFlags(cmd *cobra.Command) func() ([]sim.Option, error) {
	var c sim.Slurm
	flags := cmd.Flags()
	flags.IntVar(&c.Tasks, "slurm", 0, "simulate in a Slurm job array of `N` tasks; running it again resumes")
	flags.StringVar(&c.Partition, "slurm-partition", "", "the `partition` to submit to")
	flags.StringVar(&c.Account, "slurm-account", "", "the `account` to charge")
	flags.StringVar(&c.TimeLimit, "slurm-time", "", "each task's time `limit`, as in 2:00:00 or 2h; a bare number is minutes")
	flags.StringVar(&c.Folder, "slurm-folder", "", "a `folder` that the nodes share, for the chunks (default nines-slurm)")
	return func() ([]sim.Option, error) {
		switch {
		case flags.Changed("slurm"):
			return []sim.Option{c}, nil
		case c != sim.Slurm{}:
			return nil, input.Errorf("the --slurm-… flags need --slurm N, the number of tasks")
		}
		return nil, nil
	}
}

func slurmTaskCommand() *cobra.Command {
	return &cobra.Command{
		Use:    "slurm-task FOLDER INDEX",
		Short:  "Compute one task's chunks (Slurm starts this)",
		Hidden: true,
		Args:   arguments(2, 2),
		RunE: func(cmd *cobra.Command, args []string) error {
			index, err := strconv.Atoi(args[1])
			if err != nil {
				return input.Errorf("the task's index %q is not a whole number", args[1])
			}
			return slurm.Engine.ServeTask(cmd.Context(), args[0], index)
		},
	}
}
