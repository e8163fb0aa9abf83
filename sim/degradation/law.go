package degradation

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"

	"github.com/nines/nines/internal/input"
)

// law is a Distribution that has been checked, with negative times moved to zero.
type law struct {
	name  string
	index int
	dist  Distribution
	mean  float64
	// cdf and survival take x ≥ 0. They are nil if the distribution has no CDF.
	cdf, survival func(x float64) float64
	// roughTail marks a survival that is 1 − CDF.
	roughTail bool
	// discrete marks a law that takes some positive value with positive probability.
	discrete bool
	// negative is the probability that was moved to zero.
	negative float64
}

func newLaw(name string, d Distribution, index int) (l *law, err error) {
	v := reflect.ValueOf(d)
	if d == nil || v.Kind() == reflect.Pointer && v.IsNil() {
		return nil, input.Errorf("%s has no distribution", name)
	}
	if byValue, ok := reflect.Indirect(v).Interface().(Distribution); ok && sameMethods(d, byValue) {
		d = byValue
	}
	l = &law{name: fmt.Sprintf("%s (%T)", name, d), index: index, dist: d}
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("%v", r)
		}
		if err != nil {
			err = input.Errorf("%s: %w", l.name, err)
		}
	}()
	if err := checkParameters(d); err != nil {
		return l, err
	}
	l.mean = mean(d)
	l.findTails()
	return l, l.probe()
}

// sameMethods reports whether a pointer's target can stand in for it.
func sameMethods(pointer, target Distribution) bool {
	a, b := reflect.TypeOf(pointer), reflect.TypeOf(target)
	return b.PkgPath() == gonumPackage || a.NumMethod() == b.NumMethod()
}

type (
	hasCDF      interface{ CDF(float64) float64 }
	hasSurvival interface{ Survival(float64) float64 }
	hasQuantile interface{ Quantile(float64) float64 }
	hasRand     interface{ Rand() float64 }
)

func (l *law) findTails() {
	d, ok := l.dist.(hasCDF)
	if !ok {
		return
	}
	survival := preciseSurvival(l.dist)
	if own, ok := l.dist.(hasSurvival); ok && survival == nil {
		survival = own.Survival
	}
	if survival == nil {
		survival, l.roughTail = func(x float64) float64 { return 1 - d.CDF(x) }, true
	}
	l.cdf, l.survival = l.guarded(d.CDF, 1), l.guarded(survival, 0)
}

// guarded spares f an infinite argument, and stops the run if it returns no probability.
func (l *law) guarded(f func(float64) float64, atInfinity float64) func(float64) float64 {
	const rounding = 1e-9
	return func(x float64) float64 {
		if x > math.MaxFloat64 {
			return atInfinity
		}
		p := f(x)
		if !(p >= -rounding && p <= 1+rounding) {
			panic(fmt.Sprintf("%s gives %v as a probability at %v", l.name, p, x))
		}
		return min(max(p, 0), 1)
	}
}

// probe samples the law a little, to find faults, ties and negative values before a run does.
func (l *law) probe() error {
	const draws = 256
	var samples [2][draws]float64
	for i := range samples {
		s := &stream{rng: rand.New(rand.NewPCG(1, 1))}
		draw := sampler(l.dist, s)
		if draw == nil {
			return errors.New("cannot be sampled: it needs Quantile, CDF, or Rand with a Src field")
		}
		for j := range draws {
			s.used = 0
			samples[i][j] = draw()
		}
	}
	sample := samples[0][:]
	if i := slices.IndexFunc(sample, unusable); i >= 0 {
		return fmt.Errorf("it drew %v: check its parameters", sample[i])
	}
	if samples[0] != samples[1] {
		return errors.New("its Rand does not draw from its Src, so no seed could repeat a run")
	}
	slices.Sort(sample)
	l.discrete = knownDiscrete(l.dist)
	for i, x := range sample {
		l.discrete = l.discrete || i > 0 && x > 0 && x == sample[i-1]
		if x < 0 {
			l.negative += 1.0 / draws
		}
	}
	if l.cdf != nil && !l.discrete {
		l.negative = l.cdf(0)
	}
	return nil
}
