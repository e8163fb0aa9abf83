package check

import (
	"fmt"
	"slices"

	"github.com/nines/nines/internal/formula"
	"github.com/nines/nines/sim/internal/draft"
	"github.com/nines/nines/sim/internal/model"
)

const (
	// suspectAFR is where a bare afr is likelier a percentage than a share.
	suspectAFR = 0.2
	// mostSlips keeps a slip made in every row from burying a run's own warnings.
	mostSlips = 10
)

// WithSlips is like Spec, and also lists the notes on a file and what is allowed but probably not meant.
func WithSlips(d *draft.Draft, notes []string) (*model.Spec, []string, error) {
	c := run(d)
	if err := d.Err(); err != nil {
		return nil, nil, err
	}
	slips := slices.Concat(notes, c.systemSlips())
	watched, most := map[int]bool{}, mostFailed(&c.spec)
	for _, t := range c.when.Types() {
		watched[t] = true
	}
	for i, t := range c.types {
		n := c.nodes[i]
		t.Need = n.need
		for _, slip := range c.componentSlips(n.Record, t, watched[n.firstType], most[n.firstType] > 0) {
			slips = append(slips, d.Describe(n.At)+slip)
		}
	}
	if len(slips) > mostSlips+1 {
		slips = append(slips[:mostSlips], fmt.Sprintf("the model has %d more warnings like these", len(slips)-mostSlips))
	}
	return new(c.spec), slips, nil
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

func (c *checker) componentSlips(r draft.Record, t model.Type, watched, fails bool) (slips []string) {
	warn := func(suspect bool, format string, args ...any) {
		if suspect {
			slips = append(slips, fmt.Sprintf(format, args...))
		}
	}
	unit, afr, mttr := c.TimeUnit(), r.Get("afr"), r.Get("mttr")
	warn(!fails, "it has no failure rate, so it never fails")
	warn(fails && t.Repair == 0, "it has no mttr or repair_rate, so it is never repaired")
	warn(t.Repair > 0 && t.Repair < t.Failure,
		"its MTTR (%.4g %s) is longer than its MTTF (%.4g %[2]s); check for swapped values or a missing unit", 1/t.Repair, unit, 1/t.Failure)
	warn(afr.Number() >= suspectAFR && !afr.Formula().Percent,
		"afr %g means %g%% a year; if you meant %[1]g%%, add the percent sign", afr.Number(), formula.Shift(afr.Number(), 2))
	warn(unit == "years" && mttr.Number() >= 1 && mttr.Formula().Text == "" && t.Repair >= t.Failure,
		"mttr %g is in years, the model's time_unit; if you meant hours or days, add the unit", mttr.Number())
	warn(t.Need == 0 && !watched && !r.Get("propagates").Given(),
		"it has no need and down_when does not name it, so its failures never take the system down")
	warn(t.Dormancy > 0 && t.Active == t.Count, "dormancy has no effect, since all its units are active")
	warn(t.Dormancy > 1, "dormancy %g makes a spare fail faster than a running unit", t.Dormancy)
	warn(t.Active < t.Need, "active %d is below need %d, so spares that are not running count as working", t.Active, t.Need)
	return slips
}
