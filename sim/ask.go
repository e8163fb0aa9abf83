package sim

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"time"

	"github.com/nines/nines/internal/format"
	"github.com/nines/nines/internal/input"
	"github.com/nines/nines/internal/outcome"
	"github.com/nines/nines/internal/version"
	"github.com/nines/nines/sim/internal/answer"
	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/check"
	"github.com/nines/nines/sim/internal/engine"
	"github.com/nines/nines/sim/internal/run"
	"github.com/nines/nines/sim/internal/sampling"
)

// listCutSets is the kind of question that CutSets asks.
const listCutSets engine.Kind = "cut sets"

// call is one question on its way to an engine, and back.
type call struct {
	*settings
	engine.Problem
	// ctx is the caller's. The problem's own also ends at the timeout.
	ctx context.Context
	// asked are the caller's measures. The problem has the unavailability for an availability, and so on.
	asked []answer.Measure
	// blank holds what every result of the call shares.
	blank Result
	began time.Time
	watch *watch
}

// ask sets a call up, runs reply on it, and reports progress meanwhile.
// It is the one way in, so it also keeps panics and internal errors from the caller.
func ask[T any](ctx context.Context, options []Option, load func(*call) error, reply func(*call) (T, error)) (out T, err error) {
	if ctx == nil {
		ctx = context.Background()
	}
	c := &call{ctx: ctx, began: time.Now()}
	defer func() {
		if cause := recover(); cause != nil {
			err = run.Recovered(cause)
		}
		err = c.explain(err)
	}()
	if c.settings, err = newSettings(options); err != nil {
		return out, err
	}
	c.Problem = engine.Problem{Budget: c.budget, Ctx: ctx, TableBytes: c.tableBytes}
	if c.timeout > 0 {
		var cancel context.CancelFunc
		c.Ctx, cancel = context.WithDeadline(ctx, c.budget.Deadline)
		defer cancel()
	}
	c.blank = Result{Level: c.budget.Level, Seed: c.budget.Seed, Version: version.Number}
	if err := load(c); err != nil {
		return out, err
	}
	if c.admit != nil {
		if err := c.admit(c); err != nil {
			return out, err
		}
	}
	c.watch = startWatch(ctx, c.blank)
	defer c.watch.finish()
	return reply(c)
}

// about returns the step that loads a model, and checks the measures asked of it.
func about(model Model, kind engine.Kind, measures ...Measure) func(*call) error {
	return func(c *call) error {
		c.Kind, c.asked = kind, twin[[]answer.Measure](measures)
		for _, m := range c.asked {
			if err := m.Check(); err != nil {
				return err
			}
			c.Measures = append(c.Measures, m.Failing())
		}
		if v := reflect.ValueOf(model); !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil() {
			return input.Errorf("the model is nil")
		}
		c.blank.Measure = cmp.Or(measures...)
		switch m := model.(type) {
		case System:
			return c.loadSystem(m)
		case *System:
			return c.loadSystem(*m)
		}
		return c.loadCustom(model)
	}
}

func (c *call) loadSystem(s System) error {
	if s.err != nil {
		return s.err
	}
	spec, slips, err := check.For(c.demands(), s.draft(), s.source)
	if err != nil {
		return err
	}
	c.Problem = *c.About(spec)
	c.blank.Name, c.blank.System, c.blank.Warnings = s.Name, new(s.clone()), slips
	return nil
}

// demands says what the question needs of a model.
func (c *call) demands() (q check.Question) {
	if c.Kind == listCutSets {
		return check.Question{LongRun: c.cutSetTime == 0, Timed: c.cutSetTime > 0}
	}
	for _, m := range c.Measures {
		q.LongRun, q.Timed = q.LongRun || m.IsLongRun(), q.Timed || m != answer.Unavailability
	}
	return q
}

func (c *call) loadCustom(model Model) error {
	custom := chain.NewCustom(func() []int { return model.Start() }, func(s []int) []chain.Transition {
		moves := model.Moves(s)
		out := make([]chain.Transition, len(moves))
		for i, m := range moves {
			out[i] = chain.Transition{To: m.To, Rate: m.Rate, Repair: m.Repair, Parameter: m.Parameter}
		}
		return out
	}, func(s []int) bool { return model.Down(s) })
	c.Chain, c.Counts = custom, custom.Counts
	return custom.Check(c.Kind == engine.Sensitivities)
}

