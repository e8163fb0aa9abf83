package widgets

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"strconv"
	"sync"

	"github.com/nines/nines/internal/display"
	"github.com/nines/nines/internal/echarts"
)

// Slider shows a slider from low to high, and returns its value.
//
// It does not wait. The cell first runs with the initial value, and runs again whenever the user
// moves the slider; what it shows after its first control is then replaced. Without a browser, under
// GoNB and outside a notebook, a control just returns its initial value.
func Slider[T int | float64](label string, initial, low, high, step T) T {
	c := control{Kind: "slider", Label: label, Low: float64(low), High: float64(high), Step: float64(step)}
	_, c.Whole = any(initial).(int)
	ordered := low < high && step > 0 && low <= initial && initial <= high // false for NaN too
	if !ordered || math.IsInf(c.High-c.Low+c.Step, 0) {
		fmt.Fprintf(os.Stderr, "widgets.Slider %q: want low ≤ initial ≤ high, low < high and step > 0, all finite; got initial %v, low %v, high %v, step %v\n",
			label, initial, low, high, step)
		return initial
	}
	return T(c.show(float64(initial), func(value float64) float64 {
		// A browser adds up steps, and so sends 0.30000000000000004.
		value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', 14, 64), 64)
		return min(max(value, c.Low), c.High)
	}))
}

// Select shows a menu of options, as [fmt.Sprint] prints them, and returns the one chosen, which
// starts as the first. With no options it returns the zero value. It reruns the cell as [Slider] does.
func Select[T any](label string, options ...T) T {
	if len(options) == 0 {
		var zero T
		return zero
	}
	c := control{Kind: "select", Label: label}
	for _, option := range options {
		c.Options = append(c.Options, fmt.Sprint(option))
	}
	return options[int(c.show(0, func(index float64) float64 { return min(max(index, 0), float64(len(options)-1)) }))]
}

// Button shows a button, and returns how many times it has been clicked. It reruns the cell as [Slider] does.
func Button(label string) int {
	return int(control{Kind: "button", Label: label}.show(0, math.Trunc))
}

// control is what the kernel is told of a control.
type control struct {
	ID, Kind, Label        string
	Value, Low, High, Step float64
	Whole                  bool
	Options                []string
}

// controlsMade counts controls by kind and label, which tell them apart from one run to the next.
var controlsMade = struct {
	sync.Mutex
	count map[string]int
	// moved says that the user has changed some, and charts counts those that were shown after them.
	moved  bool
	charts int
}{count: map[string]int{}}

// show announces the control and returns its value: the user's, made valid, or else the initial one.
func (c control) show(initial float64, valid func(float64) float64) float64 {
	var values map[string]float64
	if json.Unmarshal([]byte(os.Getenv("NINES_CONTROLS")), &values) != nil { // only the Nines kernel sets it
		return initial
	}
	controlsMade.Lock()
	defer controlsMade.Unlock()
	name := c.Kind + " " + c.Label
	controlsMade.count[name]++
	controlsMade.moved = len(values) > 0
	c.ID, c.Value = name+" "+strconv.Itoa(controlsMade.count[name]), initial
	if value, changed := values[c.ID]; changed {
		c.Value = valid(value)
	}
	text, err := json.Marshal(c)
	if err == nil {
		err = display.Show(display.Bundle{"application/vnd.nines.control+json": string(text)})
	}
	if err != nil {
		fmt.Fprintf(os.Stderr, "showing the control %q: %v\n", c.Label, err)
	}
	return c.Value
}

// steadyChart names a chart that comes after a control, so that its next run finds its axes. For any other it returns nil.
func steadyChart(axes string, needed []float64) *echarts.Steady {
	controlsMade.Lock()
	defer controlsMade.Unlock()
	if len(controlsMade.count) == 0 {
		return nil
	}
	controlsMade.charts++
	return &echarts.Steady{Key: fmt.Sprint(slices.Sorted(maps.Keys(controlsMade.count)), controlsMade.charts, axes), First: !controlsMade.moved, Needed: needed}
}
