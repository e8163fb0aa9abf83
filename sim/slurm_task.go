package sim

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"strconv"

	"github.com/nines/nines/internal/slurm"
	"github.com/nines/nines/internal/version"
	"github.com/nines/nines/sim/internal/answer"
	"github.com/nines/nines/sim/internal/cluster"
	"github.com/nines/nines/sim/internal/engine"
	"github.com/nines/nines/sim/internal/run"
)

// request is a call as a Slurm task repeats it. Preparation is deterministic, so it leads to the same job.
type request struct {
	Version string
	System  System
	engine.Question
	Method *methodTree
	Seed   uint64
}

func newRequest(c *call) (request, error) {
	method, err := describeMethod(c.method)
	return request{version.Number, *c.blank.System, c.Question, method, c.budget.Seed}, err
}

// ask makes the call, for the sake of what the option does.
func (r request) ask(ctx context.Context, serve Option) error {
	method, err := r.Method.method()
	if err != nil {
		return err
	}
	_, err = ask(ctx, []Option{serve, method, Seed(r.Seed)}, about(r.System, r.Kind), func(c *call) (answer.Answer, error) {
		c.Question = r.Question
		return c.reply()
	})
	return err
}

type taskEngine struct{}

func init() { slurm.Engine = taskEngine{} }

// ServeTask repeats an order's call as far as its simulation, and there computes the task's chunks.
func (taskEngine) ServeTask(ctx context.Context, folder string, index int) error {
	order, err := cluster.ReadOrder(folder)
	if err != nil {
		return err
	}
	var r request
	if err := json.Unmarshal(order.Request, &r); err != nil {
		return err
	}
	if r.Version != version.Number {
		return fmt.Errorf("the run was submitted by Nines %s, but the nines command is %s", r.Version, version.Number)
	}
	cores, _ := strconv.Atoi(os.Getenv("SLURM_CPUS_ON_NODE"))
	served := errors.New("served")
	err = r.ask(ctx, option(func(s *settings) {
		s.budget.Events, s.budget.Workers = order.Events, max(1, cores)
		s.source = func(c *call, job *run.Job) (run.Source, error) {
			if err := order.Serve(ctx, index, job, c.budget); err != nil {
				return nil, err
			}
			return nil, served
		}
	}))
	switch {
	case errors.Is(err, served):
		return nil
	case err == nil:
		return errors.New("the order's call simulates nothing in this build of Nines")
	}
	return err
}
