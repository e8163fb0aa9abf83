package program

import "testing"

func TestAKeptValueFollowsWhichResultANameStandsFor(t *testing.T) {
	const kept = "func f() (a, b, c int) { return 1, 2, 3 }\n%keep var r = x\n"
	for _, test := range []struct {
		first, second string
		same          bool
	}{
		{"var x, _, _ = f()", "var _, x, _ = f()", false},
		{"var w, x, y = f()", "var w, y, x = f()", false},
		{"var x, y, err = f()", "var _, z, err = f()", true},
		{"var x, y, _ = f()", "var x, _, y = f()", true},
	} {
		files := generate(t, kept+test.first, test.second)
		if same := files[0].Kept[0] == files[1].Kept[0]; same != test.same {
			t.Errorf("%s, then %s: the value is reused: %v", test.first, test.second, same)
		}
	}
}
