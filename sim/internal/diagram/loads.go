package diagram

import (
	"fmt"
	"slices"

	"github.com/nines/nines/sim/internal/linear"
)

// Crew makes a state's weight depend on the load of a crew: how many failed units it has in its care.
type Crew struct {
	// Factor multiplies the weight, and Tail is the chance of at least that load. Higher loads are left out.
	Factor, Tail []float64
}

// Loads says how weights are split by the crews' loads. A node keeps a column for each combination of the
// loads that it has a part in, until it holds all of a crew's pieces. That crew's factor is then applied.
type Loads struct {
	crews []Crew
	nodes []loadNode
	// Work counts the multiplications of a pass, and Cells the weights that it keeps.
	Work, Cells float64
}

type loadNode struct {
	// open lists crews, with how many of their pieces the node holds. columns has their loads, column after column.
	open    []held
	columns [][]int32
	// links says, for each column of the right child, where it takes each column of the left.
	links [][]link
}

type held struct {
	crew   int
	pieces float64
}

type link struct {
	left, out int32
	factor    float64
}

// Split lays out the columns. A piece with a crew has one place, and crewOf gives -1 for any other. Combinations
// of loads less likely than least are left out. It gives up with ErrTooLarge beyond so many links.
func (d *Diagram) Split(crews []Crew, crewOf func(piece int) int, least float64, limit int) (*Loads, error) {
	l, all := &Loads{crews: crews, nodes: make([]loadNode, len(d.Nodes))}, make([]float64, len(crews))
	for i, piece := range d.Pieces {
		if crew := crewOf(i); crew >= 0 {
			all[crew] += float64(piece.Copies)
		}
	}
	for i, n := range d.Nodes {
		own := &l.nodes[i]
		own.columns = [][]int32{nil}
		if n.Piece >= 0 && crewOf(n.Piece) >= 0 {
			own.open, own.columns = []held{{crewOf(n.Piece), 1}}, nil
			for load := range int32(min(n.Values, len(crews[crewOf(n.Piece)].Factor))) {
				own.columns = append(own.columns, []int32{load})
			}
		} else if n.Table != nil {
			left, right := &l.nodes[n.Left], &l.nodes[n.Right]
			if limit -= len(left.columns) * len(right.columns); limit < 0 {
				return nil, fmt.Errorf("%w: its crews' queues are too long or too many to follow", linear.ErrTooLarge)
			}
			l.link(own, left, right, all, least)
			l.Work += float64(len(n.Table)+len(n.afterLeft)+len(n.afterRight)) * float64(len(left.columns)*len(right.columns))
		}
		l.Cells += float64(n.Values+len(n.Changes)) * float64(len(own.columns))
	}
	return l, nil
}

func (l *Loads) link(own, left, right *loadNode, all []float64, least float64) {
	both, places := slices.Clone(left.open), make([]int, len(right.open))
	for i, h := range right.open {
		if places[i] = slices.IndexFunc(both, func(other held) bool { return other.crew == h.crew }); places[i] < 0 {
			places[i], both = len(both), append(both, held{crew: h.crew})
		}
		both[places[i]].pieces += h.pieces
	}
	own.open, own.columns = slices.DeleteFunc(slices.Clone(both), func(h held) bool { return h.pieces == all[h.crew] }), nil
	loads, kept, index := make([]int32, len(both)), []int32(nil), map[uint64]int32{}
	for _, r := range right.columns {
		links := make([]link, 0, len(left.columns))
		for i, column := range left.columns {
			clear(loads[copy(loads, column):])
			for k, load := range r {
				loads[places[k]] += load
			}
			chance, factor, key := 1.0, 1.0, uint64(0)
			kept = kept[:0]
			for k, h := range both {
				switch crew, load := &l.crews[h.crew], int(loads[k]); {
				case load >= len(crew.Factor):
					chance = -1
				case h.pieces == all[h.crew]:
					chance, factor = min(chance, chance*crew.Tail[load]), factor*crew.Factor[load]
				default:
					chance, kept, key = min(chance, chance*crew.Tail[load]), append(kept, loads[k]), key*0x9e3779b97f4a7c15+uint64(load)
				}
			}
			if chance < least {
				continue
			}
			out, known := index[key]
			if !known {
				out, index[key], own.columns = int32(len(index)), int32(len(index)), append(own.columns, slices.Clone(kept))
			}
			links = append(links, link{int32(i), out, factor})
		}
		own.links = append(own.links, links)
	}
}
