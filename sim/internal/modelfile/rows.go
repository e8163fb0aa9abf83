package modelfile

import (
	"slices"
	"strings"

	"github.com/nines/nines/sim/internal/field"
)

// first returns the first cell that is not empty.
func (r row) first() cell {
	return r.at(max(0, slices.IndexFunc(r.cells, func(c cell) bool { return c != cell{} })))
}

// readSettings reads rows such as "time_unit, years" or "down_when: failed() >= 2", and returns the others.
func (t *table) readSettings(rows []row) (others []row) {
	for _, r := range rows {
		filled := append(slices.DeleteFunc(slices.Clone(r.cells), func(c cell) bool { return c.text == "" }), cell{}, cell{})
		label, value, _ := strings.Cut(filled[0].text, ":")
		struck := filled[0].struck
		if value = strings.TrimSpace(value); value == "" {
			value, struck = filled[1].text, struck || filled[1].struck
		}
		switch meant := findSynonym(Standard(strings.TrimLeft(label, "# "))); {
		case meant.table != field.Heading || value == "":
			others = append(others, r)
		case struck:
			t.skip(r, "it is struck through")
		default:
			item := t.node(r, meant.field, Scalar)
			item.Text = value
			t.Root.add(item)
		}
	}
	return others
}

// hasCondition reports whether the list, or the model that names it, has a down_when.
func (t *table) hasCondition() bool {
	return t.outer.condition || t.Root.Get("down_when") != nil || t.has("down_when")
}

func (t *table) skip(r row, why string) {
	t.assume("line %d of the parts list was skipped, since %s: %.60q", r.line, why, t.label(r))
}

// sortRows keeps the rows that list parts, and those that describe blocks.
func (t *table) sortRows(below []row) {
	for _, r := range below {
		switch first := strings.ToLower(r.first().text); {
		case slices.Equal(r.cells, t.head.cells), slices.Contains(plainTotals, strings.TrimSuffix(first, ":")) && t.nameCell(r) == r.first():
		case isComment(first):
			if t.hasNumbers(r) {
				t.skip(r, "it starts with #")
			} else {
				t.remarks = append(t.remarks, r)
			}
		case t.isStruck(r):
			t.skip(r, "it is struck through")
		case t.isBlockRow(r):
			t.blockRows = append(t.blockRows, r)
		case !t.hasNumbers(r):
			t.remarks = append(t.remarks, r)
			t.noteRow("line %d of the parts list was skipped, since it has no numbers: %.60q", r.line, first)
		case isTotal(t.label(r)) || isTotal(first):
			t.skip(r, "it is a total")
		default:
			t.body = append(t.body, r)
			if r.hidden {
				t.noteRow("row %d of the parts list is hidden, but counts all the same", r.line)
			}
		}
	}
}

// nameCell returns the cell that calls a row's part something, or else its first.
func (t *table) nameCell(r row) cell {
	best := -1
	for i, c := range t.columns {
		if c.key == "name" && hasLetter(r.at(i).text) && (best < 0 || c.rank < t.columns[best].rank) {
			best = i
		}
	}
	if best < 0 {
		return r.first()
	}
	return r.at(best)
}

func (t *table) label(r row) string { return t.nameCell(r).text }

// isStruck reports whether a row's part has been crossed out. A name alone may be, and so may all its numbers.
func (t *table) isStruck(r row) bool {
	struck, standing := 0, 0
	for i, c := range t.columns {
		switch v := r.at(i); {
		case !c.kind.Numeric() || v.blank():
		case v.struck:
			struck++
		default:
			standing++
		}
	}
	return t.nameCell(r).struck || struck > 1 && standing == 0
}

// isComment tells "# a remark" from the part "#2 pump" and the error "#REF!".
func isComment(text string) bool {
	rest, marked := strings.CutPrefix(text, "#")
	return marked && !strings.HasSuffix(rest, "!") && rest != "n/a" && rest != "name?" && !(cell{text: rest[:min(len(rest), 1)]}).hasDigit()
}

// hasNumbers tells a part from a section's title or a footnote.
func (t *table) hasNumbers(r row) bool {
	filled := 0
	for i, c := range r.cells {
		if c.blank() {
			continue
		}
		if filled++; filled > 1 && i < len(t.columns) && t.columns[i].kind.Numeric() {
			return true
		}
	}
	// A part typed with the wrong delimiter lands in one cell.
	return filled > 2 || strings.Count(r.at(0).text, ";")+strings.Count(r.at(0).text, "\t")+strings.Count(r.at(0).text, ",") > 2
}
