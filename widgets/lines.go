package widgets

import (
	"fmt"
	"math"
	"slices"

	"github.com/go-echarts/go-echarts/v2/opts"
	"github.com/go-echarts/go-echarts/v2/types"

	"github.com/nines/nines/internal/echarts"
)

// Series is a line or a set of points. NaN leaves a gap. An infinite value,
// or zero on a logarithmic axis, is a triangle on the chart's edge.
type Series struct {
	Name string
	X, Y []float64
	// Low and High are optional. They give a line its band, and points their error bars.
	Low, High []float64
	Style     Style

	doubts remarks // of the results that it was made from
}

// Style is how a [Series] is drawn. The zero value is a solid line, with its points if they are few.
type Style string

// Dashed is a dashed line, and Points has no line between its points.
const (
	Dashed Style = "dashed"
	Points Style = "points"
)

// Lines returns a plain chart of series. See [Chart.LogX] and [Chart.LogY] for logarithmic axes.
func Lines(title, xTitle, yTitle string, series ...Series) *Chart {
	c := newChart(title, "", axis{title: xTitle}, axis{title: yTitle}, "series", xTitle, yTitle, "low", "high")
	for i, s := range series {
		if c.err = s.check(); c.err != nil {
			break
		}
		c.plot(s, i, func(j int) float64 { return c.row(s.Name, s.X[j], s.Y[j], optional(s.Low, j), optional(s.High, j)) })
	}
	c.data.dropEmptyColumns()
	return c
}

func optional(values []float64, i int) any {
	if len(values) == 0 {
		return nil
	}
	return values[i]
}

func (s Series) check() error {
	switch {
	case len(s.Y) != len(s.X):
		return fmt.Errorf("series %q has %d values of X but %d of Y", s.Name, len(s.X), len(s.Y))
	case len(s.Low) != len(s.High) || len(s.Low) != 0 && len(s.Low) != len(s.X):
		return fmt.Errorf("series %q has %d values of X but %d of Low and %d of High", s.Name, len(s.X), len(s.Low), len(s.High))
	case s.Style != "" && s.Style != Dashed && s.Style != Points:
		return fmt.Errorf("series %q has the unknown style %q", s.Name, s.Style)
	}
	return nil
}

// plot draws the nth series. Row gives the row of data for each of its points.
func (c *Chart) plot(s Series, n int, row func(i int) float64) {
	for _, w := range s.doubts.warnings {
		for _, label := range w.labels {
			c.addWarning(label, w.text)
		}
	}
	var points []opts.LineData
	spreads := [][]opts.LineData{nil} // a missing value breaks a band
	for i, x := range s.X {
		points = append(points, point(x, s.Y[i], row(i)))
		if last := len(spreads) - 1; len(s.Low) > 0 && !math.IsNaN(s.Low[i]) && !math.IsNaN(s.High[i]) {
			spreads[last] = append(spreads[last], point(x, s.Low[i], x, s.High[i]))
		} else if spreads[last] != nil {
			spreads = append(spreads, nil)
		}
	}
	kind := types.ChartLine
	if s.Style == Points {
		kind, spreads = types.ChartScatter, [][]opts.LineData{slices.Concat(spreads...)}
	}
	added := c.add(kind, s.Name, "", points...)
	added.Symbol = symbols[n%len(symbols)]
	if s.Style == Dashed {
		added.LineStyle = &opts.LineStyle{Type: "dashed"}
	}
	if s.Style != Points && len(points) > 1 && (len(points) > 25 || s.Style == Dashed) {
		added.Symbol, added.ShowSymbol = "circle", opts.Bool(false)
	}
	for _, spread := range spreads {
		if s.Style != Points && len(spread) > 1 {
			c.mark(echarts.Band, s.Name, "", spread...)
		} else if len(spread) > 0 {
			c.mark(echarts.Whisker, s.Name, "", spread...)
		}
	}
}

func (s *Series) append(x, y, low, high float64) {
	s.X, s.Y, s.Low, s.High = append(s.X, x), append(s.Y, y), append(s.Low, low), append(s.High, high)
}
