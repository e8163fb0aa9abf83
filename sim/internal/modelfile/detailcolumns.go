package modelfile

import (
	"slices"
	"strings"

	"github.com/nines/nines/internal/formula"
	"github.com/nines/nines/sim/internal/field"
)

// detailSynonyms holds every heading of field.Details, without its underscores. Its keys are paths.
var detailSynonyms = func() map[string]synonym {
	all := map[string]synonym{}
	for _, detail := range field.Details {
		for rank, name := range strings.Fields(detail.Headings) {
			all[strings.ReplaceAll(name, "_", "")] = detailSynonym(detail.Path, rank)
		}
	}
	return all
}()

func detailSynonym(path string, rank int) synonym {
	if f := field.Component.Find(path); f != nil {
		return synonym{key: path, rank: rank, field: f.Key, kind: f.Kind}
	}
	return synonym{key: path, rank: rank, kind: field.Share}
}

// symbols may follow a detail's name and add nothing, as in Scale parameter η (hours).
var symbols = strings.Fields("β η σ γ beta eta sigma dc ptc ccf fts t ti parameter factor probability")

// readDetailHeading is readHeading for field.Details.
func readDetailHeading(heading string) column {
	if len(heading) > longestHeading {
		return column{heading: heading}
	}
	words := headingWords(heading)
	for n := min(len(words), longestSynonym); n > 0; n-- {
		c := column{heading: heading, synonym: detailSynonyms[strings.Join(words[:n], "")]}
		if c.key == "" {
			continue
		}
		rest := slices.DeleteFunc(words[n:], func(word string) bool { return slices.Contains(symbols, word) })
		if c.readUnit(rest) {
			return c
		}
		if rest[0] == "(" || rest[0] == "[" {
			c.strange = c.kind.Numeric() && c.kind != field.Factor
			return c
		}
		break
	}
	return column{heading: heading}
}

// detail is a column of field.Details that a list has.
type detail struct {
	column
	index int
	// read is set once a row has used it, and why says why one with a value in it did not.
	read bool
	why  string
}

// findDetails keeps, for each detail, the best column that holds its sort of value.
func (t *table) findDetails() {
	t.details = map[string]*detail{}
	for i, plain := range t.columns {
		c := readDetailHeading(plain.heading)
		if c.key == "" || plain.key != "" && !plain.strange || plain.explained || slices.Contains(t.blockColumns[:], i) {
			continue
		}
		d, best := &detail{column: c, index: i}, t.details[c.key]
		switch {
		case !t.any(d, func(row, cell) bool { return true }):
		case c.strange:
			t.passOver(d, "its unit is not understood")
		case !t.any(d, func(_ row, v cell) bool { return t.suits(c, v) }):
			if !slices.Contains(commonWords, c.key) || c.kind == field.Choice && t.any(d, mentionsLaw) {
				t.passOver(d, unsuited[c.kind])
			}
		case best != nil && best.rank <= c.rank:
			t.ignore(d.index, "column %.60q gives the same", best.heading)
		default:
			if t.details[c.key] = d; best != nil {
				t.ignore(best.index, "column %.60q gives the same", d.heading)
			}
		}
	}
	t.settleBeta()
	for _, path := range []string{"common_cause", "fails_to_start"} {
		// Without other details to show what kind of list this is, 1, 2 and 3 may well number groups.
		if d := t.details[path]; d != nil && t.details["test.every"] == nil && t.any(d, func(_ row, c cell) bool { return d.bare(c) >= 1 }) {
			t.passOver(d, "its numbers are not shares; if they are percentages, put % in its heading")
		}
	}
}

// commonWords are the details whose headings mean something else in many lists, as Shape and Availability do.
var commonWords = strings.Fields("life.law life.shape life.scale life.mean life.median age availability beta")

// unsuited says why a column is passed over, if none of its values is of its sort.
var unsuited = map[field.Kind]string{
	field.Time: "it holds no times, such as 1 year", field.Span: "it holds no times, such as 1 year", field.Share: "it holds no shares, such as 5%",
	field.Factor: "it holds no numbers", field.Positive: "it holds no numbers", field.Flag: "it holds no yes or no",
	field.Name: "it names no part or block of the list", field.Choice: "it holds no law's name, such as weibull, lognormal or fixed",
}

// mentionsLaw finds one in a text such as "Weibull (2P)".
func mentionsLaw(_ row, c cell) bool {
	return slices.ContainsFunc(field.Law.Field("law").Choices, func(law string) bool { return strings.Contains(field.LawName(c.text), law) })
}

