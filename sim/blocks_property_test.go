package sim

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// randomDiagram draws blocks over a few components. Some share a member across copies, and so are wrong.
func randomDiagram(r *rand.Rand) (s System) {
	var names, free []string
	for i := range 2 + r.IntN(3) {
		c := Component{Name: fmt.Sprint("c", i), Count: 1 + r.IntN(2), Copies: r.IntN(5) / 2, MTTF: 2 + 8*r.Float64(), MTTR: 1}
		c.Need = r.IntN(c.Count + 1)
		s.Components, names, free = append(s.Components, c), append(names, c.Name), append(free, c.Name)
	}
	for i := range 1 + r.IntN(4) {
		b := Block{Name: fmt.Sprint("b", i), Copies: r.IntN(3)}
		r.Shuffle(len(free), func(i, j int) { free[i], free[j] = free[j], free[i] })
		taken := 1 + r.IntN(min(3, len(free)))
		b.Of, free = slices.Clone(free[:taken]), append(free[taken:], b.Name)
		if shared := names[r.IntN(len(names))]; r.IntN(2) == 0 && !slices.Contains(b.Of, shared) {
			b.Of = append(b.Of, shared)
		}
		b.Need = r.IntN(len(b.Of) + 1)
		s.Blocks, names = append(s.Blocks, b), append(names, b.Name)
	}
	r.Shuffle(len(s.Blocks), func(i, j int) { s.Blocks[i], s.Blocks[j] = s.Blocks[j], s.Blocks[i] })
	if r.IntN(2) == 0 {
		s.DownWhen = "failed(b0) + failed(c0) >= 3"
	}
	return s
}

// drawing reads a diagram by following every path in it. A copy of something is
// known by its path: the copies of the blocks around it, and then its own.
type drawing struct {
	System
	failed map[string]int
	// paths lists those of each name in the order found, around has its blocks with copies, and isDown is by path.
	paths, around map[string][]string
	isDown        map[string]bool
}

func (d drawing) visit(name, path, around string) (copies, up int) {
	d.around[name] = append(d.around[name], around)
	c := slices.IndexFunc(d.Components, func(c Component) bool { return c.Name == name })
	b := slices.IndexFunc(d.Blocks, func(b Block) bool { return b.Name == name })
	if c >= 0 {
		copies = max(d.Components[c].Copies, 1)
	} else {
		copies = max(d.Blocks[b].Copies, 1)
	}
	for i := range copies {
		path, around, have, need, all := path, around, 0, 0, 0
		if copies > 1 {
			path, around = fmt.Sprint(path, i), around+name
		}
		key := name + "/" + path
		if c >= 0 {
			have, need = d.Components[c].Count-d.failed[key], d.Components[c].Need
			if d.isMember(name) {
				all = d.Components[c].Count
			}
		} else {
			need = d.Blocks[b].Need
			for _, member := range d.Blocks[b].Of {
				n, working := d.visit(member, path, around)
				all, have = all+n, have+working
			}
		}
		if need == 0 {
			need = all
		}
		if !slices.Contains(d.paths[name], key) {
			d.paths[name] = append(d.paths[name], key)
		}
		if d.isDown[key] = have < need; have >= need {
			up++
		}
	}
	return copies, up
}

func (d drawing) isMember(name string) bool {
	return slices.ContainsFunc(d.Blocks, func(b Block) bool { return slices.Contains(b.Of, name) })
}

func (d drawing) down() (down bool) {
	clear(d.around)
	names := append(convertEach(d.Components, func(c Component) string { return c.Name }), convertEach(d.Blocks, func(b Block) string { return b.Name })...)
	for _, name := range slices.DeleteFunc(names, d.isMember) {
		copies, up := d.visit(name, "", "")
		down = down || up < copies
	}
	counted := 0
	for _, key := range slices.Concat(d.paths["b0"], d.paths["c0"]) {
		if counted += d.failed[key]; key[0] == 'b' && d.isDown[key] {
			counted++
		}
	}
	return down || d.DownWhen != "" && counted >= 3
}

// try gives each copy of each component a number of failed units, and returns that state with its long-run probability.
func (d drawing) try(level func(levels int) int) (state State, chance float64) {
	chance = 1
	for _, c := range d.Components {
		for _, key := range slices.Sorted(slices.Values(d.paths[c.Name])) {
			n, q := level(c.Count+1), c.MTTR/(c.MTTF+c.MTTR)
			d.failed[key], state = n, append(state, n)
			if chance *= math.Pow(q, float64(n)) * math.Pow(1-q, float64(c.Count-n)); n == 1 {
				chance *= float64(c.Count)
			}
		}
	}
	return state, chance
}

func TestRandomDiagramsAgainstBruteForce(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	t.Parallel()
	refused, solved := 0, 0
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 1))
		d := drawing{randomDiagram(r), map[string]int{}, map[string][]string{}, map[string][]string{}, map[string]bool{}}
		d.down()
		ambiguous, states := false, 1.0
		for _, around := range d.around {
			ambiguous = ambiguous || len(slices.Compact(around)) > 1
		}
		if _, err := d.resolve(); ambiguous != (err != nil) {
			t.Fatalf("seed %d: got %v for\n%v", seed, err, d.System)
		} else if ambiguous {
			refused++
			continue
		}
		for range 40 {
			worn := r.Float64()
			state, _ := d.try(func(levels int) int { return min(int(worn+r.Float64()), 1) * (1 + r.IntN(levels-1)) })
			if d.Down(state) != d.down() {
				t.Fatalf("seed %d: in %v, Down is %v for\n%v", seed, state, d.Down(state), d.System)
			}
		}
		if d.try(func(levels int) int { states *= float64(levels); return 0 }); states > 600 {
			continue
		}
		want := 0.0
		for code := range int(states) {
			if _, chance := d.try(func(levels int) (n int) { n, code = code%levels, code/levels; return n }); d.down() {
				want += chance
			}
		}
		solved++
		within(t, fmt.Sprint("seed ", seed), mustEstimate(t, d.System, Unavailability, Exact{}).Estimate, want, 1e-9)
	}
	if refused < 30 || solved < 60 {
		t.Errorf("only %d were refused and %d solved", refused, solved)
	}
}
