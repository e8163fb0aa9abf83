package widgets

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/go-echarts/go-echarts/v2/opts"

	"github.com/nines/nines/internal/echarts"
	"github.com/nines/nines/sim"
	"github.com/nines/nines/widgets/internal/sheet"
)

// tint is the look of the shapes whose share is at least from.
type tint struct {
	name, colour  string
	from, opacity float64
}

var tints = []tint{{"30% or more", vermilion, 0.3, 0.55}, {"10 to 30%", orange, 0.1, 0.5}, {"3 to 10%", "#D9C84A", 0.03, 0.3}, {"under 3%", grey, 0, 0.16}}

// colourBy checks a system against the result that is to colour its diagram, whose data must end in a column
// for the shares. It returns those by name and a way to write one, which is nil if there are none.
func (c *Chart) colourBy(system sim.System, names []string, by []sim.Breakdown) (shares map[string]float64, say func(float64) string) {
	if c.err = system.Check(); len(by) > 1 {
		c.err = fmt.Errorf("a diagram is coloured by one result, not %d", len(by))
	}
	b, shares := item(by, 0), map[string]float64{}
	slices.Sort(names)
	for _, cause := range b.Causes {
		shares[cause.Component] = cause.Share
		if _, known := slices.BinarySearch(names, cause.Component); !known && c.err == nil {
			c.err = fmt.Errorf("the result has the %s %q, which the system has not", partOf(&system), cause.Component)
		}
	}
	if c.warn("", b.Result); len(shares) == 0 {
		return nil, nil
	}
	whole := either(b.Result.Measure == sim.Unavailability, "downtime", "outages")
	c.line.Subtitle = phrase(" · ", system.Name, "coloured by share of the "+whole)
	c.data.columns[len(c.data.columns)-1] = "share of " + whole
	if b.Result.Stopped == sim.StopSolved {
		return shares, percentage
	}
	return shares, func(share float64) string { return fmt.Sprintf("about %.0f%%", 100*share) }
}

func shareCell(shares map[string]float64, name string) any {
	if share, ok := shares[name]; ok {
		return share
	}
	return nil
}

// frameSheet makes room for a drawing that uses the middle of its width.
func (c *Chart) frameSheet(width int, used, height float64, legend bool) {
	c.xAxis().Min, c.xAxis().Max, c.yAxis().Min, c.yAxis().Max = 0, width, -height, 0
	c.least, c.area = max(int(used)+8, 420), width
	above, below := 44, 12
	if c.line.Subtitle != "" {
		above += 20
	}
	if legend {
		below += 32
	}
	c.line.GridList = []opts.Grid{{Top: fmt.Sprint(above), Bottom: fmt.Sprint(below)}}
	c.setHeight(max(above+int(height)+below, 100))
}

// layer is the shapes that make one series.
type layer struct {
	kind sheet.Kind
	// rank is the place of a box's tint.
	rank int
	sheet.Style
}

// drawSheet draws shapes. Pointing at one shows the row of its name.
func (c *Chart) drawSheet(shapes sheet.Shapes, rows map[string]float64, coloured bool) {
	var layers []layer
	points := map[layer][]opts.LineData{}
	for _, s := range shapes {
		l, values := layer{kind: s.Kind, Style: s.Style}, []float64{s.X0, -s.Y0, s.X1, -s.Y1}
		if coloured && s.Kind == sheet.Box {
			l.rank = slices.IndexFunc(tints, func(t tint) bool { return s.Share >= t.from || t.from == 0 })
		}
		if s.Name != "" {
			values = append(values, rows[s.Name])
		}
		if points[l] == nil {
			layers = append(layers, l)
		}
		points[l] = append(points[l], named(s.Text, point(values...)))
	}
	slices.SortStableFunc(layers, func(a, b layer) int { return cmp.Or(cmp.Compare(a.kind, b.kind), a.rank-b.rank) })
	for _, l := range layers {
		c.drawLayer(l, coloured, points[l])
	}
}

func (c *Chart) drawLayer(l layer, coloured bool, points []opts.LineData) {
	look, line := tint{colour: grey}, opts.LineStyle{Width: 1.5}
	switch l.kind {
	case sheet.Wire:
		c.mark(echarts.Segment, "", grey, points...).LineStyle = &line
		return
	case sheet.Caption:
		c.mark(echarts.Caption, "", echarts.Ink, points...).Label = &opts.Label{FontSize: float32(l.Size),
			FontWeight: when(l.Bold, "bold"), Align: when(l.Centred, "center")}
		return
	case sheet.Frame:
		look.opacity, line.Width = 0.04, 0.7
	case sheet.Copy, sheet.Plate:
		look.opacity, line.Width = 0.08, 1
	case sheet.Symbol:
		look.colour, line.Width = echarts.Ink, 1.2
	case sheet.Box:
		if look = (tint{colour: blue, opacity: 0.14}); coloured {
			look = tints[l.rank]
		}
	case sheet.Folded:
		line.Type = "dashed"
	}
	s := c.mark(echarts.Card, look.name, look.colour, points...)
	if s.ItemStyle.Opacity, s.LineStyle = opts.Float(float32(look.opacity)), &line; l.Outline != "" {
		s.RenderItem, s.Symbol = echarts.Outline, l.Outline
	}
}
