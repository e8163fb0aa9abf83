package degradation

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"

	"github.com/nines/nines/internal/input"
)

// stream is the Src of our copies of the distributions. It forwards to the generator
// of the replication in hand, so that a copy is made once and not for each replication.
type stream struct {
	rng *rand.Rand
	// used counts the random numbers spent on the current draw.
	used int
}

// Uint64 also breaks out of a rejection sampler that never accepts.
func (s *stream) Uint64() uint64 {
	if s.used++; s.used > 100_000 {
		panic("a draw does not end: check the distribution's parameters")
	}
	return s.rng.Uint64()
}

// uniform returns a number strictly between 0 and 1, where every quantile is finite.
func (s *stream) uniform() float64 { return (float64(s.rng.Uint64()>>12) + 0.5) / (1 << 52) }

// sampler returns a function that draws d from s, or nil if there is no way to.
func sampler(d Distribution, s *stream) func() float64 {
	if bound, ok := withSource(d, s).(hasRand); ok {
		return bound.Rand
	}
	switch d := d.(type) {
	case hasQuantile:
		return func() float64 { return d.Quantile(s.uniform()) }
	case hasCDF:
		return func() float64 { return invert(d.CDF, s.uniform()) }
	}
	return nil
}

// withSource returns a copy of d whose Src field is src, or nil if it has no such field of its own.
func withSource(d Distribution, src rand.Source) any {
	original := reflect.Indirect(reflect.ValueOf(d))
	if original.Kind() != reflect.Struct {
		return nil
	}
	field, ok := original.Type().FieldByName("Src")
	if !ok || field.Type != reflect.TypeFor[rand.Source]() {
		return nil
	}
	clone := reflect.New(original.Type())
	v := clone.Elem()
	v.Set(original)
	for _, i := range field.Index {
		if v.Kind() != reflect.Struct {
			return nil // behind an embedded pointer, the field is still the caller's
		}
		v = v.Field(i)
	}
	v.Set(reflect.ValueOf(src))
	return clone.Interface()
}

// invert returns the least x ≥ 0 with cdf(x) ≥ p. Such floats are in the order of their bits.
func invert(cdf func(float64) float64, p float64) float64 {
	low, high := uint64(0), math.Float64bits(math.Inf(1))
	for low < high {
		if middle := low + (high-low)/2; cdf(math.Float64frombits(middle)) >= p {
			high = middle
		} else {
			low = middle + 1
		}
	}
	return math.Float64frombits(low)
}

// dice draws a model's times for one goroutine.
type dice struct {
	stream
	samplers []func() float64
	// events counts the draws.
	events int
}

func newDice(m *model, rng *rand.Rand) *dice {
	d := &dice{stream: stream{rng: rng}}
	for _, l := range m.laws {
		d.samplers = append(d.samplers, sampler(l.dist, &d.stream))
	}
	return d
}

func (d *dice) draw(l *law) float64 {
	d.used = 0
	d.events++
	x := d.samplers[l.index]()
	if unusable(x) {
		panic(fmt.Sprintf("%s drew %v", l.name, x))
	}
	return max(x, 0)
}

func unusable(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 1) }

// expected returns an unbiased value for the total of laws: exact, but for those whose
// Mean counts negative times.
func (d *dice) expected(laws ...*law) (total float64) {
	for _, l := range laws {
		if l.negative > 0 {
			total += d.draw(l)
		} else {
			total += l.mean
		}
	}
	return total
}

// catch, deferred, turns a panic in or about a distribution into an error.
func catch(err *error) {
	if r := recover(); r != nil {
		*err = fault(r)
	}
}

func fault(cause any) error { return input.Errorf("a distribution failed: %v", cause) }
