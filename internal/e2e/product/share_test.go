package product

import (
	"bytes"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/mod/module"
	modzip "golang.org/x/mod/zip"

	"github.com/nines/nines/internal/e2e/harness"
)

const (
	pairModel = "components:\n  - {name: unit, count: 2, need: 1, failure_rate: 1e-3, repair_rate: 1}\n"
	// rates is a module that the tests publish in a folder.
	rates = "example.com/nines-test/rates"
)

// publish adds a version of rates to a module proxy in a folder, and makes it the latest.
func publish(t *testing.T, proxy, version string) {
	dir, goMod := t.TempDir(), "module "+rates+"\n\ngo 1.21\n"
	harness.WriteFile(t, filepath.Join(dir, "go.mod"), goMod)
	harness.WriteFile(t, filepath.Join(dir, "rates.go"), "package rates\n\nconst Version = \""+version+"\"\n")
	var archive bytes.Buffer
	if err := modzip.CreateFromDir(&archive, module.Version{Path: rates, Version: version}, dir); err != nil {
		t.Fatal(err)
	}
	for name, text := range map[string]string{
		"list": version + "\n", version + ".info": `{"Version": "` + version + `"}`,
		version + ".mod": goMod, version + ".zip": archive.String(),
	} {
		harness.WriteFile(t, filepath.Join(proxy, rates, "@v", name), text)
	}
}

func TestRecipientGetsTheSameEstimates(t *testing.T) {
	t.Parallel()
	env, sender, proxy := harness.Setup(t), t.TempDir(), t.TempDir()
	publish(t, proxy, "v1.0.0")
	usual := strings.TrimSpace(env.Run(t, sender, "go", "env", "GOPROXY"))
	env.Environ = append(env.Environ, "GOPROXY=file://"+proxy+","+usual, "GONOSUMDB="+rates)
	harness.WriteFile(t, filepath.Join(sender, "models", "pair.yaml"), pairModel)
	harness.WriteFile(t, filepath.Join(sender, "models", "unused.yaml"), pairModel)
	harness.WriteFile(t, filepath.Join(sender, "study", "label.txt"), "pair")
	harness.WriteFile(t, filepath.Join(sender, "study", "private.txt"), "private")
	harness.WriteNotebook(t, filepath.Join(sender, "study", "a.ipynb"), "!*go get "+rates+`@latest
import "`+rates+`"
%%
label, _ := os.ReadFile("label.txt")
pair, _ := sim.Load("../models/pair.yaml")
r, err := sim.Estimate(widgets.Context(), pair, sim.MTTF, sim.Crude{}, sim.Events(1e6), sim.Seed(7))
fmt.Printf("%s %s %v %x %x\n", label, rates.Version, err, r.Estimate, r.StdErr)`)
	want := env.Run(t, sender, env.Binary, "run", "study/a.ipynb")
	if !strings.HasPrefix(want[strings.LastIndex(want, "pair"):], "pair v1.0.0 <nil> 0x1.") {
		t.Fatalf("the sender got %q", want)
	}
	want = want[strings.LastIndex(want, "pair"):]

	shared := filepath.Join(t.TempDir(), "shared")
	list := env.Run(t, sender, env.Binary, "share", "study/a.ipynb", "--include", "study/label.txt", "--output", shared)
	analysis := []string{"notebooks/models/pair.yaml", "notebooks/study/a.ipynb", "notebooks/study/label.txt"}
	for _, item := range append(analysis, rates+"@v1.0.0") {
		if !strings.Contains(list, item) || !strings.Contains(read(t, shared, "README.md"), item) {
			t.Errorf("the list or the note lacks %s:\n%s", item, list)
		}
	}
	if got := filesBeside(t, shared, "nines"); !slices.Equal(got, append([]string{".gitattributes", "Dockerfile", "README.md", "compose.yaml"}, analysis...)) {
		t.Errorf("the folder holds %q", got)
	}

	if err := os.RemoveAll(sender); err != nil {
		t.Fatal(err)
	}
	publish(t, proxy, "v1.1.0")
	binary := filepath.Join(t.TempDir(), "nines")
	elsewhere(t, env, func(dir string) {
		env.Run(t, shared, "cp", "-R", "nines", dir)
		env.Run(t, dir, "go", "build", "-buildvcs=false", "-ldflags=-w", "-o", binary)
	})
	if got := env.Run(t, shared, binary, "run", "notebooks/study/a.ipynb"); got != want {
		t.Errorf("the recipient got %q, and the sender %q", got, want)
	}
}

func TestShareRecordsTheGoThatBuiltTheCells(t *testing.T) {
	t.Parallel()
	env, dir := harness.Setup(t), t.TempDir()
	// The notebook switches to a Go that only says its version.
	harness.WriteFile(t, filepath.Join(dir, "go"), "#!/bin/sh\necho go1.99.1\n")
	harness.WriteNotebook(t, filepath.Join(dir, "a.ipynb"), "!chmod +x "+dir+"/go\n%env PATH "+dir+":/usr/bin:/bin")
	env.Run(t, dir, env.Binary, "share", "a.ipynb", "-o", "out")
	if !strings.Contains(read(t, dir, "out", "Dockerfile"), "golang:1.99.1-") || !strings.Contains(read(t, dir, "out", "README.md"), "go1.99.1") {
		t.Error("the bundle names another Go")
	}
}

// filesBeside lists the files under dir, but for those in one folder.
func filesBeside(t *testing.T, dir, skipped string) (names []string) {
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if name == skipped {
			return fs.SkipDir
		}
		if err == nil && !entry.IsDir() {
			names = append(names, name)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return names
}

func TestShareRefusesACopyThatWouldNotRun(t *testing.T) {
	t.Parallel()
	for want, cell := range map[string]string{
		"--include":                "!cat pair.yaml",
		"relative to the notebook": "%%\nsim.Load(`DIR/pair.yaml`)",
	} {
		env, dir := harness.Setup(t), t.TempDir()
		harness.WriteFile(t, filepath.Join(dir, "pair.yaml"), pairModel)
		harness.WriteNotebook(t, filepath.Join(dir, "a.ipynb"), strings.ReplaceAll(cell, "DIR", dir))
		wantFailure(t, env.Command(t, dir, env.Binary, "share", "a.ipynb", "-o", "out"), 2, want)
		if _, err := os.Stat(filepath.Join(dir, "out")); err == nil {
			t.Error("a folder was written")
		}
	}
}
