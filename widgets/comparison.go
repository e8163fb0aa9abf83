package widgets

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nines/nines/internal/format"
	"github.com/nines/nines/sim"
)

// byMeasure parts the results of sim.CompareAll.
func byMeasure(results []sim.Result) (groups [][]sim.Result) {
	for _, r := range results {
		i := slices.IndexFunc(groups, func(group []sim.Result) bool { return group[0].Measure == r.Measure })
		if i < 0 {
			i, groups = len(groups), append(groups, nil)
		}
		groups[i] = append(groups[i], r)
	}
	return groups
}

// renderComparison shows a chart for each measure, and one table of them all.
func renderComparison(c sim.Comparison) (output, error) {
	groups := byMeasure(c)
	inStep := func(group []sim.Result) bool {
		return len(group) <= len(groups[0]) && len(variety(group, unitName)) < 2 && slices.Equal(each(group, modelName), each(groups[0][:len(group)], modelName))
	}
	if len(c) == 0 || slices.ContainsFunc(groups, func(group []sim.Result) bool { return !inStep(group) }) { // put together by hand
		return renderAll(Designs(c), resultsTable(c))
	}
	var parts []any
	columns := []column{namesOf(groups[0])}
	for _, results := range groups {
		chart := Designs(results)
		chart.warnings = nil // the table has them
		parts = append(parts, chart)
		columns = append(columns, measureColumns(results, true, len(groups) == 1)...)
	}
	t := tableOf("", columns...)
	if len(groups[0]) > 1 {
		t.Note("Under a figure is its change from the first design.")
	}
	if verdict := c.Verdict(); verdict != "" {
		t.Note(verdict)
	}
	return renderAll(append(parts, t.remarkOn(c, each(c, modelName)))...)
}

// resultsTable sets results side by side, with only the columns that say something.
func resultsTable(results []sim.Result) *Table {
	// Methods on one model are judged by their work, and different models by what the answers mean.
	if len(results) < 2 || distinct(each(results, modelName)) > 1 {
		return tableOf("", append([]column{namesOf(results)}, measureColumns(results, false, true)...)...).remarkOn(results, labels(results))
	}
	work := func(cell func(sim.Result) any) func(sim.Result) any {
		return func(r sim.Result) any {
			if r.Events == 0 {
				return nil
			}
			return cell(r)
		}
	}
	return tableOf(results[0].Name, methodsOf(results, ownColumn), measuresOf(results),
		columnOf(cmp.Or(common(results, quantity), "estimate"), look{}, results, func(r sim.Result) any { return intervalOf(r) }),
		columnOf("SIL band", look{}, results, silBand),
		columnOf("events", look{}, results, work(func(r sim.Result) any { return r.Events })),
		columnOf("time", look{}, results, work(func(r sim.Result) any { return numeral{r.Seconds, format.Seconds(r.Seconds)} })),
	).remarkOn(results, labels(results))
}

func (t *Table) remarkOn(results []sim.Result, names []string) *Table {
	for i, r := range results {
		if caution := fact(r, "Caution"); caution != "" && !slices.Contains(t.notes, caution) {
			t.Note(caution)
		}
		t.warn(names[i], r)
	}
	return t
}

func namesOf(results []sim.Result) column {
	return columnOf("name", look{}, results, func(r sim.Result) any { return r.Name })
}

func methodsOf(results []sim.Result, where place) column {
	return columnOf("method", look{place: where}, results, func(r sim.Result) any { return phrase(", ", r.Method, r.Estimator) })
}

// measuresOf is empty if they are all the same.
func measuresOf(results []sim.Result) column {
	if common(results, quantity) != "" {
		return column{}
	}
	return columnOf("measure", look{}, results, func(r sim.Result) any { return quantity(r) })
}

