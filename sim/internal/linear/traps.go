package linear

import "slices"

// transposed returns the matrix with every move turned round.
func (s *Solver) transposed() *Matrix {
	if s.reversed != nil {
		return s.reversed
	}
	m, n := &s.m, len(s.m.Exit)
	Tidy(len(m.To))
	t := &Matrix{Start: make([]int32, n+1), To: make([]int32, len(m.To)), Rate: make([]float64, len(m.To)), Exit: m.Exit}
	for _, j := range m.To {
		t.Start[j+1]++
	}
	for j := range n {
		t.Start[j+1] += t.Start[j]
	}
	next := slices.Clone(t.Start)
	for i := range n {
		to, rate := m.Row(i)
		for k, j := range to {
			t.To[next[j]], t.Rate[next[j]] = int32(i), rate[k]
			next[j]++
		}
	}
	s.reversed = t
	return t
}

// flood marks what can be reached from state i through unmarked states, and appends it to found.
func (m *Matrix) flood(i int, marked []bool, found []int32) []int32 {
	if marked[i] {
		return found
	}
	marked[i] = true
	found = append(found, int32(i))
	for next := len(found) - 1; next < len(found); next++ {
		to, rate := m.Row(int(found[next]))
		for k, j := range to {
			if !marked[j] && rate[k] > 0 {
				marked[j] = true
				found = append(found, j)
			}
		}
	}
	return found
}

// reach marks what can be reached from the states that satisfy source.
func (m *Matrix) reach(source func(i int) bool) []bool {
	marked := make([]bool, len(m.Exit))
	var queue []int32
	for i := range marked {
		if source(i) {
			queue = m.flood(i, marked, queue[:0])
		}
	}
	return marked
}

// drainsDownward reports whether every state exits or moves to an earlier one,
// which rules out traps in most chains at little cost.
func (m *Matrix) drainsDownward() bool {
	for i, exit := range m.Exit {
		drains := exit > 0
		to, rate := m.Row(i)
		for k := 0; k < len(to) && !drains; k++ {
			drains = int(to[k]) < i && rate[k] > 0 || m.Exit[to[k]] > 0 && rate[k] > 0
		}
		if !drains {
			return false
		}
	}
	return true
}

// Trapped lists the states that the chain never leaves for good, and returns to for ever.
func (s *Solver) Trapped() []int32 { return s.traps }

func (s *Solver) pinTraps() {
	if s.m.drainsDownward() {
		return
	}
	// Flooding backwards from each state that cannot exit leaves a root in every closed
	// class. The other roots are those that lead to a later root.
	back := s.transposed()
	marked := back.reach(func(i int) bool { return s.m.Exit[i] > 0 })
	var roots []int
	var queue []int32
	for i := range marked {
		if !marked[i] {
			roots, queue = append(roots, i), back.flood(i, marked, queue[:0])
		}
	}
	clear(marked)
	for _, i := range slices.Backward(roots) {
		if !marked[i] {
			queue, s.traps = back.flood(i, marked, queue[:0]), s.m.flood(i, s.pinned, s.traps)
		}
	}
}

// endless marks the components that traps make infinite. It returns nil if there are no traps.
func (s *Solver) endless(d side, b []float64) []bool {
	if len(s.traps) == 0 {
		return nil
	}
	if d == right {
		return s.transposed().reach(func(i int) bool { return s.pinned[i] && b[i] > 0 })
	}
	marked := s.m.reach(func(i int) bool { return b[i] > 0 })
	for i := range marked {
		marked[i] = marked[i] && s.pinned[i]
	}
	return marked
}
