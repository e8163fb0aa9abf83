package rbd

import (
	"slices"
	"strings"

	"github.com/nines/nines/internal/echarts"
	"github.com/nines/nines/internal/format"
	"github.com/nines/nines/sim"
	"github.com/nines/nines/widgets/internal/sheet"
)

// Width is that of every diagram. Lengths are in pixels, and y grows downwards.
const Width = 640

const (
	gap, rail, padding     = 18.0, 12.0, 8.0
	lineHeight, stackShift = 14.0, 4.0
)

// Diagram is a system laid out from left to right.
type Diagram struct {
	Shapes sheet.Shapes
	// Used is the width that is drawn in, in the middle.
	Used, Height float64
	// Folded says that some boxes stand for several, and Repeats that some component is drawn more than once.
	Folded, Repeats bool
	// Unused lists the components that the structure does not look at.
	Unused []string
}

// Lay returns the diagram of a valid system. Shares are by component, and sayShare writes one. Both may be nil.
func Lay(s sim.System, shares map[string]float64, sayShare func(float64) string) Diagram {
	root := structureOf(s)
	f := &folder{shares: shares, boxes: map[*node]int{}}
	f.unitwise = f.size(root) <= fewComponents
	l := layout{f, sayShare, map[string]int{}}
	body := l.place(f.fold(root, mostBoxes, 0), Width-2*gap, true)
	var whole piece
	left := (Width - body.width) / 2
	whole.Put(body.Shapes, left, 2)
	whole.Join(max(left-2*gap, 0), 2+body.in, left, 2+body.in)
	whole.Join(Width-left, 2+body.out, min(Width-left+2*gap, Width), 2+body.out)
	d := Diagram{Shapes: whole.Shapes, Used: min(body.width+4*gap, Width), Height: body.height + 4, Folded: f.didFold}
	for _, times := range l.drawn {
		d.Repeats = d.Repeats || times > 1
	}
	used := components(root)
	for _, c := range s.Components {
		if _, found := slices.BinarySearch(used, c.Name); !found {
			d.Unused = append(d.Unused, c.Name)
		}
	}
	return d
}

// piece is part of a diagram. The wire enters on its left at the height in, and leaves on its right at out.
type piece struct {
	sheet.Shapes
	width, height, in, out float64
}

type layout struct {
	*folder
	sayShare func(float64) string
	drawn    map[string]int
}

// place lays a node out in at most that width. All says that the group around it needs all its copies.
func (l layout) place(n *node, width float64, all bool) piece {
	if n.component != nil && !n.unit {
		l.drawn[n.component.Name]++
	}
	if n.members == nil {
		return l.box(n, width, all)
	}
	captions := l.captions(n, all)
	framed := n.name != "" && n.component == nil || n.copies > 1
	if framed {
		width -= 2*padding + 2*stackShift
	}
	var body piece
	if n.inSeries() || len(n.members) == 1 {
		body = l.series(n, width)
	} else {
		body = l.parallel(n, width)
	}
	return captioned(body, captions, width, framed, n.copies > 1)
}

func (l layout) box(n *node, width float64, all bool) piece {
	lines := []string{n.name}
	if n.total > 1 {
		lines = append(lines, vote(n))
	}
	if lines = append(lines, multiples(n, all), n.remark); l.sayShare != nil && !n.unit {
		lines = append(lines, l.sayShare(l.share(n)))
	}
	lines = slices.DeleteFunc(lines, func(line string) bool { return line == "" })
	p := piece{width: 64, height: lineHeight*float64(len(lines)) + 14}
	for i, line := range lines {
		lines[i] = echarts.Shorten(format.Line(line), max(6, min(26, int(width-24)/7)))
		p.width = max(p.width, sheet.TextWidth(lines[i], i == 0)+14)
	}
	front := sheet.Shape{Kind: sheet.Box, X1: p.width, Y1: p.height, Text: strings.Join(lines, "\n"), Share: l.share(n)}
	if n.component == nil {
		front.Kind = sheet.Folded
	} else {
		front.Name = n.component.Name
	}
	p.in, p.out = p.height/2, p.height/2
	p.Shapes = sheet.Shapes{front}
	if n.copies > 1 {
		p.stack(sheet.Copy)
	}
	return p
}

// stack puts two more outlines behind a piece, below it and to its right.
func (p *piece) stack(kind sheet.Kind) {
	for i := 1.0; i <= 2; i++ {
		p.Shapes = slices.Insert(p.Shapes, 0, sheet.Shape{Kind: kind, X0: i * stackShift, Y0: i * stackShift, X1: p.width + i*stackShift, Y1: p.height + i*stackShift})
	}
	p.Join(p.width, p.out, p.width+2*stackShift, p.out)
	p.width, p.height = p.width+2*stackShift, p.height+2*stackShift
}

func vote(n *node) string {
	switch {
	case n.vote != "":
		return n.vote
	case n.inSeries():
		return "all " + format.Many(n.total) + " needed"
	}
	return format.Many(n.need) + " of " + format.Many(n.total) + " needed"
}

