package sim

import (
	"encoding/json"

	"github.com/nines/nines/internal/input"
)

type sensitivityJSON struct {
	resultJSON
	Derivatives []derivativeJSON `json:"derivatives"`
}

type derivativeJSON struct {
	Parameter    string       `json:"parameter"`
	Value        jsonFloat    `json:"value"`
	Estimate     jsonFloat    `json:"estimate"`
	StdErr       jsonFloat    `json:"std_err"`
	CI           jsonInterval `json:"ci"`
	Variance     jsonFloat    `json:"variance"`
	Elasticity   jsonFloat    `json:"elasticity"`
	ElasticityCI jsonInterval `json:"elasticity_ci"`
}

// MarshalJSON writes the keys of the Result, and a list of derivatives.
func (s Sensitivity) MarshalJSON() ([]byte, error) {
	return json.Marshal(sensitivityJSON{s.Result.pack("sensitivity"), orEmpty(convertEach(s.Derivatives, func(d Derivative) derivativeJSON {
		return derivativeJSON{d.Parameter, jsonFloat(d.Value), jsonFloat(d.Estimate), jsonFloat(d.StdErr), jsonInterval{d.Low, d.High},
			jsonFloat(d.Variance), jsonFloat(d.Elasticity), jsonInterval{d.ElasticityLow, d.ElasticityHigh}}
	}))})
}

// UnmarshalJSON undoes MarshalJSON.
func (s *Sensitivity) UnmarshalJSON(data []byte) error {
	var j sensitivityJSON
	err := unpack(data, &j, "sensitivity")
	*s = Sensitivity{Result: j.result(), Derivatives: convertEach(j.Derivatives, func(d derivativeJSON) Derivative {
		return Derivative{
			Parameter: d.Parameter, Value: float64(d.Value), Estimate: float64(d.Estimate), StdErr: float64(d.StdErr),
			Low: d.CI.low, High: d.CI.high, Variance: float64(d.Variance),
			Elasticity: float64(d.Elasticity), ElasticityLow: d.ElasticityCI.low, ElasticityHigh: d.ElasticityCI.high,
		}
	})}
	return err
}

type breakdownJSON struct {
	resultJSON
	Causes []causeJSON `json:"causes"`
}

type causeJSON struct {
	Component string       `json:"component"`
	Share     jsonFloat    `json:"share"`
	StdErr    jsonFloat    `json:"std_err"`
	CI        jsonInterval `json:"ci"`
}

// MarshalJSON writes the keys of the Result, and a list of causes.
func (b Breakdown) MarshalJSON() ([]byte, error) {
	return json.Marshal(breakdownJSON{b.Result.pack("breakdown"), orEmpty(convertEach(b.Causes, func(c Cause) causeJSON {
		return causeJSON{c.Component, jsonFloat(c.Share), jsonFloat(c.StdErr), jsonInterval{c.Low, c.High}}
	}))})
}

// UnmarshalJSON undoes MarshalJSON.
func (b *Breakdown) UnmarshalJSON(data []byte) error {
	var j breakdownJSON
	err := unpack(data, &j, "breakdown")
	*b = Breakdown{Result: j.result(), Causes: convertEach(j.Causes, func(c causeJSON) Cause {
		return Cause{Component: c.Component, Share: float64(c.Share), StdErr: float64(c.StdErr), Low: c.CI.low, High: c.CI.high}
	})}
	return err
}

type curveJSON struct {
	envelope
	Parameter string      `json:"parameter"`
	Unit      string      `json:"unit"`
	Values    []jsonFloat `json:"values"`
	Results   []Result    `json:"results"`
}

// MarshalJSON writes the parameter, its values and a result for each.
func (c Curve) MarshalJSON() ([]byte, error) {
	values := convertEach(c.Values, func(x float64) jsonFloat { return jsonFloat(x) })
	return json.Marshal(curveJSON{envelope{savedFormat, "curve"}, c.Parameter, c.Unit, orEmpty(values), orEmpty(c.Results)})
}

// UnmarshalJSON undoes MarshalJSON.
func (c *Curve) UnmarshalJSON(data []byte) error {
	var j curveJSON
	if err := unpack(data, &j, "curve"); err != nil {
		return err
	}
	if len(j.Values) != len(j.Results) {
		return input.Errorf("it has %d values but %d results", len(j.Values), len(j.Results))
	}
	*c = Curve{j.Parameter, j.Unit, convertEach(j.Values, func(x jsonFloat) float64 { return float64(x) }), append([]Result(nil), j.Results...)}
	return nil
}

type comparisonJSON struct {
	envelope
	Results []Result `json:"results"`
}

// MarshalJSON writes an object with a list of results.
func (c Comparison) MarshalJSON() ([]byte, error) {
	return json.Marshal(comparisonJSON{envelope{savedFormat, "comparison"}, orEmpty(c)})
}

// UnmarshalJSON undoes MarshalJSON.
func (c *Comparison) UnmarshalJSON(data []byte) error {
	var j comparisonJSON
	err := unpack(data, &j, "comparison")
	*c = append(Comparison(nil), j.Results...)
	return err
}

type solutionJSON struct {
	envelope
	Parameter string    `json:"parameter"`
	Unit      string    `json:"unit"`
	Value     jsonFloat `json:"value"`
	Target    jsonFloat `json:"target"`
	Result    Result    `json:"result"`
	Tried     Curve     `json:"tried"`
}

// MarshalJSON writes the value found, its result and the values tried.
func (s Solution) MarshalJSON() ([]byte, error) {
	return json.Marshal(solutionJSON{envelope{savedFormat, "solution"}, s.Parameter, s.Unit, jsonFloat(s.Value), jsonFloat(s.Target), s.Result, s.Tried})
}

// UnmarshalJSON undoes MarshalJSON.
func (s *Solution) UnmarshalJSON(data []byte) error {
	var j solutionJSON
	err := unpack(data, &j, "solution")
	*s = Solution{j.Parameter, j.Unit, float64(j.Value), float64(j.Target), j.Result, j.Tried}
	return err
}
