package widgets

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/nines/nines/internal/e2e/gonb"
	"github.com/nines/nines/sim"
)

var pairs = sim.System{Components: []sim.Component{{Name: "pair", Count: 2, Need: 1, FailureRate: 1e-3, RepairRate: 1}}}

// programs run in a process of their own, since Show may end it.
var programs = map[string]func(){
	"error": func() {
		Show(simulated("bfb", 100), context.Canceled, errors.New("the cause"))
		fmt.Println("went on")
	},
	"error alone": func() { Show(errors.New("the cause")) },
	"must":        func() { Show(sim.Must(pairs, errors.New("the cause"))) },
	"nothing":     func() { Show(nil, nil); Show((*Chart)(nil)) },
	"escapes":     func() { Show(NewTable("a\x1b[2J")) },
	"stopped":     func() { Show(sim.Result{}, fmt.Errorf("wrapped: %w", context.Canceled)) },
	"endless":     func() { Show(sim.Estimate(Context(), pairs, sim.MTTF, sim.BFB{}, sim.Events(1e15), sim.Workers(1))) },
	"chart":       func() { Show(Convergence(simulated("bfb", 100))); Show(struct{ A int }{1}) },
}

func TestProgram(*testing.T) {
	if run := programs[os.Getenv("SHOW_PROGRAM")]; run != nil {
		run()
		os.Exit(0)
	}
}

func program(name string) *exec.Cmd {
	cmd := exec.Command(os.Args[0], "-test.run=^TestProgram$")
	cmd.Env = append(os.Environ(), "SHOW_PROGRAM="+name, "GONB_PIPE=")
	return cmd
}

func TestShowOutsideANotebook(t *testing.T) {
	for name, want := range map[string]string{
		"error":       "the cause\nexit status 1",
		"error alone": "the cause\nexit status 1",
		"must":        "the cause\nexit status 1",
		"nothing":     "<nil>",
		"escapes":     "a [2J\n<nil>",
		"stopped":     "Stopped before there was anything to show.\n<nil>",
	} {
		out, err := program(name).CombinedOutput()
		if got := fmt.Sprint(string(out), err); got != want {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}

func TestWithoutThePictureAChartHoldsItsNumbers(t *testing.T) {
	displays, err := gonb.Run(t, program("chart"), nil)
	if err != nil || len(displays) != 2 {
		t.Fatalf("got %d displays and %v", len(displays), err)
	}
	still, _, _ := strings.Cut(displays[0].Data["text/html"].(string), "<script")
	if !strings.Contains(still, "100 ±\u00a010</td>") || displays[1].Data["text/plain"] != "{A:1}" {
		t.Errorf("got %s and %v", still, displays[1])
	}
}

func TestInterruptShowsThePartialResult(t *testing.T) {
	cmd, interrupted := program("endless"), false
	displays, err := gonb.Run(t, cmd, func(d gonb.Display) {
		if text, _ := d.Data["text/plain"].(string); !interrupted && strings.Contains(text, "MTTF") {
			interrupted = cmd.Process.Signal(os.Interrupt) == nil
		}
	})
	outputs := gonb.Outputs(displays)
	if err != nil || len(outputs) != 2 || outputs[0]["text/html"] != "" {
		t.Fatalf("got %v and %.600v, want erased progress and a card", err, outputs)
	}
	if text := outputs[1]["text/plain"].(string); !strings.HasPrefix(text, "Stopped early") || !strings.Contains(text, " ± ") {
		t.Errorf("got %s", text)
	}
}
