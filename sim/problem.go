package sim

import (
	"context"
	"errors"
	"reflect"
	"time"

	"github.com/nines/nines/internal/input"
	"github.com/nines/nines/internal/version"
	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/run"
	"github.com/nines/nines/sim/internal/value"
	"github.com/nines/nines/sim/internal/walk"
)

// problem is one call's model, compiled, with its settings.
type problem struct {
	*settings
	// ctx is the caller's. preparing also ends at the timeout, and governs all work but sampling.
	ctx, preparing context.Context

	chain  chain.Chain
	system *chain.System // nil for a user's own chain
	// counts returns a state as a user sees it.
	counts   func(chain.State) []int
	question question
	// goal tells an automatic change of measure what it is for.
	goal value.Goal

	// blank holds what every result of the call shares.
	blank    Result
	timeUnit string
	began    time.Time
	watch    *watch
}

// question is the call that a problem answers, with its arguments, so that it can be put again elsewhere.
type question struct {
	// call is "estimate", "all", "reweight", "sensitivities" or "causes", or empty for any other.
	call     string
	measures []Measure
	factors  []float64
}

// solveWith sets a problem up, runs answer on it, and reports progress meanwhile.
// It is the one way in, so it also keeps panics and internal errors from the caller.
func solveWith[T any](ctx context.Context, options []Option, load func(*problem) error, answer func(*problem) (T, error)) (out T, err error) {
	if ctx == nil {
		ctx = context.Background()
	}
	p := &problem{ctx: ctx, preparing: ctx, began: time.Now()}
	defer func() {
		if cause := recover(); cause != nil {
			err = run.Recovered(cause)
		}
		err = p.explain(err)
	}()
	if p.settings, err = newSettings(options); err != nil {
		return out, err
	}
	if p.timeout > 0 {
		var cancel context.CancelFunc
		p.preparing, cancel = context.WithDeadline(ctx, p.budget.Deadline)
		defer cancel()
	}
	p.blank = Result{Level: p.budget.Level, Seed: p.budget.Seed, Version: version.Number}
	if err := load(p); err != nil {
		return out, err
	}
	if p.admit != nil {
		if err := p.admit(p); err != nil {
			return out, err
		}
	}
	p.watch = startWatch(ctx, p.blank)
	defer p.watch.finish()
	return answer(p)
}

// about returns the step that loads a model, and checks the measures asked of it.
func about(model Model, measures ...Measure) func(*problem) error {
	return func(p *problem) error {
		for _, m := range measures {
			if err := m.check(); err != nil {
				return err
			}
		}
		if v := reflect.ValueOf(model); !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil() {
			return input.Errorf("the model is nil")
		}
		if p.question.measures = measures; len(measures) > 0 {
			p.blank.Measure = measures[0]
		}
		switch m := model.(type) {
		case System:
			return p.loadSystem(m)
		case *System:
			return p.loadSystem(*m)
		}
		return p.loadCustom(model)
	}
}

func (p *problem) loadSystem(s System) error {
	spec, err := s.resolve()
	if err != nil {
		return err
	}
	own := s.clone()
	p.system = chain.Compile(spec)
	p.chain, p.counts, p.timeUnit = p.system, p.system.Counts, s.timeUnit()
	p.blank.Name, p.blank.System, p.blank.Warnings = s.Name, &own, s.warnings()
	return nil
}

func (p *problem) loadCustom(model Model) error {
	c := chain.NewCustom(func() []int { return model.Start() }, func(s []int) []chain.Transition {
		moves := model.Moves(s)
		out := make([]chain.Transition, len(moves))
		for i, m := range moves {
			out[i] = chain.Transition{To: m.To, Rate: m.Rate, Repair: m.Repair, Parameter: m.Parameter}
		}
		return out
	}, func(s []int) bool { return model.Down(s) })
	p.chain, p.counts = c, c.Counts
	down, moves := c.Down(c.Start()), c.Moves(c.Start(), nil)
	switch {
	case c.Err() != nil:
		return c.Err()
	case down:
		return input.Errorf("the model is down in its start state %s", c.Label(c.Start()))
	case len(moves) == 0:
		return input.Errorf("the model can never fail: its start state %s has no moves", c.Label(c.Start()))
	}
	return nil
}

// result returns a result for a measure, with all but the numbers filled in.
func (p *problem) result(m Measure) Result {
	r := p.blank
	r.Measure, r.Seconds = m, time.Since(p.began).Seconds()
	r.Warnings = append([]string{}, r.Warnings...)
	if ratios[m].inverse {
		r.Unit = p.timeUnit
	}
	return r
}

// explain puts an error from the internal packages in the caller's terms.
func (p *problem) explain(err error) error {
	if p.chain != nil && p.chain.Err() != nil {
		err = p.chain.Err()
	}
	var fault chain.FaultError
	var stuck walk.StuckError
	switch {
	case err == nil || errors.Is(err, ErrInput):
		return err
	case p.ctx.Err() != nil:
		return p.ctx.Err()
	case errors.Is(err, context.DeadlineExceeded):
		return errors.New("the timeout ran out before there was an answer; allow more time")
	case errors.As(err, &fault), errors.As(err, &stuck), isModelError(err):
		return input.Mark(err)
	}
	return err
}
