package trust

import (
	"fmt"
	"math"
	"strings"

	"github.com/nines/nines/internal/format"
	"github.com/nines/nines/sim/internal/run"
	"github.com/nines/nines/sim/internal/sampling"
	"github.com/nines/nines/sim/internal/stats"
)

// pair is two samplers in one run.
type pair struct{ members []sampling.Member }

// together returns the simulation whose figures are those of two, weighed.
func together(first, second *sampling.Simulation) *sampling.Simulation {
	first.Advice, second.Advice = advice, advice
	p := pair{[]sampling.Member{{Simulation: first}, {Simulation: second}}}
	s := sampling.Join(p.members, func(sums []*stats.Sums) []run.Figure { return p.weigh(sums).figures })
	for i := range first.Targets {
		s.Targets = append(s.Targets, p.members[0].Target(i))
	}
	s.Name, s.Summary = name(first)+" and "+name(second), first.Summary
	s.Details = first.Details
	s.Summarise = func(sums []*stats.Sums) string { return p.summary(p.weigh(sums)) }
	s.Doubts = func(sums []*stats.Sums, i int) []string { return p.doubts(sums, i, p.weigh(sums)) }
	return s
}

// verdict is what two samplers' figures come to.
type verdict struct {
	figures []run.Figure
	each    [][]run.Figure
	// heard says that the second has had anything to say, and credit how much more precise than it the first may count as.
	heard  bool
	credit float64
	// disputed is the figure on which they disagree most, or -1.
	disputed int
}

// telling is how many standard errors apart two answers must be to disagree.
const telling = 3.5

// The least and the greatest credit. At the least, what the other sampler
// would not notice of one's bias stays within four of the answer's standard errors.
const leastCredit, mostCredit = 1.4, 20

// weigh lets no sampler count as much more precise than the other has confirmed, unless the other is far slower.
func (p pair) weigh(sums []*stats.Sums) verdict {
	const affordable = 1.0 // seconds
	each := sampling.FiguresOf(p.members, sums)
	v := verdict{each: each, figures: each[0], disputed: -1}
	var costs [2]float64
	for i, m := range p.members {
		if costs[i] = forecast(m.Simulation, m.Own(sums), each[i]); m.Own(sums)[0].N < fewest || !(costs[i] < math.Inf(1)) {
			return v
		}
	}
	v.heard, v.figures = true, make([]run.Figure, len(each[0]))
	v.credit = min(mostCredit, math.Sqrt(max(leastCredit*leastCredit, max(costs[0], costs[1])/max(3*min(costs[0], costs[1]), affordable)-1)))
	// Among many figures, one will stray further by chance.
	widest := telling + 0.35*math.Log(float64(len(each[0])))
	for k, a := range each[0] {
		b := each[1][k]
		v.figures[k] = mean(a, b, v.credit)
		if gap := math.Abs(a.Value-b.Value) / math.Hypot(a.StdErr(), b.StdErr()); gap > widest && !math.IsInf(a.Scale, 1) {
			v.disputed, widest = k, gap
		}
	}
	if v.disputed >= 0 { // spend four times as much, and stretch the intervals over both
		for k := range v.figures {
			f := &v.figures[k]
			reach := func(own run.Figure) float64 { return math.Abs(own.Value-f.Value)/1.96 + own.StdErr() }
			f.Bias += max(reach(each[0][k]), reach(each[1][k]))
			f.Urgency = 1.5
		}
	}
	return v
}

// mean weighs two figures by their variances, after holding the more precise one to its credit.
func mean(a, b run.Figure, credit float64) (f run.Figure) {
	if a.Noise() > b.Noise() {
		a, b = b, a
	}
	if !(b.Noise() > 0) || math.IsInf(b.Noise(), 1) {
		return a
	}
	// A wide gap that the other's wide interval would excuse may be all that shows of a blind spot.
	const gapShare = 0.1
	held := max(a.Noise(), b.Noise()/credit, min(b.Noise(), gapShare*math.Abs(a.Value-b.Value))) / b.Noise()
	weight, own := 1/(1+held*held), a.Noise()/b.Noise()
	f.Value, f.Scale = weight*a.Value+(1-weight)*b.Value, weight*a.Scale+(1-weight)*b.Scale
	f.Absorb(weight, a)
	f.Absorb(math.Hypot(1-weight, weight*math.Sqrt(max(0, held*held-own*own))), b)
	f.Bias = weight*a.Bias + (1-weight)*b.Bias
	return f
}

// margin returns the half-width of a figure's 95 % interval, as a share of it.
func margin(f run.Figure) float64 { return 1.96 * f.StdErr() / math.Abs(f.Value) }

func (p pair) summary(v verdict) string {
	first, second := p.members[0].Simulation, p.members[1].Simulation
	text := strings.TrimSuffix(first.Summary, ".")
	switch {
	case !v.heard:
		return first.Summary
	case v.disputed >= 0:
		return fmt.Sprintf("%s, and by %s, which disagrees.", text, name(second))
	}
	return fmt.Sprintf("%s; confirmed to ±%s by %s, and the two weighed together.", text, format.Percent(margin(v.each[1][0]), 2), name(second))
}

// doubts gives a sampler's own only where the other does not settle them.
func (p pair) doubts(sums []*stats.Sums, i int, v verdict) []string {
	const firm = 3
	first, second := p.members[0], p.members[1]
	own, others := first.Warnings(first.Own(sums), i), second.Warnings(second.Own(sums), i)
	switch {
	case !v.heard:
		return append(own, fmt.Sprintf("The budget was too small for %s to confirm the answer%s.", name(second.Simulation), advice))
	case v.disputed >= 0:
		return append(own, disagreement(name(first.Simulation), v.each[0][v.disputed], name(second.Simulation), v.each[1][v.disputed], v.disputed >= len(first.Targets)))
	case v.each[1][i].Noise() < v.each[0][i].Noise():
		own, others = others, own
	}
	if a, b := v.each[0][i].Noise(), v.each[1][i].Noise(); others == nil && max(a, b) <= firm*v.figures[i].Noise() {
		return nil
	}
	return own
}

func disagreement(first string, a run.Figure, second string, b run.Figure, detail bool) string {
	about := ""
	if detail {
		about = " on one of the details"
	}
	return fmt.Sprintf("Two methods disagree%s: %s gives %s, and %s gives %s. One of them misses paths that matter.", about,
		first, format.PlusMinus(a.Value, 1.96*a.StdErr()), second, format.PlusMinus(b.Value, 1.96*b.StdErr()))
}
