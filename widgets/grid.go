package widgets

import (
	"cmp"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"text/tabwriter"
	"unicode/utf8"

	"github.com/nines/nines/internal/format"
)

// look changes how a column is shown, and not how it is saved.
type look struct {
	heading string
	place   place
}

type place int

const (
	ownColumn place = iota
	hidden
	underCell // as a second line of the cell to its left
	underRow  // on a line as wide as the table
)

// longText is as much as a column can wrap in a narrow page.
const longText = 44

// shownColumn is a column as it is shown.
type shownColumn struct {
	look
	texts, hovers []string
	numeric       bool
}

func (t *Table) shownColumn(column int) shownColumn {
	c := shownColumn{look: t.looks[item(t.columns, column)], numeric: !columnHas[string](t, column) || columnHas[interval](t, column)}
	c.heading = cmp.Or(c.heading, item(t.columns, column))
	notation := format.NotationFor(each(t.rows, func(row []any) float64 { return magnitude(item(row, column)) })...)
	for _, row := range t.rows {
		cell := item(row, column)
		text := cellText(cell, notation, cmp.Or(t.digits, digitsBeside(magnitude(cell), row)))
		c.texts, c.hovers = append(c.texts, text), append(c.hovers, hover(cell, text))
		if column > 0 && !c.numeric && c.place == ownColumn && utf8.RuneCountInString(text) > longText && t.width() > 3 {
			c.place = underRow
		}
	}
	return c
}

// magnitude returns the number in a cell that follows its column's notation, or zero.
func magnitude(cell any) float64 {
	if v, ok := cell.(interval); ok {
		return v.typical()
	}
	if v, ok := cell.(roundedNumber); ok {
		return v.value
	}
	if _, speaks := cell.(fmt.Stringer); !speaks && reflect.ValueOf(cell).CanFloat() {
		return reflect.ValueOf(cell).Float()
	}
	return 0
}

func cellText(cell any, notation format.Notation, digits int) string {
	if v, ok := cell.(interval); ok {
		return v.in(notation, max(digits, shownDigits))
	}
	if v, ok := cell.(roundedNumber); ok {
		cell, digits = v.value, v.digits
	}
	if _, speaks := cell.(fmt.Stringer); !speaks {
		switch v := reflect.ValueOf(cell); {
		case cell == nil || v.CanFloat() && math.IsNaN(v.Float()):
			return "–"
		case v.CanFloat():
			return notation.Number(v.Float(), digits)
		case v.CanInt() && max(v.Int(), -v.Int()) > 9999: // years go without a comma
			return format.Count(v.Int())
		}
	}
	return fmt.Sprint(cell)
}

// loneText writes a cell that has no column.
func loneText(cell any, digits int) string {
	return cellText(cell, format.NotationFor(magnitude(cell)), cmp.Or(digits, shownDigits))
}

// hover returns the digits that a cell's text leaves out.
func hover(cell any, text string) (all string) {
	const digits = 10
	switch v := cell.(type) {
	case interval:
		all = format.Setting(v.value, digits)
	case float64, roundedNumber:
		all = format.Setting(magnitude(v), digits)
	}
	if all == text || all == "NaN" {
		return ""
	}
	return all
}

// grid returns the title and the cells.
func (t *Table) grid() output {
	var columns []shownColumn
	for column := range t.width() {
		if c := t.shownColumn(column); c.place != hidden {
			columns = append(columns, c)
		}
	}
	var text strings.Builder
	aligned := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	line := func(cell func(shownColumn) string) {
		fmt.Fprintln(aligned, strings.Join(each(columns, func(c shownColumn) string { return strings.Join(strings.Fields(cell(c)), " ") }), "\t"))
	}
	var out output
	if t.title != "" {
		out = output{div("font-weight:bold;font-size:15px;margin:10px 0 4px;break-after:avoid", escape(t.title)), t.title}
	}
	if len(t.columns) > 0 {
		line(func(c shownColumn) string { return c.heading })
	}
	var rows []string
	for i := range t.rows {
		line(func(c shownColumn) string { return c.texts[i] })
		rows = append(rows, rowMarkup(columns, i))
	}
	aligned.Flush()
	shown := min(cmp.Or(t.unfolded, len(rows)), len(rows))
	markup := t.tableMarkup(columns, rows[:shown])
	if shown < len(rows) {
		markup += fmt.Sprintf("<details><summary>%s more rows</summary>%s</details>", format.Count(int64(len(rows)-shown)), t.tableMarkup(columns, rows[shown:]))
	}
	return output{out.html + markup, strings.Trim(out.text+"\n"+strings.TrimRight(text.String(), " \n"), "\n")}
}

