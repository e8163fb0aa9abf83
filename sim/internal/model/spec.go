// Package model is a checked system: what every engine is asked about. It knows no file and no engine.
package model

// Spec is a valid system of components with names, units and defaults resolved.
type Spec struct {
	Types []Type
	Crews []Crew
	// DownWhen is nil if only the types' Need decides.
	DownWhen *Expr
}

// Type is a kind of unit.
type Type struct {
	Name   string
	Copies int // at least 1
	Count  int // units in each copy, at least 1
	Need   int // 0 if only DownWhen looks at the type
	Active int // 1 to Count
	// Failure and Repair are rates per unit. Zero means never.
	Failure, Repair float64
	Dormancy        float64
	Crew            int // indexes Spec.Crews, or is -1
	GroupRepairAt   int // 0 for repairs one by one
	Spreads         []Spread
}

// Spread is a failure's chance of taking more units with it.
type Spread struct {
	// To indexes Spec.Types: a type with one copy, or the failing type, which means the failing copy.
	To          int
	Units       int
	Probability float64
}

// Crew repairs the types that name it.
type Crew struct {
	Size     int
	Priority bool
}

// FailureRate returns the rate at which one copy with that many failed units loses another.
func (t *Type) FailureRate(failed int) float64 {
	working := t.Count - failed
	running := min(working, t.Active)
	return t.Failure * (float64(running) + t.Dormancy*float64(working-running))
}
