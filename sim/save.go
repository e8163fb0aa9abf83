package sim

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/nines/nines/internal/input"
	"github.com/nines/nines/sim/internal/modelfile"
	"github.com/nines/nines/sim/internal/saved"
)

// maxSavedBytes bounds a saved answer, which may hold many copies of a large model.
const maxSavedBytes = 256 << 20

// Answer is anything that [Save] writes and [Restore] reads.
type Answer interface {
	Result | Sensitivity | Breakdown | Curve | Comparison | Solution
	fmt.Stringer
}

// Save writes an answer to a new file as JSON, with its model, seed and version.
// It never overwrites a file: the error then matches [fs.ErrExist].
func Save[A Answer](path string, answer A) error { return saveJSON(path, answer) }

// Restore reads what [Save] wrote or a command printed with --json:
//
//	r, err := sim.Restore[sim.Result]("fleet.json")
//
// If the file holds something else, the error matches [errors.ErrUnsupported].
func Restore[A Answer](path string) (A, error) {
	var answer, none A
	data, err := modelfile.ReadFile(path, maxSavedBytes)
	if err != nil {
		return none, input.Mark(err)
	}
	text, err := modelfile.Decode(data) // a shell's > may have written UTF-16
	switch {
	case err == nil && json.Valid([]byte(text)):
		err = json.Unmarshal([]byte(text), &answer)
	case strings.HasPrefix(text, "{") && strings.Contains(text, `"format"`):
		err = errors.New("it is damaged or cut short")
	default:
		err = saved.OtherContents("it is not an answer saved by Nines")
	}
	if err != nil {
		return none, input.Errorf("%s: %w", path, err)
	}
	return answer, nil
}

// Save writes s to a new model file: JSON if path ends in .json, and YAML if it ends in .yaml
// or .yml. It never overwrites a file, and refuses a system that [Load] would refuse.
func (s System) Save(path string) error {
	if _, err := s.resolve(); err != nil {
		return err
	}
	switch strings.ToLower(filepath.Ext(path)) {
	case ".json":
		return saveJSON(path, s)
	case ".yaml", ".yml":
		return createFile(path, []byte(s.String()))
	}
	return input.Errorf("%s: a model is saved as .yaml or .json", path)
}

func saveJSON(path string, value any) error {
	var b bytes.Buffer
	encoder := json.NewEncoder(&b)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		return err
	}
	return createFile(path, b.Bytes())
}

// createFile leaves no file behind if it fails. A file that already holds data is left as it is,
// without an error, so that a cell that saves a model can be run again.
func createFile(path string, data []byte) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		if holds(path, data) {
			return nil
		}
		return input.Errorf("%s: %w; Nines overwrites nothing, so remove it or choose another name", path, fs.ErrExist)
	}
	if err != nil {
		return input.Mark(err)
	}
	_, err = file.Write(data)
	if err = errors.Join(err, file.Close()); err != nil {
		return errors.Join(err, os.Remove(path))
	}
	return nil
}

func holds(path string, data []byte) bool {
	if info, err := os.Stat(path); err != nil || info.Size() != int64(len(data)) {
		return false
	}
	old, err := os.ReadFile(path)
	return err == nil && bytes.Equal(old, data)
}
