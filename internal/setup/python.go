package setup

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nines/nines/internal/cache"
	"github.com/nines/nines/internal/source"
)

const (
	pythonVariable = "NINES_PYTHON"
	oldestPython3  = 9
	pythonAdvice   = "install Python 3.9 or later (Debian and Ubuntu: sudo apt install python3 python3-venv; " +
		"macOS: brew install python), or set " + pythonVariable + " to its path"
	// interpreterFile records the interpreter that an environment was made with.
	interpreterFile = "interpreter"
	// startup hides an optional parser of IRIs from jsonschema. No schema of Jupyter's has one,
	// and importing it takes over a second of every start of Jupyter.
	startup = `import sys; sys.modules["rfc3987_syntax"] = None` + "\n"
)

var (
	//go:embed requirements.txt
	requirements string
	//go:embed jupyter_server_config.json
	serverConfig string
	//go:embed overrides.json
	labSettings string
)

// python returns the interpreter of the private Jupyter environment.
func (s *Setup) python(ctx context.Context) (string, error) {
	dir, err := s.step(ctx, "Installing JupyterLab", cache.Entry{
		Kind:  "python",
		Key:   cache.Key(requirements, serverConfig, labSettings, startup, os.Getenv(pythonVariable)),
		Build: func(dir string) error { return buildPython(ctx, dir) },
		Valid: sameInterpreter,
	})
	if err != nil {
		return "", err
	}
	return interpreter(dir), nil
}

func interpreter(venv string) string { return filepath.Join(venv, "bin", "python") }

// sameInterpreter is false once the system's Python has been removed or has changed version.
func sameInterpreter(venv string) bool {
	recorded, _ := os.ReadFile(filepath.Join(venv, interpreterFile))
	current, err := filepath.EvalSymlinks(interpreter(venv))
	return err == nil && current == string(recorded)
}

func buildPython(ctx context.Context, venv string) error {
	python, err := findPython(ctx)
	if err != nil {
		return err
	}
	if _, err := output(install(ctx, python, "-I", "-m", "venv", venv)); err != nil {
		return fmt.Errorf("%s cannot make a virtual environment: install its venv module "+
			"(Debian and Ubuntu: sudo apt install python3-venv): %w", python, err)
	}
	resolved, err := filepath.EvalSymlinks(interpreter(venv))
	if err != nil {
		return err
	}
	files := source.Files{
		interpreterFile:                             []byte(resolved),
		"requirements.txt":                          []byte(requirements),
		"etc/jupyter/jupyter_server_config.json":    []byte(serverConfig),
		"share/jupyter/lab/settings/overrides.json": []byte(labSettings),
	}
	packages, _ := fs.Glob(os.DirFS(venv), "lib/*/site-packages") // the pattern is sound
	for _, dir := range packages {
		files[dir+"/nines.pth"] = []byte(startup)
	}
	if _, err := files.Write(venv); err != nil {
		return err
	}
	return PipInstall(ctx, interpreter(venv), filepath.Join(venv, "requirements.txt"))
}

// PipInstall installs a requirements file into an interpreter's environment.
func PipInstall(ctx context.Context, python, requirementsFile string) error {
	_, err := output(install(ctx, python, "-I", "-m", "pip", "install", "--quiet", "--no-input", "--no-user",
		"--no-compile", "--prefer-binary", "--disable-pip-version-check", "--requirement", requirementsFile))
	if err != nil {
		return fmt.Errorf("install Python packages (the first start needs the network): %w", err)
	}
	return nil
}

func findPython(ctx context.Context) (string, error) {
	names := []string{"python3", "python"}
	if name := os.Getenv(pythonVariable); name != "" {
		names = []string{name}
	}
	problem := fmt.Sprintf("JupyterLab needs Python, and %s was not found", names[0])
	for _, name := range names {
		path, err := exec.LookPath(name)
		if err != nil {
			continue
		}
		if path, err = filepath.Abs(path); err != nil {
			return "", err
		}
		out, _ := install(ctx, path, "--version").CombinedOutput()
		var major, minor int
		if _, err := fmt.Sscanf(string(out), "Python %d.%d", &major, &minor); err == nil && major == 3 && minor >= oldestPython3 {
			return path, nil
		}
		problem = fmt.Sprintf("%s --version says %q", path, strings.TrimSpace(string(out)))
	}
	return "", errors.New(problem + ": " + pythonAdvice)
}

// Environ returns the process's environment, such that Jupyter finds this set-up's kernel first.
func (e *Environment) Environ() []string {
	const name = "JUPYTER_PATH"
	path := e.DataDir
	if own := os.Getenv(name); own != "" {
		path += string(os.PathListSeparator) + own
	}
	others := slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, name+"=") })
	return append(others, name+"="+path)
}

// Command returns a command that runs the private Python, isolated from the user's modules.
func (e *Environment) Command(ctx context.Context, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, e.Python, append([]string{"-I"}, args...)...)
	cmd.Env = e.Environ()
	return cmd
}

// Trust signs notebooks, so that Jupyter runs the scripts in their saved outputs.
func (e *Environment) Trust(ctx context.Context, notebooks ...string) error {
	if len(notebooks) == 0 {
		return nil
	}
	script := filepath.Join(filepath.Dir(e.Python), "jupyter-trust")
	_, err := output(e.Command(ctx, append([]string{script, "--"}, notebooks...)...))
	return err
}
