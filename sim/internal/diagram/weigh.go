package diagram

// Weights holds a number for each value and change of each node and, within that, each column of loads.
type Weights struct {
	*Diagram
	loads *Loads
	cells [][]float64
}

// NewWeights returns zeros. Nil loads give every node one column.
func (d *Diagram) NewWeights(loads *Loads) *Weights {
	w := &Weights{d, loads, make([][]float64, len(d.Nodes))}
	for i, n := range d.Nodes {
		w.cells[i] = make([]float64, (n.Values+len(n.Changes))*w.Columns(i))
	}
	return w
}

// Columns returns a node's number of columns. A leaf's are the loads from zero up.
func (w *Weights) Columns(node int) int {
	if w.loads == nil {
		return 1
	}
	return len(w.loads.nodes[node].columns)
}

// Of returns a node's numbers.
func (w *Weights) Of(node int) []float64 { return w.cells[node] }

// Outcomes returns the root's places: of the values where the condition holds, of those where
// it does not, and of the changes that make it hold.
func (d *Diagram) Outcomes() (holds, holdsNot, comesToHold []int) {
	for value, down := range d.Holds {
		if down {
			holds = append(holds, value)
		} else {
			holdsNot = append(holdsNot, value)
		}
	}
	for i, c := range d.Nodes[len(d.Nodes)-1].Changes {
		if d.Holds[c.To] && !d.Holds[c.From] {
			comesToHold = append(comesToHold, len(d.Holds)+i)
		}
	}
	return holds, holdsNot, comesToHold
}

// Total adds up some of the root's places.
func (w *Weights) Total(places []int) (total float64) {
	for _, place := range places {
		total += w.cells[len(w.cells)-1][place]
	}
	return total
}

// Forward works out every node's weights from the leaves', by adding products only.
func (w *Weights) Forward() {
	w.cells[0][0] = 1
	for i := range w.Nodes {
		if n := &w.Nodes[i]; n.Table != nil {
			clear(w.cells[i])
			w.pass(i, nil)
		}
	}
}

// Backward sets slopes to the derivatives of the Total of some places, with respect to every weight.
func (w *Weights) Backward(places []int, slopes *Weights) {
	for _, cells := range slopes.cells {
		clear(cells)
	}
	for _, place := range places {
		slopes.cells[len(w.cells)-1][place] = 1
	}
	for i := len(w.Nodes) - 1; i > 0; i-- {
		if w.Nodes[i].Table != nil {
			w.pass(i, slopes)
		}
	}
}

// block is one of a node's tables, with the first places of the children that it is for.
type block struct {
	table              []int32
	left, right, width int
}

func (d *Diagram) blocks(node int) [3]block {
	n := &d.Nodes[node]
	left, right := &d.Nodes[n.Left], &d.Nodes[n.Right]
	return [...]block{{n.Table, 0, 0, right.Values}, {n.afterLeft, left.Values, 0, right.Values}, {n.afterRight, 0, right.Values, len(right.Changes)}}
}

// pass takes a node forward or, given slopes, backward.
func (w *Weights) pass(node int, slopes *Weights) {
	n := &w.Nodes[node]
	for _, b := range w.blocks(node) {
		switch {
		case len(b.table) == 0:
		case w.Columns(n.Left) == 1 && w.Columns(n.Right) == 1 && (w.loads == nil || w.loads.nodes[node].links[0][0].factor == 1):
			w.passPlain(node, b, slopes)
		default:
			w.passLoads(node, b, slopes)
		}
	}
}

func (w *Weights) passPlain(node int, b block, slopes *Weights) {
	n := &w.Nodes[node]
	left, right, own := w.cells[n.Left][b.left:], w.cells[n.Right][b.right:][:b.width], w.cells[node]
	for l, table := 0, b.table; len(table) > 0; l, table = l+1, table[b.width:] {
		x := left[l]
		if slopes == nil {
			for r, y := range right {
				if out := table[r]; out >= 0 {
					own[out] += x * y
				}
			}
			continue
		}
		sum, above, byRight := 0.0, slopes.cells[node], slopes.cells[n.Right][b.right:][:b.width]
		for r, y := range right {
			if out := table[r]; out >= 0 {
				sum += above[out] * y
				byRight[r] += above[out] * x
			}
		}
		slopes.cells[n.Left][b.left+l] += sum
	}
}

func (w *Weights) passLoads(node int, b block, slopes *Weights) {
	n, links := &w.Nodes[node], w.loads.nodes[node].links
	leftColumns, columns := w.Columns(n.Left), w.Columns(node)
	for i, out := range b.table {
		if out < 0 {
			continue
		}
		l, r, o := (b.left+i/b.width)*leftColumns, (b.right+i%b.width)*len(links), int(out)*columns
		left, own := w.cells[n.Left][l:], w.cells[node][o:]
		for column, y := range w.cells[n.Right][r:][:len(links)] {
			switch {
			case y == 0 && slopes == nil:
			case slopes == nil:
				for _, k := range links[column] {
					own[k.out] += left[k.left] * k.factor * y
				}
			default:
				sum, above, byLeft := 0.0, slopes.cells[node][o:], slopes.cells[n.Left][l:]
				for _, k := range links[column] {
					slope := above[k.out] * k.factor
					sum += slope * left[k.left]
					byLeft[k.left] += slope * y
				}
				slopes.cells[n.Right][r+column] += sum
			}
		}
	}
}
