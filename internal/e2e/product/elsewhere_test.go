package product

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/nines/nines/internal/cache"
	"github.com/nines/nines/internal/e2e/harness"
)

var release = flag.Bool("release", false, "also test a release archive, which compiles everything again")

// elsewhere lends build the path of a new folder, and then deletes the folder. The path is always
// the same, since Go compiles every package again for each place where it finds the source.
func elsewhere(t *testing.T, env *harness.Env, build func(dir string)) {
	dir := filepath.Join(filepath.Dir(env.Binary), "elsewhere")
	unlock, err := cache.Lock(t.Context(), dir+".lock", nil)
	if err != nil {
		t.Fatal(err)
	}
	defer unlock()
	remove := func() {
		if err := os.RemoveAll(dir); err != nil {
			t.Fatal(err)
		}
	}
	remove() // what a failed test left
	build(dir)
	remove()
}

// withoutTheClone gets a binary from a fresh clone, deletes the clone, and runs a notebook somewhere else.
func withoutTheClone(t *testing.T, install func(env *harness.Env, clone, out string) (binary string)) {
	t.Parallel()
	env := harness.Setup(t)
	if _, err := exec.LookPath("git"); err != nil {
		harness.Missing(t, "git")
	}
	if _, err := os.Stat(filepath.Join(env.Root, ".git")); err != nil {
		harness.Missing(t, "the git repository")
	}
	dir, binary := t.TempDir(), ""
	elsewhere(t, env, func(clone string) {
		env.Run(t, dir, "git", "clone", "--quiet", "--depth=1", "file://"+env.Root, clone)
		binary = install(env, clone, t.TempDir())
	})
	harness.WriteFile(t, filepath.Join(dir, "pair.yaml"), pairModel)
	harness.WriteNotebook(t, filepath.Join(dir, "a.ipynb"), `%%
pair, _ := sim.Load("pair.yaml")
r, err := sim.Estimate(widgets.Context(), pair, sim.MTTF, sim.Exact{})
fmt.Printf("%.1f %v\n", r.Estimate, err)`)
	// A pair lasts (3λ + μ) / 2λ².
	if got := env.Run(t, dir, binary, "run", "a.ipynb"); !strings.HasSuffix(got, "501500.0 <nil>\n") {
		t.Errorf("the run printed %q", got)
	}
}

func TestGoInstall(t *testing.T) {
	withoutTheClone(t, func(env *harness.Env, clone, out string) string {
		env.Environ = append(env.Environ, "GOBIN="+out)
		env.Run(t, clone, "go", "install", ".")
		return filepath.Join(out, "nines")
	})
}

func TestReleaseArchive(t *testing.T) {
	if !*release {
		t.Skip("needs -release")
	}
	withoutTheClone(t, func(env *harness.Env, clone, out string) string {
		env.Run(t, clone, filepath.Join(clone, "scripts", "release"), out, runtime.GOOS+"/"+runtime.GOARCH)
		archive := strings.Fields(read(t, out, "SHA256SUMS"))[1]
		env.Run(t, out, "tar", "-xzf", archive)
		return filepath.Join(out, strings.TrimSuffix(archive, ".tar.gz"), "nines")
	})
}
