package sim

import (
	"bytes"
	"encoding/gob"
	"fmt"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/nines/nines/sim/internal/model"
	"github.com/nines/nines/sim/internal/reference"
)

// withBlocks is a model whose blocks start on line 6, a line each.
func withBlocks(blocks ...string) string {
	return `components:
  - {name: pump, count: 2, mttf: 100, mttr: 1}
  - {name: valve, count: 1, mttf: 300, mttr: 2}
  - {name: tie, count: 1, mttf: 50, mttr: 3}
blocks:
  - {` + strings.Join(blocks, "}\n  - {") + "}\n"
}

func TestBlocksMatchTheirReferenceValues(t *testing.T) {
	for _, row := range reference.Read(t, "testdata/field") {
		s := soundSystem(t)(Load("testdata/field/" + row.Model + ".yaml"))
		if s.warnings() != nil {
			t.Errorf("%s: %q", row.Model, s.warnings())
		}
		if s.Blocks == nil || row.MTBF == 0 || !resolved(t, s).Counted() {
			continue
		}
		within(t, row.Model+" unavailability", mustEstimate(t, s, Unavailability, Exact{}).Estimate, row.Unavailability, 1e-7)
		within(t, row.Model+" MTBF", mustEstimate(t, s, MTBF, Exact{}).Estimate, row.MTBF, 1e-7)
	}
}

// twins are a model with blocks and the same without. A digit after a name marks one copy of it.
var twins = map[string][2]string{
	"bridge": {`
components:
  - &unit {name: a, count: 1, mttf: 400, mttr: 6}
  - {<<: *unit, name: b, mttf: 250}
  - {<<: *unit, name: c, count: 2, need: 1, mttf: 90}
  - {<<: *unit, name: d, count: 2}
  - {<<: *unit, name: tie, mttf: 80}
blocks:
  - {name: top, of: [a, c]}
  - {name: bottom, of: [b, d]}
  - {name: falling, of: [a, tie, d]}
  - {name: rising, of: [b, tie, c]}
  - {name: supply, of: [top, bottom, falling, rising], need: 1}`, `
components:
  - &unit {name: a, count: 1, mttf: 400, mttr: 6}
  - {<<: *unit, name: b, mttf: 250}
  - {<<: *unit, name: c, count: 2, mttf: 90}
  - {<<: *unit, name: d, count: 2}
  - {<<: *unit, name: tie, mttf: 80}
down_when: failed(a) + failed(b) > 1 or failed(c) > 1 and failed(d) > 0 or failed(tie) > 0 and
  (failed(a) > 0 and failed(d) > 0 or failed(b) > 0 and failed(c) > 1)`},
	"copies with a crew": {`
crews: [{name: fitter, size: 1}]
components:
  - {name: a, count: 2, need: 1, mttf: 60, mttr: 1, crew: fitter}
  - {name: b, count: 1, mttf: 300, mttr: 2, crew: fitter}
blocks: [{name: zone, copies: 3, of: [a, b]}, {name: service, of: [zone], need: 1}]
down_when: working(zone) < 2`, `
crews: [{name: fitter, size: 1}]
components: [&a {name: a1, count: 2, mttf: 60, mttr: 1, crew: fitter}, {<<: *a, name: a2}, {<<: *a, name: a3},
  &b {name: b1, count: 1, mttf: 300, mttr: 2, crew: fitter}, {<<: *b, name: b2}, {<<: *b, name: b3}]
down_when: (failed(a1) > 1 or failed(b1) > 0) + (failed(a2) > 1 or failed(b2) > 0) + (failed(a3) > 1 or failed(b3) > 0) >= 2`},
	"propagation and priority": {`
crews: [{name: fitter, size: 1, discipline: priority}]
components:
  - {name: a, count: 1, mttf: 60, mttr: 1, crew: fitter, propagates: [{to: b, probability: 20%}, {to: c, probability: 5%}]}
  - {name: b, count: 1, mttf: 100, mttr: 2, crew: fitter}
  - {name: c, count: 2, need: 1, mttf: 900, mttr: 2}
blocks: [{name: pair, copies: 2, of: [a, b], need: 1}]`, `
crews: [{name: fitter, size: 1, discipline: priority}]
components:
  - &a {name: a1, count: 1, mttf: 60, mttr: 1, crew: fitter, propagates: [{to: b1, probability: 20%}, {to: c, probability: 5%}]}
  - {<<: *a, name: a2, propagates: [{to: b2, probability: 20%}, {to: c, probability: 5%}]}
  - &b {name: b1, count: 1, mttf: 100, mttr: 2, crew: fitter}
  - {<<: *b, name: b2}
  - {name: c, count: 2, need: 1, mttf: 900, mttr: 2}
down_when: failed(a1) + failed(b1) > 1 or failed(a2) + failed(b2) > 1`},
	"independent copies": {`
components: [{name: a, count: 2, need: 1, mttf: 60, mttr: 1}, {name: b, count: 1, mttf: 100, mttr: 2}, {name: c, count: 1, mttf: 9000, mttr: 2}]
blocks: [{name: pair, of: [a, b], need: 1}, {name: line, copies: 2, of: [pair, c]}]`, `
components: [&a {name: a1, count: 2, mttf: 60, mttr: 1}, {<<: *a, name: a2}, &b {name: b1, count: 1, mttf: 100, mttr: 2}, {<<: *b, name: b2},
  {name: c, copies: 2, count: 1, need: 1, mttf: 9000, mttr: 2}]
down_when: failed(a1) + failed(b1) > 2 or failed(a2) + failed(b2) > 2`},
}

