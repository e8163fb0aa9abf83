package sim

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/nines/nines/internal/input"
)

// savedFormat rises only when an older Nines would misread a newer file. New keys do not raise it.
const savedFormat = 1

// envelope starts every saved answer.
type envelope struct {
	Format int    `json:"format"`
	Kind   string `json:"kind"`
}

func (e envelope) check(kinds ...string) error {
	if e.Format > savedFormat {
		return input.Errorf("it is in format %d, from a later release; this one reads format %d", e.Format, savedFormat)
	}
	if e.Format < 1 {
		return otherContents("it is not an answer saved by Nines: it has no format number")
	}
	for _, kind := range kinds {
		if kind == e.Kind {
			return nil
		}
	}
	return otherContents(fmt.Sprintf("it holds a %.40s, not a %s", e.Kind, kinds[0]))
}

// otherContents is the error for data that is not the kind of answer asked for.
type otherContents string

func (e otherContents) Error() string { return string(e) }
func (e otherContents) Is(target error) bool {
	return target == ErrInput || target == errors.ErrUnsupported
}

// unpack checks that data is one of kinds, and then reads it.
func unpack(data []byte, into any, kinds ...string) error {
	var e envelope
	if err := json.Unmarshal(data, &e); err != nil {
		return input.Mark(err)
	}
	if err := e.check(kinds...); err != nil {
		return err
	}
	if err := json.Unmarshal(data, into); err != nil {
		return input.Mark(err)
	}
	return nil
}

// jsonFloat is a number that JSON may lack. +∞ is null; −∞ and NaN are strings.
type jsonFloat float64

func (x jsonFloat) MarshalJSON() ([]byte, error) { return marshalFloat(float64(x), 1), nil }

func (x *jsonFloat) UnmarshalJSON(data []byte) error { return unmarshalFloat(data, (*float64)(x), 1) }

// jsonInterval is two numbers, with null for an unbounded end.
type jsonInterval struct{ low, high float64 }

func (i jsonInterval) MarshalJSON() ([]byte, error) {
	return fmt.Appendf(nil, "[%s,%s]", marshalFloat(i.low, -1), marshalFloat(i.high, 1)), nil
}

func (i *jsonInterval) UnmarshalJSON(data []byte) error {
	var ends []json.RawMessage
	if err := json.Unmarshal(data, &ends); err != nil || len(ends) != 2 {
		return fmt.Errorf("an interval must be two numbers, not %.40s", data)
	}
	if err := unmarshalFloat(ends[0], &i.low, -1); err != nil {
		return err
	}
	return unmarshalFloat(ends[1], &i.high, 1)
}

func marshalFloat(x float64, nullSign int) []byte {
	switch {
	case math.IsInf(x, nullSign):
		return []byte("null")
	case math.IsInf(x, 0) || math.IsNaN(x):
		return []byte(`"` + plainNumber(x) + `"`)
	}
	return []byte(plainNumber(x))
}

func unmarshalFloat(data []byte, x *float64, nullSign int) (err error) {
	switch string(data) {
	case "null":
		*x = math.Inf(nullSign)
	case `"+Inf"`, `"-Inf"`, `"NaN"`:
		*x, err = strconv.ParseFloat(string(data[1:len(data)-1]), 64)
	default:
		err = json.Unmarshal(data, x)
	}
	return err
}

func convertEach[From, To any](items []From, convert func(From) To) []To {
	var converted []To
	for _, item := range items {
		converted = append(converted, convert(item))
	}
	return converted
}

// orEmpty makes JSON write [] and not null.
func orEmpty[T any](items []T) []T { return append([]T{}, items...) }
