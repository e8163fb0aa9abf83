package model

import "testing"

func TestFractionsTieAsOnPaper(t *testing.T) {
	spec := &Spec{Types: []Type{{Copies: 1, Count: 3}, {Copies: 1, Count: 3}}}
	sum := Add(0, Term{0.1, spec.FailedUnits(0)}, Term{0.2, spec.FailedUnits(1)})
	for name, c := range map[string]struct {
		condition *Expr
		// onPaper takes the sum in tenths.
		onPaper func(tenths int) bool
	}{
		">":       {Greater(sum, Number(0.3), false), func(n int) bool { return n > 3 }},
		">=":      {Greater(sum, Number(0.3), true), func(n int) bool { return n >= 3 }},
		"<":       {Greater(Number(0.7), sum, false), func(n int) bool { return n < 7 }},
		"==":      {Equal(sum, Number(0.3)), func(n int) bool { return n == 3 }},
		"== most": {Equal(sum, Number(0.9)), func(n int) bool { return n == 9 }},
		"near":    {Greater(sum, Number(0.3+1e-10), true), func(n int) bool { return n > 3 }},
	} {
		reading := NewCircuit(c.condition, 2).Read()
		for state := range 16 {
			a, b := state%4, state/4
			reading.Reset()
			reading.Move(0, 1, 0, a)
			if reading.Move(1, 1, 0, b); reading.Holds() != c.onPaper(a+2*b) {
				t.Errorf("%s reads %v with %d and %d failed", name, reading.Holds(), a, b)
			}
		}
	}
}
