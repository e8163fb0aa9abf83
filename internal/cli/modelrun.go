package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nines/nines/internal/input"
	"github.com/nines/nines/sim"
)

// modelJob is what the shared flags of a model command ask for.
type modelJob struct {
	args     []string
	settings []sim.Setting
	// system is the model that the first argument names.
	system sim.System
	// measure is the first of measures.
	measure  sim.Measure
	measures []sim.Measure
	options  []sim.Option
}

// modelCommand gives cmd the flags that all model commands share, and has it print what run finds.
func modelCommand[A sim.Answer](cmd *cobra.Command, measures bool, run func(context.Context, modelJob) (A, error)) *cobra.Command {
	return answerCommand(cmd, measures, sim.Save[A], run)
}

// answerCommand is modelCommand for any kind of answer, with the function that saves it.
func answerCommand[A fmt.Stringer](cmd *cobra.Command, measures bool, saveAs func(string, A) error, run func(context.Context, modelJob) (A, error)) *cobra.Command {
	var flags modelFlags
	flags.declare(cmd, measures)
	asJSON := cmd.Flags().Bool("json", false, "print one JSON object")
	save := cmd.Flags().String("save", "", "also write the JSON to this new `file`")
	slurmOptions := slurmFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		job, err := flags.job(cmd, args)
		cluster, slurmErr := slurmOptions()
		if err = errors.Join(err, slurmErr, checkCanSave(*save)); err != nil {
			return err
		}
		job.options = append(job.options, cluster...)
		ctx := withProgressLine(cmd.Context(), cmd.ErrOrStderr())
		answer, err := run(ctx, job)
		if errors.Is(err, context.Canceled) {
			err = errors.New("interrupted")
		}
		if err != nil && !hasFindings(answer, ctx.Err() != nil) {
			return err
		}
		err = errors.Join(err, printAnswer(cmd, answer, *asJSON))
		if *save != "" {
			err = errors.Join(err, saveAs(*save, answer))
		}
		return err
	}
	return cmd
}

// hasFindings reports whether an answer that came with an error is still worth printing.
func hasFindings(answer any, interrupted bool) bool {
	switch a := answer.(type) {
	case sim.Result:
		return interrupted && a.Replications > 0
	case sim.Sensitivity:
		return hasFindings(a.Result, interrupted)
	case sim.Breakdown:
		return hasFindings(a.Result, interrupted)
	case sim.Solution:
		return interrupted && hasFindings(a.Tried, interrupted)
	case sim.Curve:
		return len(a.Results) > 0
	case sim.Timeline:
		return interrupted && len(a.Points) > 0
	case sim.Comparison:
		return len(a) > 0
	}
	return false
}

func printAnswer(cmd *cobra.Command, answer fmt.Stringer, asJSON bool) error {
	if !asJSON {
		_, err := fmt.Fprintln(cmd.OutOrStdout(), strings.TrimRight(answer.String(), "\n"))
		return err
	}
	encoder := json.NewEncoder(cmd.OutOrStdout())
	encoder.SetEscapeHTML(false)
	return encoder.Encode(answer)
}

// checkCanSave finds out before a long run, and not after it, that its answer has nowhere to go.
func checkCanSave(path string) error {
	if path == "" {
		return nil
	}
	if _, err := os.Lstat(path); err == nil {
		return input.Errorf("--save: %s exists; remove it or choose another name", path)
	}
	if info, err := os.Stat(filepath.Dir(path)); err != nil || !info.IsDir() {
		return input.Errorf("--save: there is no folder %s", filepath.Dir(path))
	}
	return nil
}

// arguments is a cobra.PositionalArgs that says what is missing.
func arguments(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < least || len(args) > most {
			return fmt.Errorf("expected \"nines %s\", but got %d arguments", cmd.Use, len(args))
		}
		return nil
	}
}
