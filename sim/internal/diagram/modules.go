package diagram

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"github.com/nines/nines/sim/internal/model"
)

// survey finds the modules of a condition: the parts of it whose pieces occur nowhere else. It uses the
// visiting times of Dutuit and Rauzy (1996). A leaf counts as a visit to its piece.
type survey struct {
	pieces  []Piece
	pieceOf []int // by type
	visits  map[*model.Expr]*visit
	ofPiece []visit
	// gates lists all but the leaves, operands first.
	gates []*model.Expr
	clock int
}

type visit struct {
	first, last, count int
	// group is the least of its pieces'. module is set once the survey is done.
	group  int
	module bool
	// exit is when the first visit ended. All visits below it lie from earliest to latest.
	exit, earliest, latest int
}

func newSurvey(root *model.Expr, pieces []Piece, pieceOf []int) *survey {
	s := &survey{pieces: pieces, pieceOf: pieceOf, visits: map[*model.Expr]*visit{}, ofPiece: make([]visit, len(pieces))}
	s.walk(root)
	for i := range s.ofPiece {
		v := &s.ofPiece[i]
		v.earliest, v.module, v.group = math.MaxInt, v.count == 1, pieces[i].Group
	}
	for _, e := range s.gates {
		v := s.of(e)
		v.earliest, v.latest, v.group = math.MaxInt, 0, math.MaxInt
		for _, arg := range e.Args {
			below := s.of(arg.Expr)
			v.earliest, v.latest = min(v.earliest, below.first, below.earliest), max(v.latest, below.last, below.latest)
			v.group = min(v.group, below.group)
		}
		v.module = v.earliest > v.first && v.latest < v.exit
	}
	return s
}

func (s *survey) of(e *model.Expr) *visit {
	if e.IsLeaf() {
		return &s.ofPiece[s.pieceOf[e.Type]]
	}
	if s.visits[e] == nil {
		s.visits[e] = &visit{}
	}
	return s.visits[e]
}

func (s *survey) walk(e *model.Expr) {
	v := s.of(e)
	s.clock++
	if v.last, v.count = s.clock, v.count+1; v.count > 1 {
		return
	}
	v.first = s.clock
	for _, arg := range e.Args {
		s.walk(arg.Expr)
	}
	s.clock++
	if v.exit = s.clock; !e.IsLeaf() {
		s.gates = append(s.gates, e)
	}
}

// skeleton is a module down to its inputs, which are smaller modules and pieces.
type skeleton struct {
	// gates have operands before their users, and the module itself last.
	gates  []gate
	inputs []input
}

type gate struct {
	*model.Expr
	feeds []feed
	// first and last are the inputs between which it is open.
	first, last int
	start       slot
}

// feed passes a value on to a gate.
type feed struct {
	gate, position int
	// weight multiplies the value, and the product lies from low to high.
	weight, low, high float64
}

// input is the sum of some alike, independent copies of a piece or of a smaller module.
type input struct {
	// piece is -1 for a module, which shape then names.
	piece, shape, copies int
	outputs              []output
	// order lists the pieces in its copies.
	order []int32
}

// output is a leaf of the condition that reads an input's piece, or else its module.
type output struct {
	*model.Expr
	feeds []feed
}

// sketcher makes one skeleton.
type sketcher struct {
	*builder
	skeleton
	// gateOf and inputOf find what has been met before. An input's key is its module, or its piece's number.
	gateOf  map[*model.Expr]int
	inputOf map[any]int
}

// shapeOf returns the number of a module's skeleton, which alike modules share, and its pieces in the order of its inputs.
func (b *builder) shapeOf(module *model.Expr) (shape int, order []int32) {
	k := sketcher{builder: b, gateOf: map[*model.Expr]int{}, inputOf: map[any]int{}}
	k.gate(module)
	key := k.key()
	shape, known := b.shapes[string(key)]
	if !known {
		shape, b.shapes[string(key)], b.skeletons = len(b.skeletons), len(b.skeletons), append(b.skeletons, k.skeleton)
	}
	for _, in := range k.inputs {
		order = append(order, in.order...)
	}
	return shape, order
}

// source is where a gate's operand comes from: another gate or, if that is -1, an output of an input.
type source struct {
	gate, input, output int
	position, count     int
}

func (k *sketcher) gate(e *model.Expr) int {
	if at, met := k.gateOf[e]; met {
		return at
	}
	var sources []source
	alike := map[likeness]int{}
	for _, position := range k.order(e) {
		arg := e.Args[position]
		v, from := k.of(arg.Expr), source{gate: -1, position: position, count: 1}
		if !v.module && !arg.IsLeaf() {
			from.gate = k.gate(arg.Expr)
			sources = append(sources, from)
			continue
		}
		in := k.describe(arg.Expr)
		like := likeness{in.shape, in.piece >= 0, k.leafKey(in.piece, arg.Expr), arg.Weight}
		if twin, found := alike[like]; found && v.count == 1 {
			sources[twin].count++
			first := &k.inputs[sources[twin].input]
			first.copies, first.order = first.copies+in.copies, append(first.order, in.order...)
			continue
		} else if v.count == 1 && e.Adds() {
			alike[like] = len(sources)
		}
		from.input, from.output = k.output(in, arg.Expr)
		sources = append(sources, from)
	}
	k.gateOf[e] = len(k.gates)
	k.connect(e, sources)
	return k.gateOf[e]
}

