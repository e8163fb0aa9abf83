package widgets

import (
	"fmt"
	"image"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot/vg"

	"github.com/nines/nines/internal/echarts"
	"github.com/nines/nines/sim"
)

func namesOn(spec *echarts.Chart, shape string) (names []string) {
	for _, s := range seriesWith(spec, "renderItem", shape) {
		for _, d := range s.Data() {
			names = append(names, d.Name)
		}
	}
	return names
}

func TestALargeDiagramKeepsWhatMatters(t *testing.T) {
	var s sim.System
	for i := range 400 {
		s.Components = append(s.Components, sim.Component{Name: fmt.Sprint("unit ", i), Count: 3, Need: 2, MTTF: 1e4, MTTR: 1})
	}
	s.Components[300].MTTR, s.Components[300].Copies, s.Components[300].Name = 10, 60, hostile
	c := Blocks(s, sim.Must(sim.DowntimeCauses(t.Context(), s)))
	spec := specOfShown(t, c)
	wantAll(t, strings.Join(namesOn(spec, echarts.Card), "|"), hostile+"\n2 of 3 needed\n× 60 in series\n93.8%", "385 more\nin series")
	if hot := seriesWith(spec, "name", "30% or more"); len(hot) != 1 || len(hot[0].Data()) != 1 || len(records(t, c.CSV())) != 401 || strings.Contains(mustRender(t, c).html, "<b>") {
		t.Errorf("got %v", hot)
	}
}

func TestATangleOfStatesIsFolded(t *testing.T) {
	s := sim.System{DownWhen: "failed() >= 3"}
	for i := range 7 {
		s.Components = append(s.Components, sim.Component{Name: fmt.Sprint("p", i), Count: 1, MTTF: math.Exp2(float64(20 - i)), MTTR: 1})
	}
	g := sim.Must(sim.Diagram(t.Context(), s, nil))
	c := Diagram(g)
	names := namesOn(specOfShown(t, c), echarts.Node)
	if len(names) > 15 || !slices.Contains(names, "p4 1, p5 1, p6 1") || slices.Contains(names, "p0 1") || len(records(t, c.CSV())) != 1+len(g.Edges) {
		t.Errorf("got %q", names)
	}
}

func TestTheSearchChartFollowsTheCurve(t *testing.T) {
	solution := sim.Must(sim.Search(t.Context(), pairs, sim.MTTF, sim.Goal{Parameter: "pair.mttr", From: 1, To: 12, Target: 2e5}))
	spec := specOfShown(t, Search(solution))
	line, x, y := seriesWith(spec, "type", "line")[0].Data(), spec.Scales[0], spec.Scales[1]
	for i := range len(line) - 1 {
		mttr := x.Origin + x.Unit*(line[i].Value[0]+line[i+1].Value[0])/2
		years := y.Origin + y.Unit*(line[i].Value[1]+line[i+1].Value[1])/2
		if want := (3e-3 + 1/mttr) / 2e-6 / 8760; math.Abs(years/want-1) > 0.005 {
			t.Errorf("at %g the line reads %g years, not %g", mttr, years, want)
		}
	}
}

func TestAComparisonOverSeveralMeasures(t *testing.T) {
	design := func(name string, mttf, mttr float64) sim.System {
		return sim.System{Name: name, Components: []sim.Component{{Name: "pump", Count: 1, Need: 1, MTTF: mttf, MTTR: mttr}}}
	}
	out := mustRender(t, sim.Must(sim.CompareAll(t.Context(), []sim.System{design("today", 9990, 10), design("sturdy", 19980, 10), design("handy", 9990, 1)},
		[]sim.Measure{sim.MTTF, sim.Availability})))
	wantAll(t, strings.Join(strings.Fields(out.text), " "), "downtime a year (hours)", "today 9,990 – 99.9% 8.76 –", "handy 9,990 no change 99.99% 0.8768 −90%", "depends on the measure")
}

func TestAnAxisOfAvailabilityKeepsItsNines(t *testing.T) {
	five := sim.System{Components: []sim.Component{{Name: "unit", Count: 5, Need: 1, MTTF: 1, MTTR: 1}}}
	spec := specOfShown(t, sim.Must(sim.Sweep(t.Context(), five, sim.Availability, "unit.mttr", []float64{1e-5, 1e-4})))
	line, ticks := seriesWith(spec, "type", "line")[0].Data(), spec.Scales[1].Ticks
	if math.Round(line[0].Value[1]) != 25 || math.Round(line[1].Value[1]) != 20 || ticks[0].At != 20 || ticks[0].Label != "20 nines" {
		t.Errorf("got %v on %v", line, ticks)
	}
}

