package check

import (
	"slices"
	"strings"

	"github.com/nines/nines/sim/internal/draft"
	"github.com/nines/nines/sim/internal/model"
	"github.com/nines/nines/sim/internal/modelfile"
)

// Question says what is asked of a model, as far as that can make a sound one unfit.
type Question struct {
	// LongRun is set for an average over all time, and Timed for whatever depends on how long outages last.
	LongRun, Timed bool
}

// Source is what a system remembers of its file.
type Source struct {
	// Notes say what was passed over.
	Notes []string `json:"notes"`
	// Lines says where a component has what only some questions allow.
	Lines map[string]modelfile.Position `json:"lines,omitempty"`
}

// Comments returns the notes as the first lines of a YAML file.
func (s Source) Comments() (text string) {
	for _, note := range s.Notes {
		text += "# Note: " + strings.Join(strings.Fields(note), " ") + "\n"
	}
	return text
}

// NoteLines remembers where a checked draft's file gave what only some questions allow, and what was assumed of it.
func (s *Source) NoteLines(d *draft.Draft) {
	if d.AssumedSeries() {
		s.Notes = slices.Insert(s.Notes, 0, "the parts list gives no need and no down_when, so it was read as a series system, "+
			"which is down when any unit fails; for redundancy, add a column Required")
	}
	for _, r := range d.Get("components").Records() {
		at := r.At.With("availability")
		if test := r.Get("test").Record(); r.Get("test").Given() && neverFinds(writtenTest(test)) {
			at = test.At.With("coverage")
		} else if !r.Get("availability").Given() || r.Gives("mttr") {
			continue
		}
		if s.Lines == nil {
			s.Lines = map[string]modelfile.Position{}
		}
		s.Lines[r.Text("name")] = d.Position(at)
	}
}

func neverFinds(test model.Test) bool { return test.Shares()[2] > 0 && test.Overhaul == 0 }

// For is like Spec, but also refuses a model that does not settle the question.
// It lists the notes on the file, and what is allowed but probably not meant.
func For(q Question, d *draft.Draft, source Source) (_ *model.Spec, slips []string, _ error) {
	c := run(d)
	if err := d.Err(); err != nil {
		return nil, nil, err
	}
	if d.IsTree() {
		return new(c.spec), fewOf(slices.Concat(source.Notes, c.systemSlips(), c.Slips)), checkTreeFor(q, c.spec.Tree)
	}
	most := mostFailed(&c.spec)
	for i, t := range c.types {
		switch n := c.nodes[i]; {
		case most[n.firstType] == 0 || c.Full():
		case q.Timed && t.Untimed:
			c.ReportAt(source.Lines[t.Name], n.At, "an availability alone settles only the long-run unavailability: "+
				"ask for that, or add an mttr to say how long an outage lasts")
		case q.LongRun && neverFinds(t.Test):
			c.ReportAt(source.Lines[t.Name], n.At, "test: with coverage %g and no overhaul, some failures are never found, "+
				"so in the long run every unit is failed: add an overhaul, or ask about a mission of some length", t.Test.Coverage)
		}
	}
	if err := d.Err(); err != nil {
		return nil, nil, err
	}
	return new(c.spec), c.slips(source.Notes, most), nil
}
