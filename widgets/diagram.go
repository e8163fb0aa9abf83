package widgets

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/go-echarts/go-echarts/v2/opts"

	"github.com/nines/nines/internal/echarts"
	"github.com/nines/nines/sim"
)

// mostLabelledMoves is as many as can carry their probabilities without covering each other.
const mostLabelledMoves = 26

// Diagram shows the states and moves of a small chain, from [sim.Diagram]. States stand further right
// the more units have failed. Each arrow has its original probability and, where that differs, its biased one.
// If there are too many moves to read, it draws the likeliest states and folds the rest.
func Diagram(graph sim.Graph) *Chart {
	c := newDiagram("States and moves", graph.Name, 0, "from", "to", "move", "rate", "probability", "biased probability")
	rowOf := map[[2]int]float64{}
	for _, e := range graph.Edges {
		if min(e.From, e.To) < 0 || max(e.From, e.To) >= len(graph.Nodes) {
			c.err = fmt.Errorf("a move from state %d to state %d is outside the graph's %d states", e.From, e.To, len(graph.Nodes))
			return c
		}
		rowOf[[2]int{e.From, e.To}] = c.row(graph.Nodes[e.From].Label, graph.Nodes[e.To].Label, moveName(e), e.Rate, e.Probability, e.Biased)
	}
	drawn, kept, level := foldStates(graph)
	if len(kept) < len(graph.Nodes) {
		c.Note(fmt.Sprintf("These are %d of the %d states: the likeliest, and the likeliest ways down. The CSV has every move.", len(kept), len(graph.Nodes)))
	}
	switch {
	case len(drawn.Edges) > mostLabelledMoves || len(kept) < len(graph.Nodes):
		c.Note("Point at an arrow for its probabilities.")
	case slices.ContainsFunc(drawn.Edges, isBiased):
		c.Note("Each arrow has its original probability → its probability under " + drawn.Method + ".")
	default:
		c.Note("Each arrow has its probability.")
	}
	x, y, columns, rows := layOut(drawn, level)
	names := each(drawn.Nodes, func(n sim.Node) string { return echarts.Shorten(n.Label, max(7, 84/max(columns, 1))) })
	size := []float64{36, 28}
	for _, name := range names {
		size[0] = max(size[0], math.Round(echarts.TextWidth(name))+14)
	}
	c.least = min(echarts.Width, max(420, columns*int(max(size[0]+40, 140))))
	edge := float64(max(columns-1, 1)) * (size[0]/2 + 4) / (float64(c.least) - 48 - size[0])
	c.xAxis().Min, c.xAxis().Max = -edge, float64(max(columns-1, 1))+edge
	c.yAxis().Min, c.yAxis().Max = -float64(rows)/2, float64(rows)/2
	c.setHeight(120 + min(max(rows*min(130, 40+800/max(len(drawn.Nodes), 1)), 170), 1400))

	arrows := map[string][]opts.LineData{}
	for _, e := range drawn.Edges {
		if e.To >= len(kept) {
			arrows[folded] = append(arrows[folded], point(x[e.From], y[e.From], x[e.To], y[e.To]))
			continue
		}
		arrow := point(x[e.From], y[e.From], x[e.To], y[e.To], rowOf[[2]int{kept[e.From], kept[e.To]}])
		if len(drawn.Edges) <= mostLabelledMoves && len(kept) == len(graph.Nodes) {
			arrow.Name = probabilities(e)
		}
		arrows[moveName(e)] = append(arrows[moveName(e)], arrow)
	}
	for _, kind := range [][3]string{{folded, grey, "solid"}, {"failure", orange, "solid"}, {"repair", sky, "dashed"}} {
		if arrows[kind[0]] != nil {
			s := c.mark(echarts.Arrow, kind[0], kind[1], arrows[kind[0]]...)
			s.SymbolSize, s.LineStyle = size, &opts.LineStyle{Type: kind[2], Curveness: 0.13}
		}
	}
	nodes := map[string][]opts.LineData{}
	for i, n := range drawn.Nodes {
		kind := either(n.Down, "system down", "system up")
		if i >= len(kept) {
			kind = folded
		}
		nodes[kind] = append(nodes[kind], named(names[i], point(x[i], y[i], x[i], y[i])))
	}
	for _, kind := range [][2]string{{"system up", blue}, {"system down", vermilion}, {folded, grey}} {
		if nodes[kind[0]] != nil {
			c.mark(echarts.Node, kind[0], kind[1], nodes[kind[0]]...).SymbolSize = size
		}
	}
	return c
}

const folded = "folded"

func moveName(e sim.Edge) string { return either(e.Repair, "repair", "failure") }

func isBiased(e sim.Edge) bool {
	return math.Abs(e.Biased-e.Probability) > 1e-9*e.Probability
}

func probabilities(e sim.Edge) string {
	if !isBiased(e) {
		return nearOne(e.Probability, 2)
	}
	return nearOne(e.Probability, 2) + " → " + nearOne(e.Biased, 2)
}

// layOut puts states in columns, and orders each column by the states that lead to it, so that few arrows cross.
func layOut(g sim.Graph, levels []int) (x, y []float64, columns, rows int) {
	byLevel := map[int][]int{}
	for node, level := range levels {
		byLevel[level] = append(byLevel[level], node)
	}
	x, y = make([]float64, len(g.Nodes)), make([]float64, len(g.Nodes))
	placed := make([]bool, len(g.Nodes))
	for column, level := range slices.Sorted(maps.Keys(byLevel)) {
		sum, count := map[int]float64{}, map[int]float64{}
		for _, e := range g.Edges {
			if placed[e.From] {
				sum[e.To], count[e.To] = sum[e.To]+y[e.From], count[e.To]+1
			}
		}
		nodes := byLevel[level]
		slices.SortStableFunc(nodes, func(a, b int) int { return cmp.Compare(sum[b]/max(count[b], 1), sum[a]/max(count[a], 1)) })
		for i, node := range nodes {
			x[node], y[node], placed[node] = float64(column), float64(len(nodes)-1)/2-float64(i), true
		}
		rows = max(rows, len(nodes))
	}
	return x, y, len(byLevel), max(rows, 1)
}

// levels counts failed units, or moves from the start in a chain whose states do not count failures.
func levels(g sim.Graph) []int {
	level := each(g.Nodes, func(n sim.Node) int { return n.Failed })
	if !slices.ContainsFunc(g.Edges, func(e sim.Edge) bool { return !e.Repair && level[e.To] <= level[e.From] }) {
		return level
	}
	for i := range level {
		level[i] = min(i, 1) * len(level)
	}
	for range level {
		for _, e := range g.Edges {
			level[e.To] = min(level[e.To], level[e.From]+1)
		}
	}
	return level
}
