// Package answer holds what engines find, in the form that text and JSON are made from. Package sim
// declares and documents types of the same names and fields, so that users read them in one place.
// A tag is a field's key in JSON, which is promised for good; package saved explains the options.
package answer

import "math"

// Answer is all that an engine gives for one question.
type Answer struct {
	// Results follow the question's measures, or its factors.
	Results     []Result
	Derivatives []Derivative
	Causes      []Cause
	Importance  []Importance
	Points      []TimePoint
	// Doubted says that a simulation has warned that it may be wrong, or has given up.
	Doubted bool
}

// Result is sim.Result. An engine fills in the numbers, and says what it did.
type Result struct {
	Version      string      `key:"version"`
	Name         string      `key:"name"`
	Measure      Measure     `key:"measure"`
	Unit         string      `key:"unit"`
	Method       string      `key:"method"`
	Estimator    string      `key:"estimator"`
	Summary      string      `key:"summary"`
	Estimate     float64     `key:"estimate"`
	StdErr       float64     `key:"std_err"`
	Low, High    float64     `key:"ci,interval"`
	Complement   Interval    `key:"complement,optional"`
	FirstYear    Interval    `key:"first_year,optional"`
	Level        float64     `key:"level"`
	Variance     float64     `key:"variance"`
	RelVariance  float64     `key:"rel_variance"`
	Replications int64       `key:"replications"`
	Events       int64       `key:"events"`
	Seconds      float64     `key:"seconds"`
	Seed         uint64      `key:"seed"`
	Stopped      Stop        `key:"stopped"`
	Warnings     []string    `key:"warnings"`
	Diagnostics  Diagnostics `key:"diagnostics,optional"`
	Trace        []Point     `key:"trace,optional"`
	System       Model       `key:"model,optional"`
}

// Interval is sim.Interval.
type Interval struct {
	Estimate  float64 `key:"estimate"`
	Low, High float64 `key:"ci,interval"`
}

// Model is the *sim.System that a result is about, with its unit of time. It is zero for any other model.
type Model struct {
	System any
	Unit   string
	// Tested says that some failures stay hidden until a test, so that an unavailability is a PFDavg.
	Tested bool
	// Tree says that it is a fault tree, whose parts are events.
	Tree bool
	// Uneven says that the risk of going down changes from year to year, so that an MTTF does not give a year's.
	Uneven bool
}

// Stop is sim.Stop.
type Stop string

// The reasons for a run to end.
const (
	Solved       Stop = "solved"
	Precision    Stop = "precision"
	Replications Stop = "replications"
	Events       Stop = "events"
	Timeout      Stop = "timeout"
	Cancelled    Stop = "cancelled"
	OutOfReach   Stop = "out of reach"
)

// Point is sim.Point.
type Point struct {
	Replications int64   `key:"replications"`
	Events       int64   `key:"events"`
	Estimate     float64 `key:"estimate"`
	Low, High    float64 `key:"ci,interval"`
}

// Diagnostics is sim.Diagnostics.
type Diagnostics struct {
	Hits             int64   `key:"hits"`
	EffectiveSize    float64 `key:"effective_size"`
	LargestShare     float64 `key:"largest_share"`
	TailIndex        float64 `key:"tail_index"`
	ExactRelVariance float64 `key:"exact_rel_variance"`
	Weights          []Bin   `key:"weights,optional"`
}

// Bin is sim.Bin.
type Bin struct {
	Low   float64 `key:"low"`
	High  float64 `key:"high"`
	Count int64   `key:"count"`
}

// Sensitivity is sim.Sensitivity.
type Sensitivity struct {
	Result      Result       `key:",inline"`
	Derivatives []Derivative `key:"derivatives"`
}

// Derivative is sim.Derivative.
type Derivative struct {
	Parameter                     string  `key:"parameter"`
	Value                         float64 `key:"value"`
	Estimate                      float64 `key:"estimate"`
	StdErr                        float64 `key:"std_err"`
	Low, High                     float64 `key:"ci,interval"`
	Variance                      float64 `key:"variance"`
	Elasticity                    float64 `key:"elasticity"`
	ElasticityLow, ElasticityHigh float64 `key:"elasticity_ci,interval"`
}

