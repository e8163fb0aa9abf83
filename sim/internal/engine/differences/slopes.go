package differences

import (
	"cmp"
	"math"
	"slices"

	"github.com/nines/nines/sim/internal/answer"
	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/model"
	"github.com/nines/nines/sim/internal/run"
)

// slope is that of the parabola through three answers' logarithms, at the first. The others lie at some offsets from it.
type slope struct {
	answers [3]int
	offsets [2]float64
	sign    float64
}

// addTo adds the slope to a figure. The parabola's bend says how much a cubic term might add.
func (s slope) addTo(sum *run.Figure, values []run.Figure) {
	a, b := s.offsets[0], s.offsets[1]
	weights, bends := [3]float64{-(a + b) / (a * b), b / (a * (b - a)), -a / (b * (b - a))}, [3]float64{2 / (a * b), -2 / (a * (b - a)), 2 / (b * (b - a))}
	var value, bend, noise float64
	for k, i := range s.answers {
		f := values[i]
		value, bend, noise = value+weights[k]*math.Log(f.Value), bend+bends[k]*math.Log(f.Value), math.Hypot(noise, bends[k]*f.Noise()/f.Value)
		sum.Absorb(weights[k]/f.Value, f)
	}
	sum.Value += s.sign * value
	sum.Bias += math.Abs(a*b) / 6 * math.Sqrt(max(0, bend*bend-noise*noise)) * (1 + math.Abs(value))
}

// step returns how far to move a logarithm. Where a law has little spread, the measure bends sooner.
func (s *study) step(spread float64) float64 {
	const shortest, longest, sharpest = 1e-3, 0.2, 0.25
	step := longest * min(1, max(sharpest, 2*spread))
	if r := s.solved[0]; s.member[0] < 0 {
		step = min(step, max(shortest, math.Cbrt(r.StdErr/r.Estimate)))
	}
	return step
}

// askAround asks for the neighbours of each parameter.
func (s *study) askAround() (err error) {
	first, component := s.Spec.Components()
	s.slopes = make([][]slope, len(s.params))
	for i, param := range s.params {
		spread := 1.0
		if t := &s.Spec.Types[first[i/2]]; param.Value == 0 {
			continue
		} else if i%2 == 0 && t.Ages() {
			spread = t.Life.StdDev() / t.Life.Mean()
		}
		own, err := s.vary(s.step(spread), func(spec *model.Spec, factor float64) answer.Measure {
			factors := [2]float64{1, 1}
			factors[i%2] = factor
			for t := range spec.Types {
				if int(component[t]) == i/2 {
					spec.Types[t].Hasten(factors[0], factors[1])
				}
			}
			return s.Measure()
		})
		if s.slopes[i] = []slope{own}; err != nil {
			return err
		}
	}
	return s.askCalendar()
}

// vary asks about a change by a factor each way.
func (s *study) vary(step float64, change func(spec *model.Spec, factor float64) answer.Measure) (slope, error) {
	return s.through([2]float64{-step, step}, change)
}

func (s *study) through(offsets [2]float64, change func(spec *model.Spec, factor float64) answer.Measure) (found slope, err error) {
	found.offsets, found.sign = offsets, 1
	for k := 0; k < len(offsets) && err == nil; k++ {
		spec := s.Copy()
		m := change(spec, math.Exp(offsets[k]))
		p := s.About(spec)
		p.Measures = []answer.Measure{m}
		found.answers[k+1], err = s.ask(s.near, p)
	}
	return found, err
}

// askCalendar adds the test interval, if there is one. All tests and overhauls move together, since putting them out of step is
// no small change. A mission has a corner wherever a test passes its end, so it is stretched with them, and then cut back by whole periods.
func (s *study) askCalendar() error {
	var param chain.Param
	period, m := 0.0, s.Measure()
	for _, t := range s.Spec.Types {
		if !t.Test.Hides() {
			continue
		} else if name := t.Name + ".test_interval"; param.Name == "" || param.Name == name {
			param = chain.Param{Name: name, Value: t.Test.Every}
		} else {
			param = chain.Param{Name: "test_interval", Value: min(param.Value, t.Test.Every)}
		}
		for _, own := range [...]float64{t.Test.Every, t.Test.Overhaul} {
			if own <= m.Time() {
				period = max(period, own)
			}
		}
	}
	if param.Name == "" {
		return nil
	}
	stretched := func(_ *model.Spec, factor float64) answer.Measure {
		if period > 0 {
			return m.Name().Over(m.Time() * factor)
		}
		return m
	}
	whole, err := s.vary(s.step(1), func(spec *model.Spec, factor float64) answer.Measure {
		for t := range spec.Types {
			spec.Types[t].Test.Every *= factor
			spec.Types[t].Test.Overhaul *= factor
		}
		return stretched(spec, factor)
	})
	slopes := []slope{whole}
	if period > 0 {
		share := period / m.Time() * math.Ceil(s.step(1)*m.Time()/period)
		offsets := [2]float64{math.Log1p(share), math.Log1p(-share)}
		if share > 0.6 {
			offsets[1] = math.Log1p(2 * share)
		}
		back, backErr := s.through(offsets, stretched)
		back.sign, err = -1, cmp.Or(err, backErr)
		slopes = append(slopes, back)
	}
	s.params, s.slopes = append(slices.Clip(s.params), param), append(s.slopes, slopes)
	return err
}
