package widgets

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"
	"github.com/go-echarts/go-echarts/v2/types"

	"github.com/nines/nines/internal/echarts"
	"github.com/nines/nines/internal/format"
)

// Okabe and Ito's colours, which colour-blind readers can tell apart. All show on white and on black.
const (
	blue      = "#0072B2"
	vermilion = "#D55E00"
	green     = "#009E73"
	purple    = "#CC79A7"
	orange    = "#E69F00"
	sky       = "#56B4E9"
	grey      = "#888888"
)

var (
	palette = []string{blue, vermilion, green, purple, orange, sky, grey}
	// symbols tell series apart without colour. Triangles are kept for points beyond the axes.
	symbols = []string{"circle", "rect", "diamond", "emptyCircle", "emptyRect", "emptyDiamond"}

	infinity = math.Inf(1)
)

// Chart is a chart to [Show]. Its methods change it and return it, so they can be chained.
type Chart struct {
	line *charts.Line
	// data is saved as CSV, and a point's tooltip is its row. digest stands in where nothing can be drawn.
	data, digest *Table
	remarks
	slider *echarts.Slider
	// The y axis covers focus instead of the first loose series, whose wild values would flatten the rest.
	focus []float64
	loose int
	// needed are the y values that axes kept under a control must cover. Nil means all.
	needed []float64
	axes   [2]axis
	// least is the width in pixels that a diagram needs, and area that of the axis it was laid out on, if that is fixed.
	least, area int
	err         error
}

type axis struct {
	title, kind string
	categories  []string
	// The data are in the unit of title. They are shown by display, under shownTitle if there is one.
	shownTitle string
	display    echarts.Display
	// say writes one of its values, and may be nil.
	say func(float64) string
}

func newChart(title, subtitle string, x, y axis, columns ...string) *Chart {
	c := &Chart{line: charts.NewLine(), data: NewTable("", columns...), axes: [2]axis{x, y}}
	c.line.Renderer = renderer{c}
	c.line.SetGlobalOptions(
		charts.WithTitleOpts(opts.Title{Title: title, Subtitle: subtitle}),
		charts.WithXAxisOpts(opts.XAxis{Name: x.title, Type: cmp.Or(x.kind, echarts.Linear)}),
		charts.WithYAxisOpts(opts.YAxis{Name: y.title, Type: cmp.Or(y.kind, echarts.Linear)}),
		charts.WithTooltipOpts(opts.Tooltip{Trigger: "axis"}),
		charts.WithColorsOpts(slices.Clone(palette)),
		charts.WithAnimation(false),
		charts.WithToolboxOpts(opts.Toolbox{Right: "8", Feature: &opts.ToolBoxFeature{
			DataZoom:    &opts.ToolBoxFeatureDataZoom{},
			SaveAsImage: &opts.ToolBoxFeatureSaveAsImage{Title: "Save as PNG"},
		}}),
	)
	if y.kind == echarts.Category {
		c.yAxis().Data = y.categories
	}
	c.setHeight(420)
	return c
}

// newRowChart returns a chart with a named row for each thing, from the top down.
func newRowChart(title, subtitle string, x axis, rowTitle string, rows []string, columns ...string) *Chart {
	c := newChart(title, subtitle, x, axis{title: rowTitle, kind: echarts.Category, categories: rows}, columns...)
	c.yAxis().Inverse, c.yAxis().SplitLine = opts.Bool(true), &opts.SplitLine{Show: opts.Bool(false)}
	c.setHeight(min(150+len(rows)*28, 3000))
	return c
}

// newDiagram returns a chart without axes, which needs at least that width.
func newDiagram(title, subtitle string, least int, columns ...string) *Chart {
	c := newChart(title, subtitle, axis{}, axis{}, columns...)
	c.line.Trigger, c.least = "item", least
	c.xAxis().Show, c.yAxis().Show = opts.Bool(false), opts.Bool(false)
	return c
}

func (c *Chart) setHeight(pixels int) { c.line.Initialization.Height = fmt.Sprint(pixels, "px") }
func (c *Chart) xAxis() *opts.XAxis   { return &c.line.XAxisList[0] }
func (c *Chart) yAxis() *opts.YAxis   { return &c.line.YAxisList[0] }

// ECharts returns the go-echarts object that the chart is drawn from, to restyle. Its data and the limits of its
// axes are in the model's units, whichever the axes show. On an axis that shows an availability or a reliability
// as a percentage they are one minus it: 1e-3 for 99.9%. A series added to it must give each point as x and y.
func (c *Chart) ECharts() *charts.Line { return c.line }

