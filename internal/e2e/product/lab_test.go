package product

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nines/nines/internal/e2e/harness"
)

func TestLabRunsThePaperFromAnEmptyFolder(t *testing.T) {
	t.Parallel()
	env, dir := harness.Setup(t), t.TempDir()
	edited := filepath.Join(dir, "notebooks", "start-here.ipynb")
	harness.WriteFile(t, edited, "my edits")

	args := append([]string{"lab", "1988-variance-reduction.ipynb", "--"}, harness.ServerFlags(t, "LabApp")...)
	cmd := env.Command(t, dir, env.Binary, args...)
	// The set-up is done, so this start must need neither Go's registry nor Python's.
	cmd.Env = append(cmd.Env, "GOPROXY=off", "PIP_NO_INDEX=1")
	server := harness.Start(t, cmd)
	if read(t, edited) != "my edits" {
		t.Error("an edited notebook was overwritten")
	}
	if status := harness.Status(server.URL + "api/contents"); status != http.StatusForbidden {
		t.Errorf("without the token, the status is %d", status)
	}
	if env.ECharts == "" {
		harness.Missing(t, "ECharts")
	}

	page := harness.Visit(t, harness.Browser(t), server.URL+"?token="+server.Token)
	harness.WaitIdle(t, page)
	const cells = `[...jupyterapp.shell.currentWidget.model.cells].filter(cell => cell.type === "code")`
	if !page.MustEval(`() => ` + cells + `.every(cell => cell.trusted)`).Bool() {
		t.Error("the shipped notebook is not trusted")
	}
	// A window tall enough that JupyterLab draws every cell.
	page.MustSetViewport(1100, 12000, 1, false)
	harness.Do(t, page, "notebook:clear-all-cell-outputs")
	harness.WaitFor(t, page, "!"+chartDrawn)
	// As far as the first simulation and its chart. Package notebooks runs the rest.
	page.MustEval(`() => {
		const notebook = jupyterapp.shell.currentWidget.content
		notebook.activeCellIndex = notebook.widgets.findIndex(cell => cell.model.id === "converge") + 1
	}`)
	harness.Do(t, page, "notebook:run-all-above")
	harness.WaitFor(t, page, chartDrawn)
	outputs := page.MustEval(`() => JSON.stringify(` + cells + `.map(cell => cell.outputs.toJSON()))`).Str()
	if strings.Contains(outputs, `"output_type":"error"`) || !strings.Contains(outputs, "49257") {
		t.Errorf("a cell failed, or none shows the exact MTTF:\n%.2000s", outputs)
	}

	page.MustSetViewport(1100, 900, 1, false)
	page.MustElementR(".lm-MenuBar-itemLabel", "^Help$").MustClick()
	page.MustElementR(".lm-Menu-itemLabel", "Nines manual").MustClick()
	frame := page.MustElement(`.jp-Help iframe`)
	// The frame is blank at first, and its elements are lost when the manual arrives.
	harness.Eventually(t, "the manual's glossary", func() bool {
		manual, err := frame.Frame()
		if err != nil {
			return false
		}
		found, _, err := manual.HasR(`[id="docs/glossary.md"]`, "Change of measure")
		return err == nil && found
	})
}

func TestInstalledKernelOutlivesItsBinary(t *testing.T) {
	t.Parallel()
	env, dir := harness.Setup(t), t.TempDir()
	binary := filepath.Join(t.TempDir(), "nines")
	env.Run(t, dir, "cp", env.Binary, binary)
	env.Run(t, dir, binary, "install")
	if err := os.Remove(binary); err != nil {
		t.Fatal(err)
	}

	// The user's own Jupyter, started from a desktop: without the private kernelspec, and with no Go on PATH.
	harness.WriteNotebook(t, filepath.Join(dir, "a.ipynb"), "%%\nfmt.Println(6 * 7)")
	env.Environ = append(env.Environ, "JUPYTER_PATH=", "PATH="+t.TempDir())
	env.Run(t, dir, env.Python, filepath.Join(filepath.Dir(env.Python), "jupyter-execute"), "--inplace", "a.ipynb")
	if got := transcript(t, dir, "a.ipynb"); got != "42\n" {
		t.Errorf("the cell printed %q", got)
	}
}

func TestKernelInAPrefixNeedsNothingOfTheInstallersCache(t *testing.T) {
	t.Parallel()
	env, prefix := harness.Setup(t), t.TempDir()
	env.Run(t, prefix, env.Binary, "install", "--prefix", prefix)
	if spec := read(t, prefix, "share/jupyter/kernels/nines/kernel.json"); strings.Contains(spec, "nines-test") {
		t.Errorf("the kernelspec names the installer's cache:\n%s", spec)
	}
	theirs := t.TempDir()
	env.Environ = append(env.Environ, "JUPYTER_PATH="+prefix+"/share/jupyter", "NINES_CACHE="+theirs)
	out := env.Run(t, prefix, env.Python, "-c", `from jupyter_client.manager import run_kernel
with run_kernel(kernel_name="nines", startup_timeout=240) as k:
    print(k.complete("strings.ToUp", reply=True, timeout=240)["content"]["matches"])`)
	if _, err := os.Stat(filepath.Join(theirs, "library")); err != nil || !strings.Contains(out, "ToUpper") {
		t.Errorf("the other user has no library (%v), or no completion:\n%s", err, out)
	}
}