func multiples(n *node, all bool) string {
	var words []string
	if n.copies > 1 {
		words = append(words, "× "+format.Count(int64(n.copies)))
		if all {
			words[0] += " in series"
		}
	}
	if n.weight != 0 && n.weight != 1 {
		words = append(words, map[bool]string{true: "each counts ", false: "counts "}[n.copies > 1]+format.Readable(n.weight, 4))
	}
	return strings.Join(words, ", ")
}

// captions returns the lines above a group.
func (l layout) captions(n *node, all bool) []string {
	lines := []string{multiples(n, all), "", n.remark, ""}
	if n.component == nil || n.copies > 1 {
		lines[0] = strings.TrimSpace(n.name + " " + lines[0])
	}
	if !n.inSeries() {
		lines[1] = vote(n)
	}
	if n.component != nil && l.sayShare != nil {
		lines[3] = l.sayShare(l.share(n))
	}
	return slices.DeleteFunc(lines, func(line string) bool { return line == "" })
}

// captioned puts lines of text above a piece, and perhaps a frame around both.
func captioned(body piece, lines []string, room float64, framed, stacked bool) (p piece) {
	margin := 0.0
	if framed {
		margin = padding
	}
	if joined := strings.Join(lines, ": "); len(lines) == 2 && sheet.TextWidth(joined, false)/0.86 < body.width {
		lines = []string{joined}
	}
	p.width = body.width
	for i, line := range lines {
		line = echarts.Shorten(format.Line(line), max(6, min(40, int(room)/7)))
		p.Shapes = append(p.Shapes, sheet.Shape{Kind: sheet.Caption, X0: margin, Y0: margin/2 + lineHeight*(float64(i)+0.5), Text: line})
		p.width = max(p.width, sheet.TextWidth(line, false)/0.9)
	}
	top := margin/2 + lineHeight*float64(len(lines)) + min(4*float64(len(lines)), 4)
	p.width, p.height, p.in, p.out = p.width+2*margin, top+body.height+margin, top+body.in, top+body.out
	left := (p.width - body.width) / 2
	p.Put(body.Shapes, left, top)
	p.Join(0, p.in, left, p.in)
	p.Join(p.width-left, p.out, p.width, p.out)
	if framed {
		p.Shapes = slices.Insert(p.Shapes, 0, sheet.Shape{Kind: sheet.Frame, X1: p.width, Y1: p.height})
	}
	if stacked {
		p.stack(sheet.Frame)
	}
	return p
}

func (l layout) parallel(n *node, width float64) (p piece) {
	var branches []piece
	for _, m := range n.members {
		branch := l.place(m, width-2*rail, false)
		branches, p.width = append(branches, branch), max(p.width, branch.width+2*rail)
	}
	var ins, outs []float64
	for _, b := range branches {
		left, in, out := (p.width-b.width)/2, p.height+b.in, p.height+b.out
		p.Put(b.Shapes, left, p.height)
		p.Join(0, in, left, in)
		p.Join(p.width-left, out, p.width, out)
		ins, outs, p.height = append(ins, in), append(outs, out), p.height+b.height+padding
	}
	last := len(ins) - 1
	p.Join(0, ins[0], 0, ins[last])
	p.Join(p.width, outs[0], p.width, outs[last])
	p.height, p.in, p.out = p.height-padding, (ins[0]+ins[last])/2, (outs[0]+outs[last])/2
	return p
}

// series wraps like a line of text, with a wire from the end of each row back to the start of the next.
func (l layout) series(n *node, width float64) (p piece) {
	var rows [][]piece
	used := 0.0
	for i, m := range n.members {
		member := l.place(m, width-2*rail*float64(min(len(n.members)-1, 1)), n.inSeries())
		if used += gap + member.width; i == 0 || used > width-2*rail {
			rows, used = append(rows, nil), member.width
		}
		rows[len(rows)-1] = append(rows[len(rows)-1], member)
	}
	if len(rows) == 1 {
		return row(rows[0])
	}
	for _, members := range rows {
		p.width = max(p.width, row(members).width+2*rail)
	}
	for i, members := range rows {
		r, top := row(members), p.height
		p.Put(r.Shapes, rail, top)
		if i == 0 {
			p.in = r.in
			p.Join(0, r.in, rail, r.in)
		} else {
			p.Join(rail/3, top-gap*0.7, rail/3, top+r.in, rail, top+r.in)
		}
		if p.height, p.out = top+r.height, top+r.out; i == len(rows)-1 {
			p.Join(rail+r.width, p.out, p.width, p.out)
			break
		}
		p.height += 1.4 * gap
		turn := r.width + rail*5/3
		p.Join(rail+r.width, p.out, turn, p.out, turn, p.height-gap*0.7, rail/3, p.height-gap*0.7)
	}
	return p
}

// row joins pieces so that the wire between each two is level.
func row(members []piece) piece {
	var level piece
	var top, bottom, wire float64
	for i, m := range members {
		if i > 0 {
			level.Join(level.width, wire, level.width+gap, wire)
			level.width += gap
		}
		level.Put(m.Shapes, level.width, wire-m.in)
		top, bottom = min(top, wire-m.in), max(bottom, wire-m.in+m.height)
		level.width, wire = level.width+m.width, wire+m.out-m.in
	}
	p := piece{width: level.width, height: bottom - top, in: -top, out: wire - top}
	p.Put(level.Shapes, 0, -top)
	return p
}
