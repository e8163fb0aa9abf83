package sim

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// dice draws the numbers of a random model, to three digits so that a miss can be printed and run again.
type dice struct{ *rand.Rand }

func (d dice) decades(low, high float64) float64 {
	return must(strconv.ParseFloat(fmt.Sprintf("%.3g", math.Pow(10, low+(high-low)*d.Float64())), 64))
}

func (d dice) between(low, high int) int { return low + d.IntN(high-low+1) }

// group returns units that are each failed for a share of the time between two powers of ten.
func (d dice) group(name string, count, need int, mttr, low, high float64) Component {
	return Component{Name: name, Count: count, Need: need, RepairRate: 1 / mttr, FailureRate: d.decades(low, high) / mttr}
}

func (d dice) crewFor(s *System, name string, size int, discipline Discipline) {
	s.Crews = append(s.Crews, Crew{Name: name, Size: size, Discipline: discipline})
	for i := range s.Components {
		if s.Components[i].GroupRepairAt == 0 {
			s.Components[i].Crew = name
		}
	}
}

func (d dice) discipline() Discipline { return []Discipline{Shared, Priority}[d.IntN(2)] }

// A family makes a system that is small enough to solve, with names that start with p. Each aims at something that a sampler assumes.
var families = map[string]func(d dice, p string) System{
	// That a crew slows repairs by about its average: here a rare, slow job holds it while fast units pile up.
	"starved": func(d dice, p string) (s System) {
		for i := range d.between(1, 3) {
			s.Components = append(s.Components, d.group(fmt.Sprint(p, "slow", i), 3, d.IntN(2), d.decades(1, 3), -6, -2))
		}
		s.Components = append(s.Components, d.group(p+"fast", d.between(3, 5), 1, 1, -3.5, -2))
		d.crewFor(&s, p+"crew", d.between(1, 2), Priority)
		return s
	},
	// That the first outage of an excursion is the one that matters: here short ones come before the long one.
	"blips": func(d dice, p string) (s System) {
		s.Components = []Component{d.group(p+"gate", 1, 0, d.decades(1, 2.5), -3, -1.5), d.group(p+"blip", 1, 0, d.decades(-4, -2), -6, -3),
			d.group(p+"slow", 3, 0, d.decades(1, 2.5), -2.5, -1.5)}
		s.DownWhen = fmt.Sprintf("failed(%sgate) >= 1 and (failed(%[1]sblip) >= 1 or failed(%[1]sslow) >= 2)", p)
		return s
	},
	// That the start is soon forgotten, and that cycles are short: a slow type is reached by a spread, or waits for its group.
	"lingering": func(d dice, p string) (s System) {
		fast, slow := d.group(p+"fast", 4, 1, 1, -2.5, -1.5), d.group(p+"slow", 4, d.between(1, 2), d.decades(1.5, 3), -5, -2)
		if fast.Propagates = []Propagation{{To: slow.Name, Probability: d.decades(-5, -2)}}; d.IntN(2) == 0 {
			slow.GroupRepairAt, slow.RepairRate, slow.FailureRate = 2, d.decades(-1, 0), d.decades(-4, -3)
		}
		s.Components = []Component{fast, slow}
		d.crewFor(&s, p+"crew", d.between(1, 2), d.discipline())
		return s
	},
	// That one kind of path leads down: here a few large units or many small ones will do.
	"lumpy": func(d dice, p string) (s System) {
		var terms []string
		for i, size := range []float64{1, 1 + d.decades(-1, 0.3), d.decades(0.4, 0.7), d.decades(0.7, 1)} {
			c := d.group(fmt.Sprint(p, "unit", i), []int{12, 8, 4, 2}[i], 0, d.decades(0, 1.3), -1.5-float64(i)/2, -1-float64(i)/2)
			s.Components, terms = append(s.Components, c), append(terms, fmt.Sprintf("%v * failed(%s)", size, c.Name))
		}
		if s.DownWhen = strings.Join(terms, " + ") + fmt.Sprint(" > ", d.between(9, 14)); d.IntN(2) == 0 {
			d.crewFor(&s, p+"crew", d.between(2, 4), d.discipline())
		}
		return s
	},
	// That the main path meets the queues that matter: here the crew is nearly swamped.
	"crowded": func(d dice, p string) (s System) {
		size := d.between(1, 3)
		crowd := Component{Name: p + "crowd", Count: 60, RepairRate: d.decades(-0.5, 0.5)}
		crowd.FailureRate = float64(size) * (0.5 + 0.5*d.Float64()) * crowd.RepairRate / 60
		s.Components = []Component{crowd, d.group(p+"pair", d.between(3, 5), 1, 1, -3, -2)}
		d.crewFor(&s, p+"crew", size, d.discipline())
		return s
	},
	// That a way is one copy, or a few types: here alike copies of a block vote.
	"votes": func(d dice, p string) (s System) {
		disks := d.group(p+"disk", 3, 2, d.decades(0, 1), -2.3, -1.5)
		s.Components = []Component{disks, d.group(p+"link", 1, 1, d.decades(-1, 1), -4, -2.5)}
		s.Blocks = []Block{{Name: p + "shelf", Of: []string{disks.Name, p + "link"}, Copies: 3}, {Name: p + "vote", Of: []string{p + "shelf"}, Need: d.between(1, 2)}}
		if d.IntN(2) == 0 {
			s.Components[0].Copies, s.Blocks = 12, []Block{{Name: p + "vote", Of: []string{disks.Name, p + "link"}, Need: d.between(10, 12)}}
		}
		d.crewFor(&s, p+"crew", d.between(1, 3), Shared)
		return s
	},
	// That units fail one by one: here spreads, from inside a way and outside it, make most of the depth.
	"shocks": func(d dice, p string) (s System) {
		source, a, b := d.group(p+"source", 3, 0, 1, -2.5, -1.5), d.group(p+"a", 5, 0, d.decades(0, 1), -3, -2), d.group(p+"b", 5, 1, d.decades(-1, 1), -3.5, -2)
		source.Copies, source.Active, source.Dormancy = d.between(1, 6), 2, 0.1
		source.Propagates = []Propagation{{To: a.Name, Units: 2, Probability: d.decades(-4, -2)}, {To: b.Name, Units: d.between(1, 3), Probability: d.decades(-5, -2)}}
		a.Propagates = []Propagation{{To: b.Name, Units: 2, Probability: d.decades(-4, -1)}, {To: a.Name, Probability: d.decades(-3, -1)}}
		s.Components, s.DownWhen = []Component{source, a, b}, fmt.Sprintf("failed(%sa) >= 3 and failed(%[1]sb) >= 2", p)
		d.crewFor(&s, p+"crew", d.between(2, 3), d.discipline())
		return s
	},
	// That anything is ever at rest: here some units are always failed, in one pool or over many copies.
	"busy": func(d dice, p string) (s System) {
		c := d.group(p+"pool", 400, 0, d.decades(-0.5, 0.5), -1.6, -1.2)
		if mean := 400 * c.FailureRate / c.RepairRate; d.IntN(2) == 0 {
			c.Need = 400 - int(mean+5*math.Sqrt(mean))
		} else {
			c.Copies, c.Count, c.Need = d.between(30, 90), 8, d.between(2, 4)
		}
		s.Components = []Component{c}
		return s
	},
}

