package exact

import (
	"math"
	"math/big"
	"math/rand/v2"

	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/model"
)

// The oracle follows the measures' definitions with textbook dense algebra in 640 bits.
type dense [][]*big.Float

func wide(v float64) *big.Float           { return big.NewFloat(v).SetPrec(640) }
func product(a, b *big.Float) *big.Float  { return wide(0).Mul(a, b) }
func quotient(a, b *big.Float) *big.Float { return wide(0).Quo(a, b) }
func increase(a, by *big.Float)           { a.Add(a, by) }

func zeros(rows, columns int) dense {
	a := make(dense, rows)
	for i := range a {
		for range columns {
			a[i] = append(a[i], wide(0))
		}
	}
	return a
}

func (a dense) times(b dense) dense {
	c := zeros(len(a), len(b))
	for i := range a {
		for k := range b {
			for j := 0; j < len(b) && a[i][k].Sign() != 0; j++ {
				increase(c[i][j], product(a[i][k], b[k][j]))
			}
		}
	}
	return c
}

// solve takes the last column for the right-hand side, and returns the first unknown.
func (a dense) solve() *big.Float {
	n := len(a)
	for k := n - 1; k > 0; k-- {
		for i := range k {
			factor := quotient(a[i][k], a[k][k])
			for j := 0; j <= n && factor.Sign() != 0; j++ {
				a[i][j].Sub(a[i][j], product(factor, a[k][j]))
			}
		}
	}
	return quotient(a[0][n], a[0][0])
}

type oracleMove struct {
	chain.Move
	from, to int
}

type oracle struct {
	down  []bool
	moves []oracleMove
	// nudged is a parameter that is multiplied by 1 + nudge, or -1.
	nudged int32
}

const nudge = 0x1p-250

// newOracle lists c's states, or gives up beyond the limit.
func newOracle(c chain.Chain, limit int) *oracle {
	o, states := &oracle{nudged: -1}, []chain.State{c.Start()}
	numbers := map[string]int{string(c.Start().AppendKey(nil)): 0}
	for i := 0; i < len(states); i++ {
		if len(states) > limit {
			return nil
		}
		o.down = append(o.down, c.Down(states[i]))
		for _, m := range c.Moves(states[i], nil) {
			next := c.Apply(states[i], m, nil)
			key := string(next.AppendKey(nil))
			if _, seen := numbers[key]; !seen {
				numbers[key], states = len(states), append(states, next)
			}
			o.moves = append(o.moves, oracleMove{m, i, numbers[key]})
		}
	}
	return o
}

func (o *oracle) rate(m oracleMove) *big.Float {
	rate := wide(m.Rate)
	if m.Param == o.nudged {
		increase(rate, product(rate, wide(nudge)))
	}
	return rate
}

// expect returns the mean reward from the start until a move that ends the path.
func (o *oracle) expect(ends, earns func(oracleMove) bool, timed func(state int) bool) *big.Float {
	n := len(o.down)
	a := zeros(n, n+1)
	for _, m := range o.moves {
		increase(a[m.from][m.from], o.rate(m))
		if !ends(m) {
			a[m.from][m.to].Sub(a[m.from][m.to], o.rate(m))
		}
		if earns != nil && earns(m) {
			increase(a[m.from][n], o.rate(m))
		}
	}
	for i := range a {
		if a[i][i].Sign() == 0 {
			a[i][i] = wide(1)
		} else if timed != nil && timed(i) {
			increase(a[i][n], wide(1))
		}
	}
	return a.solve()
}

// within returns the chance that the first failure comes by time t, through a move that counts.
func (o *oracle) within(t float64, counts func(oracleMove) bool) *big.Float {
	n, fastest := len(o.down), 0.0
	for _, m := range o.moves {
		fastest += m.Rate
	}
	halvings := max(0, int(math.Log2(fastest*t))) + 20
	step := zeros(n+1, n+1)
	for _, m := range o.moves {
		if flow := product(o.rate(m), wide(math.Ldexp(t, -halvings))); !o.down[m.from] {
			step[m.from][m.from].Sub(step[m.from][m.from], flow)
			if !o.down[m.to] {
				increase(step[m.from][m.to], flow)
			} else if counts(m) {
				increase(step[m.from][n], flow)
			}
		}
	}
	sum := zeros(n+1, n+1)
	for k := 20; k > 0; k-- {
		sum = step.times(sum)
		for i := range sum {
			for j := range sum {
				sum[i][j].Quo(sum[i][j], wide(float64(k)))
			}
			increase(sum[i][i], wide(1))
		}
	}
	for range halvings {
		sum = sum.times(sum)
	}
	return sum[0][n]
}

