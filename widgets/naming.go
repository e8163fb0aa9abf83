package widgets

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/nines/nines/internal/format"
	"github.com/nines/nines/sim"
)

func each[T, U any](list []T, f func(T) U) []U {
	out := make([]U, len(list))
	for i, v := range list {
		out[i] = f(v)
	}
	return out
}

func distinct[T cmp.Ordered](list []T) int {
	return len(slices.Compact(slices.Sorted(slices.Values(list))))
}

// phrase joins the parts that are not empty.
func phrase(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(s string) bool { return s == "" }), separator)
}

// when returns a text if it applies, and otherwise nothing.
func when(applies bool, text string) string {
	if applies {
		return text
	}
	return ""
}

// either picks one of two texts.
func either(first bool, this, that string) string {
	if first {
		return this
	}
	return that
}

// variety lists the different texts that results have.
func variety(results []sim.Result, text func(sim.Result) string) []string {
	return different(each(results, text))
}

// different sorts texts, and leaves out repeats and empty ones.
func different(texts []string) []string {
	return slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(texts))), func(s string) bool { return s == "" })
}

// common returns the text on which all the results that have one agree.
func common(results []sim.Result, text func(sim.Result) string) string {
	if texts := variety(results, text); len(texts) == 1 {
		return texts[0]
	}
	return ""
}

func modelName(r sim.Result) string   { return r.Name }
func measureName(r sim.Result) string { return r.Measure.Title() }
func quantity(r sim.Result) string    { return withUnit(missionName(r), r.Unit) }

// missionName is the measure with its mission time, if it has one.
func missionName(r sim.Result) string { return r.Facts()[0][0] }

// fact returns the value of one of a result's facts, or "".
func fact(r sim.Result, label string) string {
	for _, fact := range r.Facts() {
		if fact[0] == label {
			return fact[1]
		}
	}
	return ""
}

func unitName(r sim.Result) string      { return r.Unit }
func methodName(r sim.Result) string    { return r.Method }
func estimatorName(r sim.Result) string { return r.Estimator }

func confidence(r sim.Result) string {
	if r.Stopped == sim.StopSolved || r.Level == 0 {
		return ""
	}
	return format.Percent(r.Level, 6) + " confidence"
}

func withUnit(name, unit string) string {
	if unit == "" {
		return name
	}
	return name + " (" + unit + ")"
}

// labels tells results apart: by name if that is enough, and else by all that differs.
func labels(results []sim.Result) []string {
	names := each(results, modelName)
	if len(results) > 1 && distinct(names) == len(names) && !slices.Contains(names, "") {
		return names
	}
	parts := slices.DeleteFunc([]func(sim.Result) string{missionName, methodName, estimatorName},
		func(part func(sim.Result) string) bool { return len(variety(results, part)) < 2 })
	if distinct(names) > 1 {
		parts = slices.Insert(parts, 0, modelName)
	}
	return unique(each(results, func(r sim.Result) (label string) {
		for _, part := range parts {
			label = phrase(", ", label, part(r))
		}
		return cmp.Or(label, methodName(r), "estimate")
	}))
}

// unique numbers the names that repeat.
func unique(names []string) []string {
	out, seen := slices.Clone(names), map[string]int{}
	for i, name := range names {
		if seen[name]++; seen[name] > 1 || slices.Contains(names[i+1:], name) {
			out[i] = fmt.Sprintf("%s #%d", name, seen[name])
		}
	}
	return out
}

// fileName suggests a name for a download.
func fileName(title string) string {
	words := strings.FieldsFunc(strings.ToLower(title), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	return cmp.Or(strings.Join(words[:min(8, len(words))], "-"), "nines")
}

// someOf lists the first few names, and counts the rest.
func someOf(names []string, most int) string {
	if len(names) > most+1 {
		return strings.Join(names[:most], ", ") + " and " + format.Count(int64(len(names)-most)) + " more"
	}
	return strings.Join(names, ", ")
}