func withoutDigits(name string) string {
	return strings.NewReplacer("1", "", "2", "", "3", "").Replace(name)
}

func TestBlocksAnswerAsTheModelWrittenOut(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	t.Parallel()
	for name, pair := range twins {
		t.Run(name, func(t *testing.T) {
			blocks, flat := soundSystem(t)(loadText(t, "m.yaml", pair[0])), soundSystem(t)(loadText(t, "m.yaml", pair[1]))
			if blocks.warnings() != nil {
				t.Errorf("%q", blocks.warnings())
			}
			for _, m := range []Measure{MTTF, CycleFailure, Unavailability, MTBF, Unreliability(50)} {
				truth := mustEstimate(t, flat, m, Exact{}).Estimate
				within(t, m.Name(), mustEstimate(t, blocks, m, Exact{}).Estimate, truth, 1e-8)
				agrees(t, mustEstimate(t, blocks, m, ZVA{}, Events(1e5), Seed(1)), truth)
			}
			for _, m := range []Measure{MTTF, Unavailability, MTBF} {
				want, got := map[string]float64{}, mustDifferentiate(t, blocks, m, Exact{})
				for _, d := range mustDifferentiate(t, flat, m, Exact{}).Derivatives {
					want[withoutDigits(d.Parameter)] += d.Estimate
				}
				if len(got.Derivatives) != len(want) {
					t.Errorf("got %v, want %v", got.Derivatives, want)
				}
				for _, d := range got.Derivatives {
					within(t, m.Name()+" by "+d.Parameter, d.Estimate, want[d.Parameter], 1e-6)
				}
				derivativesAgree(t, mustDifferentiate(t, blocks, m, ZVA{}, Events(2e5), Seed(1)), got)
			}
			causesAgree(t, must(Causes(t.Context(), blocks, Exact{})), must(Causes(t.Context(), flat, Exact{})))
			causesAgree(t, must(Causes(t.Context(), blocks, ZVA{}, Events(2e5), Seed(1))), must(Causes(t.Context(), flat, Exact{})))
			causesAgree(t, must(DowntimeCauses(t.Context(), blocks)), must(DowntimeCauses(t.Context(), flat)))
		})
	}
}

func causesAgree(t *testing.T, got, flat Breakdown) {
	t.Helper()
	want := map[string]float64{}
	for _, c := range flat.Causes {
		want[withoutDigits(c.Component)] += c.Share
	}
	for _, c := range got.Causes {
		if len(got.Causes) != len(want) || !(math.Abs(c.Share-want[c.Component]) <= 4.5*c.StdErr+1e-8) {
			t.Errorf("%s by %s: got %+v, want %v", got.Result.Measure, got.Result.Summary, c, want)
		}
	}
}

