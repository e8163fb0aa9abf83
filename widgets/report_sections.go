package widgets

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/nines/nines/internal/format"
	"github.com/nines/nines/internal/outcome"
	"github.com/nines/nines/sim"
)

// section is a heading, a sentence on how to read it, and a chart, a table or the reason why there is neither.
type section struct {
	heading, lead string
	body          any
	err           error
}

func sectionOf[A, B any](heading, lead string, f finding[A], show func(A) B) section {
	if f.err != nil {
		return section{heading: heading, err: f.err}
	}
	return section{heading: heading, lead: lead, body: show(f.answer)}
}

// forPrint keeps a ranking to half a page. It drops the subtitle, whose estimate is not the one at the top.
func forPrint[A any](rank func(A, int) *Chart) func(A) *Chart {
	return func(answer A) *Chart {
		c := rank(answer, reportRows)
		c.line.Subtitle, c.yAxis().Name = "", ""
		c.setHeight(130 + 24*len(c.axes[1].categories))
		return c
	}
}

func (p *Page) sections() []section {
	var colours []sim.Breakdown
	if p.downtime.err == nil {
		colours = append(colours, p.downtime.answer)
	} else if p.outages.err == nil {
		colours = append(colours, p.outages.answer)
	}
	built, assumed := "The system is up while a path of working blocks leads from left to right.", assumptions(p.system)
	if isTree(p.system) {
		built, assumed = "The system is down while the top event has failed. Each gate says which failures under it make it fail.", treeAssumptions(p.system)
	}
	var model []section
	for i, t := range modelTables(p.system) {
		t.unfolded = min(t.unfolded, reportRows)
		model = append(model, section{heading: [...]string{"What the model says", "What its gates do"}[i], body: t})
	}
	part, gain := partOf(&p.system), "The longer a bar, the more is gained by the same percentage fewer failures, or faster repairs."
	if p.wearsOut {
		gain = "The longer a bar, the more is gained" + over(p.tornado.answer.Result) + " by the same percentage fewer failures."
	}
	all := slices.Concat(
		[]section{{heading: "How it is built", lead: built, body: Blocks(p.system, colours...)}},
		p.curveSections(),
		[]section{
			sectionOf("What keeps it down", "Each "+part+"'s share of the downtime.", p.downtime, forPrint(causes)),
			sectionOf("What takes it down", "How often each "+part+"'s failure is the last straw, in the first outage.", p.outages, forPrint(causes)),
			sectionOf("Which failures are enough", "The smallest sets of "+unitOf(&p.system)+"s that take the system down by being failed together (its minimal cut sets), likeliest first.", p.cuts, CutSets),
			sectionOf("What to improve first", gain, p.tornado, forPrint(tornado)),
		},
		model,
		[]section{{heading: "What the figures assume", body: list(assumed)}, {heading: "How the figures were computed", body: list(p.methods())}})
	return slices.DeleteFunc(all, func(s section) bool { return errors.Is(s.err, errWearsOut) })
}

var fileAndLine = regexp.MustCompile(`^.*?:\d+: `)

// unanswered puts a failure in a reader's terms.
func unanswered(err error) string {
	if errors.Is(err, context.Canceled) {
		return "Not answered: the report was stopped first."
	}
	if errors.Is(err, context.DeadlineExceeded) || errors.Is(err, outcome.ErrTimeout) {
		return "Not answered in the time allowed. A longer timeout may give it."
	}
	if mayNeverFail(err) {
		return "Not answered: the system may never go down, so it need not have a first outage."
	}
	reason, _, _ := strings.Cut(err.Error(), "\n")
	return "Not answered: " + strings.TrimSuffix(fileAndLine.ReplaceAllString(reason, ""), ".") + "."
}

// mayNeverFail recognises the refusal of an infinite MTTF.
func mayNeverFail(err error) bool {
	return errors.As(err, new(outcome.InfiniteError))
}

func list(items []string) output {
	return output{`<ul style="margin:4px 0;padding-left:20px;max-width:740px"><li>` + strings.Join(each(items, escape), "</li><li>") + "</li></ul>", "- " + strings.Join(items, "\n- ")}
}

// tile is one of the answers at the top.
type tile struct{ label, answer, meaning string }

func tileOf(label string, f finding[sim.Result], meaning func(sim.Result) string) tile {
	if f.err != nil {
		return tile{label, "–", unanswered(f.err)}
	}
	r := f.answer
	if r.Measure != sim.MTTF {
		label = missionName(r)
	}
	return tile{label, spoken(r), meaning(r)}
}

func (p *Page) tiles() []tile {
	chance := func(r sim.Result, factor float64) string {
		v := figure(r, failing(r), factor).shown()
		return format.NotationFor(v.typical()).Interval(v.value, v.low, v.high, 3)
	}
	uptime := tileOf("Availability", p.availability, func(r sim.Result) string {
		unit, factor := format.SensibleUnit(cmp.Or(failing(r).Estimate, failing(r).High), "years")
		return format.WithUnit(chance(r, factor), unit) + " of downtime a year"
	})
	if r := p.availability.answer; p.availability.err == nil && isSafetyFigure(r) {
		uptime = tile{"Failure on demand, PFDavg" + over(r), chance(r, 1), fmt.Sprintf("%s band; %s available", silBand(r), spoken(r))}
	}
	all := []tile{uptime,
		tileOf("Mean time to failure", p.mttf, func(r sim.Result) string {
			if first := item(factsOf(r), 0); strings.HasPrefix(first[0], "In ") {
				return first[1]
			}
			return ""
		}),
		tileOf("Reliability", p.reliability, func(r sim.Result) string {
			if failing(r).High < 1e-6 {
				return "the chance of an outage is " + chance(r, 1)
			}
			return "the chance of an outage is " + chance(r, 100) + "%"
		}),
	}
	if mayNeverFail(p.mttf.err) {
		all[1].answer, all[1].meaning = "infinite", "there is a chance that it never goes down"
	}
	if p.wearsOut {
		return all[1:]
	}
	return all
}

