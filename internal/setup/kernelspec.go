package setup

import (
	"context"
	_ "embed"
	"encoding/json"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/nines/nines/internal/cache"
	"github.com/nines/nines/internal/echarts"
	"github.com/nines/nines/internal/manual"
	"github.com/nines/nines/internal/source"
)

// kernelDir is the kernelspec's folder within a Jupyter data folder.
const kernelDir = "kernels/nines/"

//go:embed logo-svg.svg
var logo []byte

// kernelspec returns the files that register executable, relative to a Jupyter data folder.
// Without a cache, the kernel takes that of whoever runs it.
func (s *Setup) kernelspec(env *Environment, executable string, dir cache.Dir) (source.Files, error) {
	variables := map[string]string{}
	if dir != "" {
		variables[cache.Variable] = strings.ReplaceAll(string(dir), "$", "$$") // Jupyter expands $NAME here
	}
	spec, err := json.MarshalIndent(map[string]any{
		"argv":           []string{executable, "kernel", "--go", env.Go.Path, "{connection_file}"},
		"display_name":   "Go (Nines)",
		"language":       "go",
		"interrupt_mode": "message",
		"env":            variables,
	}, "", "  ")
	if err != nil {
		return nil, err
	}
	files := source.Files{kernelDir + "kernel.json": append(spec, '\n'), kernelDir + "logo-svg.svg": logo}
	if files[kernelDir+manual.File], err = manual.Page(s.Source); err == nil && env.ECharts != "" {
		files[kernelDir+echarts.File], err = os.ReadFile(env.ECharts)
	}
	return files, err
}

// privateKernelspec returns a Jupyter data folder in the cache. It is named after
// its contents, so that several builds of Nines can run side by side.
func (s *Setup) privateKernelspec(ctx context.Context, env *Environment) (string, error) {
	executable := s.Executable
	if builtByGoRun(executable, env.Go) {
		binary, err := os.ReadFile(executable)
		if err != nil {
			return "", err
		}
		dir, err := s.Cache.Get(ctx, cache.Entry{Kind: "bin", Key: cache.Key(string(binary)), Build: func(dir string) error {
			return source.Replace(filepath.Join(dir, "nines"), binary, 0o755)
		}})
		if err != nil {
			return "", err
		}
		executable = filepath.Join(dir, "nines")
	}
	files, err := s.kernelspec(env, executable, s.Cache)
	if err != nil {
		return "", err
	}
	return s.extract(ctx, "jupyter", files)
}

// builtByGoRun reports whether Go may delete the executable.
func builtByGoRun(executable string, tool Toolchain) bool {
	return strings.Contains(executable, "/go-build") || strings.HasPrefix(executable, tool.BuildCache+"/")
}

// Install registers the kernel in a Jupyter data folder, with a copy of the executable, and returns
// the kernelspec's folder. One that is for all users depends on nothing in this user's cache.
func (s *Setup) Install(env *Environment, dataDir string, allUsers bool) (string, error) {
	dir, err := filepath.Abs(filepath.Join(dataDir, kernelDir))
	if err != nil {
		return "", err
	}
	programs, kernelCache := map[string]string{"nines": s.Executable}, s.Cache
	if allUsers {
		programs["gopls"], kernelCache = s.gopls(), ""
	}
	for name, from := range programs {
		if from == "" {
			continue
		}
		binary, err := os.ReadFile(from)
		if err == nil {
			err = source.Replace(filepath.Join(dir, name), binary, 0o755)
		}
		if err != nil {
			return "", err
		}
	}
	files, err := s.kernelspec(env, filepath.Join(dir, "nines"), kernelCache)
	if err != nil {
		return "", err
	}
	for name, data := range files {
		if err := source.Replace(filepath.Join(dataDir, name), data, 0o644); err != nil {
			return "", err
		}
	}
	return dir, nil
}

// UserDataDir returns the folder where the user's own Jupyter looks for kernels.
func UserDataDir() (string, error) {
	if dir := os.Getenv("JUPYTER_DATA_DIR"); dir != "" {
		return dir, nil
	}
	if dir := os.Getenv("XDG_DATA_HOME"); dir != "" && runtime.GOOS != "darwin" {
		return filepath.Join(dir, "jupyter"), nil
	}
	home, err := os.UserHomeDir()
	if runtime.GOOS == "darwin" {
		return filepath.Join(home, "Library", "Jupyter"), err
	}
	return filepath.Join(home, ".local", "share", "jupyter"), err
}
