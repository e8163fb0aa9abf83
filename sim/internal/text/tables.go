package text

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/nines/nines/internal/format"
	"github.com/nines/nines/internal/outcome"
	"github.com/nines/nines/sim/internal/answer"
)

// Sensitivity returns the measure, and a table of the rates with the most influential first.
func Sensitivity(s answer.Sensitivity) string {
	if len(s.Derivatives) == 0 {
		return Result(s.Result)
	}
	sorted := slices.SortedStableFunc(slices.Values(s.Derivatives), func(a, b answer.Derivative) int {
		return cmp.Compare(math.Abs(b.Elasticity), math.Abs(a.Elasticity))
	})
	what := "Rate"
	if s.Result.System.System != nil && slices.ContainsFunc(sorted, func(d answer.Derivative) bool { return !strings.HasSuffix(d.Parameter, "_rate") }) {
		what = "Parameter"
	}
	rows := [][]string{{what, "Value", "Elasticity", "Derivative"}}
	for _, d := range sorted {
		rows = append(rows, []string{d.Parameter, format.Number(d.Value, 4),
			wordsFor(s.Result).brief(d.Elasticity, d.ElasticityLow, d.ElasticityHigh), wordsFor(s.Result).brief(d.Estimate, d.Low, d.High)})
	}
	return wordsFor(s.Result).report(format.Table(rows) + "\nAn elasticity is the percentage change in the measure for a 1% rise in the " + strings.ToLower(what) + ".")
}

// Breakdown returns the measure, and tables of the components with the commonest cause first.
func Breakdown(b answer.Breakdown) string {
	if len(b.Causes) == 0 {
		return Result(b.Result)
	}
	sorted := slices.SortedStableFunc(slices.Values(b.Causes), func(a, b answer.Cause) int { return cmp.Compare(b.Share, a.Share) })
	rows, note := [][]string{{"Last to fail", "Share of system failures (%)"}}, ""
	if b.Result.Measure == answer.Unavailability {
		rows[0], note = []string{"Component", "Share of downtime (%)"}, `
The units of a cut set share its outage equally, and a failed unit that is in none gets nothing.
Where cut sets overlap, the unit that completes one first, in a random order, is blamed (the Shapley value).`
		if b.Result.System.Tree {
			rows[0][0], note = "Event", strings.ReplaceAll(note, "unit", "event")
		}
		if strings.HasSuffix(b.Result.Summary, outcome.BySavings) {
			note = ""
		}
	}
	for _, c := range sorted {
		rows = append(rows, []string{c.Component, wordsFor(b.Result).brief(100*c.Share, 100*c.Low, 100*c.High)})
	}
	return wordsFor(b.Result).report(paragraphs(format.Table(rows)+note, importanceTable(b)))
}

func importanceTable(b answer.Breakdown) string {
	all, heading, thing := b.Importance, "One unit of", "unit"
	if b.Result.System.Tree {
		heading, thing = "Event", "event"
	}
	if len(all) == 0 {
		return ""
	}
	rows := [][]string{{heading, "Birnbaum", "Fussell-Vesely", "Achievement worth", "Reduction worth"}}
	for _, i := range slices.SortedStableFunc(slices.Values(all), func(a, b answer.Importance) int { return cmp.Compare(b.FussellVesely, a.FussellVesely) }) {
		rows = append(rows, []string{i.Component, format.Number(i.Birnbaum, 4), format.Number(i.FussellVesely, 4), format.Number(i.Achievement, 4), format.Number(i.Reduction, 4)})
	}
	return format.Table(rows) + `
With U the unavailability, and U₁ and U₀ what it would be if the ` + thing + ` counted as failed or as working,
these are U₁ − U₀, 1 − U₀/U, U₁/U and U/U₀.`
}

// brief writes a figure of the same run as r for a table, where a solved one needs few digits.
func (r result) brief(x, low, high float64) string {
	switch {
	case r.Stopped == answer.Solved && format.Digits(x, (high-low)/2) > 6:
		return format.Number(x, 6)
	case r.Stopped != answer.Solved && x == 0 && low == 0 && high == 0:
		return "none seen"
	}
	return format.Interval(x, low, high)
}