// measureColumns gives the estimates and what they come to, with more detail for a measure that has the table to itself.
func measureColumns(results []sim.Result, compared, alone bool) (columns []column) {
	s, first, measured := styleOf(results...), item(results, 0), common(results, quantity)
	if alone {
		where := hidden
		if len(variety(results, methodName)) > 1 || distinct(each(results, modelName)) < len(results) {
			where = ownColumn
		}
		columns = append(columns, methodsOf(results, where), measuresOf(results))
	}
	add := func(name string, how look, cell func(sim.Result) any) {
		columns = append(columns, columnOf(name, how, results, cell))
	}
	add(cmp.Or(measured, "estimate"), look{heading: withUnit(common(results, missionName), s.unit)}, func(r sim.Result) any { return s.cell(r) })
	if unit, factor := format.SensibleUnit(typical(first), first.Unit); measured != "" && unit != first.Unit {
		add("in "+unit, look{place: hidden}, func(r sim.Result) any { return factor * r.Estimate })
	}
	chance := func(factor float64) func(sim.Result) any {
		return func(r sim.Result) any { return figure(r, failing(r), factor) }
	}
	switch name := first.Measure.Name(); {
	case measured == "":
	case strings.HasSuffix(name, "availability") && !slices.ContainsFunc(results, isSafetyFigure):
		unit, factor := format.SensibleUnit(failing(first).Estimate, "years")
		add(withUnit("downtime a year"+over(first), unit), look{}, chance(factor))
	case s.complement:
		add("un"+strings.ToLower(strings.TrimPrefix(measured, "Mean ")), look{heading: "un" + name}, chance(1))
	}
	if compared {
		add("ratio to the first: "+cmp.Or(columns[len(columns)-1].name, measured), look{"change", underCell}, func(r sim.Result) any { return change(r, first) })
		columns[len(columns)-1].cells[0] = nil
	}
	if alone {
		add("probability of an outage in year 1", look{}, firstYear)
		add("nines", look{}, nines)
	}
	add("SIL band", look{}, silBand)
	return columns
}

func over(r sim.Result) string {
	if _, mission, ok := strings.Cut(missionName(r), " over "); ok {
		return " over " + mission
	}
	return ""
}

// change compares an estimate, or the chance of failing, with the first design's.
func change(r, first sim.Result) any {
	a, b := failing(r), failing(first)
	ratio, about, digits := a.Estimate/b.Estimate, "", 3
	if r.Stopped != sim.StopSolved || first.Stopped != sim.StopSolved {
		about, digits = "about ", 2
	}
	switch overlap := a.Low <= b.High && b.Low <= a.High; {
	case !(ratio > 0 && ratio < infinity) || r.Unit != first.Unit:
		return nil
	case math.Abs(ratio-1) < 1e-6 && about == "":
		return numeral{ratio, "no change"}
	case overlap:
		return numeral{ratio, "no clear change"}
	case ratio >= 2:
		return numeral{ratio, about + "× " + format.Readable(ratio, digits)}
	case ratio <= 0.1:
		return numeral{ratio, about + "÷ " + format.Readable(1/ratio, digits)}
	case ratio > 1:
		return numeral{ratio, about + "+" + percentageTo(ratio-1, digits)}
	}
	return numeral{ratio, about + "−" + percentageTo(1-ratio, digits)}
}

func percentageTo(share float64, digits int) string {
	return format.Plain.Number(100*share, digits) + "%"
}

// firstYear is a cell for an MTTF, unless that is only a bound.
func firstYear(r sim.Result) any {
	p, digits := r.AnnualLoss(), 2
	if r.Measure != sim.MTTF || math.IsNaN(p) || math.IsInf(r.RelErr(), 1) {
		return nil
	}
	if year := r.FirstYear; year.High-year.Low > 0.1*p {
		digits = 1
	}
	return rounded(p, digits)
}

// nines rounds down, so that 10.96 does not pass for eleven. A bound gives none.
func nines(r sim.Result) any {
	if n := r.Nines(); n < infinity && !math.IsInf(r.RelErr(), 1) {
		return numeral{n, strconv.FormatFloat(math.Floor(10*n+1e-9)/10, 'f', 1, 64)}
	}
	return nil
}

func silBand(r sim.Result) any {
	band, _, _ := strings.Cut(fact(r, "SIL band"), " (")
	return band
}

// isSafetyFigure reports whether a result is a PFDavg, whose downtime goes unnoticed and so costs no production.
func isSafetyFigure(r sim.Result) bool { return silBand(r) != "" }
