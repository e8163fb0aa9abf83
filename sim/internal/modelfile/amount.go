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

var (
	// hedge says that a number is rough, as they all are.
	hedge = regexp.MustCompile(`(?i)^(?:[~≈]|ca\.|approx\.?|about )\s*|(?:\s*\(|\s+)(?:est|estimated?|approx|typ|typical|assumed|predicted)\.?\)?$|\s*\*$`)
	// leadingNumber splits "1,200 per 10^6 h" after its number.
	leadingNumber = regexp.MustCompile(`^([-+]?[.,]?\d(?:[\d.,'’ ]*\d)?(?:[eE][-+]?\d+)?%?)\s*(.+)$`)
	mixedFraction = regexp.MustCompile(`^(\d+) (\d/\d\d?)(\D*)$`)
	smallFraction = regexp.MustCompile(`^\d\d? ?/ ?\d\d?\D*$`)
	fractionSigns = strings.NewReplacer("½", ".5", "¼", ".25", "¾", ".75")
	bound         = regexp.MustCompile(`^[<>≤≥]|\d ?\+$`)
	// capacities is a plant's way to say that each of four pumps can do half the duty.
	capacities = regexp.MustCompile(`^\d+ ?[xX×*] ?[\d.,]+ ?%$`)
)

// amount turns a cell of a numeric column into a formula. Its error goes on from the field's name.
func (t *table) amount(r row, c column, v cell) (string, error) {
	if v.exact {
		return t.formatted(r, c, v)
	}
	text := v.typed()
	if isPlainNumber(cell{text: text}) {
		number, err := t.numbers.read(text)
		return c.withUnit(number), err
	}
	if !t.computes(text) {
		text = fractionSigns.Replace(withExponent(hedge.ReplaceAllString(text, "")))
	}
	if meant, ok := restoredPower(text); ok && c.kind >= field.Share {
		t.noteCell(r, c, "%.40q was read as %s, a power of ten that lost its superscript", v.text, meant)
		text = meant
	}
	if time, ok := duration(text, c.clock); ok && c.kind.IsTime() {
		return time, nil
	}
	switch doubt := doubtfulArithmetic(text, c.kind); {
	case doubt != "" && c.kind >= field.Share:
		return "", fmt.Errorf("%.40q %s", v.text, doubt)
	case doubt != "":
		t.noteCell(r, c, "%.40q was worked out, but %s", v.text, doubt)
	case c.kind < field.Share && capacities.MatchString(text):
		return "", fmt.Errorf("%.40q gives each unit's capacity: write how many are needed of how many, as in 2oo4 for 4 x 50%%", v.text)
	case bound.MatchString(text):
		return "", fmt.Errorf("%.40q is only a bound: give the number to use", v.text)
	case smallFraction.MatchString(text) && c.kind.IsTime():
		t.noteCell(r, c, "%.40q was read as a fraction; if it means two values, give one", v.text)
	}
	text, err := t.numbers.read(mixedFraction.ReplaceAllString(text, "($1 + $2)$3"))
	parts := leadingNumber.FindStringSubmatch(text)
	if err != nil || parts == nil || t.computes(text) {
		return c.withUnit(text), err
	}
	number, err := t.numbers.read(parts[1])
	if err != nil {
		return "", err
	}
	if measured, ok, err := t.measured(r, c, number, parts[2]); ok || err != nil {
		return measured, err
	}
	return text, nil // package draft says what is wrong with it
}

// measured joins a number and its unit, if that is understood and suits the column.
func (t *table) measured(r row, c column, number, unit string) (text string, ok bool, err error) {
	words := headingWords(unit[:min(len(unit), longestHeading)])
	if unit == "M" && c.key == "mttf" {
		words = []string{"million"}
		t.noteCell(r, c, "M was read as millions; if it means months, write that")
	}
	m, ok := readMeasure(words)
	suffix, suits := m.suffix(c.kind)
	switch scaleOnly := m.time == "" && m.power != 0; {
	case m.doubt != "" && c.kind >= field.Time:
		return "", false, fmt.Errorf("%.40q cannot be read: %s", number+" "+unit, m.doubt)
	case ok && c.kind >= field.Rate && m.time != "" && !m.per && !m.percent && !strings.HasSuffix(number, "%"):
		return "", false, fmt.Errorf("%.40q is a time, not a rate: write the unit as in /year, or head the column as a mean time", number+" "+unit)
	case !ok || !suits || suffix == "" && !m.percent || scaleOnly && (!c.kind.IsTime() || c.power != 0 && c.power != m.power):
		return "", false, nil
	case scaleOnly && c.power != 0: // 50k under a heading in thousands
		suffix = ""
	case m.guess != "":
		t.noteCell(r, c, "%.40q was read as if %s", number+" "+unit, m.guess)
	}
	if m.percent && !strings.HasSuffix(number, "%") {
		number += "%"
	}
	return c.withUnit(number + suffix), true, nil
}

