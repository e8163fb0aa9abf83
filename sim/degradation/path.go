package degradation

import (
	"math/rand/v2"

	"github.com/nines/nines/internal/input"
)

// Path is one history of a [Process], and one splitting tree, for drawing.
type Path struct {
	Name, TimeUnit string
	L, M, K        int
	// Steps follow one another without gaps, from stage 0 at time 0.
	Steps []Step
	// Tree lists each branch after its parent. Its clock starts on reaching stage M.
	Tree []Branch
}

// Failed is the stage of a [Step] spent under repair, the paper's F.
const Failed = -1

// Step is a stay in one stage. Stage K is maintenance. A stay may take no time.
type Step struct {
	Stage      int
	Start, End float64
}

// Branch is a stay in one stage by one copy of a split path.
type Branch struct {
	Step
	// Parent is the index of the branch that this one continues, or −1 at stage M.
	Parent int
	// Shock is the time of a leaf's shock. The leaves are the branches of stage K − 1.
	Shock float64
	// Failed marks a leaf whose shock comes no later than its End.
	Failed bool
}

const (
	maxCycles = 1000
	// maxDrawnBranches is about as many as a chart can show.
	maxDrawnBranches = 5000
)

// SamplePath simulates p from new until cycles failures or maintenances have ended, and grows
// one tree of the given splitting. To see both kinds of cycle, use a process that fails often.
func SamplePath(p Process, cycles int, splitting Splitting, seed uint64) (path Path, err error) {
	m, err := compile(p)
	if err != nil {
		return Path{}, err
	}
	if cycles < 1 || cycles > maxCycles {
		return Path{}, input.Errorf("a path needs from 1 to %d cycles, not %d", maxCycles, cycles)
	}
	copies, err := splitting.copies(m.K - m.M)
	if err != nil {
		return Path{}, err
	}
	defer catch(&err)
	d := newDice(m, rand.New(rand.NewPCG(seed, 0)))
	steps := m.history(d, cycles)
	tree := m.grow(d, copies, nil, -1, Step{Stage: m.M - 1})
	if len(tree) > maxDrawnBranches {
		return Path{}, input.Errorf("a tree of %d branches is too large to draw: the limit is %d", len(tree), maxDrawnBranches)
	}
	return Path{Name: m.Name, TimeUnit: m.TimeUnit, L: m.L, M: m.M, K: m.K, Steps: steps, Tree: tree}, nil
}

func (m *model) history(d *dice, cycles int) (steps []Step) {
	now, stage := 0.0, 0
	stay := func(stage int, length float64) {
		steps = append(steps, Step{stage, now, now + length})
		now += length
	}
	for range cycles {
		for ; stage < m.M; stage++ {
			stay(stage, d.draw(m.stages[stage]))
		}
		shock, worn, failed := d.draw(m.shock), 0.0, false
		for ; stage < m.K && !failed; stage++ {
			length := d.draw(m.stages[stage])
			failed = worn+length >= shock
			stay(stage, min(length, shock-worn))
			worn += length
		}
		if failed {
			stay(Failed, d.draw(m.repair))
			stage = 0
		} else {
			stay(m.K, d.draw(m.maintenance))
			stage = m.L
		}
	}
	return steps
}

// grow appends to tree everything that follows the step from, which is at index parent.
func (m *model) grow(d *dice, copies []int, tree []Branch, parent int, from Step) []Branch {
	stage := from.Stage + 1
	for range copies[stage-m.M] {
		b := Branch{Step: Step{stage, from.End, from.End + d.draw(m.stages[stage])}, Parent: parent}
		if stage < m.K-1 {
			tree = m.grow(d, copies, append(tree, b), len(tree), b.Step)
			continue
		}
		b.Shock = d.draw(m.shock)
		b.Failed = b.Shock <= b.End
		tree = append(tree, b)
	}
	return tree
}
