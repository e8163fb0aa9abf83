package sim

import (
	"errors"
	"fmt"
	"slices"

	"github.com/nines/nines/internal/input"
	"github.com/nines/nines/sim/internal/cycle"
	"github.com/nines/nines/sim/internal/run"
	"github.com/nines/nines/sim/internal/value"
	"github.com/nines/nines/sim/internal/walk"
)

// MSDIS is measure-specific dynamic importance sampling. A measure is a ratio of two means over
// cycles. The rare one is sampled under Biasing and the other apart, without it. The events are
// divided so as to minimise the variance, with at least 10 % to each. A nil Biasing means ZVA{}.
type MSDIS struct{ Biasing Biasing }

func (m MSDIS) String() string    { return fmt.Sprintf("MSDIS with %v", orElse(m.Biasing, ZVA{})) }
func (m MSDIS) apply(s *settings) { s.method = m }

// DIS is dynamic importance sampling: both means of the ratio come from the same biased cycles.
// With [Crude] it is the plain ratio estimator. A nil Biasing means BFB{}.
type DIS struct{ Biasing Biasing }

func (m DIS) String() string    { return fmt.Sprintf("DIS with %v", orElse(m.Biasing, BFB{})) }
func (m DIS) apply(s *settings) { s.method = m }

// leastShare is the paper's floor. The best division leaves the common sample too small to show its own variance.
const leastShare = 0.1

// design is a prepared way to sample cycles.
type design struct {
	*problem
	biasing Biasing
	bias
	// shared is set for DIS.
	shared bool
}

// cycleBiasing returns the change of measure of a method that samples cycles, or nil.
func cycleBiasing(method Method) (b Biasing, shared bool) {
	switch m := method.(type) {
	case nil, Auto:
		return ZVA{}, false
	case MSDIS:
		return orElse(m.Biasing, ZVA{}), false
	case DIS:
		return orElse(m.Biasing, BFB{}), true
	case Biasing:
		return m, false
	}
	return nil, false
}

// ratioDesign is like design, for a question that only a ratio of means can answer.
func (p *problem) ratioDesign(question string, measures ...Measure) (*design, error) {
	if b, _ := cycleBiasing(p.method); b == nil {
		return nil, input.Errorf("%v cannot give %s: use MSDIS or DIS", p.method, question)
	}
	if slices.ContainsFunc(measures, Measure.isMission) {
		return nil, input.Errorf("simulated unreliability cannot give %s: use Estimate", question)
	}
	return p.design(measures...)
}

// design checks that the method suits the model and the measures, and prepares it.
func (p *problem) design(measures ...Measure) (*design, error) {
	d := &design{problem: p}
	if d.biasing, d.shared = cycleBiasing(p.method); d.biasing == nil {
		return nil, input.Errorf("%v is for sensitivities only", p.method)
	}
	if err := p.checkCycles(measures...); err != nil {
		return nil, err
	}
	p.goal.Downtime = slices.Equal(measures, []Measure{Unavailability})
	var err error
	if d.bias, err = p.prepareForCycles(d.biasing); err != nil {
		return nil, err
	}
	if d.shared && d.neverReturns && slices.ContainsFunc(measures, func(m Measure) bool { return m != CycleFailure }) {
		return nil, errNeverReturns("DIS", d.biasing)
	}
	return d, nil
}

func (p *problem) prepareForCycles(b Biasing) (bias, error) {
	if _, ok := b.(ZeroVariance); ok {
		return bias{}, input.Errorf("the zero-variance measure is for the filtered estimator only; for cycles use zva-auto")
	}
	return b.prepare(p)
}

func errNeverReturns(estimator string, b Biasing) error {
	return input.Errorf("%s would be biased under %v: no path returns to the start, so the time that "+
		"cycles without a failure take is never seen; use MSDIS", estimator, b)
}

// cost returns how much dearer an event is than in a small chain.
func (p *problem) cost() int64 {
	const narrow = 16
	return max(1, int64(len(p.chain.Moves(p.chain.Start(), nil))/narrow))
}

// patience returns the most events that a preliminary run may spend on one path.
func (p *problem) patience() int64 { return 1 << 22 / p.cost() }

