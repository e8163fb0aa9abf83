package format

import (
	"math"
	"strconv"
	"strings"

	"github.com/nines/nines/internal/formula"
)

const tooManyNines = 1e-25

// OneMinus subtracts in decimal, so that 0.99999 and 1e-5 turn into each other exactly.
func OneMinus(x float64) float64 {
	_, decimals, _ := strings.Cut(strconv.FormatFloat(x, 'f', -1, 64), ".")
	rest, _ := strconv.ParseFloat(strconv.FormatFloat(1-x, 'f', len(decimals), 64), 64)
	return rest
}

// Complement writes one minus a probability as a percentage, with so many digits after its nines: "99.842%".
func Complement(p float64, digits int) string {
	if !(p > 0 && p < 0.5) {
		return Percent(1-p, digits)
	}
	text := complement(p, digits)
	if strings.Contains(text, ".") && strings.HasSuffix(text, "%") {
		return strings.TrimSuffix(strings.TrimRight(text, "0%"), ".") + "%"
	}
	return text
}

func complement(p float64, digits int) string {
	if p < tooManyNines {
		return "1 − " + Number(p, digits)
	}
	percent := formula.Shift(p, 2)
	// No float holds the difference, so it is taken digit by digit.
	text := []byte(strconv.FormatFloat(percent, 'f', max(digits-1-exponent(percent, digits), 0), 64))
	if len(text) == 1 || text[1] == '.' {
		text = append([]byte{'0'}, text...)
	}
	borrow := byte(0)
	for i := len(text) - 1; i >= 0; i-- {
		if taken := text[i] - '0' + borrow; text[i] != '.' && taken > 0 {
			text[i], borrow = '0'+10-taken, 1
		}
	}
	return string(text) + "%"
}

// ComplementInterval is like [Interval] for one minus a probability, which has so many digits after its nines if it was solved.
func ComplementInterval(p, low, high float64, solved int) string {
	low, high = max(low, 0), min(high, 1)
	margin := (high - low) / 2
	digits := Digits(min(p, 1-p), margin)
	switch {
	case math.IsNaN(p+margin) || margin == 0.5:
		return Unknown
	case p == 0 && high > 0:
		return "at least " + Complement(bound(high, math.Ceil), 3)
	case high == 1 && low < 1 && 1-p <= margin:
		return "at most " + Percent(bound(1-low, math.Ceil), 3)
	case margin <= 1e-7*min(p, 1-p) || digits >= mostDigits-2:
		return Complement(p, solved)
	case math.Abs(low+margin-p) > 0.1*margin:
		digits = max(digits, 2)
		return Complement(p, digits) + " (" + Complement(high, digits) + " to " + Complement(low, digits) + ")"
	case p >= 0.5:
		return Typed.supported(100-100*p, 100*margin) + "% ± " + Typed.fixed(formula.Shift(margin, 2), 2) + "%"
	}
	return complement(aligned(p, margin)) + " ± " + marginOf(p, margin)
}

// marginOf is written as the complement is, so that their digits line up.
func marginOf(p, margin float64) string {
	if p < tooManyNines {
		return Number(margin, 2)
	}
	return decimal(formula.Shift(margin, 2), 2) + "%"
}