const cellStyle = "padding:4px .54em;vertical-align:top;text-align:"

func (c shownColumn) style() string {
	return cellStyle + either(c.numeric, "right", "left")
}

// leastWidth errs on the wide side for the ems that the column takes once everything has wrapped.
func (c shownColumn) leastWidth() float64 {
	longest := func(text string) float64 {
		return float64(slices.Max(each(strings.Split(text, " "), utf8.RuneCountInString)))
	}
	width := 0.68 * longest(c.heading)
	for _, text := range c.texts {
		if c.numeric {
			text = unbroken.Replace(text)
		}
		width = max(width, 0.6*longest(text))
	}
	return width + 1.1
}

func (t *Table) tableMarkup(columns []shownColumn, rows []string) string {
	head, ems := "", 0.0
	for _, c := range columns {
		if c.place == ownColumn {
			ems += c.leastWidth()
		}
		if c.place == ownColumn && len(t.columns) > 0 {
			head += `<th style="` + strings.Replace(c.style(), "top", "bottom", 1) + `">` + escape(c.heading) + "</th>"
		}
	}
	// In a narrow page the type shrinks before the table scrolls.
	table := fmt.Sprintf(`<table style="margin:4px 0;table-layout:auto;font-size:13px;font-size:clamp(8px,%.2fcqw,13px)"><thead><tr>`, 100/max(ems, 1))
	return div("overflow-x:auto;container-type:inline-size", table, head, "</tr></thead><tbody>", strings.Join(rows, ""), "</tbody></table>")
}

// unbroken lets an estimate wrap only before its error.
var unbroken = strings.NewReplacer(" ± ", " ±\u00a0", " (", " (", " to ", " to\u00a0", " ", "\u00a0")

func rowMarkup(columns []shownColumn, row int) string {
	var cells, remarks []string
	for _, c := range columns {
		text, title := c.texts[row], ""
		blank := text == "" || text == "–"
		if c.hovers[row] != "" {
			title = ` title="` + c.hovers[row] + `"`
		}
		if c.numeric {
			text = unbroken.Replace(text)
		}
		switch {
		case c.place == ownColumn:
			cells = append(cells, `<td style="`+c.style()+`"`+title+`>`+escape(text))
		case blank:
		case c.place == underCell:
			cells[len(cells)-1] += div("font-size:.92em;"+quiet, escape(text))
		default:
			remarks = append(remarks, phrase(": ", c.heading, text))
		}
	}
	// Jupyter stripes every other row, and would part a row from its remarks.
	stripe := `<tr style="background-color:rgba(128,128,128,` + [...]string{"0.09", "0"}[row%2] + `)">`
	markup := stripe + strings.Join(cells, "</td>") + "</td></tr>"
	if remarks != nil {
		markup += fmt.Sprintf(`%s<td colspan="%d" style="padding:0 7px 4px 21px;text-align:left;font-size:.92em;max-width:640px;%s">%s</td></tr>`,
			stripe, len(cells), quiet, strings.Join(each(remarks, escape), "<br>"))
	}
	return markup
}

// column is one that is made apart from its table.
type column struct {
	name string
	look
	cells []any
}

func columnOf[T any](name string, how look, rows []T, cell func(T) any) column {
	return column{name, how, each(rows, cell)}
}

// tableOf joins columns, and leaves out the empty ones.
func tableOf(title string, columns ...column) *Table {
	t := &Table{title: title, looks: map[string]look{}}
	for _, c := range columns {
		if !slices.ContainsFunc(c.cells, func(cell any) bool { return cell != nil && cell != "" }) {
			continue
		}
		if t.rows == nil {
			t.rows = make([][]any, len(c.cells))
		}
		t.columns, t.looks[c.name] = append(t.columns, c.name), c.look
		for i := range t.rows {
			t.rows[i] = append(t.rows[i], item(c.cells, i))
		}
	}
	return t
}
