package setup

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/nines/nines/internal/cache"
	"github.com/nines/nines/internal/source"
)

// These tests put scripts in place of Go and Python, to make them fail on
// demand. The tests under internal/e2e use the real ones.
const (
	workingGo = `case $1 in
env) echo '{"GOVERSION": "go1.26.0", "GOCACHE": "/tmp"}';;
install) : >"$GOBIN/gopls";;
esac`
	workingPython = `case "$*" in
--version) echo Python 3.12.1;;
*"-m venv"*) /bin/mkdir "$4/bin"; /bin/ln -s "$0" "$4/bin/python";;
esac`
)

type machine struct {
	*Setup
	bin   string
	log   strings.Builder
	warms int
}

func newMachine(t *testing.T, tools map[string]string) *machine {
	m := &machine{bin: t.TempDir()}
	t.Setenv("PATH", m.bin)
	t.Setenv(pythonVariable, "")
	m.install(t, tools)
	m.Setup = &Setup{
		Cache:      cache.Dir(t.TempDir()),
		Source:     fstest.MapFS{"go.mod": {}, "README.md": {}},
		Executable: "/usr/local/bin/nines",
		Warm:       func(context.Context, string, string) error { m.warms++; return nil },
		Log:        &m.log,
	}
	return m
}

func (m *machine) install(t *testing.T, tools map[string]string) {
	for name, script := range tools {
		if err := source.Replace(filepath.Join(m.bin, name), []byte("#!/bin/sh\n"+script+"\n"), 0o755); err != nil {
			t.Fatal(err)
		}
	}
}

func (m *machine) prepare(t *testing.T) *Environment {
	t.Helper()
	m.log.Reset()
	env, err := m.Prepare(t.Context(), Needs{Jupyter: true, Gopls: true})
	if err != nil {
		t.Fatal(err)
	}
	return env
}

func TestMissingToolsSayWhatToInstall(t *testing.T) {
	for _, test := range []struct {
		name, want string
		tools      map[string]string
	}{
		{"no Go", "install Go 1.26", map[string]string{"python3": workingPython}},
		{"old Go", "is go1.19.8: install Go", map[string]string{"go": strings.Replace(workingGo, "1.26.0", "1.19.8", 1)}},
		{"no Python", "install Python 3.9", map[string]string{"go": workingGo}},
		{"old Python", `"Python 2.7.18": install Python`, map[string]string{"go": workingGo, "python": "echo Python 2.7.18 >&2"}},
		{"no venv", "apt install python3-venv", map[string]string{"go": workingGo, "python3": `[ "$1" = --version ] && echo Python 3.11.2`}},
		{"no network", "no route to the index", map[string]string{"go": workingGo,
			"python3": `[ "$3" = pip ] && echo no route to the index && exit 1; ` + workingPython}},
	} {
		t.Run(test.name, func(t *testing.T) {
			m := newMachine(t, test.tools)
			if _, err := m.Prepare(t.Context(), Needs{Jupyter: true}); err == nil || !strings.Contains(err.Error(), test.want) {
				t.Errorf("got %v, want %q", err, test.want)
			}
			m.install(t, map[string]string{"go": workingGo, "python3": workingPython})
			if env := m.prepare(t); !exists(env.Python) {
				t.Error("the set-up did not recover")
			}
		})
	}
}

func TestSecondStartInstallsNothing(t *testing.T) {
	m := newMachine(t, map[string]string{"go": workingGo, "python3": workingPython})
	first := m.prepare(t)
	if !strings.Contains(m.log.String(), "Installing JupyterLab") || m.gopls() == "" {
		t.Fatalf("the first start said:\n%s", &m.log)
	}
	m.warms = 0
	m.install(t, map[string]string{"go": `[ "$1" = env ] || exit 1; ` + workingGo, "python3": "exit 1"})
	if second := m.prepare(t); *second != *first || m.warms != 0 || strings.Contains(m.log.String(), "...") {
		t.Errorf("the second start gave %+v, not %+v, and said:\n%s", second, first, &m.log)
	}
}

