package sim

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/nines/nines/internal/input"
	"github.com/nines/nines/sim/internal/engine"
	"github.com/nines/nines/sim/internal/engine/cycles"
)

// Method is a way to answer: [Auto], [Exact], [Branching], or an estimator with a change of measure.
// The estimators are [MSDIS], [DIS], [Direct], [Filtered], [Hybrid] and [FourTerms].
type Method interface {
	Option
	fmt.Stringer
}

// Biasing is a change of measure: [Crude], [SFB], [BFB], [Directed], [Distance], [BLR],
// [ZVA] or [ZeroVariance]. As a Method it means MSDIS under that measure.
type Biasing interface {
	Method
	prepare(p *cycles.Problem) (cycles.Bias, error)
}

func biasingOf(b Biasing) cycles.Biasing {
	return cycles.Biasing{Title: b.String(), Prepare: b.prepare, Automatic: b.String() == ZVA{}.String()}
}

// use is what a method does as an option.
func (s *settings) use(m Method, e engine.Engine) { s.method, s.engine = m, e }

func (s *settings) biasBy(b Biasing) { s.use(b, MSDIS{b}.checked()) }

// MethodSpec is a method as the command line names it. Empty strings and zeros mean the defaults.
type MethodSpec struct {
	// Method is "auto", "exact", "branching" or a change of measure, such as "bfb" or "zva-v0".
	Method string
	// Estimator is "msdis", "dis", "direct", "filtered", "hybrid" or "four-terms".
	Estimator  string
	Rho, Focus float64
	K          int
}

// registration names a change of measure, and says which of a MethodSpec's numbers it reads.
type registration struct {
	name       string
	rho, focus bool
	make       func(MethodSpec) Biasing
}

// biasings holds what each rule's own file registers.
var biasings []registration

func register(r ...registration) { biasings = append(biasings, r...) }

func always(b Biasing) func(MethodSpec) Biasing { return func(MethodSpec) Biasing { return b } }

// ParseMethod returns the method that spec names. It refuses a setting that the method would ignore.
func ParseMethod(spec MethodSpec) (Method, error) {
	name := cmp.Or(spec.Method, "auto")
	var chosen registration
	names := []string{"auto", "exact", "branching"}
	for _, r := range biasings {
		if names = append(names, r.name); r.name == name {
			chosen = r
		}
	}
	switch {
	case !slices.Contains(names, name):
		return nil, input.Errorf("unknown method %q: choose from %s", name, strings.Join(names, ", "))
	case spec.Rho != 0 && !chosen.rho:
		return nil, input.Errorf("method %s takes no rho: it is for failure biasing, such as bfb", name)
	case spec.Focus != 0 && !chosen.focus:
		return nil, input.Errorf("method %s takes no focus: it is for directed and distance", name)
	case spec.K != 0 && spec.Estimator != "hybrid":
		return nil, input.Errorf("k is for the hybrid estimator only")
	case name == "exact" && spec.Estimator != "":
		return nil, input.Errorf("method exact simulates nothing, so it takes no estimator")
	case name == "branching" && spec.Estimator != "":
		return nil, input.Errorf("method branching has no cycles, so it takes no estimator")
	case name == "branching":
		return Branching{}, nil
	case name == "exact":
		return Exact{}, nil
	case name == "auto" && spec.Estimator == "":
		return Auto{}, nil
	case name == "auto":
		return withEstimator(spec, nil)
	}
	return withEstimator(spec, chosen.make(spec))
}

func withEstimator(spec MethodSpec, b Biasing) (Method, error) {
	switch spec.Estimator {
	case "":
		if _, ok := b.(ZeroVariance); ok {
			return Filtered{b}, nil
		}
		return MSDIS{b}, nil
	case "msdis":
		return MSDIS{b}, nil
	case "dis":
		return DIS{b}, nil
	case "direct":
		return Direct{Biasing: b}, nil
	case "filtered":
		return Filtered{Biasing: b}, nil
	case "four-terms":
		return FourTerms{TimeSlope: b, Failure: b, FailureSlope: b}, nil
	case "hybrid":
		if _, crude := b.(Crude); b != nil && !crude {
			return nil, input.Errorf("the hybrid estimator simulates its chain unbiased, so it cannot use %v", b)
		}
		return Hybrid{K: spec.K}, nil
	}
	return nil, input.Errorf("unknown estimator %q: choose from msdis, dis, direct, filtered, hybrid, four-terms", spec.Estimator)
}

// orElse returns b, or fallback if b is nil.
func orElse(b, fallback Biasing) Biasing {
	if b == nil {
		return fallback
	}
	return b
}