// answer replies in the measures that were asked for.
func (c *call) answer() (answer.Answer, error) {
	a, err := c.reply()
	a.Restate(c.asked)
	c.addFirstYear(a.Results, err == nil && c.Kind != engine.Reweight)
	return a, err
}

// reply has the method's engine answer, and runs its simulation if it makes one.
func (c *call) reply() (answer.Answer, error) {
	if slices.ContainsFunc(c.Measures, answer.Measure.IsInstant) {
		return c.replyWithInstants()
	}
	plan, err := engine.Try(c.engine, &c.Problem)
	if err != nil {
		return answer.Answer{}, err
	}
	return c.follow(plan)
}

// follow carries a plan out. If it is cancelled, it returns what it has together with the error.
func (c *call) follow(plan engine.Plan) (a answer.Answer, err error) {
	if a = plan.Answer; plan.Simulation != nil {
		a, err = c.simulate(plan.Simulation)
	}
	if plan.Simulation != nil && plan.Review != nil && err == nil {
		c.review(plan, &a)
	}
	for i, r := range a.Results {
		a.Results[i] = c.complete(r)
	}
	if len(a.Results) > 0 {
		c.report(a.Results[0], 1, 0)
	}
	return a, err
}

// review may go a little past the timeout, which the simulation will have used up.
func (c *call) review(plan engine.Plan, a *answer.Answer) {
	ctx := c.ctx
	if c.timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, c.budget.Deadline.Add(c.timeout/4))
		defer cancel()
	}
	plan.Review(ctx, a)
}

func (c *call) simulate(s *sampling.Simulation) (_ answer.Answer, err error) {
	var source run.Source
	if c.source == nil {
		source = run.NewPool(c.ctx, &s.Job, c.budget)
	} else if source, err = c.source(c, &s.Job); err != nil {
		return answer.Answer{}, err
	}
	began := time.Now()
	return s.Run(c.ctx, c.budget, source, func(r answer.Result, fraction float64) {
		c.report(c.complete(r), fraction, time.Since(began))
	})
}

func (c *call) report(r answer.Result, fraction float64, sampling time.Duration) {
	c.watch.update(twin[Result](r.As(answer.Measure(c.blank.Measure))), fraction, sampling)
}

// complete adds what the engine does not know to its result.
func (c *call) complete(r answer.Result) answer.Result {
	blank := c.blank.inner()
	r.Name, r.System, r.Unit, r.Level, r.Seed, r.Version = blank.Name, blank.System, blank.Unit, blank.Level, blank.Seed, blank.Version
	r.Warnings, r.Seconds = append(append([]string{}, blank.Warnings...), r.Warnings...), time.Since(c.began).Seconds()
	if r.Measure.IsTime() {
		r.Unit = r.ModelUnit()
	}
	return r
}

// explain puts an error from the internal packages in the caller's terms.
func (c *call) explain(err error) error {
	if c.Chain != nil && c.Chain.Err() != nil {
		err = c.Chain.Err()
	}
	switch {
	case err == nil || errors.Is(err, ErrInput):
	case c.ctx.Err() != nil:
		return c.ctx.Err()
	case errors.Is(err, context.DeadlineExceeded):
		return outcome.ErrTimeout
	case errors.Is(err, engine.ErrUnable) && c.Spec != nil:
		return c.withOverload(err)
	}
	return err
}

// withOverload names a crew that cannot keep up, since that is the likely reason for a refusal.
func (c *call) withOverload(err error) error {
	for crew, load := range c.Spec.Loads() {
		if load > 1 {
			return fmt.Errorf("%w\nnote: crew %q is overloaded: failures bring it %s of the work that it can do", err, c.blank.System.Crews[crew].Name, format.Percent(load, 3))
		}
	}
	return err
}

// first returns an answer's first result, if it has one.
func first(a answer.Answer) Result {
	if len(a.Results) == 0 {
		return Result{}
	}
	return twin[Result](a.Results[0])
}
