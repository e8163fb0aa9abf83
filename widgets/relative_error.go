package widgets

import (
	"math"
	"slices"

	"github.com/nines/nines/internal/echarts"
	"github.com/nines/nines/internal/format"
	"github.com/nines/nines/sim"
)

// RelativeError shows the relative error of one replication against ε, the parameter that scales the failure
// rates, on logarithmic axes and with the slope of each fitted line. A slope near 0 means bounded relative error,
// a positive one vanishing relative error, and a negative one an error that grows without bound as failures become
// rarer.
//
// It takes the curves of [sim.Sweep], or series from [ErrorSeries].
func RelativeError[T sim.Curve | Series](curves ...T) *Chart {
	const measured = "relative error of one replication"
	c := newChart("Relative error as failures become rarer", "standard deviation over mean, with fitted slopes",
		axis{title: "ε", kind: echarts.Log}, axis{title: measured, kind: echarts.Log}, "series", "ε", "relative error", "fitted slope")
	var series []Series
	switch curves := any(curves).(type) {
	case []Series:
		series = curves
	case []sim.Curve:
		for i, name := range labels(each(curves, func(c sim.Curve) sim.Result { return item(c.Results, 0) })) {
			series = append(series, ErrorSeries(name, curves[i].Values, curves[i].Results))
		}
	}
	for i, s := range series {
		if c.err = s.check(); c.err != nil {
			break
		}
		name := s.Name
		slope, fitted := fitPower(s.X, s.Y)
		if !math.IsNaN(slope) {
			s.Name = phrase(": ", name, "slope "+format.Number(math.Round(100*slope)/100, 3))
		}
		if s.Style == "" {
			s.Style = Points
		}
		c.plot(s, i, func(j int) float64 { return c.row(name, s.X[j], s.Y[j], slope) })
		if s.Style == Points && !math.IsNaN(slope) {
			c.mark(echarts.Segment, s.Name, "", point(fitted[:]...))
		}
	}
	if slices.ContainsFunc(series, func(s Series) bool { return slices.Contains(s.Y, infinity) }) {
		c.Note("A triangle on the top edge is an infinite relative error, or a run that saw no failure. The fits leave these out.")
	}
	return c
}

// ErrorSeries returns the relative error of one replication at each ε, for [RelativeError]. There is one value for
// each ε. Estimates and derivatives become points, and exact moments a dashed line.
func ErrorSeries[T sim.Result | sim.Derivative | sim.Moments](name string, epsilons []float64, values []T) Series {
	s := Series{Name: name, X: slices.Clone(epsilons), Style: Points}
	for i, value := range values {
		var relative float64
		switch v := any(value).(type) {
		case sim.Result:
			relative = math.Sqrt(relVarianceOf(v))
			s.doubts.warn(phrase(", ", name, "ε = "+format.Number(item(epsilons, i), 4)), v)
		case sim.Derivative:
			if relative = math.Sqrt(v.Variance) / math.Abs(v.Estimate); v.Estimate == 0 {
				relative = infinity
			}
		case sim.Moments:
			relative, s.Style = math.Sqrt(v.RelVariance), Dashed
		}
		s.Y = append(s.Y, relative)
	}
	return s
}

// relVarianceOf is infinite for a run that saw no failure, whose sample variance of zero means nothing.
func relVarianceOf(r sim.Result) float64 {
	if math.IsInf(r.RelErr(), 1) {
		return infinity
	}
	return r.RelVariance
}

// fitPower fits y = a·xᵇ by least squares on the logarithms, and returns b and the line's two
// ends. It passes over what has no logarithm, and b is NaN if too little is left.
func fitPower(xs, ys []float64) (slope float64, ends [4]float64) {
	var us, vs []float64
	var meanU, meanV float64
	for i := range xs {
		if u, v := math.Log(xs[i]), math.Log(ys[i]); echarts.Finite(u + v) {
			us, vs, meanU, meanV = append(us, u), append(vs, v), meanU+u, meanV+v
		}
	}
	if distinct(us) < 2 {
		return math.NaN(), ends
	}
	meanU, meanV = meanU/float64(len(us)), meanV/float64(len(us))
	var uu, uv float64
	for i, u := range us {
		uu, uv = uu+(u-meanU)*(u-meanU), uv+(u-meanU)*(vs[i]-meanV)
	}
	slope = uv / uu
	for i, u := range []float64{slices.Min(us), slices.Max(us)} {
		ends[2*i], ends[2*i+1] = math.Exp(u), math.Exp(meanV+slope*(u-meanU))
	}
	return slope, ends
}
