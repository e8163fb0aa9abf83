package sim

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"strconv"

	"github.com/nines/nines/internal/input"
	"github.com/nines/nines/internal/slurm"
	"github.com/nines/nines/internal/version"
	"github.com/nines/nines/sim/internal/cluster"
	"github.com/nines/nines/sim/internal/run"
)

// request is a call as a Slurm task repeats it. Preparation is deterministic, so it leads to the same job.
type request struct {
	Version  string
	Call     string
	System   System
	Measures []Measure
	Factors  []float64
	Method   *methodTree
	Seed     uint64
}

func newRequest(p *problem) (request, error) {
	if p.question.call == "" {
		return request{}, input.Errorf("this kind of run cannot be sent to Slurm")
	}
	method, err := describeMethod(p.method)
	return request{version.Number, p.question.call, *p.blank.System, p.question.measures, p.question.factors, method, p.budget.Seed}, err
}

// ask makes the call, for the sake of what the options do.
func (r request) ask(ctx context.Context, options ...Option) error {
	method, err := r.Method.method()
	if err != nil {
		return err
	}
	options = append(options, method, Seed(r.Seed))
	measure := cmp.Or(r.Measures...) // the first
	switch r.Call {
	case "estimate":
		_, err = Estimate(ctx, r.System, measure, options...)
	case "all":
		_, err = EstimateAll(ctx, r.System, r.Measures, options...)
	case "reweight":
		_, err = Reweight(ctx, r.System, measure, r.Factors, options...)
	case "sensitivities":
		_, err = Sensitivities(ctx, r.System, measure, options...)
	case "causes":
		_, err = Causes(ctx, r.System, options...)
	}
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
		s.source = func(p *problem, job *run.Job) (run.Source, error) {
			if err := order.Serve(ctx, index, job, p.budget); err != nil {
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
