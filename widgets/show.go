package widgets

import (
	"context"
	"errors"
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"

	"github.com/nines/nines/internal/display"
	"github.com/nines/nines/internal/format"
	"github.com/nines/nines/sim"
	"github.com/nines/nines/sim/degradation"
)

// Show displays a [Chart], a [Table], a [Page], a [sim.System], any result of package sim, any go-echarts chart or page,
// an [image.Image], or a plot or matrix of gonum's. It shows other values as text, and outside a notebook it prints everything as text.
//
// It takes a function's error along with its value, as in Show(sim.Estimate(...)). After a cancelled
// run it shows what there is so far. For any other error it prints the message and exits
// with status 1, which fails the cell.
func Show(value any, errs ...error) {
	if err := show(value, errs); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

// output is something to show, both ways. Plain text has no html.
type output struct{ html, text string }

// printable keeps the control characters in a model's names away from the terminal.
func printable(text string) string {
	return strings.Join(each(strings.Split(text, "\n"), format.Line), "\n")
}

func show(value any, errs []error) error {
	if err, ok := value.(error); ok {
		value, errs = nil, append([]error{err}, errs...)
	}
	progress.clear()
	stopped := slices.ContainsFunc(errs, isStop)
	if err := errors.Join(slices.DeleteFunc(slices.Clone(errs), isStop)...); err != nil {
		return err
	}
	out, err := render(value)
	if err != nil {
		return err
	}
	if stopped && (out.text == "" || reflect.ValueOf(value).IsZero()) {
		out = notice("Stopped before there was anything to show.")
	} else if stopped {
		out = join(notice("Stopped early. This is what there is so far."), out)
	}
	if out.html != "" { // any other value is the user's own to print
		out.text = printable(out.text)
	}
	switch {
	case out.text == "":
	case !display.InNotebook():
		fmt.Println(out.text)
	case out.html == "":
		return display.Show(display.Bundle{"text/plain": out.text})
	default:
		return display.Show(display.HTML(frame(out.html), out.text))
	}
	return nil
}

func isStop(err error) bool {
	return errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded)
}

// render picks the form in which a value is shown.
func render(value any) (output, error) {
	if v := reflect.ValueOf(value); !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil() {
		return output{}, nil
	}
	switch v := value.(type) {
	case *Chart:
		return v.render(false)
	case *Table:
		return v.render(), nil
	case *Page:
		return v.render(interactive), nil
	case sim.Result:
		return card(v), nil
	case []sim.Result:
		return resultsTable(v).render(), nil
	case sim.System:
		return renderSystem(v)
	case sim.Sensitivity:
		return render(Sensitivities(v))
	case sim.Breakdown:
		chart := Causes(v)
		if len(v.Importance) == 0 {
			return render(chart)
		}
		chart.warnings = nil // the table has them
		return renderAll(chart, Importance(v))
	case sim.Cuts:
		return render(CutSets(v))
	case sim.Curve:
		return render(Sweep(v))
	case []sim.Curve:
		return render(Sweep(v...))
	case sim.Timeline:
		return render(OverTime(v))
	case []sim.Timeline:
		return render(OverTime(v...))
	case sim.Graph:
		return render(Diagram(v))
	case sim.RhoStudy:
		return render(VarianceVsRho(v))
	case sim.Comparison:
		return renderComparison(v)
	case sim.Solution:
		chart, err := render(Search(v))
		return join(solutionCard(v), chart), err
	case degradation.Path:
		return renderAll(DegradationPath(v), SplittingTree(v))
	}
	if out, ok, err := renderForeign(value); ok {
		return out, err
	}
	if out, ok, err := renderGoECharts(value); ok {
		return out, err
	}
	if v := reflect.ValueOf(value); v.Kind() == reflect.Pointer && v.Type().Elem().PkgPath() == reflect.TypeFor[sim.Result]().PkgPath() {
		return render(v.Elem().Interface()) // such as a Result's System
	}
	return output{text: fmt.Sprintf("%+v", value)}, nil
}

func renderAll(values ...any) (all output, err error) {
	for _, value := range values {
		out, err := render(value)
		if err != nil {
			return output{}, err
		}
		all = join(all, out)
	}
	return all, nil
}

func join(a, b output) output {
	if b.html == "" && b.text != "" {
		b.html = "<pre>" + escape(b.text) + "</pre>"
	}
	return output{a.html + b.html, strings.Trim(a.text+"\n"+b.text, "\n")}
}
