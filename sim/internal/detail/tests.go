package detail

import "github.com/nines/nines/sim/internal/chain"

// test is a proof test or an overhaul.
type test struct {
	clock    chain.Clock
	overhaul bool
	// id is the one unit that it looks at, or 0.
	typ, id int32
}

// Clocks lists those of all tests.
func (c *Chain) Clocks() (all []chain.Clock) {
	for _, t := range c.tests {
		all = append(all, t.clock)
	}
	return all
}

// listTests lists all that can find a hidden failure. Those that come at one moment are to be made in this order.
func (c *Chain) listTests() (all []test) {
	for t, k := range c.types {
		if !Tested(k.Type) {
			continue
		}
		typ, every := int32(t), k.Test.Every
		if overhaul := k.Test.Overhaul; overhaul > 0 {
			all = append(all, test{clock: chain.Clock{First: overhaul, Every: overhaul}, overhaul: true, typ: typ})
		}
		if !k.named || !k.Test.Stagger {
			all = append(all, test{clock: chain.Clock{First: every, Every: every}, typ: typ})
			continue
		}
		for i := range k.Count {
			first := every * float64(i+1) / float64(k.Count)
			all = append(all, test{clock: chain.Clock{First: first, Every: every}, typ: typ, id: int32(i + 1)})
		}
	}
	return all
}

// Tick returns the state after a test.
func (c *Chain) Tick(s chain.State, clock int) chain.State {
	t, w := c.tests[clock], c.open(s)
	defer w.close()
	finds := func(u unit) bool {
		return u.role == latent && t.overhaul || u.role == hidden && (t.id == 0 || t.id == u.id)
	}
	for _, g := range w.groups {
		if g.typ != t.typ {
			continue
		}
		for _, r := range g.drain(finds) {
			w.lose(g, r, noticed)
		}
	}
	return w.save(chain.State{})
}
