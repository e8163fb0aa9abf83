package widgets

import (
	"fmt"
	"slices"

	"github.com/nines/nines/sim"
)

// remarks go under a chart or table.
type remarks struct {
	notes    []string
	warnings []warning
}

// warning is a text, and the labels of the results that gave it.
type warning struct {
	text   string
	labels []string
}

// warn takes over a result's warnings, so that no chart or table shows a doubtful number without them.
func (r *remarks) warn(label string, result sim.Result) {
	for _, text := range result.Warnings {
		r.addWarning(label, text)
	}
}

// warnOfUnits speaks up if what shares an axis is not in one unit.
func (r *remarks) warnOfUnits(units []string) {
	if units = different(units); len(units) > 1 {
		r.addWarning("", "One axis holds numbers in different units ("+phrase(", ", units...)+"), which were not converted. Give the models the same time_unit.")
	}
}

func (r *remarks) addWarning(label, text string) {
	i := slices.IndexFunc(r.warnings, func(w warning) bool { return w.text == text })
	if i < 0 {
		i, r.warnings = len(r.warnings), append(r.warnings, warning{text: text})
	}
	if w := &r.warnings[i]; label != "" && !slices.Contains(w.labels, label) {
		w.labels = append(w.labels, label)
	}
}

func (w warning) String() string {
	if n := len(w.labels); n > 3 {
		return fmt.Sprintf("%s and %d more: %s", w.labels[0], n-1, w.text)
	}
	return phrase(": ", phrase("; ", w.labels...), w.text)
}

func (r remarks) render() (out output) {
	for _, note := range r.notes {
		out = join(out, output{div(noteStyle, escape(note)), note})
	}
	const unfolded = 3
	for i, w := range r.warnings {
		next := notice("⚠ " + w.String())
		if i == unfolded {
			next.html = fmt.Sprintf("<details><summary>More warnings (%d)</summary>", len(r.warnings)-unfolded) + next.html
		}
		out = join(out, next)
	}
	if len(r.warnings) > unfolded {
		out.html += "</details>"
	}
	return out
}
