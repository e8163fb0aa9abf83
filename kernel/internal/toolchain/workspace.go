// Package toolchain keeps the module in which cells are built, and runs Go's tools on it.
package toolchain

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"golang.org/x/mod/modfile"

	"github.com/nines/nines/kernel/internal/process"
	"github.com/nines/nines/kernel/internal/program"
	"github.com/nines/nines/kernel/internal/support"
)

// Workspace is the folder that holds the cells' module. Only Find, Names, LocalModules and
// Configuration may be called while something else is in progress.
type Workspace struct {
	// Dir is the module's folder.
	Dir string
	// Flags are extra flags for go build.
	Flags []string
	// AutoGet lets a build add the modules that it lacks.
	AutoGet bool
	// Log receives the go command's news of downloads.
	Log io.Writer

	library    string
	supervisor *process.Supervisor
	packages   packageCache

	indexMu sync.Mutex
	index   index
}

// NewWorkspace sets up a module in dir that uses the Nines source in library.
func NewWorkspace(dir, library string, supervisor *process.Supervisor) (*Workspace, error) {
	w := &Workspace{Dir: dir, AutoGet: true, Log: io.Discard, library: library, supervisor: supervisor}
	if err := os.MkdirAll(w.Scratch(), 0o700); err != nil {
		return nil, err
	}
	if err := os.CopyFS(filepath.Join(dir, program.SupportFolder), support.Source); err != nil {
		return nil, err
	}
	return w, w.ResetModule()
}

// Scratch returns a folder for the kernel's own files, which Go's tools ignore.
func (w *Workspace) Scratch() string { return filepath.Join(w.Dir, ".scratch") }

// ResetModule writes a go.mod that requires the library, and all else at the library's versions.
func (w *Workspace) ResetModule() error {
	text, err := os.ReadFile(filepath.Join(w.library, "go.mod"))
	if err != nil {
		return fmt.Errorf("reading the Nines library: %w", err)
	}
	sums, err := os.ReadFile(filepath.Join(w.library, "go.sum"))
	if err != nil {
		return fmt.Errorf("reading the Nines library: %w", err)
	}
	library, err := modfile.Parse("go.mod", text, nil)
	if err != nil {
		return err
	}
	module := &modfile.File{}
	err = errors.Join(module.AddModuleStmt(program.Module), module.AddGoStmt(library.Go.Version),
		module.AddRequire(program.Library, "v0.0.0"), module.AddReplace(program.Library, "", w.library, ""))
	for _, r := range library.Require {
		module.AddNewRequire(r.Mod.Path, r.Mod.Version, r.Indirect)
	}
	return errors.Join(err, w.writeModule(module), os.WriteFile(filepath.Join(w.Dir, "go.sum"), sums, 0o600))
}

func readModule(dir string) (*modfile.File, error) {
	path := filepath.Join(dir, "go.mod")
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return modfile.Parse(path, text, nil)
}

func (w *Workspace) writeModule(module *modfile.File) error {
	module.SortBlocks()
	module.Cleanup()
	return os.WriteFile(filepath.Join(w.Dir, "go.mod"), modfile.Format(module.Syntax), 0o600)
}

func (w *Workspace) resolve(path string) string {
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(w.Dir, path)
}

// used returns the folders that go.work uses, other than the workspace itself.
func (w *Workspace) used() ([]string, error) {
	text, err := os.ReadFile(filepath.Join(w.Dir, "go.work"))
	if err != nil {
		return nil, err
	}
	work, err := modfile.ParseWork("go.work", text, nil)
	if err != nil {
		return nil, err
	}
	var folders []string
	for _, use := range work.Use {
		if folder := w.resolve(use.Path); folder != w.Dir {
			folders = append(folders, folder)
		}
	}
	return folders, nil
}

// LocalModules returns the folders of the user's modules, from go.work and go.mod's replace rules.
func (w *Workspace) LocalModules() []string {
	folders, _ := w.used() // a broken file is the next build's to report
	if module, err := readModule(w.Dir); err == nil {
		for _, r := range module.Replace {
			if r.New.Version == "" && r.New.Path != w.library {
				folders = append(folders, w.resolve(r.New.Path))
			}
		}
	}
	slices.Sort(folders)
	return slices.Compact(folders)
}

