package engine

import "errors"

// FirstOf is the engine that asks several in turn.
type FirstOf []Candidate

// Candidate is an engine in a list.
type Candidate struct {
	Engine
	// Within is the highest cost at which it is worth trying. Zero means any.
	Within float64
	// Explains marks a candidate whose refusal is the one to report, if no later one answers or gives a reason.
	Explains bool
}

// Cost is that of the first candidate that can try.
func (list FirstOf) Cost(p *Problem) (float64, error) {
	return first(list, p, func(_ Engine, cost float64) (float64, error) { return cost, nil })
}

// Plan is that of the first candidate that does not refuse.
func (list FirstOf) Plan(p *Problem) (Plan, error) {
	return first(list, p, func(e Engine, _ float64) (Plan, error) { return e.Plan(p) })
}

func first[T any](list FirstOf, p *Problem, try func(e Engine, cost float64) (T, error)) (out T, refusal error) {
	refusal = ErrUnable
	for _, c := range list {
		cost, err := c.Cost(p)
		if err == nil && c.Within > 0 && cost > c.Within {
			continue
		} else if err == nil {
			out, err = try(c.Engine, cost)
		}
		if !errors.Is(err, ErrUnable) {
			return out, err
		} else if c.Explains && Explains(err) {
			refusal = err
		}
	}
	return out, refusal
}

// Try asks an engine its cost, which is where it may refuse, and then its plan.
func Try(e Engine, p *Problem) (Plan, error) {
	if _, err := e.Cost(p); err != nil {
		return Plan{}, err
	}
	return e.Plan(p)
}
