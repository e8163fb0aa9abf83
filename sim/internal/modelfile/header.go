package modelfile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/nines/nines/internal/formula"
	"github.com/nines/nines/internal/spelling"
	"github.com/nines/nines/sim/internal/field"
)

// column is a heading of a parts list, understood.
type column struct {
	heading string
	synonym // zero for a column that is not read
	measure
	// unit is what the heading adds to a bare number, after any percent sign, such as " hours" or "/years".
	unit string
	// loose is set when the heading only probably means its field.
	loose bool
	// strange is set when the heading starts as a time or a rate, but its unit makes no sense.
	strange bool
	// explained is set once a note has said why it is not read.
	explained bool
}

const (
	longestHeading = 120
	longestSynonym = 5 // in words
)

// changesACount finds a remark that makes a count one of something else, as in Qty (thousands).
var changesACount = regexp.MustCompile(`(?i)[(\[] ?(?:in )?(?:spares?|stand.?by|k|dozens?|pairs?|hundreds?|thousands?|millions?|[x×]? ?'?[\d,.]*00s?) ?[)\]]`)

func hasLetter(text string) bool { return strings.ContainsFunc(text, unicode.IsLetter) }

func (c column) is(kinds ...field.Kind) bool { return slices.Contains(kinds, c.kind) }

// readHeading understands a heading plainly if it can, and else loosely.
func readHeading(heading string) column {
	if len(heading) > longestHeading || !hasLetter(heading) {
		return column{heading: heading}
	}
	c := readWords(heading, headingWords(heading), synonyms)
	if (c.key == "" || c.strange) && readDetailHeading(heading).key == "" {
		if loose := readLoosely(heading); loose.key != "" {
			return loose
		}
	}
	c.loose = c.guess != "" && !c.strange && c.table == field.Component
	return c
}

// readWords takes the longest known start of a heading for its key, and the rest for its unit.
func readWords(heading string, words []string, known map[string]synonym) column {
	c := column{heading: heading}
	for n := min(len(words), longestSynonym); n > 0; n-- {
		if c.synonym = known[strings.Join(words[:n], "")]; c.key == "" {
			continue
		}
		rest := words[n:]
		remark := len(rest) > 0 && (rest[0] == "(" || rest[0] == "[")
		switch {
		case len(rest) == 0 && (words[0] == "failures" || words[0] == "repairs") && n == 1: // a tally, not a rate
			c.synonym = synonym{}
		case c.readUnit(rest):
		case c.is(field.Share, field.Time, field.Rate, field.AFR, field.FIT):
			c.strange = true
		case !remark:
			c.synonym = synonym{}
		case c.key == "count" && changesACount.MatchString(heading):
			c.guess = "it gave the number of all the units, one by one"
		}
		break
	}
	return c
}

// readUnit gives a column the unit that these words name, if they do and it suits the column.
func (c *column) readUnit(words []string) bool {
	m, known := readMeasure(words)
	unit, suits := m.suffix(c.kind)
	if m.time == "" && slices.Contains(words, "ppm") {
		known, m.doubt = false, "ppm does not say in what time"
	}
	// Words that add nothing to a unit do add to a name: Part X is not Part.
	if !known || !suits || c.kind < field.Share && slices.ContainsFunc(words, among(idleInUnits)) {
		c.doubt = m.doubt
		return false
	}
	if m.time == "" && unit != "" {
		m.guess = fmt.Sprintf("its numbers are to be %s by 1e%d, and are then in the time_unit, hours by default",
			map[bool]string{true: "multiplied", false: "divided"}[c.kind.IsTime()], m.power)
	}
	c.measure, c.unit = m, unit
	return true
}

// withUnit adds the heading's unit to a cell that has none of its own.
func (c column) withUnit(text string) string {
	tree, err := formula.Parse(text)
	if err != nil || !c.percent && c.unit == "" {
		return text
	}
	percent, unit := c.percent, c.unit
	tree.Walk(func(n *formula.Node) {
		switch {
		case n.Op == "%":
			percent = false
		case n.Op == "unit", n.Op == "/" && formula.Seconds(n.Right.Name) > 0:
			percent, unit = false, ""
		}
	})
	if tree.Right != nil && (percent || unit != "") {
		text = "(" + text + ")"
	}
	if percent {
		text += "%"
	}
	return text + unit
}

// misspelt returns the column that a heading is a slip for, with the right spelling.
func misspelt(heading string) (column, string) {
	if len(heading) > longestHeading {
		return column{}, ""
	}
	known := slices.Concat(columnKeys,
		[]string{"component", "quantity", "required", "mtbf", "propagates_to", "propagation_units", "propagation_probability"})
	words := headingWords(heading)
	for n := min(len(words), longestSynonym); n > 0; n-- {
		word := strings.Join(words[:n], "_")
		if meant, ok := spelling.Nearest(word, known, 1+len(word)/8); ok && meant != word && len(word) > 2 {
			if c := readHeading(meant + " " + strings.Join(words[n:], " ")); c.key != "" && !c.strange && !c.loose {
				return c, meant
			}
		}
	}
	return column{}, ""
}

// remarkWords mark the columns that parts lists often have and a model plainly has no use for.
var remarkWords = strings.Fields("note notes comment comments remark remarks description cost price total weight mass id no nr " +
	"number line row index item serial sku model code date year rev revision version unnamed")

func isRemark(heading string) bool {
	words := headingWords(heading[:min(len(heading), longestHeading)])
	for i, word := range words {
		// Number of racks and Tests per year give amounts, unlike Part number and Year.
		counts := i == 0 && len(words) > 1 && isOneOf(word, "number", "no", "nr")
		yearly := i > 0 && word == "year" && slices.Contains(perWords, words[i-1])
		if slices.Contains(remarkWords, word) && !counts && !yearly {
			return true
		}
	}
	return heading == "#"
}