// MirrorWork gives go.mod a replace rule for each module in go.work, and returns the rules.
func (w *Workspace) MirrorWork() (rules []string, err error) {
	folders, err := w.used()
	if errors.Is(err, fs.ErrNotExist) {
		return nil, errors.New("there is no go.work; make one with !*go work init && go work use . FOLDER")
	}
	module, moduleErr := readModule(w.Dir)
	if err = errors.Join(err, moduleErr); err != nil {
		return nil, err
	}
	for _, folder := range folders {
		used, err := readModule(folder)
		if err != nil {
			return nil, err
		}
		if used.Module == nil {
			return nil, fmt.Errorf("%s: go.mod names no module", folder)
		}
		if err := module.AddReplace(used.Module.Mod.Path, "", folder, ""); err != nil {
			return nil, err
		}
		rules = append(rules, "replace "+used.Module.Mod.Path+" => "+folder)
	}
	return rules, w.writeModule(module)
}

// Configuration returns a text that changes whenever the go command might see other packages,
// edits to their source apart.
func (w *Workspace) Configuration() string {
	var b strings.Builder
	for _, setting := range os.Environ() {
		name, _, _ := strings.Cut(setting, "=")
		if strings.HasPrefix(name, "GO") && !strings.HasPrefix(name, "GONB_") || strings.HasPrefix(name, "CGO_") ||
			slices.Contains([]string{"PATH", "HOME", "CC", "CXX"}, name) {
			b.WriteString(setting + "\n")
		}
	}
	config, _ := os.UserConfigDir()
	files := []string{w.resolve("go.mod"), w.resolve("go.work"), os.Getenv("GOWORK"), os.Getenv("GOENV"), filepath.Join(config, "go", "env")}
	for _, folder := range w.LocalModules() {
		files = append(files, filepath.Join(folder, "go.mod"))
	}
	for _, file := range files {
		text, _ := os.ReadFile(file) // most do not exist
		b.Write(append(text, 0))
	}
	return b.String()
}

var errNoGo = errors.New("the go command was not found: install Go from https://go.dev/dl/ and restart the kernel")

// run runs a tool in the workspace and returns its standard output.
func (w *Workspace) run(ctx context.Context, log io.Writer, env []string, tool string, args ...string) ([]byte, error) {
	cmd := exec.Command(tool, args...)
	if errors.Is(cmd.Err, exec.ErrNotFound) {
		return nil, errNoGo
	}
	cmd.Dir = w.Dir
	// A tool that is killed leaves its temporary files, so they go where they will be removed.
	cmd.Env = append(append(cmd.Environ(), "GOTMPDIR="+w.Scratch()), env...)
	var stdout bytes.Buffer
	stderr := downloads{log: log}
	err := w.supervisor.Run(ctx, cmd, &stdout, &stderr)
	if exit := (*exec.ExitError)(nil); errors.As(err, &exit) {
		complaint := strings.TrimSpace(string(stderr.rest) + string(stderr.line))
		// Only the compiler complains on standard output.
		return nil, errors.New(cmp.Or(complaint, strings.TrimSpace(stdout.String()), filepath.Base(tool)+": "+err.Error()))
	}
	return stdout.Bytes(), err
}

// downloads passes the go command's progress to a log as it comes, and holds back the rest.
type downloads struct {
	log        io.Writer
	line, rest []byte
}

func (d *downloads) Write(p []byte) (int, error) {
	for line := range bytes.Lines(p) {
		if d.line = append(d.line, line...); !bytes.HasSuffix(line, []byte("\n")) {
			break
		}
		if text := string(d.line); strings.HasPrefix(text, "go: downloading ") || strings.HasPrefix(text, "go: finding ") || strings.HasPrefix(text, "go: found ") {
			fmt.Fprint(d.log, text)
		} else {
			d.rest = append(d.rest, d.line...)
		}
		d.line = nil
	}
	return len(p), nil
}
