package sim

import (
	"context"
	"fmt"

	"github.com/nines/nines/internal/format"
	"github.com/nines/nines/internal/input"
)

// Curve is a measure at several values of one parameter.
type Curve struct {
	// Parameter is the name that was varied, such as "eps" or "disk.mttr".
	Parameter string
	// Unit is that of Values, such as "hours" or "per year". It may be empty.
	Unit string
	// Values and Results go together. A sweep that ends early has only those it reached.
	Values  []float64
	Results []Result
}

// Sweep estimates a measure at each value of a parameter, which is any name that [System.With]
// takes. It checks every value before it starts. The options apply to each run, and the runs share
// a seed, so that their errors tend to move together. On an error it returns the points it has.
func Sweep(ctx context.Context, system System, measure Measure, parameter string, values []float64, options ...Option) (Curve, error) {
	curve := Curve{Parameter: parameter, Unit: system.unitOf(parameter)}
	models := make([]Model, len(values))
	for i, value := range values {
		var err error
		if models[i], err = system.With(parameter, value); err != nil {
			return curve, curve.errorAt(value, err)
		}
	}
	return curve.fill(ctx, func(i int) Model { return models[i] }, measure, values, options)
}

// SweepFunc is [Sweep] for models that build makes from each value. Parameter only labels the curve.
func SweepFunc(ctx context.Context, build func(float64) Model, measure Measure, parameter string, values []float64, options ...Option) (Curve, error) {
	if build == nil {
		return Curve{}, input.Errorf("SweepFunc needs a function that builds the model")
	}
	return Curve{Parameter: parameter}.fill(ctx, func(i int) Model { return build(values[i]) }, measure, values, options)
}

func (c Curve) fill(ctx context.Context, model func(int) Model, measure Measure, values []float64, options []Option) (Curve, error) {
	if len(values) == 0 {
		return c, input.Errorf("a sweep needs at least one value of %s", c.Parameter)
	}
	steps := startSteps(ctx, "Sweep of "+c.Parameter, measure, len(values))
	defer steps.finish()
	for i, value := range values {
		steps.begin(i)
		r, err := Estimate(ctx, model(i), measure, options...)
		if err == nil || r.Replications > 0 {
			c.Values, c.Results = append(c.Values, value), append(c.Results, r)
		}
		if err != nil {
			return c, c.errorAt(value, err)
		}
	}
	return c, nil
}

func (c Curve) errorAt(value float64, err error) error {
	return fmt.Errorf("at %s = %s: %w", c.Parameter, format.Setting(value, 10), err)
}
