package structure

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/nines/nines/sim/internal/answer"
	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/engine"
	"github.com/nines/nines/sim/internal/model"
)

// family says which random systems a test takes.
type family struct {
	systems, mostUnits     int
	incoherent, unrepaired bool
}

// forEach runs a test on each system of the family. It fails if the test checked too few of them.
func (f family) forEach(t *testing.T, leastChecked float64, test func(t *testing.T, spec *model.Spec) (checked bool)) {
	run, checked := 0, 0
	for seed := range uint64(f.systems) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			spec := f.draw(seed)
			if run++; test(t, spec) {
				checked++
			}
			if t.Failed() {
				t.Log(spec.Signature())
			}
		})
	}
	if t.Logf("checked %d of %d", checked, run); float64(checked) < math.Floor(leastChecked*float64(run)) {
		t.Error("that is too few")
	}
}

type drawing struct {
	*rand.Rand
	family
	*model.Spec
}

func (f family) draw(seed uint64) *model.Spec {
	for d := (drawing{Rand: rand.New(rand.NewPCG(seed, 13)), family: f}); ; {
		d.Spec = &model.Spec{}
		d.system()
		units, ruined := 0, make([][]int, len(d.Types))
		for t, typ := range d.Types {
			units, ruined[t] = units+typ.Count*typ.Copies, slices.Repeat([]int{typ.Count}, typ.Copies)
		}
		down := d.Down()
		if units <= f.mostUnits && !holds(down, make([][]int, len(d.Types))) && (down.Falls && f.incoherent || !down.Falls && holds(down, ruined)) {
			return d.Spec
		}
	}
}

func (d drawing) oneIn(n int) bool { return d.IntN(n) == 0 }

func (d drawing) system() {
	for range d.IntN(4) {
		d.Crews = append(d.Crews, model.Crew{Size: 1 + d.IntN(2), Priority: d.oneIn(5)})
	}
	// The first components are in a block that is written out.
	inBlock, copies := d.IntN(3), 2+d.IntN(3)
	for i := range inBlock {
		d.Types = append(d.Types, slices.Repeat([]model.Type{d.component(i)}, copies)...)
	}
	var operands []*model.Expr
	if inBlock > 0 {
		seed, blocks := d.Uint64(), make([]*model.Expr, copies)
		for c := range blocks {
			same := drawing{rand.New(rand.NewPCG(seed, 0)), d.family, d.Spec}
			blocks[c] = same.condition([]int{c, (inBlock-1)*copies + c}, nil, 1)
		}
		operands = append(operands, model.Total(blocks...))
	}
	var types []int
	if inBlock > 0 && d.oneIn(6) {
		types = append(types, 0)
	}
	first := len(d.Types)
	for i := range 1 + d.IntN(5-2*inBlock) {
		types, d.Types = append(types, len(d.Types)), append(d.Types, d.component(inBlock+i))
	}
	for t := first; t < len(d.Types); t++ {
		d.couple(t, first+d.IntN(len(d.Types)-first))
	}
	d.DownWhen = d.condition(types, operands, 2)
}

func (d drawing) component(number int) model.Type {
	t := model.Type{Name: fmt.Sprint("c", number), Copies: 1, Count: 1 + d.IntN(3), Crew: d.IntN(len(d.Crews)+1) - 1,
		Failure: math.Pow(10, -3*d.Float64()), Repair: math.Pow(10, d.Float64()-0.5)}
	if t.Active = t.Count; d.oneIn(4) {
		t.Active, t.Dormancy = 1+d.IntN(t.Count), 0.5*float64(d.IntN(2))
	}
	if d.oneIn(3) {
		t.Copies = 2 + d.IntN(4)
	}
	if d.unrepaired {
		t.Repair, t.Crew = 0, -1
	} else if t.Crew < 0 && d.oneIn(6) {
		t.GroupRepairAt = 1 + d.IntN(t.Count)
	}
	return t
}