// findings says in a few sentences where the trouble lies.
func (p *Page) findings() (sentences []string) {
	for whole, f := range []finding[sim.Breakdown]{p.downtime, p.outages} {
		if all := f.answer.Causes; f.err == nil && len(all) > 1 {
			top := slices.MaxFunc(all, func(a, b sim.Cause) int { return cmp.Compare(a.Share, b.Share) })
			rivals := slices.DeleteFunc(slices.Clone(all), func(c sim.Cause) bool { return c == top || c.High < top.Low-1e-6 })
			level := ""
			if len(rivals) == 1 {
				level = ", about level with " + rivals[0].Component
			} else if len(rivals) > 1 {
				level = fmt.Sprintf(", about level with %d others", len(rivals))
			}
			share := sayShare(figure(f.answer.Result, sim.Interval{Estimate: top.Share, Low: top.Low, High: top.High}, 100).shown(), 0)
			sentences = append(sentences, fmt.Sprintf("The largest cause of %s is %s (%s)%s.", [...]string{"downtime", "a first outage"}[whole], top.Component, share, level))
		}
	}
	var single []string
	for _, set := range p.cuts.answer.Rows {
		if set.Size == 1 && len(set.Members) > 0 {
			single = append(single, set.Members[0].Component)
		}
	}
	if single != nil {
		sentences = append(sentences, "Single points of failure"+either(p.cuts.answer.Complete, ": ", " include ")+strings.Join(single, ", ")+".")
	}
	if caution := fact(p.availability.answer, "Caution"); caution != "" {
		sentences = append(sentences, caution)
	}
	if isTree(p.system) && p.system.TimeUnit == "" {
		sentences = append(sentences, "The tree has no time_unit, so its rates were taken as per hour.")
	}
	return sentences
}

// source is how one of the page's answers came about.
type source struct {
	name, summary string
	warnings      []string
}

func (p *Page) sources() (all []source) {
	add := func(name string, r sim.Result, err error) {
		if err == nil && r.Summary != "" {
			if level := confidence(r); level != "" {
				r.Summary += " Its interval is at " + level + "."
			}
			all = append(all, source{name, r.Summary, r.Warnings})
		}
	}
	add("Availability", p.availability.answer, p.availability.err)
	add("MTTF", p.mttf.answer, p.mttf.err)
	add("Reliability", p.reliability.answer, p.reliability.err)
	add("Reliability over time", sim.Result{Summary: p.lasting.answer.Summary, Warnings: p.lasting.answer.Warnings}, p.lasting.err)
	add("Chance of being down", sim.Result{Summary: p.down.answer.Summary, Warnings: p.down.answer.Warnings}, p.down.err)
	add("Causes of downtime", p.downtime.answer.Result, p.downtime.err)
	add("Causes of the first outage", p.outages.answer.Result, p.outages.err)
	add("Cut sets", sim.Result{Summary: p.cuts.answer.Summary, Warnings: p.cuts.answer.Warnings}, p.cuts.err)
	add("What to improve", p.tornado.answer.Result, p.tornado.err)
	return all
}

// warnings gives each once, with the answers that it is about unless that is all of them.
func (p *Page) warnings() (out output) {
	var all remarks
	sources := p.sources()
	for _, s := range sources {
		for _, text := range s.warnings {
			if !strings.HasPrefix(text, outcome.BudgetRanOut) { // the ± says as much
				all.addWarning(s.name, text)
			}
		}
	}
	for _, w := range all.warnings {
		if len(w.labels) == len(sources) {
			w.labels = nil
		}
		out = join(out, notice("⚠ "+phrase(": ", strings.Join(w.labels, "; "), w.text)))
	}
	return out
}

func (p *Page) methods() []string {
	var alike remarks
	for _, s := range p.sources() {
		alike.addWarning(s.name, s.summary)
	}
	return append(each(alike.warnings, func(w warning) string { return strings.Join(w.labels, "; ") + ": " + w.text }),
		"A figure without an interval or a bound was solved exactly. An interval covers the simulation's error only: no figure allows for error in the rates above.")
}

func assumptions(s sim.System) []string {
	some := func(has func(sim.Component) bool) bool { return slices.ContainsFunc(s.Components, has) }
	return []string{
		either(some(func(c sim.Component) bool { return c.Life.Law != "" }),
			"Parts with a law for their life age as it says. Any others fail at a constant rate.", "Parts fail at a constant rate: they do not wear out."),
		either(some(func(c sim.Component) bool { return c.CommonCause > 0 || c.Propagates != nil || c.StandbyFor != "" }),
			"Units fail independently, apart from the common causes, knock-on failures and standby listed above.",
			"Units fail independently. In a redundant system, a common cause that was left out can outweigh all that was put in."),
		either(some(func(c sim.Component) bool { return c.Test.Every > 0 }),
			"A hidden failure stays until a test or an overhaul finds it, and tests take no time. Other failures are noticed at once.", "Every failure is noticed at once."),
		either(some(func(c sim.Component) bool { return c.Repair.Law != "" }),
			"Repair times follow their laws, and any others are exponential.", "Repair times vary exponentially about their means.") +
			" A repaired unit is as good as new, and one without a repair time is never repaired.",
		"Units go on failing and being repaired while the system is down.",
		"Everything works at the start. A year is 365 days.",
	}
}
