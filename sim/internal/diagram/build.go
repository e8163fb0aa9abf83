package diagram

import (
	"context"
	"encoding/binary"
	"math"
	"math/bits"
	"slices"

	"github.com/nines/nines/sim/internal/model"
)

// builder compiles one condition.
type builder struct {
	*survey
	Diagram
	ctx   context.Context
	limit int
	root  *model.Expr

	shapes    map[string]int
	spelling  []byte // the latest shape's key
	skeletons []skeleton
	modules   map[int]variable // by shape
	leaves    map[int]int      // by kind of piece
}

// variable is a node, with the numbers that each of its values stands for.
type variable struct {
	node    int
	numbers [][]float64
}

// Compile returns the diagram of a condition over all the pieces, also those that it does not read.
// It gives up with ErrTooLarge before its tables pass limit entries.
func Compile(ctx context.Context, condition *model.Expr, pieces []Piece, limit int) (*Diagram, error) {
	types := 0
	for _, piece := range pieces {
		types = max(types, slices.Max(piece.Places)+1)
	}
	pieceOf, read := make([]int, types), make([]bool, len(pieces))
	for i, piece := range pieces {
		for _, t := range piece.Places {
			pieceOf[t] = i
		}
	}
	root := &model.Expr{Op: model.Above, Edge: 0.5}
	for _, way := range condition.Alternatives() {
		root.Args = append(root.Args, model.Term{Weight: 1, Expr: way})
	}
	for _, t := range condition.Types() {
		read[pieceOf[t]] = true
	}
	for i, piece := range pieces {
		if !read[i] {
			root.Args = append(root.Args, model.Term{Expr: &model.Expr{Op: model.Short, Type: piece.Places[0], Const: math.MaxInt32}})
		}
	}
	b := &builder{survey: newSurvey(root, pieces, pieceOf), ctx: ctx, limit: limit, root: root,
		Diagram: Diagram{Nodes: []Node{{Piece: -1, Values: 1}}, Pieces: pieces},
		shapes:  map[string]int{}, modules: map[int]variable{}, leaves: map[int]int{}}
	var shape int
	shape, b.Order = b.shapeOf(root)
	whole, err := b.module(shape)
	if err != nil {
		return nil, err
	}
	for _, numbers := range whole.numbers {
		b.Holds = append(b.Holds, numbers[0] != 0)
	}
	return new(b.Diagram), nil
}

// join adds the node whose value for each pair of its children's values is what number returns.
func (b *builder) join(left, right int, number func(l, r int) int) (int, error) {
	n := Node{Piece: -1, Left: left, Right: right}
	rows, width := b.Nodes[left].Values, b.Nodes[right].Values
	if err := b.grow(rows*width, b.limit); err != nil {
		return 0, err
	}
	n.Table = make([]int32, 0, rows*width)
	for l := range rows {
		for r := range width {
			value := number(l, r)
			n.Table, n.Values = append(n.Table, int32(value)), max(n.Values, value+1)
		}
		// A value takes far more memory while it is being numbered than an entry does.
		if n.Values > b.limit/entriesToAValue {
			return 0, b.grow(b.limit, b.limit)
		} else if l%1024 == 0 && b.ctx.Err() != nil {
			return 0, b.ctx.Err()
		}
	}
	b.Nodes = append(b.Nodes, n)
	return len(b.Nodes) - 1, nil
}

const entriesToAValue = 8

// tabulate joins two nodes into a variable. It calls fill for the numbers of each pair of values.
func (b *builder) tabulate(left, right int, sums []total, fill func(l, r int, numbers []float64)) (v variable, err error) {
	numbers, index := make([]float64, len(sums)), map[string]int{}
	var key []byte
	v.node, err = b.join(left, right, func(l, r int) int {
		fill(l, r, numbers)
		key = key[:0]
		for i, x := range numbers {
			key = appendRounded(key, x, sums[i].grain)
		}
		value, known := index[string(key)]
		if !known {
			value, index[string(key)], v.numbers = len(index), len(index), append(v.numbers, slices.Clone(numbers))
		}
		return value
	})
	return v, err
}

// grainOf returns the distance below which two totals of a sum are one, far inside model.Tie. Without it, the order of
// adding 0.1, 0.2 and 0.3 would make values of its own. It is a power of ten, so that decimals lie far from any boundary.
func grainOf(size float64) float64 { return math.Pow(10, math.Floor(math.Log10(size*model.Tie/16))) }