// suits reports whether a cell holds the sort of value that a detail's column takes.
func (t *table) suits(c column, v cell) bool {
	switch {
	case c.kind == field.Choice:
		name := field.LawName(v.text)
		return field.LawKeys[name] != nil || slices.Contains(otherLaws, name)
	case c.kind == field.Flag:
		_, ok := Truth(v.text)
		return ok
	case c.kind == field.Name:
		return t.names()[folded(v.text)]
	case v.why != "" || isNumber(cell{text: v.typed()}) || strings.HasPrefix(v.text, "#") && !isComment(strings.ToLower(v.text)):
		return true
	}
	_, isDuration := duration(v.typed(), c.clock)
	return isDuration || t.computes(withExponent(v.text))
}

// otherLaws are those that a list may name, but a model cannot have.
var otherLaws = strings.Fields("normal gaussian gumbel loglogistic logistic triangular rayleigh erlang")

// names returns the folded names of the parts and blocks that a row may refer to.
func (t *table) names() map[string]bool {
	if t.named != nil {
		return t.named
	}
	t.named = map[string]bool{}
	for _, name := range t.outer.blocks {
		t.named[folded(name)] = true
	}
	for _, r := range slices.Concat(t.body, t.blockRows) {
		for i, c := range t.columns {
			if c.key == "name" || i == t.blockColumns[blockName] || i == t.blockColumns[parentName] {
				for _, name := range append(splitAt(r.at(i).text, ";,|"), r.at(i).text) {
					t.named[folded(name)] = true
				}
			}
		}
	}
	return t.named
}

// any reports whether a detail has a value that passes the test.
func (t *table) any(d *detail, test func(row, cell) bool) bool {
	return slices.ContainsFunc(t.body, func(r row) bool { return !r.at(d.index).blank() && test(r, r.at(d.index)) })
}

// bare returns a cell's number, or zero if it is a percentage or no number.
func (d *detail) bare(c cell) float64 {
	q, err := formula.Scope{Unit: 1}.Number(spell(c.typed()).plain)
	if err != nil || q.Percent || d.percent {
		return 0
	}
	return q.Value
}

// passOver gives a column up before the rows are looked at.
func (t *table) passOver(d *detail, why string) {
	if t.ignore(d.index, "%s", why); t.details[d.key] == d {
		delete(t.details, d.key)
	}
}

// settleBeta reads a column Beta as a Weibull shape or as a common cause, where the other columns leave only one.
func (t *table) settleBeta() {
	d := t.details[field.Beta]
	if d == nil {
		return
	}
	percent := d.percent || t.any(d, func(_ row, c cell) bool { return strings.Contains(c.text, "%") })
	weibull := func(r row, _ cell) bool { return t.lawOf(r, "life") == "weibull" }
	shape := t.details["life.shape"] == nil && !percent && t.any(d, weibull) &&
		!t.any(d, func(r row, c cell) bool { return !weibull(r, c) && d.bare(c) != 1 })
	const largestShare = 0.3 // shapes of real parts lie above it, and common causes below
	share := t.details["common_cause"] == nil && (percent || t.details["test.every"] != nil || t.details["life.shape"] != nil) &&
		!t.any(d, func(r row, c cell) bool { return t.wears(r) || d.bare(c) > largestShare })
	if !shape && !share {
		t.passOver(d, "it may be a Weibull shape or a common-cause share: head it Weibull shape or Common cause")
		return
	}
	delete(t.details, field.Beta)
	d.synonym = detailSynonym(map[bool]string{true: "life.shape", false: "common_cause"}[shape], 0)
	t.details[d.key] = d
}

// adoptDetails makes columns of the details that some row uses, and speaks of the values that are left out.
func (t *table) adoptDetails() {
	for _, r := range t.body {
		t.detailsOf(r)
	}
	for _, each := range field.Details {
		d := t.details[each.Path]
		switch {
		case d == nil:
		case d.read:
			if t.columns[d.index] = d.column; d.why != "" {
				t.note("column %.60q of the parts list was ignored in some rows, since %s", d.heading, d.why)
			}
		case d.why != "":
			t.ignore(d.index, "%s", d.why)
		case idle[each.Path] != "":
			t.ignore(d.index, "%s", idle[each.Path])
		}
	}
}

// idle says why no row has used a column, where a list that mixes both sorts of row has nothing to be told.
var idle = map[string]string{
	"availability": "each of its rows gives a failure rate or a life", "age": "none of its rows has a life that wears",
	"replace_at": "none of its rows has a life that wears",
}
