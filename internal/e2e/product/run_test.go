package product

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/nines/nines/internal/e2e/harness"
	"github.com/nines/nines/internal/notebook"
)

// chartDrawn is true once ECharts has drawn in the page.
const chartDrawn = `document.querySelector("[_echarts_instance_] :is(canvas, svg)")`

func read(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func transcript(t *testing.T, path ...string) string {
	t.Helper()
	n, err := notebook.Read(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return n.Transcript()
}

func wantFailure(t *testing.T, cmd *exec.Cmd, status int, phrases ...string) {
	t.Helper()
	out, _ := cmd.CombinedOutput()
	if cmd.ProcessState.ExitCode() != status {
		t.Errorf("exit status %d, want %d:\n%s", cmd.ProcessState.ExitCode(), status, out)
	}
	for _, phrase := range phrases {
		if !strings.Contains(string(out), phrase) {
			t.Errorf("no %q in:\n%s", phrase, out)
		}
	}
}

func TestRunWithParameters(t *testing.T) {
	t.Parallel()
	env, dir := harness.Setup(t), t.TempDir()
	harness.WriteFile(t, filepath.Join(dir, "my work", "beside.txt"), "beside")
	harness.WriteNotebook(t, filepath.Join(dir, "my work", "a.ipynb"), `var rate, site = 0.5, "Oslo"
%%
text, _ := os.ReadFile("beside.txt")
fmt.Println(rate/2, site, string(text))`)
	original := read(t, dir, "my work", "a.ipynb")

	log := env.Run(t, dir, env.Binary, "run", "my work/a.ipynb", "--set", "rate=3", "--set", `site="Å" $HOME`, "-o", "out/b.ipynb")
	if got := transcript(t, dir, "out", "b.ipynb"); got != "1.5 \"Å\" $HOME beside\n" {
		t.Errorf("the cell printed %q", got)
	}
	if log != "" || read(t, dir, "my work", "a.ipynb") != original {
		t.Errorf("the run changed its input, or repeated the set-up:\n%s", log)
	}
}

func TestRunNamesTheFailingCell(t *testing.T) {
	t.Parallel()
	env, dir := harness.Setup(t), t.TempDir()
	harness.WriteNotebook(t, filepath.Join(dir, "a.ipynb"), "!true", "%%\npanic(\"out of \" + \"spares\")", "!touch later")
	wantFailure(t, env.Command(t, dir, env.Binary, "run", "a.ipynb", "-o", "b.ipynb"), 1, "a.ipynb: cell 2 (panic(", "out of spares")
	if entries, _ := os.ReadDir(dir); len(entries) != 1 {
		t.Errorf("the folder holds %v", entries)
	}
}

func TestInterruptedRunLeavesNothing(t *testing.T) {
	t.Parallel()
	env, dir, temporary := harness.Setup(t), t.TempDir(), t.TempDir()
	harness.WriteNotebook(t, filepath.Join(dir, "a.ipynb"), "!echo $$ > pid; exec sleep 600")
	cmd := env.Command(t, dir, env.Binary, "run", "a.ipynb")
	cmd.Env = append(cmd.Env, "TMPDIR="+temporary)
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	var pid int
	harness.Eventually(t, "the cell to start", func() bool {
		text, _ := os.ReadFile(filepath.Join(dir, "pid"))
		pid, _ = strconv.Atoi(strings.TrimSpace(string(text)))
		return pid > 0
	})
	if err := cmd.Process.Signal(os.Interrupt); err != nil || cmd.Wait() == nil {
		t.Fatalf("the run was not interrupted: %v", err)
	}
	harness.Eventually(t, "the cell to end and its files to go", func() bool {
		entries, _ := os.ReadDir(temporary)
		return len(entries) == 0 && errors.Is(syscall.Kill(pid, 0), syscall.ESRCH)
	})
}

func TestReportWorksOffline(t *testing.T) {
	t.Parallel()
	env, dir := harness.Setup(t), t.TempDir()
	if env.ECharts == "" {
		harness.Missing(t, "ECharts")
	}
	browser := harness.Browser(t)
	harness.WriteFile(t, filepath.Join(dir, "pair.yaml"), pairModel)
	harness.WriteFile(t, filepath.Join(dir, "logo.svg"), `<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>`)
	harness.WriteFile(t, filepath.Join(dir, "a.ipynb"), read(t, "testdata", "report.ipynb"))
	report := filepath.Join(t.TempDir(), "report.html")
	env.Run(t, dir, env.Binary, "run", "a.ipynb", "--output", report, "--hide-code")

	page := harness.Visit(t, browser, "file://"+report)
	harness.WaitFor(t, page, chartDrawn)
	harness.WaitFor(t, page, `document.readyState === "complete"`)
	for _, claim := range []string{
		`document.querySelector("math mfrac").getBoundingClientRect().height > 0`,
		`document.querySelector("img[alt=logo]").naturalWidth === 9`,
		`!document.body.innerText.includes("sim.Estimate")`,
		`performance.getEntriesByType("resource").length === 0`,
		`!document.querySelector("script[src], link[href]")`,
	} {
		if !page.MustEval("() => " + claim).Bool() {
			t.Errorf("false: %s", claim)
		}
	}
}

func TestPythonStartsWithoutTheSlowParser(t *testing.T) {
	t.Parallel()
	env := harness.Setup(t)
	if log := env.Run(t, "", env.Python, "-I", "-X", "importtime", "-c", "import nbformat"); strings.Contains(log, " lark") {
		t.Error("nbformat imports a parser generator")
	}
}
