package sim

import (
	"errors"
	"math"
	"runtime"
	"time"

	"github.com/nines/nines/internal/input"
	"github.com/nines/nines/sim/internal/engine"
	"github.com/nines/nines/sim/internal/run"
)

// Option adjusts a run: a budget, a setting or a [Method]. A later option overrides an earlier one
// of its kind. With several budgets the first one reached ends the run; with none it is RelErr(0.01).
type Option interface {
	apply(s *settings)
}

type option func(s *settings)

func (o option) apply(s *settings) { o(s) }

type settings struct {
	budget  run.Budget
	timeout time.Duration
	method  Method // nil if none was given
	engine  engine.Engine
	// tableBytes bounds each sampling table, summed over the workers.
	tableBytes int
	// cutSetRows and cutSetTime are zero unless they were given.
	cutSetRows int
	cutSetTime float64
	// source computes the chunks somewhere else than on this machine. It may be nil.
	source func(c *call, job *run.Job) (run.Source, error)
	// admit may refuse a call once its model is loaded. It may be nil.
	admit func(c *call) error
	err   error
}

func newSettings(options []Option) (*settings, error) {
	s := &settings{budget: run.Budget{Level: 0.95, Seed: 1, Workers: runtime.GOMAXPROCS(0), Reach: time.Hour}, tableBytes: 40 << 20,
		engine: automatic}
	if hasBudget := s.take(options); !hasBudget {
		s.budget.RelErr, s.budget.Reach = 0.01, 5*time.Minute
	}
	if s.timeout > 0 {
		s.budget.Deadline = time.Now().Add(s.timeout)
	}
	return s, s.err
}

// take applies options, and reports whether any is a budget.
func (s *settings) take(options []Option) bool {
	for _, o := range options {
		if o != nil {
			o.apply(s)
		}
	}
	return s.budget.RelErr != 0 || s.budget.Replications != 0 || s.budget.Events != 0 || s.timeout != 0
}

func (s *settings) require(ok bool, format string, args ...any) {
	if !ok {
		s.err = errors.Join(s.err, input.Errorf(format, args...))
	}
}

// RelErr stops when the interval's half-width is at most that share of the estimate. If it is the
// only budget, a run that would take over an hour gives up early with a warning: add a [Timeout]
// or [Events] to insist.
func RelErr(share float64) Option {
	return option(func(s *settings) {
		s.require(share > 0 && share < 1, "the relative error must be between 0 and 1, such as 0.01 for ±1 %%, not %v", share)
		s.budget.RelErr = share
	})
}

// Replications stops after n cycles or lifetimes, counted over all of a method's samples.
func Replications(n float64) Option {
	return option(func(s *settings) { s.budget.Replications = s.count("replications", n) })
}

// Events stops once n transitions have been simulated and the replication in hand has ended.
func Events(n float64) Option {
	return option(func(s *settings) { s.budget.Events = s.count("events", n) })
}

func (s *settings) count(what string, n float64) int64 {
	s.require(n >= 1 && n <= 1e18 && n == math.Trunc(n), "the number of %s must be a whole number from 1 to 1e18, not %v", what, n)
	return int64(n)
}

// Timeout stops after that much elapsed time. Unlike with other budgets, the answer varies from run to run.
func Timeout(d time.Duration) Option {
	return option(func(s *settings) {
		s.require(d > 0, "the timeout must be positive, not %v", d)
		s.timeout = d
	})
}

// Level sets the interval's confidence level. The default is 0.95.
func Level(level float64) Option {
	return option(func(s *settings) {
		s.require(level > 0 && level < 1, "the confidence level must be between 0 and 1, such as 0.95, not %v", level)
		s.budget.Level = level
	})
}

// Seed chooses the random numbers. The default is 1.
func Seed(seed uint64) Option {
	return option(func(s *settings) { s.budget.Seed = seed })
}

// Workers sets how many goroutines simulate, which never changes the answer. The default is one per core.
func Workers(n int) Option {
	const most = 4096
	return option(func(s *settings) {
		s.require(n >= 1 && n <= most, "the number of workers must be from 1 to %d, not %d", most, n)
		s.budget.Workers = n
	})
}
