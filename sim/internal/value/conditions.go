package value

import (
	"context"
	"slices"

	"github.com/nines/nines/sim/internal/chain"
	"github.com/nines/nines/sim/internal/model"
	"github.com/nines/nines/sim/internal/outlook"
)

// condition is an alternative of the system's condition, valued by its outlook.
type condition struct {
	*outlook.Outlook
	circuit *model.Circuit
	// boost multiplies its values. opening holds, for each of its types, the excess that a first failure brings.
	boost   float64
	opening []float64
}

// use is a condition, and the place of some type among its own.
type use struct {
	condition, place int
}

func (all *modes) addCondition(ctx context.Context, around *outlook.Surroundings, e *model.Expr) error {
	view, err := outlook.New(ctx, around, e, all.goal.Goal)
	if err != nil {
		return err
	}
	c := &condition{Outlook: view, boost: 1, circuit: model.NewCircuit(e.Retype(func(t int) int { return placeOf(view, t) }), len(view.Types))}
	w := c.watch()
	w.reader.Here(true)
	for place, t := range view.Types {
		excess, holds := w.after(t, place, 0, 1)
		own := &all.types[t]
		own.uses, own.fatal, c.opening = append(own.uses, use{len(all.conditions), place}), own.fatal || holds, append(c.opening, excess)
	}
	all.conditions = append(all.conditions, c)
	return nil
}

func placeOf(view *outlook.Outlook, t int) int {
	place, _ := slices.BinarySearch(view.Types, t)
	return place
}

// watch follows a condition on one goroutine.
type watch struct {
	*condition
	reader  *outlook.Reader
	reading *model.Reading
	// touched says that some of its units have failed in the state in hand, whose excess is here.
	touched bool
	here    float64
}

func (c *condition) watch() *watch {
	return &watch{condition: c, reader: c.Read(), reading: c.circuit.Read()}
}

// worth counts an outage that is under way, which the outlook does not.
func (w *watch) worth(v outlook.Value) float64 {
	if w.Worth != outlook.Downtime && w.reading.Holds() {
		v.Excess++
	}
	return w.boost * v.Excess
}

// after returns the excess once a copy has gone from one level to another, and whether the condition then holds.
func (w *watch) after(t, place, from, to int) (excess float64, holds bool) {
	w.reading.Move(place, 1, from, to)
	excess, holds = w.worth(w.reader.After(t, from, to)), w.reading.Holds()
	w.reading.Move(place, 1, to, from)
	return excess, holds
}

// watches follows all of a system's conditions.
type watches struct {
	*modes
	all     []*watch // made when first touched
	touched []*watch
	// excess is that of them all. It leaves out those that hold, if the first outage is all that counts.
	excess float64
	work   int64
}

// look takes a state in hand, and returns what its being down is worth, or zero. With ahead set, move may be called.
func (ws *watches) look(s chain.State, ahead bool) (worth float64) {
	for _, w := range ws.touched {
		w.reader.Clear()
		w.reading.Reset()
		w.touched, ws.work, w.reader.Work = false, ws.work+w.reader.Work, 0
	}
	ws.touched, ws.excess = ws.touched[:0], 0
	for i := range chain.Entries(s) {
		e := chain.EntryAt(s, i)
		t := ws.system.TypeOf(e.Group)
		for _, u := range ws.types[t].uses {
			if ws.all[u.condition] == nil {
				ws.all[u.condition] = ws.conditions[u.condition].watch()
			}
			w := ws.all[u.condition]
			if !w.touched {
				w.touched, ws.touched = true, append(ws.touched, w)
			}
			w.reader.Add(t, int(e.Level), int(e.Copies))
			w.reading.Move(u.place, int(e.Copies), 0, int(e.Level))
		}
	}
	for _, w := range ws.touched {
		if ws.goal.Worth == outlook.FirstOutage && w.reading.Holds() {
			worth = max(worth, w.boost)
			continue
		}
		w.here = w.worth(w.reader.Here(ahead))
		ws.excess += w.here
	}
	return worth
}

// move returns the excess once a copy of type t has gone from one level to another, and
// what being down is then worth. It is not for the first failure of a fatal type.
func (ws *watches) move(t, from, to int) (excess, worth float64) {
	excess = ws.excess
	for _, u := range ws.types[t].uses {
		w := ws.all[u.condition]
		if w == nil || !w.touched { // the move is its first failure
			excess += ws.conditions[u.condition].opening[u.place]
			continue
		}
		own, holds := w.after(t, u.place, from, to)
		if excess += own - w.here; holds && ws.goal.Worth == outlook.FirstOutage {
			worth = max(worth, w.boost)
		}
	}
	return max(0, excess), worth
}
