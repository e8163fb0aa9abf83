package modelfile

import (
	"slices"
	"strings"

	"golang.org/x/text/width"

	"github.com/nines/nines/internal/spelling"
)

const mostNamesCompared = 50

// folded is the same for the ways in which people type one name.
func folded(name string) string {
	return strings.ToLower(strings.TrimRight(strings.Join(strings.Fields(width.Fold.String(name)), " "), ".,;"))
}

// similarName finds "fitters" for "fiters", but not "shift A" for "shift B".
func similarName(name string, others []string) (string, bool) {
	if len(name) < len("crew") || strings.ContainsAny(name, "0123456789") {
		return "", false
	}
	return spelling.Nearest(name, slices.DeleteFunc(slices.Clone(others), func(other string) bool {
		return len(other) == len(name) && other[:len(other)-1] == name[:len(name)-1]
	}), 1)
}