func TestEnvironmentIsRemadeWhenPythonIsReplaced(t *testing.T) {
	m := newMachine(t, map[string]string{"go": workingGo, "python3": workingPython, "python3.13": workingPython})
	first := m.prepare(t)
	python := filepath.Join(m.bin, "python3")
	if err := errors.Join(os.Remove(python), os.Symlink("python3.13", python)); err != nil {
		t.Fatal(err)
	}
	if second := m.prepare(t); second.Python == first.Python {
		t.Error("the old environment is still used")
	}
}

func TestGoplsFailureIsAWarningAndIsNotRetriedAtOnce(t *testing.T) {
	m := newMachine(t, map[string]string{"go": `[ "$1" = install ] && exit 1; ` + workingGo, "python3": workingPython})
	for _, attempts := range []int{1, 0} {
		m.prepare(t)
		log := m.log.String()
		if !strings.Contains(log, "warning: gopls") || strings.Count(log, "Building gopls ...\n") != attempts {
			t.Errorf("want a warning and %d attempts:\n%s", attempts, log)
		}
	}
}

func TestInterruptedSetUpCanBeRepeated(t *testing.T) {
	m := newMachine(t, map[string]string{"go": workingGo, "python3": `[ "$3" = pip ] && exec /bin/sleep 600; ` + workingPython})
	ctx, cancel := context.WithCancel(t.Context())
	warm := m.Warm
	m.Warm = func(context.Context, string, string) error { cancel(); return ctx.Err() }
	if _, err := m.Prepare(ctx, Needs{Jupyter: true, Gopls: true}); !errors.Is(err, errInterrupted) {
		t.Fatalf("got %v", err)
	}
	m.Warm = warm
	m.install(t, map[string]string{"python3": workingPython})
	if env := m.prepare(t); !exists(env.Python) || m.gopls() == "" {
		t.Errorf("the set-up did not recover:\n%s", &m.log)
	}
}

func TestEChartsWithTheWrongHashIsRefused(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "something else") }))
	defer server.Close()
	m := newMachine(t, nil)
	m.EChartsURL = server.URL
	if path := m.echarts(t.Context()); path != "" || !strings.Contains(m.log.String(), "has the hash") {
		t.Errorf("got %q, and:\n%s", path, &m.log)
	}
}

func TestKernelspecOutlivesGoRun(t *testing.T) {
	m := newMachine(t, map[string]string{"go": workingGo, "python3": workingPython})
	m.Executable = filepath.Join(t.TempDir(), "go-build123", "b001", "exe", "nines")
	if err := source.Replace(m.Executable, []byte("binary"), 0o755); err != nil {
		t.Fatal(err)
	}
	env := m.prepare(t)
	var spec struct {
		Argv          []string
		InterruptMode string `json:"interrupt_mode"`
	}
	text, _ := os.ReadFile(filepath.Join(env.DataDir, kernelDir, "kernel.json"))
	if err := errors.Join(os.Remove(m.Executable), json.Unmarshal(text, &spec)); err != nil {
		t.Fatal(err)
	}
	if binary, _ := os.ReadFile(spec.Argv[0]); string(binary) != "binary" || spec.InterruptMode != "message" {
		t.Errorf("the kernelspec is %s", text)
	}
}

func TestCompletionArrivesWhereARunningKernelLooks(t *testing.T) {
	m := newMachine(t, map[string]string{"go": workingGo, "python3": workingPython})
	env, err := m.Prepare(t.Context(), Needs{Jupyter: true})
	gopls := m.KernelGopls()
	if err != nil || exists(gopls) || m.HasCompletion(t.Context(), env.Go) {
		t.Fatalf("gopls came too soon, or %v", err)
	}
	if err := m.PrepareCompletion(t.Context()); err != nil || !exists(gopls) || !m.HasCompletion(t.Context(), env.Go) {
		t.Errorf("%s did not arrive: %v\n%s", gopls, err, &m.log)
	}
}