func TestBlockMistakesAreNamedOnce(t *testing.T) {
	const zone = "name: zone, copies: 2, of: [pump, valve]"
	deep := []string{"name: b0, of: [pump]"}
	for i := range 100 {
		deep = append(deep, fmt.Sprintf("name: b%d, of: [b%d]", i+1, i))
	}
	for _, c := range []struct{ text, want string }{
		{withBlocks("name: a, of: [pump, b]", "name: b, of: [c]", "name: c, of: [a]"), `:6: block "a": a loop: it holds "b", which holds "c", which holds "a"`},
		{withBlocks("name: a, of: [a]"), `:6: block "a": a loop: it holds "a"`},
		{withBlocks("name: a, need: 2, of: [pump,\n    vlave]"), `:7: block "a": unknown member "vlave"; did you mean "valve"?`},
		{withBlocks(zone, "name: a, of: [zone, tie], need: 4"), `:7: block "a": need 4 exceeds its 3 members`},
		{withBlocks("name: a, of: [pump], need: 2"), `exceeds its 1 member; to count the units of "pump"`},
		{withBlocks("name: a, of: [pump], need: 0"), `block "a": need 0 must be at least 1`},
		{withBlocks("name: a, of: [pump], need: -1"), `block "a": need -1 is negative`},
		{withBlocks("name: a, of: []"), `:6: block "a": it has no members`},
		{withBlocks("name: a, members: [pump]"), `unknown key "members"`},
		{withBlocks("name: a, of: pump"), `of must be a list of names`},
		{withBlocks("name: a, of: [[pump]]"), `member 1 must be the name of a component or block`},
		{withBlocks("of: [pump]"), `block 1: name is missing`},
		{withBlocks("name: a, of: [pump, Pump]"), `block "a": member "Pump" is listed twice`},
		{withBlocks("name: Pump, of: [valve]"), `:6: block "Pump": a component has that name too`},
		{withBlocks("name: a, of: [valve]", "name: a, of: [pump]"), `:7: block "a": the name is repeated from line 6`},
		{withBlocks(zone, "name: a, of: [tie, valve]"), `:7: block "a": member "valve" is also in "zone", which has copies`},
		{withBlocks("name: a, of: [pump]", "name: zone, copies: 2, of: [a]", "name: site, copies: 2, of: [zone, pump]"), `:8: block "site": member "pump" is also in "zone"`},
		{strings.Replace(withBlocks(zone), "mttr: 3", "mttr: 3, propagates: [{to: pump, probability: 1%}]", 1), `:4: component "tie": propagates: "pump" is in block "zone", which has copies`},
		{strings.Replace(withBlocks(zone), "count: 2", "count: 2, need: 0", 1), `:2: component "pump": need 0 would keep it up for ever in block "zone"`},
		{strings.Replace(withBlocks("name: a, of: [pump, tie], need: 1"), "mttf: 50", "afr: 0", 1), `the system can never go down`},
		{withBlocks(zone) + "down_when: working(zones) < 1", `:7: down_when: unknown component or block "zones"; did you mean "zone"?`},
		{withBlocks(zone) + "down_when: zone < 1", `write failed(zone) or working(zone)`},
		{withBlocks(zone) + "down_when: working(zone) < 3", `the system starts down`},
		{withBlocks("name: a, copies: 1e6, of: [pump, valve]"), `:6: block "a": 2000001 copies in all exceed the limit`},
		{withBlocks("name: a, copies: 1e6, of: [pump]", "name: b, copies: 1e6, of: [a]", "name: c, copies: 1e6, of: [b]", "name: d, copies: 1e6, of: [c]"), `its copies exceed the limit`},
		{withBlocks(append(deep[:10:10], "name: a, copies: 9e5, of: [b9]")...), `in all copies of blocks exceed the limit`},
		{withBlocks(deep...), `block "b0": blocks are nested deeper than the limit of 100`},
	} {
		_, err := loadText(t, "m.yaml", c.text)
		if wantRefusal(t, err, c.want); err != nil && strings.Contains(err.Error(), "\n") {
			t.Errorf("more than one mistake: %v", err)
		}
	}
}