// CSV returns the data behind the chart, as [Table.CSV] does.
func (c *Chart) CSV() string { return c.data.CSV() }

// Title replaces the chart's title.
func (c *Chart) Title(text string) *Chart {
	c.line.Title.Title = text
	return c
}

// Note adds a line of text under the chart.
func (c *Chart) Note(text string) *Chart {
	c.notes = append(c.notes, text)
	return c
}

// LogX makes the horizontal axis logarithmic.
func (c *Chart) LogX() *Chart {
	c.xAxis().Type = echarts.Log
	return c
}

// LogY makes the vertical axis logarithmic, unless it is a list of names.
func (c *Chart) LogY() *Chart {
	if c.yAxis().Type != echarts.Category {
		c.yAxis().Type = echarts.Log
	}
	return c
}

// Mark draws a dashed line at a value of what the chart measures, such as the exact answer or a target.
// Give a time in the model's unit, and an availability as a fraction: 0.999. The value is written after the label.
func (c *Chart) Mark(label string, value float64) *Chart {
	measured, rows := c.axes[1], c.yAxis().Type == echarts.Category
	if rows {
		measured = c.axes[0]
	}
	text := format.Readable(value, 6)
	if measured.display.Complement {
		value = format.OneMinus(value)
	}
	if measured.say != nil {
		text = measured.say(value)
	}
	if label = phrase(" ", label, text); rows {
		c.ruleX(label, value)
	} else {
		c.ruleY(label, value, echarts.Ink)
	}
	return c
}

// MarkX draws an upright dashed line at x. A time is in the model's unit, whichever the axis shows.
func (c *Chart) MarkX(label string, x float64) *Chart {
	if c.axes[0].display.Complement {
		x = format.OneMinus(x)
	}
	c.ruleX(label, x)
	return c
}

func (c *Chart) ruleX(label string, x float64) {
	top := infinity
	if inverse := c.yAxis().Inverse; inverse != nil && *inverse {
		top = -infinity
	}
	c.mark(echarts.Segment, "", echarts.Ink, point(x, -infinity, x, infinity)).LineStyle = dashed()
	c.label(label, x, top, echarts.Ink)
}

func (c *Chart) ruleY(label string, y float64, colour string) {
	c.mark(echarts.Segment, "", colour, point(-infinity, y, infinity, y)).LineStyle = dashed()
	c.label(label, infinity, y, colour)
}

func dashed() *opts.LineStyle { return &opts.LineStyle{Type: "dashed", Width: 1.2} }

// label writes text above a point, or in the right margin if x is infinite.
func (c *Chart) label(text string, x, y float64, colour string) {
	if text != "" {
		c.mark(echarts.Text, "", colour, named(echarts.Shorten(text, 36), point(x, y, x, y)))
	}
}

// row adds to the chart's data, and returns the number by which a point refers to it.
func (c *Chart) row(cells ...any) float64 {
	c.data.Add(cells...)
	return float64(len(c.data.rows))
}

// point takes x and y, or for a mark two such pairs, and then optionally a row.
func point(values ...float64) opts.LineData { return opts.LineData{Value: each(values, echarts.Value)} }

func named(name string, p opts.LineData) opts.LineData {
	p.Name = name
	return p
}

// add appends a series, which is good to change until the next is added.
// Series of one name share an entry in the legend and, if colour is empty, a colour of the palette.
func (c *Chart) add(kind, name, colour string, points ...opts.LineData) *charts.SingleSeries {
	s := charts.SingleSeries{Type: kind, Name: name, Data: points, ItemStyle: &opts.ItemStyle{Color: colour}}
	if kind != types.ChartCustom {
		s.Symbol, s.SymbolSize, s.ItemStyle.Opacity = symbols[0], 8, opts.Float(1)
	}
	c.line.MultiSeries = append(c.line.MultiSeries, s)
	return &c.line.MultiSeries[len(c.line.MultiSeries)-1]
}

func (c *Chart) mark(shape types.FuncStr, name, colour string, points ...opts.LineData) *charts.SingleSeries {
	s := c.add(types.ChartCustom, name, colour, points...)
	s.RenderItem = shape
	return s
}

// suitedKind is logarithmic for positive values of very different sizes. A few zeros go to its edge.
func suitedKind(values []float64) string {
	low, high := infinity, 0.0
	for _, v := range values {
		if v < 0 {
			return echarts.Linear
		}
		if v > 0 && v < infinity {
			low, high = min(low, v), max(high, v)
		}
	}
	if high >= 30*low {
		return echarts.Log
	}
	return echarts.Linear
}
