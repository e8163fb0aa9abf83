package widgets

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/nines/nines/internal/input"
	"github.com/nines/nines/internal/version"
	"github.com/nines/nines/sim"
)

const (
	reportPatience = 20 * time.Second
	reportRows     = 10
)

// Page is a report on one system. [Show] displays it, and [Page.Save] writes it to a file.
type Page struct {
	system sim.System
	made   time.Time
	// wearsOut is set for a tree in which nothing is repaired, whose downtime is of no interest.
	wearsOut bool
	// downUntil is the length of the curve of being down, or zero if there is none.
	downUntil float64

	mttf, availability, reliability finding[sim.Result]
	lasting, down                   finding[sim.Timeline]
	outages, downtime               finding[sim.Breakdown]
	cuts                            finding[sim.Cuts]
	tornado                         finding[sim.Sensitivity]
}

// finding is an answer, or why there is none.
type finding[A any] struct {
	answer A
	err    error
}

func found[A any](answer A, err error) finding[A] { return finding[A]{answer, err} }

// orElse asks another question if the model does not settle the first, as when it has no long run.
func (f finding[A]) orElse(ask func() (A, error)) finding[A] {
	if errors.Is(f.err, sim.ErrInput) {
		if other := found(ask()); !errors.Is(other.err, sim.ErrInput) {
			return other
		}
	}
	return f
}

// Report answers the usual questions about a system on one page: its availability, MTTF and reliability, its block
// diagram or fault tree, its curves over time, the causes of its outages and downtime, its cut sets, and what to improve.
//
// Mission is the time for the reliability and the curves, in the system's unit. Zero gives the reliability over
// a year, or less for a fault tree that is unlikely to last so long, and curves of a length that suits the system.
// The questions are asked side by side, and get 20 seconds unless a [sim.Timeout] says otherwise.
// One that cannot be answered does not fail the report: its section says why.
// If ctx is cancelled, Report returns the page so far along with the error.
func Report(ctx context.Context, system sim.System, mission float64, options ...sim.Option) (*Page, error) {
	ctx = cmp.Or(ctx, context.Background())
	// A mission of length 0 costs nothing, and shows up a bad option before every section does.
	trivial := sim.System{Components: []sim.Component{{Name: "unit", Count: 1, Need: 1, MTTF: 1}}}
	_, err := sim.Estimate(ctx, trivial, sim.Reliability(0), options...)
	if !(mission >= 0) || math.IsInf(mission, 1) {
		err = input.Errorf("a report's mission must be a finite time, or zero for the default, not %v", mission)
	}
	if err = cmp.Or(system.Check(), err); err != nil {
		return nil, err
	}
	to := func(precision float64, more ...sim.Option) []sim.Option {
		return slices.Concat([]sim.Option{sim.RelErr(precision), sim.Timeout(reportPatience)}, more, options)
	}
	p, span, until := &Page{system: system, made: time.Now(), downUntil: downHorizon(system)}, cmp.Or(mission, system.Time("1 year")), mission
	if isTree(system) {
		if mission == 0 {
			span, until = treeHorizons(ctx, system, options)
		}
		p.wearsOut, p.downUntil = !repairsAny(system), treeDownHorizon(system, until)
	}
	var asking sync.WaitGroup
	asking.Go(func() { p.mttf = found(sim.Estimate(ctx, system, sim.MTTF, to(0.02)...)) })
	asking.Go(func() { p.reliability = found(sim.Estimate(ctx, system, sim.Reliability(span), to(0.03)...)) })
	if p.wearsOut {
		p.availability.err, p.downtime.err = errWearsOut, errWearsOut
	} else {
		asking.Go(func() {
			p.availability = found(sim.Estimate(ctx, system, sim.Availability, to(0.02)...)).orElse(func() (sim.Result, error) {
				return sim.Estimate(ctx, system, sim.MeanAvailability(span), to(0.02)...)
			})
		})
		asking.Go(func() { p.downtime = found(sim.DowntimeCauses(ctx, system, to(0.05)...)) })
	}
	asking.Go(func() { p.outages = found(sim.Causes(ctx, system, to(0.05)...)) })
	asking.Go(func() {
		p.cuts = found(sim.CutSets(ctx, system, to(0.02, sim.CutSetRows(reportRows))...)).orElse(func() (sim.Cuts, error) {
			return sim.CutSets(ctx, system, to(0.02, sim.CutSetRows(reportRows), sim.CutSetsAt(span))...)
		})
	})
	asking.Go(func() {
		p.tornado = found(sim.Sensitivities(ctx, system, sim.Unavailability, to(0.05)...)).orElse(func() (sim.Sensitivity, error) {
			return sim.Sensitivities(ctx, system, sim.Unreliability(span), to(0.05)...)
		})
	})
	asking.Go(func() {
		if until == 0 {
			until = reliabilityHorizon(ctx, system, options)
		}
		p.lasting = found(sim.OverTime(ctx, system, sim.Reliability(0), until, to(0.05)...))
	})
	if p.downUntil > 0 {
		asking.Go(func() {
			p.down = found(sim.OverTime(ctx, system, sim.Unavailability, cmp.Or(mission, p.downUntil), to(0.05)...))
		})
	}
	asking.Wait()
	p.outages.err = cmp.Or(p.outages.err, tooRough(p.outages.answer.Result))
	p.downtime.err = cmp.Or(p.downtime.err, tooRough(p.downtime.answer.Result))
	p.tornado.err = cmp.Or(p.tornado.err, tooRough(p.tornado.answer.Result))
	return p, ctx.Err()
}

// tooRough refuses to rank causes by a run that has hardly seen an outage.
func tooRough(r sim.Result) error {
	if r.Stopped != sim.StopSolved && !(r.RelErr() < 0.5) {
		return errors.New("the simulation saw too few outages to rank their causes; allow it more time")
	}
	return nil
}

// MarshalJSON writes the object that "nines report --json" prints.
func (p *Page) MarshalJSON() ([]byte, error) {
	unanswered := map[string]string{}
	all := map[string]any{"format": 1, "kind": "report", "version": version.Number, "name": p.system.Name, "unanswered": unanswered}
	put := func(key string, answer any, err error) {
		if all[key] = answer; err != nil {
			all[key], unanswered[key] = nil, err.Error()
		}
	}
	put("mttf", p.mttf.answer, p.mttf.err)
	put("availability", p.availability.answer, p.availability.err)
	put("reliability", p.reliability.answer, p.reliability.err)
	put("reliability_curve", p.lasting.answer, p.lasting.err)
	if p.downUntil > 0 {
		put("unavailability_curve", p.down.answer, p.down.err)
	}
	put("causes", p.outages.answer, p.outages.err)
	put("downtime_causes", p.downtime.answer, p.downtime.err)
	put("cuts", p.cuts.answer, p.cuts.err)
	put("sensitivity", p.tornado.answer, p.tornado.err)
	return json.Marshal(all)
}
