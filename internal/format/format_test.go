package format

import (
	"math"
	"testing"
)

func TestNumbersForPeople(t *testing.T) {
	inf := math.Inf(1)
	for _, c := range []struct{ got, want string }{
		{Number(49257.315, 3), "49300"},
		{Number(0.00125, 6), "0.00125"},
		{Number(2.8432e-11, 3), "2.84e-11"},
		{Number(9.9999e9, 3), "1e10"},
		{Number(-inf, 3), "-∞"},
		{PlusMinus(49257.315, 48.2), "49257 ± 48"},
		{PlusMinus(49257.315, 482), "49260 ± 480"},
		{PlusMinus(5.6, 0.0996), "5.60 ± 0.10"},
		{PlusMinus(-2.84329e-11, 2.8e-13), "(-2.843 ± 0.028)e-11"},
		{PlusMinus(1.2345e-300, 1e-302), "(1.234 ± 0.010)e-300"},
		{PlusMinus(49257.315141592, 1e-9), "49257.31514"},
		{PlusMinus(65, 0), "65"},
		{Powers.Interval(9.9984e-8, 9.4384e-8, 1.05584e-7, 4), "(1.000 ± 0.056)×10⁻⁷"},
		{PlusMinus(1e-7, 5.6e-9), "(1.000 ± 0.056)e-7"},
		{PlusMinus(-0.996, 0.12) + ", " + PlusMinus(0.994, 0.12), "-1.00 ± 0.12, 0.99 ± 0.12"},
		{ComplementInterval(9.9984e-4, 9.4384e-4, 1.05584e-3, 4), "99.9000% ± 0.0056%"},
		{ComplementInterval(0.877, 0.876, 0.878, 4), "12.30% ± 0.10%"},
		{Readable(0.99999, 3), "0.99999"},
		{Interval(0.8, 0.41, 1), "0.80 (0.41 to 1)"},
		{Interval(inf, 1.2399e7, inf), "at least 1.23e7"},
		{Interval(0, 0, 2.9912e-6), "at most 3e-6"},
		{Interval(0, -inf, inf), Unknown},
		{Interval(math.NaN(), 0, inf), Unknown},
		{Interval(123, 0, inf), "120 (error unknown)"},
		{Percent(0.9999, 6), "99.99%"},
		{Complement(0.00158, 3), "99.842%"},
		{Complement(0.1, 3), "90%"},
		{Complement(0.009999, 3), "99%"},
		{Complement(2.8e-20, 3), "99.9999999999999999972%"},
		{Complement(2.8e-200, 3), "1 − 2.8e-200"},
		{ComplementInterval(0.0016, 0.00158, 0.00162, 4), "99.8400% ± 0.0020%"},
		{ComplementInterval(0, 0, 2.9912e-6, 4), "at least 99.9997%"},
		{ComplementInterval(1, 1-9.985e-10, 1, 4), "at most 9.99e-8%"},
		{PlusMinus(-1e12, 1.5e18), "0 ± 1.5e18"},
		{NotationFor(3.37e6, 1.06e7).Number(1.06e7, 4), "10,600,000"},
		{NotationFor(0.5, 2e-9).Number(-0.5, 4), "−5×10⁻¹"},
		{Plain.Interval(4.994e8, 4.968e8, 5.02e8, 4), "499,400,000 ± 2,600,000"},
		{Powers.Interval(2.8432e-11, 2.815e-11, 2.8714e-11, 4), "(2.843 ± 0.028)×10⁻¹¹"},
		{Plain.Interval(0.00123456, 0.00123456, 0.00123456, 4), "0.001235"},
		{Duration(1, "years") + ", " + Duration(1, ""), "1 year, 1"},
		{Duration(6.5/365, "years"), "6.5 days"},
		{Duration(4380, "hours") + ", " + Duration(30000, "hours") + ", " + Duration(8760, "hours"), "6 months, 30,000 hours, 1 year"},
		{Count(-123456), "-123,456"},
		{Count(4e6), "4,000,000"},
		{Time(49257, "hours", 3), "5.62 years"},
		{Time(0.01, "years", 3), "3.65 days"},
		{Time(3, "cycles", 3), "3 cycles"},
		{WithUnit("1", "years"), "1 year"},
		{Seconds(0.0123), "12.3 ms"},
		{Seconds(150), "2.5 minutes"},
		{Table([][]string{{"γ", "b\x1b\n", ""}, {"long", "c", "d"}}), "γ     b\nlong  c    d"},
	} {
		if c.got != c.want {
			t.Errorf("got %q, want %q", c.got, c.want)
		}
	}
}
