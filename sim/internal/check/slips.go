package check

import (
	"fmt"
	"slices"

	"github.com/nines/nines/sim/internal/model"
)

// mostSlips keeps a slip made in every row from burying a run's own warnings.
const mostSlips = 10

// slips lists the notes on a file, and what is allowed but probably not meant. most is from mostFailed.
func (c *checker) slips(notes []string, most []int) []string {
	all, awaited, watched := slices.Concat(notes, c.Slips, c.systemSlips()), c.awaited(), map[int]bool{}
	for _, t := range c.when.Types() {
		watched[t] = true
	}
	someRepaired := slices.ContainsFunc(c.types, func(t model.Type) bool { return t.Repair > 0 })
	for i, t := range c.types {
		n := c.nodes[i]
		t.Need = n.need
		s := suspect{Record: n.Record, t: t, unit: c.TimeUnit(), fails: most[n.firstType] > 0}
		s.checkRates(someRepaired)
		s.warn(t.Need == 0 && !watched[n.firstType] && awaited[n] == nil && !n.Get("propagates").Given(),
			"it has no need and down_when does not name it, so its failures never take the system down")
		s.checkSpares()
		s.checkAges()
		s.checkTest()
		for _, slip := range s.slips {
			all = append(all, c.Describe(n.At)+slip)
		}
	}
	return fewOf(all)
}

func fewOf(all []string) []string {
	if len(all) > mostSlips+1 {
		all = append(all[:mostSlips], fmt.Sprintf("the model has %d more warnings like these", len(all)-mostSlips))
	}
	return all
}

func (c *checker) systemSlips() (slips []string) {
	for _, name := range c.ParameterNames() {
		if !c.Uses(name) {
			slips = append(slips, fmt.Sprintf("parameter %q is not used, so changing it changes nothing", name))
		}
	}
	for i, crew := range c.crews.Names {
		if !slices.ContainsFunc(c.types, func(t model.Type) bool { return t.Crew == i }) {
			slips = append(slips, fmt.Sprintf("crew %q repairs nothing: no component names it", crew))
		}
	}
	if c.when != nil && !c.holdsAt(mostFailed(&c.spec)) {
		slips = append(slips, "down_when is false when every unit has failed, but the methods assume that "+
			"a failure never brings the system back up; check its numbers, and write >= where == was meant")
	}
	for _, n := range c.nodes {
		if n.counted && n.vital {
			slips = append(slips, c.Describe(n.At)+countedInVain(n))
		}
	}
	return slips
}

// countedInVain explains why down_when sees none of a vital block's copies down while the system is up.
func countedInVain(n *node) string {
	why, which, fix := "it is in no block", "it", "put it in a block with a need"
	if n.parents != nil {
		why, fix = "it is in series with the whole system", "give a block around it a need"
	}
	if n.all() > 1 {
		which = "one of its copies"
	}
	return fmt.Sprintf("%s, so the system is down as soon as %s is, whatever down_when says of it; to allow for that, %s", why, which, fix)
}
