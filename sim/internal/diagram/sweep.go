package diagram

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/nines/nines/sim/internal/model"
)

// slot is what a gate remembers of the inputs read so far.
type slot struct {
	// a is the running total, or with b the two operands. What is yet to come adds from low to high.
	a, b, low, high float64
	// waiting counts the operands to come. It is zero once the gate has spoken, or no longer matters.
	waiting int
}

// sweep reads a skeleton's inputs one by one. A value of the node made so far is a slot for each open gate.
type sweep struct {
	*skeleton
	slots  []slot // by gate
	grains []float64
	// open lists the open gates in rising order. The module's own, the last, stays open and keeps its value in a.
	open []int
}

// module returns the variable whose one number is the value of a module of that shape.
func (b *builder) module(shape int) (variable, error) {
	if v, made := b.modules[shape]; made {
		return v, nil
	}
	s := sweep{skeleton: &b.skeletons[shape]}
	top, opening := len(s.gates)-1, map[int][]int{}
	for i, g := range s.gates {
		s.slots, s.grains, opening[g.first] = append(s.slots, g.start), append(s.grains, 0), append(opening[g.first], i)
		if g.Adds() && !slices.ContainsFunc(g.Args, func(t model.Term) bool { return math.IsInf(t.High-t.Low, 0) }) {
			s.grains[i] = min(grainOf(g.Size()), 0.25)
		}
	}
	var node int
	var states, from []slot
	for at, in := range s.inputs {
		v, err := b.input(s.skeleton, in)
		if err != nil {
			return v, err
		}
		before, during := s.open, slices.Concat(s.open, opening[at])
		slices.Sort(during)
		s.open = slices.DeleteFunc(slices.Clone(during), func(g int) bool { return s.gates[g].last == at && g != top })
		// Each open gate makes an entry dearer, in time and in memory. That is paid first, since one join can be huge.
		if err := b.grow(b.Nodes[node].Values*b.Nodes[v.node].Values*(len(s.open)-1+len(during)/8), b.limit); err != nil {
			return v, err
		}
		index, key := make(map[string]int, b.Nodes[node].Values), []byte(nil)
		from, states = states, from[:0]
		node, err = b.join(node, v.node, func(l, r int) int {
			for i, g := range before {
				s.slots[g] = from[l*len(before)+i]
			}
			for _, g := range opening[at] {
				s.slots[g] = s.gates[g].start
			}
			for i, out := range in.outputs {
				s.deliver(out.feeds, v.numbers[r][i])
			}
			s.forget(during)
			key = s.appendKey(key[:0])
			value, known := index[string(key)]
			if !known {
				value, index[string(key)] = len(index), len(index)
				if len(states)+len(s.open) > cap(states) { // append grows by a quarter, and would leave four times as much garbage
					states = slices.Grow(states, len(states)+len(s.open))
				}
				for _, g := range s.open {
					states = append(states, s.slots[g])
				}
			}
			return value
		})
		if err != nil {
			return v, err
		}
	}
	v := variable{node: node}
	for _, final := range states {
		v.numbers = append(v.numbers, []float64{final.a})
	}
	if len(s.inputs) == 0 {
		v.numbers = [][]float64{{s.gates[top].Finish(s.gates[top].Const, 0)}}
	}
	b.modules[shape] = v
	return v, nil
}

// deliver gives gates an operand, and lets each speak as soon as its value is certain.
func (s *sweep) deliver(feeds []feed, value float64) {
	for _, f := range feeds {
		g, own := &s.gates[f.gate], &s.slots[f.gate]
		if own.waiting == 0 {
			continue
		}
		own.waiting, own.low, own.high = own.waiting-1, own.low-f.low, own.high-f.high
		switch {
		case g.Adds():
			own.a += f.weight * value
		case f.position == 0:
			own.a = value
		default:
			own.b = value
		}
		switch {
		case own.waiting == 0:
			*own = slot{a: g.Finish(own.a, own.b)}
		case g.Op == model.Above && own.a+own.low > g.Edge:
			*own = slot{a: 1}
		case g.Op == model.Above && own.a+own.high <= g.Edge:
			*own = slot{}
		default:
			continue
		}
		s.deliver(g.feeds, own.a)
	}
}

// forget clears the gates that no waiting gate listens to, so that states which differ only there are one.
func (s *sweep) forget(gates []int) {
	for _, g := range slices.Backward(gates[:len(gates)-1]) {
		if s.slots[g].waiting == 0 || !slices.ContainsFunc(s.gates[g].feeds, func(f feed) bool { return s.slots[f.gate].waiting > 0 }) {
			s.slots[g] = slot{}
		}
	}
}

func (s *sweep) appendKey(key []byte) []byte {
	for _, g := range s.open {
		own := &s.slots[g]
		key = appendRounded(binary.AppendUvarint(key, uint64(own.waiting)), own.a, s.grains[g])
		if !s.gates[g].Adds() {
			key = appendRounded(key, own.b, 0)
		}
	}
	return key
}
