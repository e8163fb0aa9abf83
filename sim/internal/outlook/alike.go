package outlook

import (
	"math"
	"slices"

	"github.com/nines/nines/sim/internal/model"
)

// isSum reports whether a condition compares a sum of failed units, none of which counts against it.
func isSum(condition *model.Expr) bool {
	return condition.Op == model.Above && !slices.ContainsFunc(condition.Args, func(t model.Term) bool { return t.Op != model.Failed || t.Weight < 0 })
}

// mergeAlike makes a long sum cheap to weigh, by taking types of one size and similar rates as one. It changes the first of
// each group in types, which are those of o.Types. It returns the sum without the others, and the first that each is taken for.
func (o *Outlook) mergeAlike(around *Surroundings, condition *model.Expr, types []model.Type) (_ *model.Expr, hosts map[int]int) {
	const few, failuresApart = 12, 2
	if !isSum(condition) || len(types) <= few || len(condition.Args) != len(types) {
		return condition, nil
	}
	at := func(t int) *model.Type {
		place, _ := slices.BinarySearch(o.Types, t)
		return &types[place]
	}
	terms := slices.SortedFunc(slices.Values(condition.Args), func(a, b model.Term) int { return a.Type - b.Type })
	// Repair rates matter more than failure rates, so they may differ only as much as it takes.
	for _, repairsApart := range []float64{1.01, 1.1, 1.25, 1.5} {
		first := map[[3]float64]int{}
		hosts = map[int]int{}
		for _, term := range terms {
			t := at(term.Type)
			if t.Active < t.Count || t.GroupRepairAt > 0 || len(t.Spreads) > 0 || len(around.Shocks(term.Type)) > 0 {
				continue
			}
			key := [3]float64{term.Weight, math.Floor(math.Log(t.Failure) / math.Log(failuresApart)), math.Floor(math.Log(t.Repair) / math.Log(repairsApart))}
			if host, met := first[key]; met {
				hosts[term.Type] = host
			} else {
				first[key] = term.Type
			}
		}
		if len(types)-len(hosts) <= few {
			break
		}
	}
	shorter := *condition
	shorter.Args = slices.DeleteFunc(terms, func(term model.Term) bool {
		host, merged := hosts[term.Type]
		if merged {
			join(at(host), at(term.Type))
		}
		return merged
	})
	return &shorter, hosts
}

// join adds one type's units to another's, keeping their total rate of failure and their load.
func join(host, guest *model.Type) {
	own, other := host.Count*host.Copies, guest.Count*guest.Copies
	a, b := float64(own)*host.Failure, float64(other)*guest.Failure
	if a > 0 && host.Repair > 0 {
		host.Repair = (a + b) / (a/host.Repair + b/guest.Repair)
	}
	host.Count, host.Active, host.Copies, host.Failure = own+other, own+other, 1, (a+b)/float64(own+other)
}
