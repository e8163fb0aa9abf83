package sim

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

var systems = flag.Int("systems", 40, "how many random systems the property test draws")

// randomSystem draws a small system that may use every field of a model.
func randomSystem(r *rand.Rand) System {
	sometimes := func() bool { return r.IntN(3) == 0 }
	between := func(low, high float64) float64 { return low * math.Pow(high/low, r.Float64()) }
	s := System{TimeUnit: []string{"hours", "days", "years"}[r.IntN(3)], Parameters: map[string]float64{"most": float64(3 + r.IntN(2))},
		Crews: []Crew{{Name: "shared", Size: 1 + r.IntN(2)}, {Name: "ranked", Size: 1 + r.IntN(2), Discipline: Priority}}}
	years := map[string]float64{"hours": 1.0 / 8760, "days": 1.0 / 365, "years": 1}[s.TimeUnit]
	types := 1 + r.IntN(3)
	for i := range types {
		c := Component{Name: fmt.Sprint("t", i), Count: 2 + r.IntN(2)}
		c.Need = r.IntN(c.Count)
		if i > 0 && sometimes() {
			c.Copies = 2
		}
		switch rate := between(0.004, 0.06); r.IntN(4) {
		case 0:
			c.FailureRate = rate
		case 1:
			c.MTTF = 1 / rate
		case 2:
			c.AFR = rate / years
		default:
			c.FIT = rate / years / 8760 * 1e9
		}
		if c.RepairRate = between(0.7, 3); sometimes() {
			c.RepairRate, c.MTTR = 0, 1/c.RepairRate
		}
		if sometimes() {
			c.Active, c.Dormancy = c.Count-1, 0.5*float64(r.IntN(2))
		}
		if c.Crew = []string{"", "shared", "ranked"}[r.IntN(3)]; c.Crew == "" && sometimes() {
			c.GroupRepairAt = 2
		}
		if sometimes() {
			c.Propagates = []Propagation{{To: "t0", Units: 1 + r.IntN(2), Probability: between(0.01, 0.3)}, {To: c.Name, Units: 1, Probability: 0.05}}
		}
		s.Components = append(s.Components, c)
	}
	last := fmt.Sprint("t", types-1)
	conditions := []string{"working(t0) == 0", "failed() >= most or working(t0) < 1", "failed(t0) >= 1 and failed(" + last + ") >= 2",
		"not (working(t0) + working(" + last + ") > 1)", "failed(t0) * failed(" + last + ") >= 2"}
	if s.Components[0].Need == 0 || sometimes() {
		s.DownWhen = conditions[r.IntN(len(conditions))]
	}
	return s
}

// apart hides that a System is one, so that it is walked copy by copy like any user's chain.
type apart struct {
	start State
	moves map[string][]Move
	down  map[string]bool
}

func tabulate(s System) apart {
	a := apart{s.Start(), map[string][]Move{}, map[string]bool{}}
	for queue := []State{a.start}; len(queue) > 0; queue = queue[1:] {
		state, key := queue[0], fmt.Sprint(queue[0])
		if _, seen := a.moves[key]; !seen {
			a.moves[key], a.down[key] = s.Moves(state), s.Down(state)
			for _, m := range a.moves[key] {
				queue = append(queue, m.To)
			}
		}
	}
	return a
}

func (a apart) Start() State         { return a.start }
func (a apart) Moves(s State) []Move { return a.moves[fmt.Sprint(s)] }
func (a apart) Down(s State) bool    { return a.down[fmt.Sprint(s)] }

// Every method must agree with the exact solver on random systems, or else say that it cannot be trusted.
func TestEveryMethodOnRandomSystems(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	t.Parallel()
	methods := []Method{Crude{}, SFB{0.3}, BFB{0.3}, Directed{0.3, 0.7}, Distance{0.3, 0.7}, BLR{}, DIS{Crude{}}, DIS{SFB{0.2}},
		ZVA{V0}, ZVA{V0Path}, ZVA{V1}, ZVA{V2}, ZVA{V3}, ZVA{V4}, ZVA{Threshold}}
	trusted, doubted := 0, 0
	for seed := range uint64(*systems) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			r := rand.New(rand.NewPCG(seed, 0))
			system := randomSystem(r)
			defer func() {
				if t.Failed() {
					t.Log(system)
				}
			}()
			check := func(m Measure, truth float64, method Method) {
				result := mustEstimate(t, system, m, method, Events(4e4), Seed(seed))
				if len(result.Warnings) > len(system.warnings()) && method != (ZVA{}) {
					doubted++
					return
				}
				trusted++
				// Thousands are compared, and some are skewed, so allow five standard errors.
				if !(math.Abs(result.Estimate-truth) <= 5*result.StdErr) {
					t.Errorf("%s by %v = %.6g ± %.3g, want %.6g", m, method, result.Estimate, result.StdErr, truth)
				}
			}
			measures := []Measure{MTTF, CycleFailure, Unavailability, MTBF, Unreliability(math.Pow(10, 4*r.Float64()-1))}
			for i, m := range measures {
				truth := mustEstimate(t, system, m, Exact{}).Estimate
				check(m, truth, ZVA{})
				for j, method := range methods {
					if (i+j+int(seed))%len(measures) == 0 {
						check(m, truth, method)
					}
				}
				if m == MTTF && mustMoments(t, system, m, Direct{}).Events < 100 {
					for _, method := range []Method{Direct{}, Direct{SampledTimes: true}, Filtered{}, Hybrid{}} {
						check(m, truth, method)
					}
				}
			}
			m := measures[seed%4]
			truth := mustDifferentiate(t, system, m, Exact{})
			derivativesAgree(t, mustDifferentiate(t, system, m, ZVA{}, Events(6e4), Seed(seed)), truth)
			if seed%4 == 0 {
				within(t, "the MTTF copy by copy", mustEstimate(t, tabulate(system), MTTF).Estimate, truth.Result.Estimate, 1e-8)
			}
		})
	}
	if !testing.Short() && doubted > trusted/2 {
		t.Errorf("%d results had warnings and only %d were checked", doubted, trusted)
	}
	t.Logf("%d results checked, %d with warnings", trusted, doubted)
}
