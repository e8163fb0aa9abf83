package structure

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/nines/nines/sim/internal/answer"
	"github.com/nines/nines/sim/internal/exact"
	"github.com/nines/nines/sim/internal/model"
)

// cutSets returns every row, by a text of its members, and the chance of being down.
func (u *everyUnit) cutSets() (rows map[string]answer.CutSet, down float64) {
	rows = map[string]answer.CutSet{}
	for set, chance := range u.chances {
		minimal, probability := u.down[set], 0.0
		if minimal {
			down += chance
		}
		for unit := range u.copyOf {
			minimal = minimal && (set>>unit&1 == 0 || !u.down[set&^(1<<unit)])
		}
		for more := set; minimal && more < len(u.chances); more = (more + 1) | set {
			probability += u.chances[more]
		}
		if probability == 0 {
			continue
		}
		copies := map[string]int{}
		for c, failed := range u.counts(set) {
			if failed > 0 {
				copies[fmt.Sprint(u.spec.Types[u.typeOf[c]].Name, ":", failed)]++
			}
		}
		row := rows[fmt.Sprint(copies)]
		rows[fmt.Sprint(copies)] = answer.CutSet{Sets: row.Sets + 1, Probability: row.Probability + probability}
	}
	return rows, down
}

func agreesWithBruteForce(t *testing.T, spec *model.Spec, time float64) bool {
	for _, rows := range []int{1000, 2} {
		got, err := CutSets(problem(t, spec, ""), time, rows)
		truth := spec
		if got.Approximate {
			truth = independent(spec)
		}
		want, down := tellApart(truth, time).cutSets()
		switch {
		case errors.Is(err, exact.ErrNeverDown) && len(want) == 0:
			return false
		case err != nil:
			t.Fatal(err)
		case got.Approximate && slices.ContainsFunc(spec.Types, func(t model.Type) bool { return t.Active < t.Count }) && time > 0: // standby has no formula then
			return false
		}
		ranked := slices.SortedFunc(maps.Values(want), func(a, b answer.CutSet) int { return cmp.Compare(b.Probability, a.Probability) })
		count, total, listed := 0.0, 0.0, 0.0
		for _, row := range ranked {
			count, total = count+row.Sets, total+row.Probability
		}
		if len(got.Rows) != min(rows, len(want)) || got.Count != count || got.Complete != (len(want) <= rows) {
			t.Fatalf("got %+v, want %v", got, want)
		}
		for i, row := range got.Rows {
			copies := map[string]int{}
			for _, m := range row.Members {
				copies[fmt.Sprint(m.Component, ":", m.Failed)] = m.Copies
			}
			own := want[fmt.Sprint(copies)]
			near(t, fmt.Sprint("sets of ", copies), row.Sets, own.Sets, 0)
			near(t, fmt.Sprint("probability of ", copies), row.Probability, own.Probability, exact.Accuracy*own.Probability)
			near(t, fmt.Sprint("probability of row ", i), row.Probability, ranked[i].Probability, exact.Accuracy*own.Probability)
			listed += own.Probability
		}
		near(t, "total", got.Total, total, exact.Accuracy*total)
		near(t, "down", got.Down, down, exact.Accuracy*down)
		near(t, "share", got.Share, listed/total, exact.Accuracy)
	}
	return true
}

func TestCutSetsAgreeWithBruteForce(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	for name, c := range map[string]struct {
		family
		time float64
	}{"long run": {family{systems: 400, mostUnits: 9}, 0}, "never repaired": {family{systems: 100, mostUnits: 8, unrepaired: true}, 2},
		"repaired, at a time": {family{systems: 100, mostUnits: 7}, 0.7}} {
		t.Run(name, func(t *testing.T) {
			c.forEach(t, 0.6, func(t *testing.T, spec *model.Spec) bool { return agreesWithBruteForce(t, spec, c.time) })
		})
	}
}
