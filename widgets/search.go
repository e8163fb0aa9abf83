package widgets

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/go-echarts/go-echarts/v2/types"

	"github.com/nines/nines/internal/echarts"
	"github.com/nines/nines/internal/format"
	"github.com/nines/nines/sim"
)

// Search shows the values that [sim.Search] tried, its target, and the value that it found. A search leaves wide
// gaps, so this function runs further estimates for the line, and leaves that out if they take over four seconds.
func Search(s sim.Solution) *Chart {
	c, how := sweepChart([]sim.Curve{s.Tried})
	if line, ok := fillIn(s, c.xAxis().Type == echarts.Log); ok {
		c.plotCurve(line, 0, "", how, "").Symbol = "none"
	}
	if tried := c.plotCurve(s.Tried, 0, "", how, Points); tried != nil {
		tried.SymbolSize = 7
	}
	c.data.dropEmptyColumns()
	c.ruleY("target "+how.say(drawnTarget(s)), drawnTarget(s), echarts.Ink)
	if !math.IsNaN(s.Value) {
		c.MarkX(setting(s.Value, s.Unit), s.Value)
		c.add(types.ChartScatter, "", vermilion, point(s.Value, how.drawn(s.Result).Estimate)).SymbolSize = 12
	}
	return c
}

// drawnTarget is the target as style.drawn would give it.
func drawnTarget(s sim.Solution) float64 {
	switch {
	case !isComplement(item(s.Tried.Results, 0).Measure.Name()):
		return s.Target
	case s.Nines > 0:
		return math.Pow(10, -s.Nines)
	}
	return format.OneMinus(s.Target)
}

// fillIn sweeps the range of a search in even steps. It fails for a parameter that must be whole, which has no curve.
func fillIn(s sim.Solution, logarithmic bool) (sim.Curve, bool) {
	const patience = 4 * time.Second
	first := item(s.Tried.Results, 0)
	if first.System == nil || len(s.Tried.Values) < 2 {
		return sim.Curve{}, false
	}
	low, high, steps := slices.Min(s.Tried.Values), slices.Max(s.Tried.Values), 41
	if first.Seconds > 0.05 {
		steps = 13
	}
	values := []float64{low, high}
	for i := 1; i < steps; i++ {
		// Closer together at the low end, where such curves bend most.
		share := float64(i) / float64(steps)
		x := low + (high-low)*math.Pow(share, 1.5)
		if logarithmic {
			x = low * math.Pow(high/low, share)
		}
		values = append(values, x)
	}
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	line, err := sim.Sweep(ctx, *first.System, first.Measure, s.Parameter, values, sim.RelErr(0.03))
	return line, err == nil
}
