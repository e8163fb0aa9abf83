package structure

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/nines/nines/sim/internal/answer"
	"github.com/nines/nines/sim/internal/diagram"
)

// head is the next row of a class.
type head struct {
	rows        diagram.Rows
	at          int
	members     []member
	probability float64
}

// member says that so many copies of a component have so many units in a set.
type member struct{ component, failed, copies int }

func compareMembers(a, b member) int {
	return cmp.Or(a.component-b.component, b.failed-a.failed, b.copies-a.copies)
}

// lister takes rows from the classes.
type lister struct {
	*cutSystem
	crews map[int]*crowding
	// heads has the likeliest last.
	heads []head
}

// list fills in the likeliest rows. It looks further than it lists, since a crew can reorder a class a little, and
// since copies that the condition ties together come as separate rows, which it merges.
func (c *cutSystem) list(found *answer.Cuts, rows int) error {
	l := lister{cutSystem: c, crews: c.crowdings()}
	for _, class := range c.cuts.Rank(func(piece, state int) (float64, float64) {
		k := c.kindOf(piece)
		return c.logMoment(k, state), c.ways[k][state]
	}) {
		if err := l.offer(class, 0); err != nil {
			return err
		}
	}
	type row struct {
		members           []member
		sets, probability float64
	}
	var all []row
	places, enough, taken := map[string]int{}, 2*rows+50, 0
	for ; len(l.heads) > 0 && (taken < enough || taken > len(all) && taken < enough+50_000 && len(all) < 5*enough); taken++ {
		h := l.heads[len(l.heads)-1]
		l.heads = l.heads[:len(l.heads)-1]
		key := fmt.Sprint(h.members)
		if _, met := places[key]; !met {
			places[key], all = len(all), append(all, row{members: h.members})
		}
		own := &all[places[key]]
		own.sets, own.probability = own.sets+h.rows.At(h.at).Sets(), own.probability+h.probability
		if err := cmp.Or(c.Ctx.Err(), l.offer(h.rows, h.at+1)); err != nil {
			return err
		}
	}
	if taken > len(all) && len(l.heads) > 0 {
		found.Warnings = append(found.Warnings, "Alike sets were too scattered to gather them all, so a row may stand for more sets, and be likelier, than it says.")
	}
	level := func(r row) float64 { return math.Round(1e10 * math.Log(r.probability)) } // so that ties keep the model's order
	slices.SortFunc(all, func(a, b row) int {
		return cmp.Or(cmp.Compare(level(b), level(a)), slices.CompareFunc(a.members, b.members, compareMembers))
	})
	describe := c.describer()
	for _, r := range all[:min(rows, len(all))] {
		set := describe(r.members)
		set.Sets, set.Probability, set.Share = r.sets, r.probability, min(1, r.probability/found.Total)
		found.Rows, found.Share = append(found.Rows, set), min(1, found.Share+set.Share)
	}
	found.Complete = len(l.heads) == 0 && len(all) <= rows
	return nil
}

// offer makes a class's row a head, if it has that many.
func (l *lister) offer(class diagram.Rows, at int) error {
	row := class.At(at)
	if row == nil {
		return nil
	}
	set, copies, crews := pieceCounts{}, map[member]int{}, map[int]bool{}
	row.Visit(func(piece, state, pieces int) {
		k := l.kindOf(piece)
		if set[k] == nil {
			set[k] = map[int]int{}
		}
		if set[k][state] += pieces; k.crew >= 0 {
			crews[k.crew] = true
		}
		for _, p := range k.places {
			if failed := p.failed(state); failed > 0 {
				copies[member{component: p.component, failed: failed}] += pieces
			}
		}
	})
	logProbability := row.LogWeight()
	for _, crew := range slices.Sorted(maps.Keys(crews)) {
		logFactor, err := l.crews[crew].logFactor(set)
		if err != nil {
			return err
		}
		logProbability += logFactor
	}
	h := head{rows: class, at: at, probability: math.Exp(logProbability)}
	for _, m := range slices.SortedFunc(maps.Keys(copies), compareMembers) {
		h.members = append(h.members, member{m.component, m.failed, copies[m]})
	}
	place, _ := slices.BinarySearchFunc(l.heads, h, func(a, b head) int { return cmp.Compare(a.probability, b.probability) })
	l.heads = slices.Insert(l.heads, place, h)
	return nil
}

// describer returns the function that names a set's members.
func (c *cutSystem) describer() func([]member) answer.CutSet {
	first, components := c.Spec.Components()
	copies := make([]int, len(first))
	for t, typ := range c.Spec.Types {
		copies[components[t]] += typ.Copies
	}
	return func(members []member) (set answer.CutSet) {
		for _, m := range members {
			set.Members = append(set.Members, answer.CutMember{Component: c.names[m.component], Failed: m.failed,
				Count: c.Spec.Types[first[m.component]].Count, Copies: m.copies, OfCopies: copies[m.component]})
			set.Size += m.failed * m.copies
		}
		return set
	}
}