// rivals returns several independent systems in series, each tuned to matter about as much for a measure.
// In a random model one way of failing outweighs the rest, so that missing another does not show.
func rivals(t testing.TB, d dice, family string, m Measure) (whole System) {
	names, target := slices.Sorted(maps.Keys(families)), d.decades(-9, -5)
	var conditions []string
	for i, wanted := 0, d.between(2, 3); i < wanted; i++ {
		part := families[family](d, string(rune('p'+i)))
		depth := 6.0 // a generous guess at the power of the failure rates in the measure
		if family == "busy" {
			depth = 30
		}
		for range 6 {
			value := mustEstimate(t, part, m, Exact{}).Estimate
			if m != Unavailability {
				value = 1 / value
			}
			for k := range part.Components {
				part.Components[k].FailureRate *= math.Pow(target/value, 1/depth)
			}
			if value > target/3 && value < 3*target {
				break
			}
		}
		whole.Components, whole.Crews, whole.Blocks = append(whole.Components, part.Components...), append(whole.Crews, part.Crews...), append(whole.Blocks, part.Blocks...)
		if part.DownWhen != "" {
			conditions = append(conditions, "("+part.DownWhen+")")
		}
		family = names[d.IntN(len(names))]
	}
	whole.DownWhen = strings.Join(conditions, " or ")
	return whole
}
