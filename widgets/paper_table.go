package widgets

import (
	"math"

	"github.com/nines/nines/internal/format"
	"github.com/nines/nines/sim"
)

// printed keeps all of a paper's digits.
func printed(row PaperRow) interval {
	v := interval{value: row.Paper, low: row.PaperLow, high: row.PaperHigh}
	v.text = func(n format.Notation) string {
		if half := (v.high - v.low) / 2; math.Abs(v.low+half-v.value) <= 0.1*half {
			return n.Printed(v.value, half)
		}
		ends := "(" + n.Number(v.low, 8) + " to " + n.Number(v.high, 8) + ")"
		if v.value == 0 || math.IsNaN(v.value) {
			return ends
		}
		return n.Number(v.value, 8) + " " + ends
	}
	return v
}

// PaperRow is a figure that a paper prints, beside our result for it. A number that is zero or NaN is not known.
type PaperRow struct {
	Label string
	Ours  sim.Result
	// Paper is the printed figure, and PaperLow and PaperHigh are the ends of its interval.
	Paper, PaperLow, PaperHigh float64
	// Exact is the true value, which each interval should cover.
	Exact float64
	Note  string
}

// PaperTable sets our results beside a paper's and the exact values, and says which intervals cover those.
func PaperTable(title string, rows ...PaperRow) *Table {
	known := func(x float64) bool { return x != 0 && !math.IsNaN(x) }
	t := NewTable(title, "", "Nines", "paper", "exact", "covers the exact value", "note")
	for _, row := range rows {
		cells := []any{row.Label, nil, nil, nil, nil, row.Note}
		var verdicts []string
		judge := func(whose string, low, high float64) {
			if known(row.Exact) {
				verdicts = append(verdicts, whose+either(low <= row.Exact && row.Exact <= high, " ✓", " ✗"))
			}
		}
		if r := row.Ours; r.Method != "" {
			cells[1] = intervalOf(r)
			t.warn(row.Label, r)
			if r.Stopped != sim.StopSolved {
				judge("Nines", r.Low, r.High)
			}
		}
		if known(row.PaperLow) || known(row.PaperHigh) {
			cells[2] = printed(row)
			judge("paper", row.PaperLow, row.PaperHigh)
		} else if known(row.Paper) {
			cells[2] = rounded(row.Paper, 8)
		}
		if known(row.Exact) {
			cells[3] = row.Exact
		}
		cells[4] = phrase(" · ", verdicts...)
		t.Add(cells...)
	}
	return t.dropEmptyColumns()
}
