package check

import (
	"fmt"
	"strings"

	"github.com/nines/nines/internal/formula"
	"github.com/nines/nines/sim/internal/draft"
	"github.com/nines/nines/sim/internal/model"
)

// suspectAFR is where a bare afr is likelier a percentage than a share.
const suspectAFR = 0.2

// suspect is a component as it was written and as it was understood, with the slips found in it.
type suspect struct {
	draft.Record
	t     model.Type
	unit  string
	fails bool
	slips []string
}

func (s *suspect) warn(slip bool, format string, args ...any) {
	if slip {
		s.slips = append(s.slips, fmt.Sprintf(format, args...))
	}
}

func (s *suspect) has(key string) bool { return s.Get(key).Given() }

// renewedInTime reports whether setAges found that replacement always comes first.
func (s *suspect) renewedInTime() bool { return s.has("life") && s.t.Failure == 0 }

func (s *suspect) checkRates(someRepaired bool) {
	t, afr := s.t, s.Get("afr")
	switch {
	case s.renewedInTime():
		s.warn(true, "replace_at always comes before the end of its life, so it never wears out")
	case s.has("availability"):
		s.warn(!s.fails, "its availability is 100%%, so it never fails")
	default:
		s.warn(!s.fails, "it has no failure rate, so it never fails")
	}
	switch {
	case !s.fails || t.Repair > 0:
	case s.has("test"):
		s.warn(true, "it has a test but no mttr, so what the test finds is never repaired; for a repair at once, give a short mttr")
	case t.Crew >= 0 || t.GroupRepairAt > 0:
		s.warn(true, "it has no mttr or repair_rate, so it is never repaired, although it says how repairs are arranged")
	default:
		s.warn(someRepaired && !s.has("repair_rate"),
			"it has no mttr or repair_rate, so it is never repaired, although other parts are; if that is meant, set its repair_rate to 0")
	}
	if t.Repair > 0 && t.Repair < t.Failure && s.has("availability") {
		s.warn(true, "with availability %g it is down more than it is up; give the share of time up", s.Number("availability"))
	} else {
		s.warn(t.Repair > 0 && t.Repair < t.Failure,
			"its MTTR (%.4g %s) is longer than its MTTF (%.4g %[2]s); check for swapped values or a missing unit", 1/t.Repair, s.unit, 1/t.Failure)
	}
	s.warn(afr.Number() >= suspectAFR && !afr.Formula().Percent,
		"afr %g means %g%% a year; if you meant %[1]g%%, add the percent sign", afr.Number(), formula.Shift(afr.Number(), 2))
	rate := s.Get("failure_rate").Formula()
	s.warn(rate.Percent && s.unit != "years" && rate.IsPercentage(),
		"failure_rate %s is per %s; if you meant a year, write %[1]s/year", rate.Text, strings.TrimSuffix(s.unit, "s"))
	repair := s.Get("repair").Record()
	for _, v := range []draft.Value{s.Get("mttr"), repair.Get("mean"), repair.Get("median"), repair.Get("scale"), repair.Get("max")} {
		s.warn(s.unit == "years" && v.Number() >= 1 && v.Formula().Text == "" && t.Repair >= t.Failure,
			"%s %g is in years, the model's time_unit; if you meant hours or days, add the unit", repairLabel(v), v.Number())
	}
	s.warn(s.Number("common_cause") > 0 && t.CommonCause == 0 && t.Failure > 0,
		"common_cause has no effect with a count of 1: it strikes the units of one copy, and not other copies or components")
}

func repairLabel(v draft.Value) string {
	if v.Key == "mttr" {
		return v.Key
	}
	return "the repair's " + v.Key
}

func (s *suspect) checkSpares() {
	t := s.t
	allRun := t.Active == t.Count && !s.has("standby_for")
	s.warn(t.Dormancy > 0 && allRun, "dormancy has no effect, since all its units are active")
	s.warn(s.Number("fails_to_start") > 0 && allRun, "fails_to_start has no effect, since all its units are active: give active or standby_for")
	s.warn(t.Dormancy > 1, "dormancy %g makes a spare fail faster than a running unit", t.Dormancy)
	s.warn(t.Active < t.Need, "active %d is below need %d, so spares that are not running count as working", t.Active, t.Need)
}

func (s *suspect) checkAges() {
	for _, key := range []string{"age", "replace_at"} {
		s.warn(s.Number(key) > 0 && !s.t.Ages() && !s.renewedInTime(), "%s has no effect, since an exponential life does not wear", key)
	}
	s.warn(s.t.Ages() && s.t.Age < s.Number("age"), "age %g is at or past replace_at, so its units start as new", s.Number("age"))
}

func (s *suspect) checkTest() {
	if !s.has("test") {
		return
	}
	r := s.Get("test").Record()
	test := writtenTest(r)
	if !test.Hides() {
		s.warn(true, "its test has no effect, since every failure is detected at once")
		return
	}
	s.warn(test.Stagger && s.t.Count == 1, "stagger has no effect with a count of 1: it spreads the tests of one copy's units")
	s.warn(overhaulIsIdle(test) && !r.Get("coverage").Given(), "overhaul has no effect, since without a coverage each test finds every failure")
	s.warn(test.Overhaul > 0 && test.Overhaul < test.Every,
		"its overhauls (every %.4g %s) come more often than its tests (%.4g %[2]s); check for a missing unit", test.Overhaul, s.unit, test.Every)
	s.warn(r.Get("every").Formula().Text == "" && s.t.Repair > 0 && test.Every*s.t.Repair < 1,
		"it is tested every %.4g %s, which is less than a repair takes; check for a missing unit", test.Every, s.unit)
}
