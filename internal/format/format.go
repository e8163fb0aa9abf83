// Package format writes numbers for people, the same way in text, cards and charts.
package format

import (
	"math"
	"strconv"
	"strings"

	"github.com/nines/nines/internal/formula"
)

// Unknown is what [Interval] writes when it has nothing to go on.
const Unknown = "unknown"

// mostDigits is what a solved model is shown to.
const mostDigits = 10

// Number writes x to at most the given significant digits: 0.00125, 49257, 2.84e-11.
func Number(x float64, digits int) string { return Typed.number(x, digits) }

func (n Notation) number(x float64, digits int) string {
	mantissa, power, scientific := strings.Cut(n.fixed(x, digits), "e")
	if strings.Contains(mantissa, ".") {
		mantissa = strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".")
	}
	if scientific {
		return mantissa + "e" + power
	}
	return mantissa
}

// Setting is like Number, but does not count the leading nines of a share, so that an availability is never rounded to 1.
func Setting(x float64, digits int) string { return Number(x, pastNines(x, digits)) }

func pastNines(x float64, digits int) int {
	if x > 0.99 && x < 1 {
		return min(digits+int(-math.Log10(1-x)), 15)
	}
	return digits
}

// supported writes x to as many digits as an error of ± margin supports.
func (n Notation) supported(x, margin float64) string {
	if Digits(x, margin) < mostDigits {
		return n.fixed(aligned(x, margin))
	}
	return n.number(x, mostDigits)
}

// Digits returns the significant digits of x that an error of ± margin supports, which is down
// to the margin's second digit. An infinite margin gives three, and none gives ten.
func Digits(x, margin float64) int {
	switch {
	case margin == 0 || x == 0 || !finite(x):
		return mostDigits
	case !finite(margin):
		return 3
	}
	return min(max(exponent(x, 17)-exponent(margin, 2)+2, 1), mostDigits)
}

// aligned returns x and its [Digits], or one more if it rounds up to a power of ten: 0.996 ± 0.12 is 1.00 ± 0.12.
func aligned(x, margin float64) (float64, int) {
	digits := Digits(x, margin)
	if power := exponent(x, digits); finite(margin) && power > exponent(x, 17) {
		return formula.Shift(math.Copysign(1, x), power), max(power-exponent(margin, 2)+2, 1)
	}
	return x, digits
}

// PlusMinus writes "49257 ± 48" or "(2.843 ± 0.028)e-11". A margin too small to show is left out.
func PlusMinus(x, margin float64) string { return Typed.plusMinus(x, margin) }

func (n Notation) plusMinus(x, margin float64) string {
	switch {
	case margin > 0 && finite(margin) && (x == 0 || exponent(x, 17) < exponent(margin, 2)-1): // x is below the margin's last digit
		return "0 ± " + n.fixed(margin, 2)
	case Digits(x, margin) == mostDigits || !finite(margin):
		return n.supported(x, margin)
	}
	mantissa, power, scientific := strings.Cut(n.supported(x, margin), "e")
	if !scientific {
		return mantissa + " ± " + decimal(margin, 2)
	}
	p, _ := strconv.Atoi(power)
	return "(" + mantissa + " ± " + decimal(formula.Shift(margin, -p), 2) + ")e" + power
}

// Interval writes an estimate with its interval: "49257 ± 48", "0.8 (0.41 to 1)" where the
// interval is lopsided, and "at least 1.2e7" or "at most 3e-6" where it has only one end.
func Interval(x, low, high float64) string { return Typed.interval(x, low, high) }

func (n Notation) interval(x, low, high float64) string {
	margin := (high - low) / 2
	end := func(x float64) string { return n.number(x, max(Digits(x, margin), 2)) }
	switch {
	case math.IsInf(low, 1):
		return "∞"
	case !finite(high) && finite(low) && low != 0:
		return "at least " + n.number(bound(low, math.Floor), 3)
	case finite(high) && high != 0 && (!finite(low) || x == 0 && low == 0):
		return "at most " + n.number(bound(high, math.Ceil), 3)
	case !finite(margin) && finite(x) && x != 0:
		return n.number(x, 2) + " (error unknown)"
	case !finite(margin) || !finite(x):
		return Unknown
	case math.Abs(low+margin-x) > 0.1*margin && Digits(x, margin) < mostDigits:
		return n.supported(x, margin) + " (" + end(low) + " to " + end(high) + ")"
	}
	return n.plusMinus(x, margin)
}