func (d drawing) couple(t, other int) {
	own := &d.Types[t]
	if d.oneIn(6) {
		own.Need = 1 + d.IntN(own.Count)
	}
	if d.oneIn(6) && (other == t || d.Types[other].Copies == 1) {
		own.Spreads = []model.Spread{{To: other, Units: 1 + d.IntN(2), Probability: []float64{0.01, 0.3, 1}[d.IntN(3)]}}
		if other > t && d.oneIn(4) && !d.unrepaired {
			d.Types[other].Failure = 0
		}
	}
}

// condition compares a sum that failures raise, unless the family is incoherent. Its operands share types at random, as a bridge's do.
func (d drawing) condition(types []int, operands []*model.Expr, depth int) *model.Expr {
	for range 1 + d.IntN(3) {
		operands = append(operands, d.operand(types, depth))
	}
	sizes := [][]float64{{1}, {1, 2, 3}, {0.1, 0.2, 0.3, 0.7}, {math.Pi, math.Sqrt2, 1}}[d.IntN(4)]
	var terms []model.Term
	threshold := 0.0 // a total that the sum may reach, so that ties are common
	for _, operand := range operands {
		weight := sizes[d.IntN(len(sizes))]
		terms, threshold = append(terms, model.Term{Weight: weight, Expr: operand}), threshold+weight*(operand.Low+math.Floor(d.Float64()*min(4, operand.High-operand.Low+0.5)))
	}
	sum, edge := model.Add(0, terms...), model.Number(math.Round(threshold*1e13)/1e13)
	switch {
	case d.incoherent && d.oneIn(4):
		return model.Equal(sum, edge)
	case d.incoherent && d.oneIn(6):
		return model.Not(model.Greater(sum, edge, false))
	}
	return model.Greater(sum, edge, d.oneIn(2))
}

func (d drawing) operand(types []int, depth int) *model.Expr {
	working := func(plus float64) *model.Expr {
		failed := d.FailedUnits(types[d.IntN(len(types))])
		return model.Add(failed.High+plus, model.Term{Weight: -1, Expr: failed})
	}
	switch t, choice := types[d.IntN(len(types))], d.IntN(10); {
	case choice < 3 && depth > 0:
		return d.condition(types, nil, depth-1)
	case choice == 3:
		return model.Add(0, model.Term{Weight: -1, Expr: model.Apply(model.Product, working(0), working(0))})
	case choice == 4:
		return model.Apply(model.Quotient, d.FailedUnits(t), working(1))
	case choice == 5 && d.incoherent: // it may be infinite, or 0/0
		ratio := model.Apply(model.Quotient, d.FailedUnits(t), working(0))
		return model.Greater(model.Add(0, model.Term{Weight: 0.1, Expr: ratio}, model.Term{Weight: 0.2, Expr: working(0)}), model.Number(0.3), d.oneIn(2))
	case choice == 5 && d.oneIn(2):
		return model.Apply(model.Power, d.FailedUnits(t), model.Number(1.5))
	case choice < 8:
		return d.FailedUnits(t)
	default:
		return d.ShortCopies(t, 1+d.IntN(d.Types[t].Count))
	}
}

// holds evaluates a condition plainly, given the failed units of each copy of each type.
func holds(condition *model.Expr, failed [][]int) bool {
	var value func(e *model.Expr) float64
	value = func(e *model.Expr) (total float64) {
		if !e.IsLeaf() {
			return e.From(func(i int) float64 { return value(e.Args[i].Expr) })
		}
		for _, n := range failed[e.Type] {
			total += e.OfCopy(n)
		}
		return total
	}
	return value(condition) != 0
}

func problem(t testing.TB, spec *model.Spec, kind engine.Kind, measures ...answer.Measure) *engine.Problem {
	return engine.Problem{Question: engine.Question{Kind: kind, Measures: measures}, Ctx: t.Context()}.About(spec)
}