// formatted reads a workbook's number with the unit that its format shows.
func (t *table) formatted(r row, c column, v cell) (string, error) {
	if v.caveat != "" {
		t.noteCell(r, c, "%s", v.caveat)
	}
	if v.label == "" && v.shownAs == "" {
		return c.withUnit(v.text), nil
	}
	shown, _ := readMeasure(headingWords(v.label))
	number := v.text
	switch {
	case c.kind < field.Time:
		return c.withUnit(number), nil
	case v.shownAs != "" && (shown.power != 0 || v.label == "M"):
		number = v.shownAs
	case v.shownAs != "" && c.power != 0:
		return "", fmt.Errorf("holds %s but shows %s, and the heading has a scale too: format the cell as a plain number", v.text, v.shownAs)
	}
	if text, ok, err := t.measured(r, c, number, v.label); ok || err != nil {
		return text, err
	}
	if hasLetter(hedge.ReplaceAllString(" "+v.label, "")) {
		if c.unit == "" && c.kind <= field.Rate {
			return "", fmt.Errorf("is formatted with the unit %.40q, which is not understood here: put one such as (days) or (per year) in the heading", v.label)
		}
		t.noteCell(r, c, "%.40q in the cell's format is not understood, so the heading's unit holds", v.label)
	}
	return c.withUnit(v.text), nil
}

// computes reports whether text is a formula as it stands, given the parameters of the model that names the list.
func (t *table) computes(text string) bool {
	_, err := formula.Scope{Unit: 1, Lookup: func(name string) (formula.Quantity, error) {
		if !slices.Contains(t.outer.parameters, name) {
			return formula.Quantity{}, formula.UnknownName(name)
		}
		return formula.Quantity{Value: 1}, nil
	}}.Number(text)
	tree, _ := formula.Parse(text)
	named := false
	tree.Walk(func(n *formula.Node) { named = named || n.Op == "name" && slices.Contains(t.outer.parameters, n.Name) })
	return err == nil || named
}

var (
	clockTime = regexp.MustCompile(`^(\d+):([0-5]\d)(?::([0-5]\d))?$`)
	isoTime   = regexp.MustCompile(`^P(?:([\d.]+)D)?(?:T(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.]+)S)?)?$`)
	// severalUnits needs hours or seconds beside an m, which might be months otherwise.
	severalUnits = regexp.MustCompile(`(?i)^(?:(\d+) ?(?:d|days?) ?)?(?:(\d+) ?(?:h|hrs?|hours?) ?)?(?:(\d+) ?(m|mins?|minutes?|\b) ?)?(?:(\d+) ?(?:s|secs?))?$`)
)

// duration rewrites a time in several units, such as 01:30:00, PT4H, 2d 4h or 1h30. With clock, 1:30 is h:mm.
func duration(text string, clock bool) (string, bool) {
	var amounts []string // of days, hours, minutes and seconds
	if found := clockTime.FindStringSubmatch(text); found != nil && (clock || found[3] != "") {
		amounts = append([]string{""}, found[1:]...)
	} else if found := isoTime.FindStringSubmatch(text); found != nil {
		amounts = found[1:]
	} else if found := severalUnits.FindStringSubmatch(text); found != nil {
		days, hours, minutes, mark, seconds := found[1], found[2], found[3], found[4], found[5]
		several := len(strings.Fields(days+" "+hours+" "+minutes+" "+seconds)) > 1
		if several && (minutes == "" || len(mark) > 1 || mark != "" && cmp.Or(hours, seconds) != "" || hours != "" && len(minutes) == 2) {
			amounts = []string{days, hours, minutes, seconds}
		}
	}
	var terms []string
	for i, amount := range amounts {
		if amount != "" {
			terms = append(terms, amount+[]string{" days", " h", " min", " s"}[i])
		}
	}
	return strings.Join(terms, " + "), terms != nil
}
