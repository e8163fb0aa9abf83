package notebooks

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/go-rod/rod"

	"github.com/nines/nines/internal/e2e/harness"
)

var screenshot = flag.Bool("screenshot", false, "retake docs/screenshot.png")

const notebookNode = "jupyterapp.shell.currentWidget.node"

// openSaved opens a copy of a notebook in JupyterLab, and waits until all its saved charts are drawn.
func openSaved(t *testing.T, path string) *rod.Page {
	t.Helper()
	env, dir, name := harness.Setup(t), t.TempDir(), filepath.Base(path)
	if env.ECharts == "" {
		harness.Missing(t, "ECharts")
	}
	browser := harness.Browser(t)
	if err := os.CopyFS(dir, os.DirFS(filepath.Dir(path))); err != nil {
		t.Fatal(err)
	}
	env.Trust(t, filepath.Join(dir, name))

	n, charts := executed{t, readCells(t, path)}, 0
	for _, c := range n.cells {
		_, markup := n.shown(c.ID)
		charts += strings.Count(markup, `<div class="nines-chart">`)
	}
	if charts == 0 {
		t.Fatalf("%s has no saved chart", name)
	}
	page := env.Serve(t, dir, harness.Options{}).Open(t, browser, name)
	page.MustSetViewport(1100, 12000, 1, false) // tall enough that JupyterLab draws every cell
	harness.WaitFor(t, page, fmt.Sprintf(`%s.querySelectorAll(".nines-chart:has(canvas)").length === %d`, notebookNode, charts))
	return page
}

func TestReleasedNotebooksOpen(t *testing.T) {
	t.Parallel()
	openSaved(t, ofRelease1)
	openSaved(t, ofRelease11)
}

func TestScreenshot(t *testing.T) {
	const file = "../../../docs/screenshot.png"
	if *screenshot {
		page := openSaved(t, filepath.Join(folder, "1988-variance-reduction.ipynb"))
		page.MustSetViewport(1440, 940, 1, false).MustWaitStable()
		page.MustEval(`() => {
			const notebook = jupyterapp.shell.currentWidget.content
			notebook.activeCellIndex = notebook.widgets.findIndex(cell => cell.model.id === "converge")
			notebook.activeCell.node.scrollIntoView({block: "center"})
		}`)
		harness.WriteFile(t, file, string(page.MustWaitStable().MustScreenshot()))
	}
	if info, err := os.Stat(file); err != nil || info.Size() >= 300e3 {
		t.Errorf("the README's screenshot must exist, and be under 300 KB: %v", err)
	}
}
