package modelfile

import (
	"bytes"
	"errors"
	"io/fs"
	"os"

	"github.com/nines/nines/internal/input"
)

// CreateFile leaves no file behind if it fails. A file that already holds data is left as it is,
// without an error, so that a cell that saves a model can be run again.
func CreateFile(path string, data []byte) error {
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
