package widgets

import (
	"fmt"
	"strings"

	"github.com/nines/nines/internal/format"
	"github.com/nines/nines/internal/formula"
	"github.com/nines/nines/sim"
)

// wording puts a component's fields into words, with times from the model's unit in one that suits them.
type wording struct{ unit string }

func (w wording) per() string { return "per" + strings.TrimPrefix(format.WithUnit("1", w.unit), "1") }

// time returns a text with a time in it, or nothing if that is zero.
func (w wording) time(text string, t float64) string {
	return when(t != 0, fmt.Sprintf(text, format.Duration(t, w.unit)))
}

// share is like wording.time, for a percentage.
func share(text string, x float64) string {
	return when(x != 0, fmt.Sprintf(text, format.Percent(x, 4)))
}

func (w wording) law(d sim.Distribution) string {
	name, numbers := string(d.Law), ""
	if d.Law == sim.Weibull {
		name = "Weibull"
	}
	if d.Shape != 0 {
		numbers = "shape " + format.Number(d.Shape, 4)
	} else if d.Sigma != 0 {
		numbers = "σ " + format.Number(d.Sigma, 4)
	}
	mean := "mean %s"
	if d.Law == sim.Fixed {
		mean = "%s"
	}
	return phrase(", ", name, numbers, w.time(mean, d.Mean), w.time("scale %s", d.Scale), w.time("median %s", d.Median),
		w.time("never before %s", d.Location), phrase(" ", w.time("from %s", d.Min), w.time("up to %s", d.Max)))
}

func (w wording) life(c sim.Component) string {
	return phrase("; ", w.law(c.Life), w.time("starts at age %s", c.Age), w.time("replaced at %s", c.ReplaceAt))
}

func (w wording) test(t sim.ProofTest) string {
	var staggered, coverage string
	if t.Stagger {
		staggered = "staggered"
	}
	if t.Coverage != nil {
		coverage = "finding " + format.Percent(*t.Coverage, 4) + " of hidden failures"
	}
	return phrase("; ", phrase(", ", w.time("every %s", t.Every), staggered, coverage),
		share("%s of failures noticed at once", t.Detected), w.time("overhaul every %s", t.Overhaul))
}

// availability keeps every digit, since the last ones are what matters.
func availability(c sim.Component) any {
	if c.Availability == 0 {
		return nil
	}
	return numeral{c.Availability, fmt.Sprint(formula.Shift(c.Availability, 2), "%")}
}

func particulars(c sim.Component) string {
	var parts []string
	if c.StandbyFor != "" {
		parts = append(parts, "standby for "+c.StandbyFor)
	}
	if c.Active > 0 || c.StandbyFor != "" {
		active, spares := "", "cold spares"
		if c.Active > 0 {
			active = fmt.Sprint(c.Active, " active")
		}
		if c.Dormancy > 0 {
			spares = "spares fail at " + format.Percent(c.Dormancy, 3) + " of the rate"
		}
		parts = append(parts, phrase(", ", active, spares))
	}
	parts = append(parts, share("%s fail to start", c.FailsToStart), share("%s common cause", c.CommonCause))
	for _, p := range c.Propagates {
		parts = append(parts, spread(p))
	}
	if c.GroupRepairAt > 0 {
		parts = append(parts, fmt.Sprintf("repaired together once %d have failed", c.GroupRepairAt))
	}
	return phrase("; ", parts...)
}

func spread(p sim.Propagation) string {
	which, units := "a failure", "1 unit"
	if p.AtFailed > 0 {
		which = fmt.Sprintf("the failure that makes %d failed", p.AtFailed)
	}
	if p.Units > 1 {
		units = fmt.Sprint(p.Units, " units")
	}
	if p.Probability == 0 {
		return ""
	}
	return fmt.Sprintf("%s has a %s%% chance of taking %s of %s with it", which, format.Readable(100*p.Probability, 3), units, p.To)
}
