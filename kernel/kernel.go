package kernel

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/nines/nines/kernel/internal/gopls"
	"github.com/nines/nines/kernel/internal/session"
	"github.com/nines/nines/kernel/internal/toolchain"
	"github.com/nines/nines/kernel/internal/wire"
)

// Config says where a kernel finds what it needs.
type Config struct {
	// ConnectionFile is the file in which Jupyter names the ports and the key.
	ConnectionFile string
	// Library is the folder that holds the source of the Nines module, with its go.mod and go.sum.
	// It must not change while the kernel runs.
	Library string
	// Go is the go command to use if PATH has none. If that fails too, the usual places are searched.
	Go string
	// Gopls is the gopls command. If it is empty or missing, PATH is searched.
	Gopls string
	// Enrich, if not nil, may add to each MIME bundle that a cell displays.
	Enrich func(bundle map[string]any)
}

// kernel joins the sockets to the session.
type kernel struct {
	server    *wire.Server
	session   *session.Session
	goVersion string
	stop      context.CancelFunc

	cells     chan *wire.Message
	questions chan *wire.Message // for gopls; nil stands for a warm-up
	warmUp    sync.Once

	mu        sync.Mutex
	running   *wire.Message
	interrupt context.CancelFunc
	history   history
}

// Run serves Jupyter until Jupyter shuts the kernel down or dies, SIGTERM or SIGHUP arrives, or ctx
// is cancelled. SIGINT only interrupts the running cell. No process or temporary file is left behind.
func Run(ctx context.Context, c Config) error {
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt)
	defer signal.Stop(interrupts)
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE) // a log line must not kill a kernel whose Jupyter has gone
	ctx, stop := signal.NotifyContext(ctx, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	jupyterAlive := watchParent()

	server, err := wire.Listen(c.ConnectionFile)
	if err != nil {
		return fmt.Errorf("opening the kernel's sockets: %w", err)
	}
	defer server.Close()
	_ = toolchain.PutGoOnPath(c.Go) // each cell will say that Go is missing, where the user sees it
	s, err := session.New(c.Library, c.Gopls, c.Enrich)
	if err != nil {
		return err
	}
	defer s.Supervisor.Close()
	s.SetEnvironment(c.ConnectionFile)
	const backlog = 1 << 14
	k := &kernel{server: server, session: s, stop: stop, goVersion: s.GoVersion(ctx), interrupt: func() {},
		cells: make(chan *wire.Message, backlog), questions: make(chan *wire.Message, backlog)}
	k.status(nil, "starting")

	var workers sync.WaitGroup
	workers.Go(func() { serve(ctx, server.Control, k.dispatchControl) })
	workers.Go(func() { serve(ctx, server.Shell, k.dispatchShell) })
	workers.Go(func() { serve(ctx, k.cells, k.execute) })
	workers.Go(func() { serve(ctx, k.questions, k.assist) })
	for tick := time.Tick(time.Second); ctx.Err() == nil && jupyterAlive(); {
		select {
		case <-ctx.Done():
		case <-interrupts:
			k.interruptAll()
		case <-tick:
		}
	}
	stop()
	s.Supervisor.Kill()
	finished := make(chan struct{})
	go func() {
		workers.Wait()
		s.Controls.Wait()
		close(finished)
	}()
	select {
	case <-finished:
	case <-time.After(2 * time.Second): // stuck on a user's FIFO, say
	}
	return nil
}

func serve(ctx context.Context, messages <-chan *wire.Message, handle func(context.Context, *wire.Message)) {
	for ctx.Err() == nil {
		select {
		case <-ctx.Done():
		case m := <-messages:
			handle(ctx, m)
		}
	}
}

// watchParent returns a function that reports whether the Jupyter that started the kernel still runs.
func watchParent() func() bool {
	pid, err := strconv.Atoi(os.Getenv("JPY_PARENT_PID"))
	switch {
	case err != nil || pid <= 1: // started to stand alone
		return func() bool { return true }
	case pid == os.Getppid(): // which changes at once, even if Jupyter lingers as a zombie
		return func() bool { return os.Getppid() == pid }
	}
	return func() bool { return !errors.Is(syscall.Kill(pid, 0), syscall.ESRCH) }
}

// A cell and a completion that use what most do.
const (
	warmCell = `import (
	_ "github.com/nines/nines/sim/degradation"
	_ "github.com/nines/nines/sim/papers"
	_ "gonum.org/v1/gonum/stat/distuv"
)
fmt.Println(sim.MTTF, widgets.Context())`
	warmCompletion = "sim.E"
)

// Warm downloads and compiles what cells use, so that the first cell is quick. If c names a gopls,
// that indexes it for the first completion. Warm needs no connection file.
func Warm(ctx context.Context, c Config) error {
	if err := toolchain.PutGoOnPath(c.Go); err != nil {
		return err
	}
	s, err := session.New(c.Library, c.Gopls, nil)
	if err != nil {
		return err
	}
	defer s.Supervisor.Close()
	discard := func(string, wire.Object, wire.Object) error { return nil }
	if _, err := s.Execute(ctx, session.Request{Code: warmCell, Label: "Cell[0]", Publish: discard}); err != nil {
		return fmt.Errorf("building a first cell: %w", errors.Join(ctx.Err(), errors.New(strings.Join(traceback(err), "\n"))))
	}
	if c.Gopls == "" {
		return nil
	}
	if _, _, err := s.Complete(ctx, warmCompletion, len(warmCompletion)); err != nil && !errors.Is(err, gopls.ErrMissing) {
		return fmt.Errorf("trying a first completion: %w", err)
	}
	return nil
}
