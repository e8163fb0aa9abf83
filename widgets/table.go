package widgets

import (
	"encoding/base64"
	"encoding/csv"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/nines/nines/sim"
)

// Table is a table to [Show]. Its methods change it and return it, so they can be chained.
type Table struct {
	title   string
	columns []string
	rows    [][]any
	digits  int
	// looks are by column. The rows after the first unfolded are folded away, unless that is zero.
	looks    map[string]look
	unfolded int
	remarks
}

// NewTable returns an empty table with a title, which may be empty, and column headings.
func NewTable(title string, columns ...string) *Table { return &Table{title: title, columns: columns} }

// Add appends a row. A float is shown to four significant digits, or to those of a similar estimate in its row,
// and NaN or nil as a dash. A [sim.Result] or [sim.Derivative] is shown with its interval, and a Result's warnings
// go under the table.
func (t *Table) Add(cells ...any) *Table {
	row := slices.Clone(cells)
	for i, cell := range row {
		switch v := cell.(type) {
		case sim.Result:
			row[i] = intervalOf(v)
			t.warn(t.cellName(cells, i), v)
		case sim.Derivative:
			row[i] = interval{value: v.Estimate, low: v.Low, high: v.High}
		}
	}
	t.rows = append(t.rows, row)
	return t
}

// Digits sets the significant digits to which plain floats are shown. The CSV keeps them all.
func (t *Table) Digits(n int) *Table {
	t.digits = min(max(n, 1), 17)
	return t
}

// Note adds a line of text under the table.
func (t *Table) Note(text string) *Table {
	t.notes = append(t.notes, text)
	return t
}

// cellName names a result by the start of its row, and by its column if the row has several.
func (t *Table) cellName(row []any, column int) string {
	isResult := func(cell any) bool {
		_, ok := cell.(sim.Result)
		return ok
	}
	first := slices.IndexFunc(row, isResult)
	parts := each(row[:min(3, first)], func(cell any) string { return loneText(cell, t.digits) })
	if slices.ContainsFunc(row[first+1:], isResult) {
		parts = append(parts, item(t.columns, column))
	}
	return phrase(", ", parts...)
}

func csvField(cell any) string {
	switch n := cell.(type) {
	case numeral:
		cell = n.value
	case roundedNumber:
		cell = n.value
	}
	switch v := reflect.ValueOf(cell); {
	case cell == nil || v.CanFloat() && math.IsNaN(v.Float()):
		return ""
	case v.CanFloat():
		return strings.TrimPrefix(strconv.FormatFloat(v.Float(), 'g', -1, v.Type().Bits()), "+")
	case v.CanInt():
		return fmt.Sprint(cell)
	}
	// A spreadsheet would run text that starts like a formula.
	text := fmt.Sprint(cell)
	if text != "" && strings.ContainsAny(text[:1], "=+-@\t\r") {
		return "'" + text
	}
	return text
}

// width counts the columns, of which a row may have more than there are headings.
func (t *Table) width() int {
	width := len(t.columns)
	for _, row := range t.rows {
		width = max(width, len(row))
	}
	return width
}

func item[T any](list []T, i int) (v T) {
	if i < len(list) {
		v = list[i]
	}
	return v
}

func columnHas[T any](t *Table, column int) bool {
	return slices.ContainsFunc(t.rows, func(row []any) bool {
		_, ok := item(row, column).(T)
		return ok
	})
}

// CSV returns the table with its numbers in full. A column of estimates becomes three, with the
// ends of the interval. Text that a spreadsheet would take for a formula gets an apostrophe in front.
func (t *Table) CSV() string {
	records := make([][]string, 1+len(t.rows))
	for column := range t.width() {
		heading, spread := csvField(item(t.columns, column)), columnHas[interval](t, column)
		records[0] = append(records[0], heading)
		if spread {
			records[0] = append(records[0], heading+" low", heading+" high")
		}
		for i, row := range t.rows {
			fields := []string{csvField(item(row, column))}
			if v, ok := item(row, column).(interval); ok {
				fields = []string{csvField(v.value), csvField(v.low), csvField(v.high)}
			} else if spread {
				fields = append(fields, "", "")
			}
			records[1+i] = append(records[1+i], fields...)
		}
	}
	var text strings.Builder
	_ = csv.NewWriter(&text).WriteAll(records) // a Builder cannot fail
	return text.String()
}

func (t *Table) render() output {
	out := t.grid()
	out = join(out, t.remarks.render())
	out.html += csvLink(t.title, t.CSV())
	return out
}

// csvLink starts the data with a byte-order mark, which makes Excel read UTF-8. Pages leave its class out of print.
func csvLink(title, data string) string {
	return div("font-size:11px;margin-bottom:4px;"+quiet, `<a class="nines-save" style="color:inherit;text-decoration:underline" download="`, escape(fileName(title)),
		`.csv" href="data:text/csv;charset=utf-8;base64,`, base64.StdEncoding.EncodeToString([]byte("\ufeff"+data)), `">Save as CSV</a>`)
}

// dropEmptyColumns leaves out the columns in which every cell is nil or empty.
func (t *Table) dropEmptyColumns() *Table {
	for column := len(t.columns) - 1; column >= 0 && len(t.rows) > 0; column-- {
		if slices.ContainsFunc(t.rows, func(row []any) bool { return row[column] != nil && row[column] != "" }) {
			continue
		}
		t.columns = slices.Delete(t.columns, column, column+1)
		for i := range t.rows {
			t.rows[i] = slices.Delete(t.rows[i], column, column+1)
		}
	}
	return t
}