func appendRounded(key []byte, x, grain float64) []byte {
	if grain > 0 {
		x = math.Floor(x/grain + 0.5)
	}
	return binary.LittleEndian.AppendUint64(key, math.Float64bits(x+0))
}

// total is one output of an input, summed over the input's copies.
type total struct {
	// Each copy adds from low to high. No gate can tell apart the totals under tooFew, nor those over enough.
	low, high, tooFew, enough, grain float64
}

func (s *skeleton) total(in input, out output, piece *Piece) total {
	t := total{low: out.Low, high: out.High, tooFew: math.Inf(1), enough: math.Inf(-1)}
	if in.piece >= 0 {
		t.high /= float64(piece.Copies)
	}
	if size := max(-t.low, t.high) * float64(in.copies); !out.Whole && size <= math.MaxFloat64 && in.copies > 1 {
		t.grain = grainOf(size)
	}
	for _, f := range out.feeds {
		g := &s.gates[f.gate]
		a, b := (g.Edge-g.Const-(g.start.low-f.low))/f.weight, (g.Edge-g.Const-(g.start.high-f.high))/f.weight
		if f.weight != 0 && (g.Op != model.Above || math.IsNaN(a+b)) {
			a, b = math.Inf(-1), math.Inf(1)
		}
		if f.weight != 0 {
			t.tooFew, t.enough = min(t.tooFew, a, b), max(t.enough, a, b)
		}
	}
	return t
}

// settle returns the total x of so many copies out of all, or the one total that stands for it if the outcome is certain.
func (t total) settle(x float64, copies, all int) float64 {
	switch rest := float64(all - copies); {
	case x+rest*t.low > t.enough:
		return float64(copies) * t.high
	case x+rest*t.high < t.tooFew:
		return float64(copies) * t.low
	}
	return x
}

// input returns the variable whose numbers are an input's outputs. Its copies are a power, taken by squaring.
func (b *builder) input(s *skeleton, in input) (variable, error) {
	one, piece, err := b.one(in)
	if err != nil || in.piece < 0 && in.copies == 1 {
		return one, err
	}
	sums := make([]total, len(in.outputs))
	for i, out := range in.outputs {
		sums[i] = s.total(in, out, piece)
	}
	raw := one
	one, err = b.tabulate(0, raw.node, sums, func(_, value int, numbers []float64) {
		for i, out := range in.outputs {
			if piece == nil {
				numbers[i] = sums[i].settle(raw.numbers[value][i], 1, in.copies)
			} else {
				numbers[i] = sums[i].settle(piece.read(out.Expr, value), 1, in.copies)
			}
		}
	})
	sum, copies := one, 1
	add := func(other variable, more int) {
		if own := sum; err == nil {
			copies += more
			sum, err = b.tabulate(own.node, other.node, sums, func(l, r int, numbers []float64) {
				for i, t := range sums {
					numbers[i] = t.settle(own.numbers[l][i]+other.numbers[r][i], copies, in.copies)
				}
			})
		}
	}
	for bit := bits.Len(uint(in.copies)) - 2; bit >= 0; bit-- {
		if add(sum, copies); in.copies>>bit&1 == 1 {
			add(one, 1)
		}
	}
	if err == nil && in.copies > 1 {
		b.Nodes[sum.node].power = &power{one.node, in.copies, sums, one.numbers, sum.numbers}
	}
	return sum, err
}

// one returns one copy of an input: a module, or a leaf with its piece.
func (b *builder) one(in input) (variable, *Piece, error) {
	if in.piece < 0 {
		v, err := b.module(in.shape)
		return v, nil, err
	}
	piece := &b.Pieces[in.piece]
	if _, made := b.leaves[piece.Kind]; !made {
		b.leaves[piece.Kind], b.Nodes = len(b.Nodes), append(b.Nodes, Node{Piece: in.piece, Values: piece.States})
	}
	return variable{node: b.leaves[piece.Kind]}, piece, nil
}

// read returns a leaf's value in a state.
func (p *Piece) read(leaf *model.Expr, state int) (value float64) {
	for place, t := range p.Places {
		if t == leaf.Type {
			value += leaf.OfCopy(p.Failed(state, place))
		}
	}
	return value
}
