// Package law holds the laws of lives and repairs. Both tails of each keep their relative accuracy.
package law

import (
	"math"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

// Family is a kind of law.
type Family uint8

// The families.
const (
	Exponential Family = iota
	Fixed
	Weibull
	LogNormal
	Gamma
	Uniform
)

// Law is that of Location plus Scale times a standard variable of its family.
// A log-normal's Shape is its σ and its Scale its median. A Fixed law has only a Location.
type Law struct {
	Family                 Family
	Shape, Scale, Location float64
}

// AtRate returns the exponential law of a rate. At zero it never ends.
func AtRate(rate float64) Law { return Law{Scale: 1 / rate} }

// WithMean returns l with the Scale that gives it a mean, which must exceed its Location.
func (l Law) WithMean(mean float64) Law {
	l.Scale = (mean - l.Location) / Law{Family: l.Family, Shape: l.Shape, Scale: 1}.Mean()
	return l
}

// Times returns the law of a time that is so many times as long.
func (l Law) Times(factor float64) Law {
	l.Scale, l.Location = l.Scale*factor, l.Location*factor
	return l
}

// Phases returns how many exponential times of equal rate add up to the law, or zero if none do.
func (l Law) Phases() int {
	switch {
	case l.Location != 0:
	case l.Family == Exponential, l.Family == Weibull && l.Shape == 1:
		return 1
	case l.Family == Gamma && l.Shape == math.Trunc(l.Shape) && l.Shape <= math.MaxInt32:
		return int(l.Shape)
	}
	return 0
}

func (l Law) weibull() distuv.Weibull     { return distuv.Weibull{K: l.Shape, Lambda: 1} }
func (l Law) logNormal() distuv.LogNormal { return distuv.LogNormal{Sigma: l.Shape} }
func (l Law) gamma() distuv.Gamma         { return distuv.Gamma{Alpha: l.Shape, Beta: 1} }

// standard returns the standard variable's value at a time, which is zero up to the Location.
func (l Law) standard(x float64) float64 { return max(0, (x-l.Location)/l.Scale) }

// moments returns the standard variable's mean and variance.
func (l Law) moments() (mean, variance float64) {
	switch l.Family {
	case Fixed:
		return 0, 0
	case Weibull:
		return l.weibull().Mean(), l.weibull().Variance()
	case LogNormal:
		return l.logNormal().Mean(), l.logNormal().Variance()
	case Gamma:
		return l.Shape, l.Shape
	case Uniform:
		return 0.5, 1.0 / 12
	}
	return 1, 1
}

// Mean returns the mean time.
func (l Law) Mean() float64 {
	mean, _ := l.moments()
	return l.Location + l.Scale*mean
}

// StdDev returns the standard deviation.
func (l Law) StdDev() float64 {
	_, variance := l.moments()
	return l.Scale * math.Sqrt(max(0, variance))
}

// CDF returns the chance of ending by x.
func (l Law) CDF(x float64) float64 {
	switch y := l.standard(x); {
	case l.Family == Fixed:
		return 1 - l.Survival(x)
	case math.IsInf(x, 1):
		return 1
	case l.Family == LogNormal:
		return l.logNormal().CDF(y)
	case l.Family == Gamma:
		return l.gamma().CDF(y)
	case l.Family == Uniform:
		return min(y, 1)
	}
	return -math.Expm1(-l.Wear(x))
}

// Survival returns the chance of lasting beyond x.
func (l Law) Survival(x float64) float64 {
	switch y := l.standard(x); {
	case l.Family == Fixed && x < l.Location:
		return 1
	case l.Family == Fixed, math.IsInf(x, 1):
		return 0
	case l.Family == LogNormal: // gonum's subtracts from 1
		return math.Erfc(math.Log(y)/(math.Sqrt2*l.Shape)) / 2
	case l.Family == Gamma:
		return l.gamma().Survival(y)
	case l.Family == Uniform:
		return max(1-y, 0)
	}
	return math.Exp(-l.Wear(x))
}

// Wear returns the cumulative hazard by x: minus the logarithm of the survival.
func (l Law) Wear(x float64) float64 {
	switch y := l.standard(x); {
	case l.Family == Exponential:
		return y
	case l.Family == Weibull:
		return -l.weibull().LogSurvival(y)
	case l.Family == Gamma && y < l.Shape, l.Family == LogNormal && y < 1, l.Family == Uniform:
		return -math.Log1p(-l.CDF(x))
	}
	return -math.Log(l.Survival(x))
}

// Density returns the law's density. That of a Fixed law is zero, since all of it is at one point.
func (l Law) Density(x float64) float64 {
	switch y := l.standard(x); {
	case l.Family == Fixed, x < l.Location, math.IsInf(x, 1), l.Family == Uniform && y > 1, l.Family == LogNormal && y == 0:
		return 0
	case l.Family == LogNormal:
		return l.logNormal().Prob(y) / l.Scale
	case l.Family == Gamma:
		return l.gamma().Prob(y) / l.Scale
	case l.Family == Uniform:
		return 1 / l.Scale
	}
	if survival := l.Survival(x); survival > 0 { // beyond that the hazard may overflow
		return l.Hazard(x) * survival
	}
	return 0
}

// Hazard returns the rate of ending at x, given that it has lasted so long.
func (l Law) Hazard(x float64) float64 {
	switch {
	case x < l.Location:
		return 0
	case l.Family == Exponential:
		return 1 / l.Scale
	case l.Family == Weibull:
		return l.Shape * math.Pow(l.standard(x), l.Shape-1) / l.Scale
	}
	if survival := l.Survival(x); survival > 0 {
		return l.Density(x) / survival
	}
	return math.Inf(1)
}

// MeanUpTo returns the mean of the time cut off at x, which is the survival's integral so far.
func (l Law) MeanUpTo(x float64) float64 {
	y, ended := l.standard(x), 0.0 // the share of the standard mean that is owed to times up to x
	switch {
	case x <= l.Location, math.IsInf(l.Scale, 1):
		return x
	case l.Family == Fixed, math.IsInf(x, 1):
		return l.Mean()
	case l.Family == Exponential:
		return l.Location + l.Scale*l.CDF(x)
	case l.Family == Weibull && l.Survival(x) == 0:
		ended = 1
	case l.Family == Weibull:
		ended = mathext.GammaIncReg(1+1/l.Shape, l.Wear(x))
	case l.Family == LogNormal:
		ended = distuv.LogNormal{Mu: l.Shape * l.Shape, Sigma: l.Shape}.CDF(y)
	case l.Family == Gamma:
		ended = mathext.GammaIncReg(l.Shape+1, y)
	case l.Family == Uniform:
		ended = min(y*y, 1)
	}
	mean, _ := l.moments()
	return l.Location + l.Scale*(mean*ended+y*l.Survival(x))
}