// bound rounds to three digits in the direction that keeps a bound true.
func bound(x float64, round func(float64) float64) float64 {
	places := 2 - exponent(x, 17)
	return formula.Shift(round(formula.Shift(x, places)), -places)
}

// Percent writes a share as a percentage: "0.98%".
func Percent(share float64, digits int) string {
	return Number(formula.Shift(share, 2), digits) + "%"
}

// Count writes a whole number with its thousands marked: "4,000,000".
func Count(n int64) string {
	text := strconv.FormatInt(n, 10)
	for i := len(text) - 3; i > 0 && text[i-1] != '-'; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}

// Many writes a count that may be too large to know to the last digit: "72,675,000", "3.14e20".
func Many(n float64) string {
	switch {
	case math.Abs(n) < 1e12:
		return Count(int64(n))
	case math.IsInf(n, 1):
		return "over 1e308"
	}
	return Number(n, 3)
}

// Seconds writes an elapsed time: "12 ms", "3.4 s", "2.5 minutes".
func Seconds(seconds float64) string {
	switch {
	case seconds < 0.9995:
		return Number(seconds*1000, 3) + " ms"
	case seconds < 120:
		return Number(seconds, 3) + " s"
	}
	return Time(seconds, "seconds", 3)
}

// SensibleUnit returns the unit in which a time reads best, and the factor that converts to it.
// A unit that is not one of time is returned as it is.
func SensibleUnit(time float64, unit string) (sensible string, factor float64) {
	from := formula.Seconds(unit)
	if from == 0 || !finite(time) || time == 0 {
		return unit, 1
	}
	sensible = formula.TimeUnits[0]
	for _, longer := range formula.TimeUnits[1:] {
		if formula.Convert(math.Abs(time), from, formula.Seconds(longer)) >= 2 {
			sensible = longer
		}
	}
	return sensible, Factor(unit, sensible)
}

// Factor converts a time between two units. It is 1 unless both are units of time.
func Factor(from, to string) float64 {
	if formula.Seconds(from) == 0 || formula.Seconds(to) == 0 {
		return 1
	}
	return formula.Convert(1, formula.Seconds(from), formula.Seconds(to))
}

// Time writes a time in the unit in which it reads best: "5.62 years".
func Time(time float64, unit string, digits int) string {
	unit, factor := SensibleUnit(time, unit)
	return WithUnit(Number(time*factor, digits), unit)
}

// WithUnit puts a unit such as "years", which may be empty, after a number.
func WithUnit(number, unit string) string {
	if number == "1" && formula.Seconds(unit) > 0 && len(unit) > 3 {
		unit = strings.TrimSuffix(unit, "s")
	}
	return strings.TrimSpace(number + " " + unit)
}

// fixed writes x to exactly the given significant digits.
func (n Notation) fixed(x float64, digits int) string {
	switch {
	case math.IsNaN(x):
		return "NaN"
	case math.IsInf(x, 0):
		return strings.NewReplacer("+", "", "Inf", "∞").Replace(strconv.FormatFloat(x, 'g', -1, 64))
	case x == 0:
		return "0"
	}
	digits = max(digits, 1)
	power := exponent(x, digits)
	if !n.usesPower(power) {
		return decimal(x, digits)
	}
	mantissa, _, _ := strings.Cut(strconv.FormatFloat(x, 'e', digits-1, 64), "e")
	return mantissa + "e" + strconv.Itoa(power)
}

func decimal(x float64, digits int) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits-1, 64), 64)
	return strconv.FormatFloat(rounded, 'f', max(digits-1-exponent(x, digits), 0), 64)
}

// exponent returns the power of ten of x's first digit, once x is rounded to the given digits.
func exponent(x float64, digits int) int {
	_, power, _ := strings.Cut(strconv.FormatFloat(x, 'e', digits-1, 64), "e")
	p, _ := strconv.Atoi(power)
	return p
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