// Curve returns a table with a row for each value.
func Curve(c answer.Curve) string {
	labels := make([]string, min(len(c.Values), len(c.Results)))
	unit, factor := c.Unit, 1.0
	if len(labels) > 0 && slices.ContainsFunc(c.Values, func(x float64) bool { return format.Number(x, 4) != format.Number(x, 10) }) {
		unit, factor = format.SensibleUnit(slices.Max(c.Values), c.Unit) // they were not typed in the model's unit
	}
	for i := range labels {
		labels[i] = format.Setting(c.Values[i]*factor, 6)
	}
	results := c.Results[:len(labels)]
	return paragraphs(resultTable(withBrackets(c.Parameter, unit), labels, results, false), warningLines(labelledWarnings(labels, results)))
}

func withBrackets(label, unit string) string {
	if unit == "" {
		return label
	}
	return label + " (" + unit + ")"
}

const noResults = "no results"

func resultTable(heading string, labels []string, results []answer.Result, ratios bool) string {
	if len(results) == 0 {
		return noResults
	}
	first := wordsFor(results[0])
	unit, _ := format.SensibleUnit(first.typical(), first.Unit)
	yearly := ""
	for _, r := range results { // the first may have none
		label, _ := wordsFor(r).yearly()
		yearly = cmp.Or(yearly, label)
	}
	rows := [][]string{{heading, withBrackets(first.title(), unit), yearly, "Nines", "Ratio to first", "SIL band", "Method"}}
	if first.asked.IsComplement() {
		rows[0][4] = Title(first.Measure) + " ratio"
	}
	var values []float64
	for _, r := range results {
		values = append(values, wordsFor(r).typical()*format.Factor(r.Unit, unit))
	}
	level, caution, notation := "", "", format.NotationFor(values...)
	for i := range results {
		r := wordsFor(results[i])
		factor := format.Factor(r.Unit, unit)
		row := []string{labels[i], format.Unknown, "", "", "", "", r.Method}
		if r.Known() {
			row[1], row[3] = notation.Interval(r.Estimate*factor, r.Low*factor, r.High*factor, 4), r.ninesText()
			_, row[2] = r.yearly()
			row[2] = notation.Dress(row[2])
		}
		if r.asked.IsComplement() {
			row[1] = r.withUnit()
		}
		if r.HasSIL() {
			row[5], caution = r.silBand(), "\n"+silCaution
		}
		if ratios && i > 0 {
			row[4] = ratioText(r, first)
		}
		if r.Stopped != answer.Solved && r.Level > 0 {
			level = "\nIntervals are at " + format.Percent(r.Level, 6) + " confidence."
		}
		rows = append(rows, row)
	}
	return format.Table(withoutEmptyColumns(rows)) + level + caution
}

// ratioText adds the two relative errors, which is safe although one seed ties the runs together.
func ratioText(r, first result) string {
	ratio := r.Estimate * format.Factor(r.Unit, first.Unit) / first.Estimate
	margin := ratio * (r.RelErr() + first.RelErr())
	switch {
	case math.IsNaN(margin) || math.IsInf(margin, 0):
		return ""
	case format.Digits(ratio, margin) > 4:
		return format.Number(ratio, 4)
	}
	return format.PlusMinus(ratio, margin)
}

func withoutEmptyColumns(rows [][]string) [][]string {
	for column := len(rows[0]) - 1; column > 0; column-- {
		if !slices.ContainsFunc(rows[1:], func(row []string) bool { return row[column] != "" }) {
			for i := range rows {
				rows[i] = slices.Delete(rows[i], column, column+1)
			}
		}
	}
	return rows
}

// labelledWarnings gives each warning once, after the rows it is about unless it is about all.
func labelledWarnings(labels []string, results []answer.Result) []string {
	var warnings []string
	about := map[string][]string{}
	for i, r := range results {
		for _, warning := range r.Warnings {
			if about[warning] == nil {
				warnings = append(warnings, warning)
			}
			if !slices.Contains(about[warning], labels[i]) {
				about[warning] = append(about[warning], labels[i])
			}
		}
	}
	for i, warning := range warnings {
		if rows := about[warning]; len(rows) < len(slices.Compact(slices.Clone(labels))) {
			warnings[i] = strings.Join(rows, "; ") + ": " + warning
		}
	}
	return warnings
}