func TestAColumnHasOneNotation(t *testing.T) {
	out := mustRender(t, NewTable("", "plain", "powers").Add(3366896.144, 0.002).Add(1.06e7, 2.8432e-11))
	wantAll(t, out.html, `title="3366896.144">3,367,000<`, ">10,600,000<", ">2×10⁻³<", ">2.843×10⁻¹¹<")
}

// standInPlot has the method of a plot.Plot, whose package would bring in every file format.
type standInPlot struct{}

func (standInPlot) WriterTo(_, _ vg.Length, format string) (io.WriterTo, error) {
	return strings.NewReader("\x89" + strings.ToUpper(format)), nil
}

func TestShowTakesImagesPlotsAndMatrices(t *testing.T) {
	wantAll(t, mustRender(t, image.NewGray(image.Rect(0, 0, 30, 20))).html, `src="data:image/png;base64,iVBOR`, `width="30"`)
	wantAll(t, mustRender(t, standInPlot{}).html, `src="data:image/png;base64,iVBORw==`)
	wantAll(t, strings.Join(strings.Fields(mustRender(t, mat.NewDense(2, 2, []float64{1, 2, 3, 0.5}).T()).text), " "), "2 × 2 matrix row 0 1 0 1 3 1 2 0.5")
}

func TestCurvesOfSeveralDesignsShareAChart(t *testing.T) {
	valve := func(name, unit string) sim.Timeline {
		s := sim.System{Name: name, TimeUnit: unit}
		s.Components = []sim.Component{{Name: "valve", Count: 1, Need: 1, AFR: 0.01, MTTR: s.Time("1 min"), Test: sim.ProofTest{Every: s.Time("1 year")}}}
		return sim.Must(sim.OverTime(t.Context(), s, sim.Unavailability, s.Time("2.5 years")))
	}
	spec := specOfShown(t, []sim.Timeline{valve("in hours", "hours"), valve("in days", "days")})
	x, y := spec.Scales[0], spec.Scales[1]
	for _, name := range []string{"in hours", "in days"} {
		before, after := 0.0, 1.0
		for _, d := range seriesWith(spec, "name", name)[0].Data() {
			if math.Abs(x.Origin+x.Unit*d.Value[0]-2) < 0.005 {
				before, after = max(before, y.Origin+y.Unit*d.Value[1]), min(after, y.Origin+y.Unit*d.Value[1])
			}
		}
		if math.Abs(before-0.00995) > 1e-4 || after > 1e-3 {
			t.Errorf("%s: the tooth at two years falls from %g to %g", name, before, after)
		}
	}
}

func TestMarksOnAnAvailability(t *testing.T) {
	designs := sim.Comparison{{Measure: sim.Availability, Estimate: 0.999, Stopped: sim.StopSolved}, {Measure: sim.Availability, Estimate: 0.9999999, Stopped: sim.StopSolved}}
	at := func(c *Chart) float64 {
		return seriesWith(specOfShown(t, c), "renderItem", echarts.Segment)[0].Data()[0].Value[0]
	}
	if upright, mark := at(Designs(designs).MarkX("", 0.99999)), at(Designs(designs).Mark("", 0.99999)); upright != 5 || mark != 5 {
		t.Errorf("five nines are marked at %g and at %g", upright, mark)
	}
	wantAll(t, fmt.Sprint(namesOn(specOfShown(t, Convergence().Mark("exact", 0.9999999)), echarts.Text)), "exact 0.9999999")
}

func TestAnAxisOfMixedUnitsSaysSo(t *testing.T) {
	hours, years := simulated("bfb", 8760), simulated("bfb", 2)
	years.Unit = "years"
	curve := func(unit string, r sim.Result) sim.Curve {
		return sim.Curve{Unit: unit, Values: []float64{1}, Results: []sim.Result{r}}
	}
	for _, value := range []any{Convergence(hours, years), sim.Comparison{hours, years},
		Sweep(curve("", hours), curve("", years)), Sweep(curve("hours", hours), curve("years", hours))} {
		wantAll(t, mustRender(t, value).text, "different units (hours, years)")
	}
}

func TestAChangeWithinASolversErrorIsNotClear(t *testing.T) {
	solved := func(x float64) sim.Result {
		return sim.Result{Measure: sim.MTTF, Estimate: x, Low: x - 2, High: x + 2, Stopped: sim.StopSolved}
	}
	wantAll(t, fmt.Sprintln(change(solved(101), solved(100)), change(solved(110), solved(100))), "no clear change +10%")
}
