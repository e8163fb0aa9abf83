// Package input marks errors as the user's to mend, which gives exit status 2.
package input

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// Err is sim.ErrInput.
var Err = errors.New("bad input")

// Errorf is fmt.Errorf for an error that also matches Err.
func Errorf(format string, args ...any) error { return Mark(fmt.Errorf(format, args...)) }

// Mark returns an error that reads as err does, and also matches Err.
func Mark(err error) error { return marked{err} }

type marked struct{ error }

func (m marked) Is(target error) bool { return target == Err }
func (m marked) Unwrap() error        { return m.error }

// CheckWritable says, before a long run, whether files can be put in dir once it is made.
func CheckWritable(dir string) error {
	probe, err := os.MkdirTemp(dir, ".nines-")
	if parent := filepath.Dir(dir); errors.Is(err, fs.ErrNotExist) && parent != dir {
		return CheckWritable(parent)
	}
	if err != nil {
		return Errorf("cannot write in %s: %w", dir, errors.Unwrap(err))
	}
	return os.Remove(probe)
}