// Times returns the derivative by another parameter, with which its own moves at a positive slope.
func (d Derivative) Times(slope float64) Derivative {
	d.Estimate, d.StdErr, d.Low, d.High, d.Variance = d.Estimate*slope, d.StdErr*slope, d.Low*slope, d.High*slope, d.Variance*slope*slope
	return d
}

// Breakdown is sim.Breakdown.
type Breakdown struct {
	Result     Result       `key:",inline"`
	Causes     []Cause      `key:"causes"`
	Importance []Importance `key:"importance,optional"`
}

// Cause is sim.Cause.
type Cause struct {
	Component string  `key:"component"`
	Share     float64 `key:"share"`
	StdErr    float64 `key:"std_err"`
	Low, High float64 `key:"ci,interval"`
}

// Importance is sim.Importance.
type Importance struct {
	Component     string  `key:"component"`
	Birnbaum      float64 `key:"birnbaum"`
	FussellVesely float64 `key:"fussell_vesely"`
	Achievement   float64 `key:"achievement_worth"`
	Reduction     float64 `key:"reduction_worth"`
}

// NewCause returns a share with an interval of z standard errors.
func NewCause(component string, share, stdErr, z float64) Cause {
	return Cause{component, share, stdErr, max(0, share-z*stdErr), min(1, share+z*stdErr)}
}

// Curve is sim.Curve.
type Curve struct {
	Parameter string    `key:"parameter"`
	Unit      string    `key:"unit"`
	Values    []float64 `key:"values"`
	Results   []Result  `key:"results"`
}

// Comparison holds a sim.Comparison.
type Comparison struct {
	Results []Result `key:"results"`
}

// Solution is sim.Solution.
type Solution struct {
	Parameter string  `key:"parameter"`
	Unit      string  `key:"unit"`
	Value     float64 `key:"value"`
	Target    float64 `key:"target"`
	Nines     float64 `key:"nines,optional"`
	Result    Result  `key:"result"`
	Tried     Curve   `key:"tried"`
}

// RelErr returns the interval's half-width over the estimate. It is infinite for a one-sided bound.
func (r Result) RelErr() float64 {
	if r.Estimate == 0 || math.IsInf(r.Estimate, 0) || math.IsNaN(r.Estimate) {
		return math.Inf(1)
	}
	return (r.High - r.Low) / 2 / math.Abs(r.Estimate)
}

// Slack keeps rounding error from failing a value that meets a target exactly.
const Slack = 1e-9

// Meets reports whether the whole interval is on the good side of a target, which is one for its Failing measure.
func (r Result) Meets(target float64) bool {
	if r = r.Failing(); r.Measure.IsTime() {
		return r.Low >= target*(1-Slack)
	}
	return r.High <= target*(1+Slack)
}

// NewSolved returns the result for a value that lies within bound of the truth.
func NewSolved(m Measure, value, bound float64, summary string) Result {
	bound = Bound(value, bound)
	r := Result{Measure: m, Method: "exact", Summary: summary, Stopped: Solved, Estimate: value, StdErr: bound, Low: value - bound, High: value + bound}
	if m.IsProbability() {
		r.High = min(r.High, 1)
	}
	return r
}

// Bound widens a solver's bound to nine digits. The rates are rounded before
// the solver sees them, and an answer may depend on a high power of them.
func Bound(value, bound float64) float64 { return max(bound, 1e-9*math.Abs(value)) }

// SolvedDerivative returns a solved result's derivative by a rate, which lies within bound of the truth.
func (r Result) SolvedDerivative(parameter string, rate, value, bound, elasticity float64) Derivative {
	bound = Bound(value, bound)
	slack := bound*(rate/r.Estimate) + math.Abs(elasticity)*(r.StdErr/r.Estimate)
	return Derivative{Parameter: parameter, Value: rate, Estimate: value, StdErr: bound, Low: value - bound, High: value + bound,
		Elasticity: elasticity, ElasticityLow: elasticity - slack, ElasticityHigh: elasticity + slack}
}
