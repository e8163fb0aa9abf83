package degradation

import (
	"cmp"
	"fmt"

	"github.com/nines/nines/internal/input"
)

// Process is a unit that wears through stages 0, 1, …, K. On reaching stage M it becomes
// exposed to a shock. If it reaches K first, maintenance takes it back to stage L. Otherwise
// it fails, and repair takes it back to stage 0. A cycle runs from one arrival at M to the next.
//
// All times are independent.
type Process struct {
	Name string
	// TimeUnit labels the results. Empty means hours.
	TimeUnit string
	// L, M and K must satisfy 0 ≤ L ≤ M < K.
	L, M, K int
	// Stage is the time spent in each stage, the paper's T.
	Stage Distribution
	// Stages[i], where present and not nil, replaces Stage for stage i.
	Stages []Distribution
	// Shock is the time from reaching stage M until the shock, the paper's V.
	Shock Distribution
	// Maintenance and Repair are the paper's U_K and U_F. Nil means that they take no time.
	Maintenance, Repair Distribution
}

// maxStages keeps one replication short, since a run can stop only between replications.
const maxStages = 1000

// model is a Process that has been checked. Stages that share Process.Stage share one law.
type model struct {
	Process
	stages                     []*law
	shock, maintenance, repair *law
	// laws lists each law once, by its index.
	laws []*law
}

func compile(p Process) (*model, error) {
	switch {
	case p.L < 0 || p.L > p.M || p.M >= p.K:
		return nil, input.Errorf("stages L = %d, M = %d, K = %d must satisfy 0 ≤ L ≤ M < K", p.L, p.M, p.K)
	case p.K > maxStages:
		return nil, input.Errorf("K = %d exceeds the limit of %d stages", p.K, maxStages)
	case len(p.Stages) > p.K:
		return nil, input.Errorf("Stages has %d entries, but with K = %d only stages 0 to %d take time", len(p.Stages), p.K, p.K-1)
	}
	p.TimeUnit = cmp.Or(p.TimeUnit, "hours")
	m := &model{Process: p}
	var failed error
	add := func(name string, d Distribution) *law {
		l, err := newLaw(name, d, len(m.laws))
		failed = cmp.Or(failed, err)
		m.laws = append(m.laws, l)
		return l
	}
	var common *law
	for i := range p.K {
		if i < len(p.Stages) && p.Stages[i] != nil {
			m.stages = append(m.stages, add(fmt.Sprintf("Stages[%d]", i), p.Stages[i]))
			continue
		}
		if p.Stage == nil {
			return nil, input.Errorf("stage %d has no distribution: set Stage or Stages[%d]", i, i)
		}
		if common == nil && failed == nil {
			common = add("Stage", p.Stage)
		}
		m.stages = append(m.stages, common)
	}
	m.shock = add("Shock", p.Shock)
	m.maintenance = add("Maintenance", orInstant(p.Maintenance))
	m.repair = add("Repair", orInstant(p.Repair))
	return m, failed
}

func orInstant(d Distribution) Distribution {
	if d == nil {
		return Fixed(0)
	}
	return d
}

// exposed returns the stages M to K−1, during which the shock can strike.
func (m *model) exposed() []*law { return m.stages[m.M:] }
