package degradation

import (
	"errors"
	"fmt"
	"math"
	"reflect"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

// mean corrects gonum's StudentsT, which gives its centre even where it has no mean.
func mean(d Distribution) float64 {
	if t, ok := d.(distuv.StudentsT); ok && t.Nu <= 1 {
		return math.Inf(1)
	}
	return d.Mean()
}

// preciseSurvival replaces those of gonum's Survival methods that subtract from 1, and so
// round a tail of 1e-17 to zero. It returns nil for other distributions.
func preciseSurvival(d Distribution) func(x float64) float64 {
	switch d := d.(type) {
	case distuv.Normal:
		return func(x float64) float64 { return math.Erfc((x-d.Mu)/(math.Sqrt2*d.Sigma)) / 2 }
	case distuv.LogNormal:
		return func(x float64) float64 { return math.Erfc((math.Log(x)-d.Mu)/(math.Sqrt2*d.Sigma)) / 2 }
	case distuv.Logistic:
		return func(x float64) float64 { return 1 / (1 + math.Exp((x-d.Mu)/d.S)) }
	case distuv.GumbelRight:
		return func(x float64) float64 { return -math.Expm1(-math.Exp((d.Mu - x) / d.Beta)) }
	case distuv.F:
		return func(x float64) float64 { return mathext.RegIncBeta(d.D2/2, d.D1/2, d.D2/(d.D1*x+d.D2)) }
	case distuv.Poisson:
		return func(x float64) float64 { return mathext.GammaIncReg(math.Floor(x)+1, d.Lambda) }
	case distuv.Binomial:
		return func(x float64) float64 {
			if x >= d.N {
				return 0
			}
			return mathext.RegIncBeta(math.Floor(x)+1, d.N-math.Floor(x), d.P)
		}
	case distuv.Triangle:
		low, high, mode := d.Quantile(0), d.Quantile(1), d.Mode()
		return func(x float64) float64 {
			if x <= mode || x >= high {
				return d.Survival(x)
			}
			return (high - x) * (high - x) / ((high - low) * (high - mode))
		}
	}
	return nil
}

// hasRoughCDF reports whether gonum's series underflows, after which it gives an approximation that can be 0.02 off.
func hasRoughCDF(d Distribution) bool {
	const largestMu = 37.5
	t, ok := d.(distuv.NoncentralT)
	return ok && math.Abs(t.Mu) > largestMu
}

func knownDiscrete(d Distribution) bool {
	switch d.(type) {
	case Fixed, distuv.Bernoulli, distuv.Binomial, distuv.Categorical, distuv.Poisson:
		return true
	}
	return false
}

// support returns times between which every draw of d lies.
func support(d Distribution) (low, high float64) {
	switch d := d.(type) {
	case Fixed, distuv.Uniform, distuv.Triangle:
		q := d.(hasQuantile)
		return max(q.Quantile(0), 0), max(q.Quantile(1), 0)
	case distuv.Beta, distuv.Bernoulli:
		return 0, 1
	case distuv.Binomial:
		return 0, d.N
	case distuv.Categorical:
		return 0, float64(d.Len() - 1)
	case distuv.Pareto:
		return d.Xm, math.Inf(1)
	}
	return 0, math.Inf(1)
}

// checkParameters refuses the parameters on which gonum would panic, loop or return nonsense.
func checkParameters(d Distribution) error {
	switch d := d.(type) {
	case Fixed:
		if !(d >= 0) || math.IsInf(float64(d), 0) {
			return fmt.Errorf("the time is %v, but must be finite and not negative", float64(d))
		}
		return nil
	case distuv.Uniform:
		if d.Min >= d.Max {
			return errors.New("its Min must be below its Max; for a constant use Fixed")
		}
	case distuv.Triangle:
		if d.Quantile(0) >= d.Quantile(1) {
			return errors.New("make it with distuv.NewTriangle")
		}
	case distuv.Binomial:
		if d.N != math.Floor(d.N) {
			return fmt.Errorf("its N is %v, but must be a whole number", d.N)
		}
	case distuv.AlphaStable:
		if d.Alpha > 2 || math.Abs(d.Beta) > 1 {
			return errors.New("its Alpha must be at most 2, and its Beta between −1 and 1")
		}
	}
	v := reflect.ValueOf(d)
	if _, ours := d.(Lomax); !ours && v.Type().PkgPath() != gonumPackage {
		return nil
	}
	_, skewed := d.(distuv.AlphaStable)
	for field, value := range v.Fields() {
		if !field.IsExported() || !value.CanFloat() {
			continue
		}
		x, name := value.Float(), field.Name
		anySign := name == "Mu" || name == "Min" || name == "Max" || skewed && name == "Beta"
		switch {
		case math.IsNaN(x) || math.IsInf(x, 0):
			return fmt.Errorf("its %s is %v, but must be finite", name, x)
		case name == "P" && (x < 0 || x > 1):
			return fmt.Errorf("its P is %v, but must be between 0 and 1", x)
		case name != "P" && !anySign && x <= 0:
			return fmt.Errorf("its %s is %v, but must be positive", name, x)
		}
	}
	return nil
}

var gonumPackage = reflect.TypeFor[distuv.Normal]().PkgPath()
