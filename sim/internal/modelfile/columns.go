package modelfile

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/nines/nines/internal/formula"
	"github.com/nines/nines/sim/internal/field"
)

func (t *table) has(keys ...string) bool {
	return slices.ContainsFunc(t.columns, func(c column) bool { return !c.strange && slices.Contains(keys, c.key) })
}

// holds reports whether a column has values, and all of them pass the test.
func (t *table) holds(i int, test func(cell) bool) bool {
	found := false
	for _, r := range t.body {
		if c := r.at(i); !c.blank() {
			if found = true; !test(c) {
				return false
			}
		}
	}
	return found
}

// some reports whether a column has a value that passes the test.
func (t *table) some(i int, test func(cell) bool) bool {
	return slices.ContainsFunc(t.body, func(r row) bool { return !r.at(i).blank() && test(r.at(i)) })
}

// mostlyAmounts reports whether at least half of a column's values are numbers or times. The rest may be such as TBD.
func (t *table) mostlyAmounts(i int) bool {
	amounts, others := 0, 0
	for _, r := range t.body {
		if c := r.at(i); c.blank() {
			continue
		} else if _, isTime := duration(c.text, true); isTime || isNumber(c) {
			amounts++
		} else {
			others++
		}
	}
	return amounts > 0 && amounts >= others
}

var coldSpare = regexp.MustCompile(`(?i)\b(cold|warm)\b`)

const unitWords = `unit|uom|einheit|unid|eenheid|enhet|jednost|единиц|単位|单位|단위`

var unitHeading = regexp.MustCompile(`(?i)^$|` + unitWords)

// isUnit reports whether a cell holds just a unit of time or of a rate. A word of another language may be
// anything, such as a name, so it counts only under a label that leads one to expect a unit.
func isUnit(c cell, label string) bool {
	words := headingWords(c.text[:min(len(c.text), longestHeading)])
	_, ok := readMeasure(words)
	return ok && !strings.HasPrefix(c.text, "1 ") && slices.ContainsFunc(spelledOut(words), func(word string) bool {
		return len(word) > 1 && formula.Seconds(word) > 0 || word == "h" || timeWord(word) != "" && unitHeading.MatchString(label)
	})
}

// isBare reports whether a column of times or rates has no unit in its heading.
func (c column) isBare() bool { return c.is(field.Time, field.Span, field.Rate) && c.unit == "" }

func isNumber(c cell) bool { return numberWithUnit.MatchString(c.text) }

func isPlainNumber(c cell) bool {
	parts := numberWithUnit.FindStringSubmatch(c.text)
	return parts != nil && parts[4] == ""
}

// ignore says why a column is not read.
func (t *table) ignore(i int, format string, args ...any) {
	t.note("column %.60q of the parts list was ignored, since %s", t.columns[i].heading, fmt.Sprintf(format, args...))
	t.columns[i].explained = true
}

// outranked reports whether another column has a better heading for the same field.
func (t *table) outranked(c column) bool {
	return slices.ContainsFunc(t.columns, func(other column) bool { return other.key == c.key && other.rank < c.rank })
}

// chooseColumns settles which columns are read, and speaks of those that are not but may matter.
func (t *table) chooseColumns() {
	for i, c := range t.columns {
		wordy := func(c cell) bool { return !c.hasDigit() }
		// Beside Name and Qty, columns such as Type and Units are only remarks.
		if c.key != "" && t.outranked(c) && (c.key == "name" || c.kind.Numeric() && t.holds(i, wordy)) {
			t.columns[i].synonym = synonym{}
		}
	}
	t.findDetails()
	t.adoptDetails()
	t.findSchemes()
	for i, c := range t.columns {
		if c.key != "" && !c.strange || slices.Contains(t.blockColumns[:], i) {
			continue
		}
		numbers := t.holds(i, isNumber)
		meant, spelling := misspelt(c.heading)
		t.columns[i].synonym = synonym{}
		switch {
		case c.explained && readDetailHeading(c.heading).key == "":
		case slices.ContainsFunc(t.columns, column.isBare) && t.holds(i, func(v cell) bool { return isUnit(v, cmp.Or(c.heading, "?")) }):
			t.fault(t.head, "column %.60q holds units: put them in the headings, as in MTTF (hours), or after each number", c.heading)
		case c.strange && numbers && !t.has(c.key):
			t.fault(t.head, "column %q: the unit is not understood%s; write one such as (hours), (per year) or %%",
				c.heading, strings.TrimSuffix(": "+c.doubt, ": "))
			t.columns[i] = column{heading: c.heading, synonym: c.synonym}
		case meant.key != "" && !t.has(meant.key):
			t.fault(t.head, "unknown column %q; did you mean %q? If not, rename it", c.heading, spelling)
			t.columns[i] = meant
		case c.explained:
		case c.strange && t.some(i, isNumber):
			t.ignore(i, "%s", cmp.Or(c.doubt, "the rest of its heading is not a unit that is understood"))
		case numbers && c.heading == "" && i > 0:
			t.note("column %d of the parts list was ignored, since it has no heading", i+1)
		case !t.has("active") && t.some(i, func(v cell) bool {
			return coldSpare.MatchString(v.text) && hintsAtSpares.MatchString(c.heading+" "+v.text)
		}):
			t.ignore(i, "only columns Active and Dormancy make spares cold or warm: all units were taken to run")
		case c.heading != "" && !isRemark(c.heading) && t.mostlyAmounts(i):
			t.note("column %.60q of the parts list was ignored, since it is not a field of a component", c.heading)
		}
	}
	t.guessNames()
	t.sayGuesses()
}

// checkColumns reports, once and not for each row, a column that every part needs.
func (t *table) checkColumns() bool {
	var missing []string
	for _, f := range field.Component.Fields {
		byLaw := f.Gives != "" && t.has("life.law", "life.shape", "life.mean")
		if f.Missing != "" && f.Key != "count" && f.Key != "name" && !t.has(f.Ways...) && !byLaw {
			missing = append(missing, strings.Join(f.Ways, " or "))
		}
	}
	var ignored []string
	for _, c := range t.columns {
		if c.key == "" && c.heading != "" {
			ignored = append(ignored, fmt.Sprintf("%.60q", c.heading))
		}
	}
	hint := ""
	if ignored != nil {
		hint = fmt.Sprintf("; these were ignored, so rename the one that does: %.600s", strings.Join(ignored, ", "))
	}
	for _, keys := range missing {
		t.fault(t.head, "no column gives the %s%s", keys, hint)
	}
	return missing == nil
}
