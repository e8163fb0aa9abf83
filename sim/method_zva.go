package sim

import (
	"fmt"
	"math"

	"github.com/nines/nines/internal/input"
	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/engine/cycles"
	"github.com/nines/nines/sim/internal/value"
	"github.com/nines/nines/sim/internal/walk"
)

// ZVA is zero-variance approximation (L'Ecuyer and Tuffin, 2009). It samples each move in proportion
// to its probability times a Value at its target: a guess at the chance of going down before the
// cycle ends. With no Value it builds one from the model, which is the method called zva-auto.
type ZVA struct{ Value Value }

// Value is a value function for [ZVA]: one of the [PaperValue] constants, or a [ValueFunc].
type Value interface {
	// function returns the value function's name, and a way to make one for each goroutine.
	function(p *cycles.Problem) (cycles.Bias, func() value.Func, error)
}

func init() {
	for _, v := range []Value{nil, V0, V0Path, V1, V2, V3, V4, Threshold} {
		register(registration{name: ZVA{v}.String(), make: always(ZVA{v})})
	}
}

func (b ZVA) String() string {
	switch v := b.Value.(type) {
	case nil:
		return "zva-auto"
	case PaperValue:
		return "zva-" + string(v)
	}
	return "zva-custom"
}

func (b ZVA) apply(s *settings) { s.biasBy(b) }

func (b ZVA) prepare(p *cycles.Problem) (cycles.Bias, error) {
	if b.Value == nil {
		return automaticBias(p)
	}
	prepared, newFunc, err := b.Value.function(p)
	prepared.Name, prepared.NeverReturns = b.String(), true
	prepared.Rule = func() walk.Rule { return value.Rule(p.Chain, value.Remember(newFunc())) }
	return prepared, err
}

func automaticBias(p *cycles.Problem) (cycles.Bias, error) {
	auto, err := value.Build(p.Ctx, p.Chain, p.Goal, p.Pilot)
	if err != nil {
		return cycles.Bias{}, err
	}
	lingering := auto.Lingering(p.Goal)
	return cycles.Bias{Name: ZVA{}.String(), Rule: auto.Rule, Common: func() walk.Rule { return lingering },
		NeverReturns: true, Solved: auto.Solved, Effort: auto.Effort, Advice: "; try a larger budget, or method auto", Detail: ", guided by " + auto.Basis}, nil
}

// PaperValue is one of the value functions of L'Ecuyer and Tuffin.
type PaperValue string

// The paper's value functions. V1 to V4 make pilot runs first, whose events are not counted.
const (
	// V0 sums, over the types, the probability of the path on which that type alone goes on failing.
	V0 PaperValue = "v0"
	// V0Path is the probability of the single likeliest path. Its search suits small chains only.
	V0Path PaperValue = "v0-path"
	// V1 raises V0 to the power α that makes it right at the start.
	V1 PaperValue = "v1"
	// V2 lets that power move to 1 as the system nears going down.
	V2 PaperValue = "v2"
	// V3 fits a power to each state with one failed unit, and uses that of the type with most failed.
	V3 PaperValue = "v3"
	// V4 is like V3, but averages over all types with failed units.
	V4 PaperValue = "v4"
	// Threshold is the form of Example 6, for a system that is down once enough units of any types have failed.
	Threshold PaperValue = "threshold"
)

func (v PaperValue) function(p *cycles.Problem) (cycles.Bias, func() value.Func, error) {
	sum := func() value.Func { return value.NewPaths(p.Chain, 0).Sum }
	corrections := map[PaperValue]func(*value.Exponents, chain.State, float64) float64{
		V1: (*value.Exponents).V1, V2: (*value.Exponents).V2, V3: (*value.Exponents).V3, V4: (*value.Exponents).V4}
	switch {
	case v == V0:
		return cycles.Bias{}, sum, nil
	case v == Threshold:
		return cycles.Bias{}, func() value.Func { return value.NewPaths(p.Chain, 0).Threshold }, nil
	case v == V0Path:
		return cycles.Bias{}, func() value.Func { return func(s chain.State) float64 { return likeliestPath(p.Chain, s) } }, nil
	case corrections[v] == nil:
		return cycles.Bias{}, nil, input.Errorf("unknown value function %q", string(v))
	}
	v0 := value.Remember(sum())
	exponents, err := value.FitExponents(p.Chain, v0, p.Pilot(value.Rule(p.Chain, v0)), v == V3 || v == V4)
	if err != nil {
		return cycles.Bias{}, nil, err
	}
	return cycles.Bias{Detail: fmt.Sprintf(", with α = %.4f at the start from a pilot run", exponents.Start)}, func() value.Func {
		v0, correct := sum(), corrections[v]
		return func(s chain.State) float64 { return correct(exponents, s, v0(s)) }
	}, nil
}

func likeliestPath(c chain.Chain, s chain.State) float64 {
	chance, found := value.Likeliest(c, s)
	if !found {
		panic(chain.FaultError("the model is too large to search for its likeliest paths; use zva-v0 or zva-auto"))
	}
	return chance
}

// ValueFunc is your own value function. It is asked only about states that are up and not the start,
// from several goroutines at once, and must return a positive number. For a [System] it sees the
// copies of a component sorted by their failed units, most first, unless a priority crew ranks them.
type ValueFunc func(s State) float64

func (f ValueFunc) function(p *cycles.Problem) (cycles.Bias, func() value.Func, error) {
	if f == nil {
		return cycles.Bias{}, nil, input.Errorf("the value function is nil")
	}
	checked := func(s chain.State) float64 {
		v := f(p.Counts(s))
		if !(v > 0) || math.IsInf(v, 1) {
			// Zero would rule out paths that may well go down, and bias the estimate unseen.
			panic(chain.FaultError(fmt.Sprintf("the value function gave %v in state %v; it must be positive and finite", v, p.Counts(s))))
		}
		return v
	}
	return cycles.Bias{}, func() value.Func { return checked }, nil
}