func near(t *testing.T, what string, got, want, bound float64) {
	t.Helper()
	if got != want && !(math.Abs(got-want) <= bound) {
		t.Errorf("%s = %.15g, want %.15g within %.2g", what, got, want, bound)
	}
}

// everyUnit is a small system with every unit told apart. A set of units is a mask of bits.
type everyUnit struct {
	spec *model.Spec
	// copyOf gives each unit's copy, and typeOf each copy's type.
	copyOf, typeOf []int
	// chances gives the probability that just a set is failed, and down whether the system then is.
	chances []float64
	down    []bool
}

func (u *everyUnit) counts(set int) []int {
	counts := make([]int, len(u.typeOf))
	for unit, c := range u.copyOf {
		counts[c] += set >> unit & 1
	}
	return counts
}

// tellApart solves the chain by dense algebra, at a time or, if that is zero, in the long run.
func tellApart(spec *model.Spec, time float64) *everyUnit {
	u := &everyUnit{spec: spec}
	for t, typ := range spec.Types {
		for range typ.Copies {
			u.copyOf, u.typeOf = append(u.copyOf, slices.Repeat([]int{len(u.typeOf)}, typ.Count)...), append(u.typeOf, t)
		}
	}
	c, numbers := chain.CompileApart(spec), map[string]int{}
	states, rates := []chain.State{c.Start()}, []map[int]float64{}
	numbers[fmt.Sprint(c.Counts(states[0]))] = 0
	for i := 0; i < len(states); i++ {
		rates = append(rates, map[int]float64{})
		for _, m := range c.Moves(states[i], nil) {
			to := c.Apply(states[i], m, nil)
			key := fmt.Sprint(c.Counts(to))
			if _, met := numbers[key]; !met {
				numbers[key], states = len(states), append(states, to)
			}
			rates[i][numbers[key]] += m.Rate
		}
	}
	chances := stateChances(rates, time)
	condition, alike, of := spec.Down(), make([]float64, len(states)+1), make([]int, 1<<len(u.copyOf))
	for set := range of {
		failed, counts := make([][]int, len(spec.Types)), u.counts(set)
		for c, n := range counts {
			failed[u.typeOf[c]] = append(failed[u.typeOf[c]], n)
		}
		state, reached := numbers[fmt.Sprint(counts)]
		if !reached {
			state = len(states)
		}
		of[set], u.down = state, append(u.down, holds(condition, failed))
		alike[state]++
	}
	chances = append(chances, 0)
	for _, state := range of {
		u.chances = append(u.chances, chances[state]/alike[state])
	}
	return u
}

// stateChances uses uniformisation or the elimination of Grassmann, Taksar and Heyman. Neither subtracts.
func stateChances(rates []map[int]float64, time float64) []float64 {
	n, pace := len(rates), 0.0
	q, chances := make([][]float64, n), make([]float64, n)
	for i, row := range rates {
		q[i] = make([]float64, n)
		for j, rate := range row {
			q[i][j] = rate
		}
		pace = max(pace, 2*floats.Sum(q[i]))
	}
	if time > 0 {
		now := append([]float64{1}, make([]float64, n-1)...)
		for step, weight := 1.0, math.Exp(-pace*time); step < 2*pace*time+60; step++ {
			floats.AddScaled(chances, weight, now)
			next := make([]float64, n)
			for i := range q {
				floats.AddScaled(next, now[i]/pace, q[i])
				next[i] += now[i] * (1 - floats.Sum(q[i])/pace)
			}
			now, weight = next, weight*pace*time/step
		}
		return chances
	}
	for k := n - 1; k > 0; k-- {
		out := floats.Sum(q[k][:k])
		for i := range k {
			q[i][k] /= out
			floats.AddScaled(q[i][:k], q[i][k], q[k][:k])
		}
	}
	chances[0] = 1
	for k := range chances {
		for i := range k {
			chances[k] += chances[i] * q[i][k]
		}
	}
	floats.Scale(1/floats.Sum(chances), chances)
	return chances
}