func (o *oracle) outage(m oracleMove) bool { return !o.down[m.from] && o.down[m.to] }
func (o *oracle) fails(m oracleMove) bool  { return o.down[m.from] || o.down[m.to] }

func (o *oracle) value(q Query) *big.Float {
	returns, always := func(m oracleMove) bool { return m.to == 0 }, func(int) bool { return true }
	switch q.Measure {
	case MTTF:
		return o.expect(o.fails, nil, always)
	case Gamma:
		return o.expect(func(m oracleMove) bool { return o.fails(m) || returns(m) }, o.outage, nil)
	case Unavailability:
		return quotient(o.expect(returns, nil, func(i int) bool { return o.down[i] }), o.expect(returns, nil, always))
	case MTBF:
		return quotient(o.expect(returns, nil, always), o.expect(returns, o.outage, nil))
	}
	return o.within(q.Time, o.outage)
}

func (o oracle) elasticity(q Query, value *big.Float, param int) float64 {
	o.nudged = int32(param)
	ratio := quotient(o.value(q), value)
	e, _ := ratio.Sub(ratio, wide(1)).Float64()
	return e / nudge
}

func (o *oracle) cause(q Query, kind int) float64 {
	own := func(m oracleMove) bool { return o.outage(m) && int(m.Type) == kind }
	chance := func(counts func(oracleMove) bool) *big.Float {
		if q.Measure == Unreliability {
			return o.within(q.Time, counts)
		}
		return o.expect(o.fails, counts, nil)
	}
	share, _ := quotient(chance(own), chance(o.outage)).Float64()
	return share
}

func kind(count, need int, failure, repair float64) model.Type {
	return model.Type{Copies: 1, Count: count, Need: need, Active: count, Failure: failure, Repair: repair, Crew: -1}
}

func system(types ...model.Type) *chain.System { return chain.Compile(&model.Spec{Types: types}) }

// crewed makes the types share one crew.
func crewed(size int, types ...model.Type) *chain.System {
	for i := range types {
		types[i].Crew = 0
	}
	return chain.Compile(&model.Spec{Types: types, Crews: []model.Crew{{Size: size}}})
}

func copies(n int, t model.Type) model.Type {
	t.Copies = n
	return t
}

// downAt is the condition that so many units have failed in all.
func downAt(spec *model.Spec, failed float64) *model.Expr {
	var all []*model.Expr
	for t := range spec.Types {
		all = append(all, spec.FailedUnits(t))
	}
	return model.Greater(model.Total(all...), model.Number(failed), true)
}

// randomSpec uses every field, with rates over many orders of magnitude.
func randomSpec(random *rand.Rand) *model.Spec {
	spec := &model.Spec{Crews: []model.Crew{{Size: 1 + random.IntN(2), Priority: random.IntN(2) == 0}}}
	sometimes := func() bool { return random.IntN(4) == 0 }
	for i := range 1 + random.IntN(3) {
		count, repair := 1+random.IntN(4), math.Pow(10, 3-6*random.Float64())
		t := kind(count, 1+random.IntN(count), repair*math.Pow(10, 0.5-7*random.Float64()), repair)
		switch random.IntN(4) {
		case 0, 1:
			t.Crew = 0
		case 2:
			t.GroupRepairAt = 1 + random.IntN(count)
		}
		if sometimes() {
			t.Active, t.Dormancy = t.Need, random.Float64()
		}
		if sometimes() {
			t.Copies = 2
		}
		if sometimes() {
			t.Spreads = []model.Spread{{To: i, Units: 1, Probability: random.Float64() / 8}}
		}
		if i > 0 && sometimes() {
			t.Need = 0
		}
		spec.Types = append(spec.Types, t)
	}
	if sometimes() {
		spec.DownWhen = downAt(spec, float64(2+random.IntN(3)))
	}
	return spec
}