func TestBlockSlips(t *testing.T) {
	const zone, counted = "name: zone, copies: 5, of: [pump, valve, tie]", "down_when: working(zone) < 3"
	for text, want := range map[string]string{
		withBlocks(zone) + counted:                                   `block "zone": it is in no block, so the system is down as soon as one of its copies is`,
		withBlocks(zone, "name: all, of: [zone]") + counted:          `block "zone": it is in series with the whole system`,
		strings.Replace(withBlocks(zone), ", mttr: 3", "", 1):        `component "tie": it has no mttr`,
		withBlocks("name: zone, copies: 5, of: [pump, valve]"):       `component "tie": it has no need`,
		withBlocks(zone, "name: any, of: [zone], need: 1") + counted: "",
	} {
		got := soundSystem(t)(loadText(t, "m.yaml", text)).warnings()
		if len(got) != min(len(want), 1) || !strings.Contains(strings.Join(got, ""), want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestBlocksAreSetSavedAndCompared(t *testing.T) {
	s := soundSystem(t)(loadText(t, "m.yaml", "parameters: {n: 3}\n"+
		withBlocks("name: '1, a', copies: n, of: [pump, valve]", "name: service, of: ['1, a', tie], need: n - 1"), Set("n", 4)))
	for _, name := range []string{"m.yaml", "m.json"} {
		path := filepath.Join(t.TempDir(), name)
		if err := s.Save(path); err != nil || !reflect.DeepEqual(soundSystem(t)(Load(path)), s) {
			t.Errorf("%s: %v", name, err)
		}
	}
	var wire bytes.Buffer
	var sent System
	if gob.NewEncoder(&wire).Encode(s) != nil || gob.NewDecoder(&wire).Decode(&sent) != nil || !reflect.DeepEqual(sent, s) {
		t.Errorf("gob gave %v", sent)
	}
	fewer, lax, untied := soundSystem(t)(s.With("1, a.copies", 3)), soundSystem(t)(s.With("service.need", 2)), s.clone()
	untied.Blocks[1].Of = slices.Delete(untied.Blocks[1].Of, 1, 2)
	designs := must(Compare(t.Context(), []System{s, fewer, lax, untied}, Unavailability))
	names := convertEach(designs[1:], func(r Result) string { return r.Name })
	if want := []string{"1, a.copies=3", "service.need=2", "service.of=[1, a]"}; !slices.Equal(names, want) {
		t.Errorf("the designs are %q, want %q", names, want)
	}
	curve := must(Sweep(t.Context(), s, Unavailability, "service.need", []float64{2, 3}))
	within(t, "need 2", curve.Results[0].Estimate, designs[2].Estimate, 1e-12)
	within(t, "need 3", curve.Results[1].Estimate, designs[0].Estimate, 1e-12)
	_, err := s.With("servise.need", 1)
	wantRefusal(t, err, `did you mean "service"?`)
}

func TestASeriesNeedsNoCondition(t *testing.T) {
	spec := resolved(t, soundSystem(t)(loadText(t, "m.yaml", withBlocks("name: a, copies: 2, of: [pump, valve]", "name: b, of: [a, tie]"))))
	if needs := convertEach(spec.Types, func(t model.Type) int { return t.Need }); spec.DownWhen != nil || !slices.Equal(needs, []int{2, 2, 1, 1, 1}) {
		t.Errorf("got needs %v and %v", needs, spec.DownWhen)
	}
}

func TestAFailureSpreadsToTheCopyAroundIt(t *testing.T) {
	text := withBlocks("name: inner, copies: 3, of: [pump]", "name: outer, copies: 2, of: [inner, valve, tie], need: 1")
	spec := resolved(t, soundSystem(t)(loadText(t, "m.yaml", strings.Replace(text, "mttr: 1", "mttr: 1, propagates: [{to: tie, probability: 1%}]", 1))))
	if got := convertEach(spec.Types[:6], func(t model.Type) int { return t.Spreads[0].To }); !slices.Equal(got, []int{8, 8, 8, 9, 9, 9}) {
		t.Errorf("the pumps' failures spread to types %v", got)
	}
}

// Each rung holds both of the rung below, so there are 2^98 paths to the pump.
func TestSharedBlocksAreWrittenOutOnce(t *testing.T) {
	ladder := []string{"name: a0, of: [pump]", "name: b0, of: [pump, valve]", "name: top, of: [a98, b98, tie], need: 1"}
	for i := range 98 {
		ladder = append(ladder, fmt.Sprintf("name: a%d, of: [a%d, b%[2]d]", i+1, i), fmt.Sprintf("name: b%d, of: [a%d, b%[2]d]", i+1, i))
	}
	s := soundSystem(t)(loadText(t, "m.yaml", withBlocks(ladder...)))
	if s.warnings() != nil || !s.Down(State{0, 1, 1}) || s.Down(State{2, 1, 0}) {
		t.Errorf("warnings %q, or down in the wrong states", s.warnings())
	}
}

func BenchmarkManyCopiesOfABlock(b *testing.B) {
	s := must(Load("testdata/field/zones.yaml"))
	for b.Loop() {
		must(s.With("zone.copies", 100_000))
	}
}
