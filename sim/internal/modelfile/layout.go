package modelfile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/nines/nines/internal/formula"
	"github.com/nines/nines/sim/internal/field"
)

// headerDepth is how many rows above the headings may belong to them.
const headerDepth = 2

// header returns the index of the row that names the most fields, and how many it names.
func (g grid) header() (index, known int) {
	for i, r := range g.rows[:min(len(g.rows), headerRows)] {
		keys := r.keys()
		// The names may go by any heading.
		if len(keys) == 1 && len(r.cells) > 1 && !slices.ContainsFunc(r.cells, isPlainNumber) && givesFailures(keys) && known == 0 {
			keys["name"] = true
		}
		if len(keys) > known {
			index, known = i, len(keys)
		}
	}
	return index, known
}

// keys returns those of the fields that a row names, if it is read as headings.
func (r row) keys() map[string]bool {
	keys := map[string]bool{}
	for _, c := range r.cells {
		if heading := readHeading(c.text); heading.key != "" {
			keys[heading.key] = true
		}
	}
	return keys
}

func givesFailures(keys map[string]bool) bool {
	return slices.ContainsFunc(field.Component.Field("mttf").Ways, func(way string) bool { return keys[way] })
}

// noteEarlierTable speaks of a list with fewer columns above the header, which would pass for titles.
func (t *table) noteEarlierTable(above []row) {
	for i := 1; i < len(above); i++ {
		head := above[i-1]
		if keys := head.keys(); len(keys) >= fewestKnown && givesFailures(keys) &&
			!slices.ContainsFunc(head.cells, isPlainNumber) && slices.ContainsFunc(slices.Concat(above[i].cells, above[min(i+1, len(above)-1)].cells), isNumber) {
			t.assume("the table at line %d was skipped, since only the one at line %d is read; if both list parts, put them under one header", head.line, t.head.line)
		}
	}
}

// readHeader reads the headings, with the units in a row below or above them. It returns the rows that remain below.
func (t *table) readHeader(above, below []row) []row {
	units := row{}
	if len(below) > 0 && isUnitsRow(t.head, below[0]) {
		units, below = below[0], below[1:]
	}
	for i := range t.head.width {
		heading := t.head.at(i).text
		if unit := units.at(i); !unit.blank() {
			heading += " (" + unit.text + ")"
		}
		if t.columns = append(t.columns, readHeading(heading)); t.head.at(i).struck && t.columns[i].key != "" {
			t.columns[i] = column{heading: heading}
			t.ignore(i, "its heading is struck through")
		}
	}
	for i, r := range slices.Backward(above) {
		// In a row such as "Mission, 5, years" the unit is not a column's, and beside Max, Min is no unit.
		if len(above)-i <= headerDepth && !slices.ContainsFunc(r.cells, func(c cell) bool { return isPlainNumber(c) || strings.EqualFold(c.text, "max") }) {
			t.readAbove(r)
		}
	}
	t.settleLoose(below)
	t.blockColumns = findBlockColumns(t.columns)
	return below
}

// readAbove completes headings with what stands over them: a unit, or the start of a heading that takes two rows.
func (t *table) readAbove(r row) {
	var said []string
	for i, c := range t.columns {
		over := r.at(i)
		if over.blank() || c.explained || c.heading == "" || len(over.text) == 1 && over.text != "H" && over.text >= "A" && over.text <= "Z" {
			continue
		}
		whole := over.text + " " + c.heading
		if c.key != "" || readDetailHeading(c.heading).key != "" {
			whole = c.heading + " (" + lastBracket.ReplaceAllString(over.text, "$1") + ")"
		}
		with, known := readMeasure(headingWords(over.text))
		switch joined := readHeading(whole); {
		case hasUnit(c.heading), known && with.time != "" && !unitHeading.MatchString(r.at(0).text) && !isUnit(over, r.at(0).text):
		case hasUnit(whole), c.isBare() && with.doubt != "" && (with.time != "" || isOneOf(over.text, "m", "(m)", "cycles", "(cycles)", "km", "(km)")):
			t.columns[i] = joined
			t.columns[i].loose = joined.loose || c.key == "" && joined.table == field.Component
			said = append(said, whole)
		case c.key == "" && joined.kind >= field.Time && !joined.strange && joined.table == field.Component:
			joined.loose = true
			t.columns[i] = joined
		}
	}
	if said != nil {
		t.assume("line %d of the parts list was read as part of the headings: %.200s", r.line, strings.Join(said, ", "))
	}
}

func isOneOf(text string, words ...string) bool { return slices.Contains(words, strings.ToLower(text)) }

var lastBracket = regexp.MustCompile(`^.*(?:[(\[]|\bin )([^()\[\]]+)[)\]]?$`)

// hasUnit reports whether a heading is known and gives a unit.
func hasUnit(heading string) bool {
	return slices.ContainsFunc([]column{readHeading(heading), readDetailHeading(heading)}, func(c column) bool {
		return c.key != "" && !c.strange && (c.unit != "" || c.percent)
	})
}

var titleUnit = regexp.MustCompile(`(?i)(?:^|\b(?:in|per) |[(\[:=/] ?)((?:seconds|minutes|days|weeks|months|years|yrs)\b|` +
	`(?:year|yr|annum|FITs?|FPMH)(?:$|[).,;\]])|(?:thousand|million|billion|10\^?[369]|1e[369])s? (?:of )?h\w*)`)

// checkTitles notices a title or footnote such as "All times in days" beside times that have no unit.
func (t *table) checkTitles(titles []row) {
	said := ""
	for _, r := range titles {
		for _, c := range r.cells {
			if found := titleUnit.FindStringSubmatch(raised(c.text)); found != nil {
				said = fmt.Sprintf("line %d of the parts list speaks of %s", r.line, strings.TrimRight(found[1], ").,;]"))
			}
		}
	}
	for i, c := range t.columns {
		bare := func(v cell) bool { return isPlainNumber(v) && v.label == "" }
		if said != "" && c.isBare() && t.some(i, bare) {
			t.assume("%s, but column %.60q has no unit in its heading and was read in the time_unit, hours by default", said, c.heading)
		}
	}
}

func isUnitsRow(head, r row) bool {
	found := false
	for i, c := range r.cells {
		if c.blank() {
			continue
		}
		plain := readHeading(head.at(i).text)
		_, err := formula.Scope{Unit: 1}.Number(PlainNumber(c.text))
		// A unit may start with a number, as in 1/h, 1e-6/h and 1000 h. A part would have a name too.
		if err == nil && plain.kind.Numeric() && !strings.HasPrefix(c.text, "1/") && (!r.at(0).blank() || isPlainNumber(c)) {
			return false
		}
		if with := plain.heading + " (" + c.text + ")"; plain.kind.Numeric() || !c.hasDigit() {
			// 1/h is only a unit, but 1/10000 h and 1,000 h may be a part's.
			rest, isRate := strings.CutPrefix(c.text, "1/")
			mayBeValue := (err == nil || isNumber(c)) && (!isRate || cell{text: rest}.hasDigit())
			found = found || hasUnit(with) && (!mayBeValue || isNameless(head, r))
		}
	}
	return found
}

var unitsLabel = regexp.MustCompile(`(?i)^(?:[(\[].*[)\]]|text|(?:` + unitWords + `)\pL*(?: of .*)?:?)$`)

// isNameless reports whether a row has no words outside the columns of numbers, but for a label such as Units.
func isNameless(head, r row) bool {
	for i, c := range r.cells {
		if !c.blank() && !readHeading(head.at(i).text).kind.Numeric() && !unitsLabel.MatchString(c.text) {
			return false
		}
	}
	return true
}
