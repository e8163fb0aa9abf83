package widgets

import (
	"encoding/json"
	"errors"
	"io/fs"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nines/nines/sim"
)

func wantAll(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(strings.ReplaceAll(text, "\u00a0", " "), part) {
			t.Errorf("no %q in %.3000s", part, text)
		}
	}
}

func TestReport(t *testing.T) {
	s := sim.System{Name: hostile, Components: []sim.Component{
		{Name: hostile, Count: 1, Need: 1, MTTF: 99_000, MTTR: 1000}, {Name: "PLC", Count: 1, Need: 1, MTTF: 10_000, MTTR: 1}, {Name: "idle", Count: 1, MTTF: 9, MTTR: 1}}}
	page := sim.Must(Report(t.Context(), s, 0))
	markup := page.HTML()
	wantAll(t, markup, "98.99%", "9,083 hours", "38.1%", "downtime is &lt;/script&gt;&lt;b&gt; (99%)", "first outage is PLC (90.8%)", "⚠ component &#34;idle&#34;", "do not wear out")
	if strings.Contains(markup, "<b>") || strings.Contains(markup, "<script") || strings.Contains(markup, "http") || strings.Contains(markup, "Not answered") {
		t.Errorf("got %s", markup)
	}
	if drawn, shown := strings.Count(markup, `role="img"`), strings.Count(mustRender(t, page).html, `class="nines-chart"`); drawn < 4 || shown != drawn {
		t.Errorf("%d charts in the file, and %d in a cell", drawn, shown)
	}
	path := filepath.Join(t.TempDir(), "report.html")
	if first, second := page.Save(path), page.Save(path); first != nil || !errors.Is(second, fs.ErrExist) {
		t.Errorf("saving twice gave %v and %v", first, second)
	}
}

func TestAReportSaysWhatItCouldNotAnswer(t *testing.T) {
	drives := sim.System{Name: "a\x1b[2J", TimeUnit: "years", Components: []sim.Component{{Name: "drive", Count: 16, Need: 8, AFR: 0.02}}}
	page := sim.Must(Report(t.Context(), drives, 0))
	wantAll(t, page.String(), "a [2J", "Mean availability over 1 year", "99.999999999528%", "What keeps it down: Not answered: component \"drive\" is never repaired")
	wantAll(t, string(sim.Must(json.Marshal(page))), `"downtime_causes":null`, `"kind":"report"`)
	wantAll(t, sim.Must(Report(t.Context(), station, 0, sim.Branching{}, sim.Timeout(time.Nanosecond))).HTML(), "Not answered", "Which failures are enough")

	typo, first := sim.Load("typo.yaml")
	_, reporting := Report(t.Context(), typo, 0)
	_, showing := render(typo)
	_, badOption := Report(t.Context(), station, 0, sim.RelErr(2))
	if !errors.Is(reporting, first) || !errors.Is(showing, first) || !errors.Is(badOption, sim.ErrInput) {
		t.Errorf("got %v, %v and %v", reporting, showing, badOption)
	}
}
