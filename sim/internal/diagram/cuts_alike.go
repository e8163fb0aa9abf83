package diagram

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// grouping builds the sets of a power without telling its copies apart: it takes the base's values
// in turn, and says how many copies have each. Squaring would meet one such row in many places.
type grouping struct {
	base int
	// ways lists how each tally comes from earlier ones. Tally 0 has no copy in the set.
	ways [][]extension
	// ends lists the final tallies for each of the power's values.
	ends map[int32][]int32
}

// extension gives a value of the base to some more copies, chosen in any of so many ways.
type extension struct {
	from, value, copies int32
	choices             factor
}

// tally is what matters of the copies given out so far.
type tally struct {
	number int32
	copies int
	class  uint64
	totals []float64
	// undone holds the least changes to the totals that taking a unit out makes.
	undone [][]float64
}

// grouper makes one grouping.
type grouper struct {
	*cutter
	*power
	grouping grouping
	node     int
	values   map[string]int32 // of the power, by their totals
}

func (c *cutter) group(node int) (*grouping, error) {
	p := c.order.Nodes[node].power
	g := grouper{c, p, grouping{p.base, make([][]extension, 1), map[int32][]int32{}}, node, map[string]int32{}}
	for value, totals := range p.all {
		g.values[string(g.appendTotals(nil, totals))] = int32(value)
	}
	intact := p.each[c.order.intact[p.base]]
	tallies := []tally{{totals: floats.ScaleTo(make([]float64, len(intact)), float64(p.copies), intact)}}
	for value, v := range c.nodes[p.base].values {
		if v.fewer == ^0 { // the empty set
			continue
		}
		var err error
		if tallies, err = g.extend(tallies, int32(value), difference(p.each[v.value], intact)); err != nil {
			return nil, err
		}
	}
	for _, t := range tallies {
		if value := c.number(node, c.reduce(node, g.valueOf(t.totals), g.fewer(t), t.class)); value >= 0 {
			g.grouping.ends[value] = append(g.grouping.ends[value], t.number)
		}
	}
	return new(g.grouping), nil
}

// extend gives a value of the base, which adds step to the totals, to any number of further copies.
func (g *grouper) extend(tallies []tally, value int32, step []float64) (next []tally, err error) {
	const entriesToAWay = 16
	base, numbers := &g.nodes[g.base], map[string]int32{}
	v := base.values[value]
	for _, t := range tallies {
		way := extension{from: t.number, value: value, choices: factor{ways: 1}}
		for more := true; more; {
			key := g.key(t)
			if _, known := numbers[key]; !known {
				t.number = int32(len(g.grouping.ways))
				numbers[key], next, g.grouping.ways = t.number, append(next, t), append(g.grouping.ways, nil)
			}
			g.grouping.ways[numbers[key]] = append(g.grouping.ways[numbers[key]], way)
			if err := cmp.Or(g.grow(entriesToAWay, g.limit), g.ctx.Err()); err != nil {
				return nil, err
			}
			if way.copies++; way.copies == 1 {
				t.undone = slices.Clone(t.undone)
				for _, less := range base.fewer(v, new([1]int32)) {
					t.undone = keepWorst(t.undone, difference(g.each[v.value], g.each[less]), noLarger)
				}
				slices.SortFunc(t.undone, slices.Compare)
			}
			way.choices = way.choices.times(float64(g.copies-t.copies) / float64(way.copies))
			t.copies, t.class, t.totals = t.copies+1, t.class+v.class, floats.AddTo(make([]float64, len(step)), t.totals, step)
			more = t.copies <= g.copies && !slices.ContainsFunc(g.fewer(t), func(less int32) bool { return g.order.asBad(g.node, less, g.order.ruined[g.node]) })
		}
	}
	return next, nil
}

func difference(a, b []float64) []float64 { return floats.SubTo(make([]float64, len(a)), a, b) }

func noLarger(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return math.Abs(x) <= math.Abs(y) })
}

// fewer returns the power's values that taking a unit out leads to.
func (g *grouper) fewer(t tally) (values []int32) {
	for _, change := range t.undone {
		values = append(values, g.valueOf(difference(t.totals, change)))
	}
	return values
}

func (g *grouper) valueOf(totals []float64) (value int32) {
	settled := make([]float64, len(totals))
	for i, sum := range g.sums {
		settled[i] = sum.settle(totals[i], g.copies, g.copies)
	}
	value, known := g.values[string(g.appendTotals(nil, settled))]
	if known {
		return value
	}
	for other, numbers := range g.all { // another order of adding has rounded the other way
		if floats.Distance(numbers, settled, 1) < floats.Distance(g.all[value], settled, 1) {
			value = int32(other)
		}
	}
	return value
}

func (g *grouper) appendTotals(key []byte, totals []float64) []byte {
	for i, x := range totals {
		key = appendRounded(key, x, g.sums[i].grain)
	}
	return key
}

func (g *grouper) key(t tally) string {
	key := g.appendTotals(binary.AppendUvarint(binary.AppendUvarint(nil, uint64(t.copies)), t.class), t.totals)
	for _, change := range t.undone {
		key = g.appendTotals(key, change)
	}
	return string(key)
}