// likeness is equal for operands that are copies of each other.
type likeness struct {
	shape   int
	isPiece bool
	leaf    [3]float64
	weight  float64
}

// leafKey tells apart the leaves that read a piece. It is zero for a module.
func (k *sketcher) leafKey(piece int, e *model.Expr) (key [3]float64) {
	if piece < 0 {
		return key
	}
	return [3]float64{float64(e.Op), e.Const, float64(slices.Index(k.pieces[piece].Places, e.Type))}
}

// order lists e's operands: those that share pieces first, then the heaviest, so that a sum is settled soonest.
func (k *sketcher) order(e *model.Expr) []int {
	type ranked struct {
		position, alone, group int
		weight                 float64
	}
	all, anyOne := make([]ranked, len(e.Args)), e == k.root || len(e.Alternatives()) > 1
	for i, arg := range e.Args {
		v := k.of(arg.Expr)
		if all[i] = (ranked{i, 0, v.group, math.Abs(arg.Weight)}); v.module || arg.IsLeaf() {
			all[i].alone = 1
		}
		if anyOne {
			all[i].weight = 0
		}
	}
	slices.SortStableFunc(all, func(a, b ranked) int {
		return cmp.Or(a.alone-b.alone, cmp.Compare(b.weight, a.weight), cmp.Compare(a.group, b.group))
	})
	positions := make([]int, len(all))
	for i, r := range all {
		positions[i] = r.position
	}
	return positions
}

// describe returns the input that a leaf or a module reads, without outputs.
func (k *sketcher) describe(e *model.Expr) input {
	if e.IsLeaf() {
		piece := k.pieceOf[e.Type]
		return input{piece: piece, shape: k.pieces[piece].Kind, copies: k.pieces[piece].Copies, order: []int32{int32(piece)}}
	}
	if at, met := k.inputOf[e]; met {
		return k.inputs[at]
	}
	shape, order := k.shapeOf(e)
	return input{piece: -1, shape: shape, copies: 1, order: order}
}

// output returns where e is among the inputs' outputs, after adding it if it is new.
func (k *sketcher) output(in input, e *model.Expr) (at, out int) {
	var key any = e
	if in.piece >= 0 {
		key = in.piece
	}
	at, met := k.inputOf[key]
	if !met {
		at, k.inputOf[key], k.inputs = len(k.inputs), len(k.inputs), append(k.inputs, in)
	}
	outputs := &k.inputs[at].outputs
	out = slices.IndexFunc(*outputs, func(o output) bool { return k.leafKey(in.piece, o.Expr) == k.leafKey(in.piece, e) })
	if out < 0 {
		out, *outputs = len(*outputs), append(*outputs, output{Expr: e})
	}
	return at, out
}

// connect adds a gate, and has its sources feed it.
func (k *sketcher) connect(e *model.Expr, sources []source) {
	g := gate{Expr: e, first: math.MaxInt, start: slot{a: e.Const, waiting: len(sources)}}
	for _, from := range sources {
		arg := e.Args[from.position]
		low, high := arg.Range()
		f := feed{len(k.gates), from.position, arg.Weight, low * float64(from.count), high * float64(from.count)}
		g.start.low, g.start.high = g.start.low+f.low, g.start.high+f.high
		if from.gate >= 0 {
			below := &k.gates[from.gate]
			below.feeds, g.first, g.last = append(below.feeds, f), min(g.first, below.first), max(g.last, below.last)
		} else {
			out := &k.inputs[from.input].outputs[from.output]
			out.feeds, g.first, g.last = append(out.feeds, f), min(g.first, from.input), max(g.last, from.input)
		}
	}
	k.gates = append(k.gates, g)
}

// key spells the skeleton out, without saying which of several alike pieces it reads. It lasts until the next call.
func (k *sketcher) key() []byte {
	key := k.spelling[:0]
	add := func(numbers ...float64) {
		for _, x := range numbers {
			key = binary.LittleEndian.AppendUint64(key, math.Float64bits(x))
		}
	}
	write := func(feeds []feed, numbers ...float64) {
		add(numbers...)
		add(float64(len(feeds)))
		for _, f := range feeds {
			add(float64(f.gate), float64(f.position), f.weight, f.high)
		}
	}
	write(nil, float64(len(k.gates)))
	for _, g := range k.gates {
		write(g.feeds, float64(g.Op), g.Const, g.Edge)
	}
	for _, in := range k.inputs {
		write(nil, float64(min(in.piece, 0)), float64(in.shape), float64(in.copies), float64(len(in.outputs)))
		for _, out := range in.outputs {
			leaf := k.leafKey(in.piece, out.Expr)
			write(out.feeds, leaf[:]...)
		}
	}
	k.spelling = key
	return key
}