// errBusy marks a model whose cycles are too long to simulate.
var errBusy = errors.New("the all-working state almost never recurs")

// checkCycles refuses a model whose cycles do not end, or hardly ever.
func (p *problem) checkCycles(measures ...Measure) error {
	whole := slices.ContainsFunc(measures, func(m Measure) bool { return cycle.Whole(ratios[m].rare) })
	if whole && p.system != nil {
		for _, t := range p.system.Spec.Types {
			if t.Repair == 0 && t.Failure > 0 {
				return input.Errorf("component %q is never repaired, so the system has no long-run unavailability or MTBF", t.Name)
			}
		}
	}
	_, err := p.cycleSteps(whole)
	return err
}

// cycleSteps returns roughly how many events a cycle takes, up to its end or only until the system goes down.
func (p *problem) cycleSteps(whole bool) (float64, error) {
	const cycles = 16
	pilot := value.NewPilot(p.preparing, p.chain, walk.Crude, walk.Ends{Down: !whole, Start: true}, 0, p.patience())
	found, err := pilot.Run(nil, cycles, p.patience())
	if long := (run.LongPathError{}); errors.As(err, &long) || err == nil && found.Paths < cycles {
		return 0, fmt.Errorf("%w: %d cycles did not end in %.2g events, so methods that simulate cycles cannot answer. "+
			"A model is answered exactly if it is small, or if its parts are independent: give them their own crews, "+
			"or model one part alone", errBusy, cycles, float64(p.patience()))
	}
	return found.Steps, err
}

func (p *problem) sampling(rule func() walk.Rule) cycle.Sampling {
	if rule == nil {
		rule = func() walk.Rule { return walk.Crude }
	}
	return cycle.Sampling{Chain: p.chain, Rule: rule, Bytes: p.tableBytes / p.budget.Workers}
}

// cycles is a simulation of cycles, and where each quantity is in it.
type cycles struct {
	*simulation
	width int
	// rows holds the first output of each quantity.
	rows map[cycle.Quantity]cell
}

// at returns the place of output k of a quantity.
func (c *cycles) at(q cycle.Quantity, k int) cell {
	return cell{c.rows[q].stream, c.rows[q].output + k}
}

// lay returns the streams that record what the measures need.
func (d *design) lay(tally cycle.Tally, measures ...Measure) *cycles {
	var rare, common []cycle.Quantity
	for _, m := range measures {
		r := ratios[m]
		if m.isMission() {
			r = ratios[MTTF]
		}
		rare, common = appendNew(rare, r.rare), appendNew(common, r.common)
	}
	c := d.newCycles(tally)
	if d.shared {
		rare, common = append(rare, common...), nil
	}
	c.add(tally.Stream(d.sampling(d.rule), rare), rare, leastShare)
	if len(common) > 0 {
		c.add(tally.Stream(d.sampling(d.common), common), common, leastShare)
		if d.common == nil {
			c.unmet = d.unmetLingerers(c.at(common[0], 0), cycle.Whole(common[0]))
		}
	}
	return c
}

func appendNew(list []cycle.Quantity, q cycle.Quantity) []cycle.Quantity {
	if q == cycle.None || slices.Contains(list, q) {
		return list
	}
	return append(list, q)
}

func (d *design) newCycles(tally cycle.Tally) *cycles {
	s := &simulation{method: d.name, estimator: "msdis", biased: d.name != Crude{}.String(), advice: "; try method zva-auto, or exact"}
	var method Method = MSDIS{d.biasing}
	if d.shared {
		s.estimator, method = "dis", DIS{d.biasing}
	}
	if d.name == (ZVA{}).String() {
		s.advice = "; try a larger budget, or method exact"
	}
	s.summary, s.job.Cost = fmt.Sprintf("Simulated cycles by %v%s.", method, d.detail), d.cost()
	return &cycles{simulation: s, width: tally.Width, rows: map[cycle.Quantity]cell{}}
}

func (c *cycles) add(stream run.Stream, quantities []cycle.Quantity, share float64) {
	for i, q := range quantities {
		c.rows[q] = cell{len(c.job.Streams), i * c.width}
	}
	stream.LeastShare = share
	c.job.Streams = append(c.job.Streams, stream)
}
