package sim

import (
	"context"
	"sync"
	"sync/atomic"
	"time"
)

// Progress is a report on a run.
type Progress struct {
	// Run tells the runs of one program apart.
	Run int64
	// Result is the answer so far. It has no replications while the run is being prepared or solved.
	Result Result
	// Fraction is the share of the budget used, from 0 to 1.
	Fraction float64
	// Remaining is a forecast. It is zero while unknown.
	Remaining time.Duration
	// Done marks a run's last report.
	Done bool
}

type progressKey struct{}

// WithProgress returns a context under which every run calls report about
// five times a second, and once at its end. One run's calls never overlap.
func WithProgress(ctx context.Context, report func(Progress)) context.Context {
	return context.WithValue(ctx, progressKey{}, report)
}

// watch passes a run's latest state to the context's report function. A nil watch does nothing.
type watch struct {
	mu         sync.Mutex
	latest     Progress
	stop, done chan struct{}
}

var runs atomic.Int64

func startWatch(ctx context.Context, blank Result) *watch {
	report, _ := ctx.Value(progressKey{}).(func(Progress))
	if report == nil {
		return nil
	}
	w := &watch{latest: Progress{Run: runs.Add(1), Result: blank}, stop: make(chan struct{}), done: make(chan struct{})}
	go func() {
		defer close(w.done)
		ticker := time.NewTicker(200 * time.Millisecond)
		defer ticker.Stop()
		for last := false; !last; {
			select {
			case <-ticker.C:
			case <-w.stop:
				last = true
			}
			w.mu.Lock()
			progress := w.latest
			w.mu.Unlock()
			progress.Done = last
			report(progress)
		}
	}()
	return w
}

func (w *watch) update(r Result, fraction float64, sampling time.Duration) {
	if w == nil {
		return
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	w.latest.Result, w.latest.Fraction, w.latest.Remaining = r, fraction, 0
	const tooSmallToForecast = 1e-6
	if fraction > tooSmallToForecast {
		w.latest.Remaining = time.Duration(float64(sampling) * (1 - fraction) / fraction)
	}
}

// finish makes the last report, and waits for it.
func (w *watch) finish() {
	if w != nil {
		close(w.stop)
		<-w.done
	}
}

// steps reports on a job of several runs, each of which may be too short to show progress.
type steps struct {
	*watch
	whole Result
	count int
	began time.Time
}

func startSteps(ctx context.Context, name string, measure Measure, count int) steps {
	s := steps{whole: Result{Name: name, Measure: measure}, count: count, began: time.Now()}
	if count > 2 {
		s.watch = startWatch(ctx, s.whole)
	}
	return s
}

func (s steps) begin(step int) {
	s.update(s.whole, float64(min(step, s.count-1))/float64(s.count), time.Since(s.began))
}
