package sim

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/nines/nines/internal/formula"
	"github.com/nines/nines/internal/input"
	"github.com/nines/nines/sim/internal/modelfile"
)

// mostDifferences is how many of them still make a readable name.
const mostDifferences = 4

// Comparison is one measure of several designs, in the order given. Their names differ,
// and times are all in the first design's unit.
type Comparison []Result

// Compare estimates one measure for each design. It checks them all before it starts. A design
// that repeats a name is labelled by what it changes, and a mission time is in the first design's
// unit. The options apply to each run. On an error it returns the results it has.
func Compare(ctx context.Context, designs []System, measure Measure, options ...Option) (Comparison, error) {
	if len(designs) == 0 {
		return nil, input.Errorf("there are no designs to compare")
	}
	names := designNames(designs)
	for i, design := range designs {
		if _, err := design.resolve(); err != nil {
			return nil, fmt.Errorf("%s: %w", names[i], err)
		}
	}
	var results Comparison
	steps := startSteps(ctx, "Comparison", measure, len(designs))
	defer steps.finish()
	for i, design := range designs {
		steps.begin(i)
		design = design.inTimeUnit(designs[0].timeUnit())
		design.Name = names[i]
		r, err := Estimate(ctx, design, measure, options...)
		if err == nil || r.Replications > 0 {
			results = append(results, r)
		}
		if err != nil {
			return results, fmt.Errorf("%s: %w", names[i], err)
		}
	}
	return results, nil
}

// inTimeUnit returns the same system counted in another unit, with numbers in place of its arithmetic.
func (s System) inTimeUnit(unit string) System {
	if s.timeUnit() == unit {
		return s
	}
	s = s.clone()
	s.evaluate(new(mistakes))
	from, to := s.unitSeconds(), formula.Seconds(unit)
	for _, r := range s.records() {
		*r.formulas = nil
		for _, f := range r.fields {
			switch x, _ := f.number(); f.kind {
			case timeField:
				f.setNumber(formula.Convert(x, from, to))
			case rateField:
				f.setNumber(formula.Convert(x, to, from))
			}
		}
	}
	s.TimeUnit, s.formulas = unit, nil
	used := s.check(new(mistakes)).evaluator.used
	for name := range s.Parameters {
		if !used[name] {
			delete(s.Parameters, name)
		}
	}
	return s
}

func designNames(designs []System) []string {
	var values [][]Setting
	for _, design := range designs {
		values = append(values, design.flatten())
	}
	names := make([]string, len(designs))
	for i, design := range designs {
		var namesakes [][]Setting
		for j, other := range designs {
			if other.Name == design.Name {
				namesakes = append(namesakes, values[j])
			}
		}
		name, differs := design.Name, ""
		if first := slices.IndexFunc(designs, func(s System) bool { return s.Name == name }); first < i {
			differs = differences(values[i], [][]Setting{values[first], values[i]})
		} else if name == "" {
			differs = differences(values[i], namesakes)
		}
		if differs != "" && name != "" && len(namesakes) < len(designs) {
			differs = name + " (" + differs + ")"
		}
		name = cmp.Or(differs, name, fmt.Sprint("design ", i+1))
		for slices.Contains(names[:i], name) {
			name = fmt.Sprintf("%s (%d)", name, i+1)
		}
		names[i] = name
	}
	return names
}

// differences lists the values of one design that not all of a group share, or is empty if they are many.
func differences(own []Setting, group [][]Setting) string {
	shared := map[Setting]int{}
	for _, values := range group {
		for _, value := range values {
			shared[value]++
		}
	}
	var differs []string
	for _, value := range own {
		if shared[value] < len(group) {
			differs = append(differs, value.name+"="+value.text)
		}
	}
	if len(differs) > mostDifferences {
		return ""
	}
	return strings.Join(differs, ", ")
}

// flatten lists a system's values under the names that Set takes.
func (s System) flatten() []Setting {
	var values []Setting
	add := func(prefix string, items ...*modelfile.Node) {
		for _, item := range items {
			if item.Kind == modelfile.Scalar && item.Key != "name" {
				values = append(values, Setting{prefix + item.Key, item.Text})
			}
		}
	}
	for _, section := range s.tree().Items {
		add("", section)
		add("", section.Items...)
		for _, entry := range section.Items {
			if name := entry.Get("name"); name != nil {
				add(name.Text+".", entry.Items...)
			}
		}
	}
	return values
}
