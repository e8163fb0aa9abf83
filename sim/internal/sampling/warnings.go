package sampling

import (
	"fmt"
	"math"
	"slices"

	"github.com/nines/nines/internal/format"
	"github.com/nines/nines/internal/outcome"
	"github.com/nines/nines/sim/internal/answer"
	"github.com/nines/nines/sim/internal/run"
	"github.com/nines/nines/sim/internal/stats"
)

// diagnose describes the replications behind target i.
func (s *Simulation) diagnose(all []*stats.Sums, i int) answer.Diagnostics {
	rare := s.Targets[i].Rare
	sums := all[rare.Stream]
	d := answer.Diagnostics{Hits: sums.Hits(), LargestShare: sums.LargestShare(), TailIndex: sums.TailIndex()}
	if mean := rare.Mean(all); mean != 0 {
		n := float64(sums.N)
		relErr := sums.StdErr(s.Streams[rare.Stream].Layout, []stats.Term{{Output: rare.Output, Weight: 1, Per: mean}})
		d.EffectiveSize = max(1, n/(1+relErr*relErr*max(1, n-1)))
	}
	if i == 0 {
		d.ExactRelVariance = s.Streams[0].KnownRelVariance
	}
	for bin, count := range sums.Histogram.Counts {
		if bin += sums.Histogram.First; count > 0 {
			d.Weights = append(d.Weights, answer.Bin{Low: stats.BinEdge(bin), High: stats.BinEdge(bin + 1), Count: count})
		}
	}
	return d
}

// The thresholds past which an interval is doubted.
const (
	fewestEffective = 30
	largestShare    = 0.1
	// heavyTail is where Vehtari and others (2024) find importance sampling to become unreliable.
	heavyTail = 0.7
	// hiddenError is how many times the true standard error may exceed the reported one.
	hiddenError = 2
)

// Warnings says why target i's result may not be trusted.
func (s *Simulation) Warnings(sums []*stats.Sums, i int) (out []string) {
	if s.Doubts != nil {
		return s.Doubts(sums, i)
	}
	f := s.Figures(sums)[i]
	if s.Targets[i].Probability {
		f.Value = min(f.Value, 1)
	}
	if doubt := s.gravest(s.diagnose(sums, i), sums[0].N, f); doubt != "" {
		out = append(out, doubt+s.Advice+".")
	}
	if s.Unmet != nil {
		if unmet := s.Unmet(sums, f.StdErr()/f.Value); unmet != "" {
			out = append(out, unmet+s.Advice+".")
		}
	}
	return out
}

// shortcomings says how a run fell short of what was asked.
func shortcomings(budget run.Budget, state *run.State, r answer.Result) (out []string) {
	if asked := budget.RelErr; r.Stopped == answer.OutOfReach {
		out = append(out, fmt.Sprintf("A trustworthy ±%.3g %% is out of this method's reach, so the run gave up. "+
			"Set a timeout or a number of events to make it go on.", 100*asked))
	} else if asked > 0 && r.Stopped != answer.Precision && r.Stopped != answer.Cancelled && r.RelErr() > asked {
		out = append(out, fmt.Sprintf("%s ±%.3g %%.", outcome.BudgetRanOut, 100*asked))
	}
	if state.Abandoned && budget.Queued {
		out = append(out, "Time ran out while chunks were still queued or being computed: allow more time.")
	} else if state.Abandoned {
		out = append(out, "Time ran out in the middle of long replications. Leaving them out favours short ones: allow more time.")
	}
	return out
}

// Percent writes a share as a percentage, to two digits.
func Percent(share float64) string { return format.Number(100*share, 2) }

// gravest returns the gravest reason to distrust a figure from n replications, as an unfinished sentence.
func (s *Simulation) gravest(d answer.Diagnostics, n int64, f run.Figure) string {
	trueError := math.Sqrt(s.Streams[0].KnownRelVariance / float64(n))
	if s.Leverage != nil {
		trueError *= s.Leverage(f.Value)
	}
	switch {
	case d.Hits == 0 && s.Biased:
		return fmt.Sprintf("No failure was seen in %d replications. The interval is a one-sided bound, "+
			"and holds only if the biasing makes failures likelier", n)
	case d.Hits == 0:
		return fmt.Sprintf("No failure was seen in %d replications, so the interval is only a one-sided bound", n)
	case math.IsInf(trueError, 1):
		return "This estimator's variance is infinite on this model: the estimate may be far off however narrow the interval looks"
	case trueError > hiddenError*f.StdErr()/f.Value && f.Value > 0:
		return fmt.Sprintf("The true standard error is %s %% of the answer, but the sample shows %s %%: "+
			"it has missed rare paths that matter, and the interval is too narrow", Percent(trueError), Percent(f.StdErr()/f.Value))
	case d.EffectiveSize < fewestEffective:
		return fmt.Sprintf("The effective sample size is only %.0f, too small to trust the interval", d.EffectiveSize)
	case len(f.Errors) > 1 && slices.Max(f.Errors) > f.Scale/math.Sqrt(fewestEffective):
		return "The effective size of one of its samples is under 30, too small to trust the interval"
	case d.LargestShare > largestShare:
		return fmt.Sprintf("One replication makes up %.0f %% of the estimate, so the interval cannot be trusted", 100*d.LargestShare)
	case d.TailIndex > heavyTail && s.Streams[0].KnownRelVariance == 0 && d.EffectiveSize < float64(d.Hits)/2:
		return fmt.Sprintf("The weights have a heavy tail (index %.2f): the variance may be infinite, and the estimate too far off for its interval", d.TailIndex)
	}
	return ""
}
