package format

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/nines/nines/internal/formula"
)

// Notation is how a group of numbers is written, such as a column, so that they can be compared at a glance.
type Notation int

const (
	// Typed is what a program would read: 0.00125, 49257, 2.84e-11. The functions of this package use it.
	Typed Notation = iota
	// Plain has no powers of ten: 0.00125, 3,370,000.
	Plain
	// Powers has them throughout: 1.25×10⁻³, 2.84×10⁻¹¹.
	Powers
)

// NotationFor is Plain unless some value is too large or too small for that.
func NotationFor(values ...float64) Notation {
	for _, x := range values {
		if power := exponent(x, 4); finite(x) && x != 0 && !IsPlain(power) {
			return Powers
		}
	}
	return Plain
}

// IsPlain reports whether a number with that power of ten reads well without it.
func IsPlain(power int) bool { return power >= -4 && power < 9 }

// Readable writes a number that stands alone. Like [Setting], it does not count leading nines.
func Readable(x float64, digits int) string { return NotationFor(x).Number(x, pastNines(x, digits)) }

// Number is the package's [Number] in this notation.
func (n Notation) Number(x float64, digits int) string { return n.Dress(n.number(x, digits)) }

// Interval is the package's [Interval] in this notation. A value whose error
// is too small to matter, as a solved one's is, has only so many digits.
func (n Notation) Interval(x, low, high float64, solved int) string {
	if x != 0 && math.Abs(high-low) < 2e-7*math.Abs(x) {
		return n.Number(x, solved)
	}
	return n.Dress(n.interval(x, low, high))
}

// Printed writes a published figure and its margin, with all their digits.
func (n Notation) Printed(x, margin float64) string {
	if power := exponent(x, 8); n.usesPower(power) && finite(x) {
		return n.Dress("(" + Number(formula.Shift(x, -power), 8) + " ± " + Plain.number(formula.Shift(margin, -power), 4) + ")e" + strconv.Itoa(power))
	}
	return n.Number(x, 8) + " ± " + Plain.Number(margin, 4)
}

func (n Notation) usesPower(power int) bool {
	switch n {
	case Plain: // the far end of an interval may still need one
		return power < -7 || power > 11
	case Powers:
		return power != 0
	}
	return power < -4 || power >= 7
}

var numberParts = regexp.MustCompile(`e-?\d+|[.,]\d+|\d+|\B-`)

// Dress gives the numbers in a text their separators, and sets the powers of ten and minus signs as a book would.
func (n Notation) Dress(text string) string {
	if n == Typed {
		return text
	}
	return numberParts.ReplaceAllStringFunc(text, func(part string) string {
		whole, err := strconv.ParseInt(part, 10, 64)
		switch {
		case part[0] == 'e':
			return "×10" + Raise(part[1:])
		case part == "-":
			return "−"
		case err != nil:
			return part
		}
		return Count(whole)
	})
}

// Superscripts are the characters of an exponent.
const Superscripts = "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"

// Raise writes a whole number as an exponent.
func Raise(number string) string {
	return strings.Map(func(r rune) rune { return []rune(Superscripts)[1+strings.IndexRune("0123456789", r)] }, number)
}

// Lower returns the ordinary form of one of the Superscripts, and any other character as it is.
func Lower(r rune) rune {
	if i := slices.Index([]rune(Superscripts), r); i >= 0 {
		return []rune("−0123456789")[i]
	}
	return r
}
