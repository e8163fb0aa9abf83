package kernel

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"runtime/debug"
	"strings"

	"github.com/nines/nines/internal/manual"
	"github.com/nines/nines/internal/version"
	"github.com/nines/nines/kernel/internal/cell"
	"github.com/nines/nines/kernel/internal/output"
	"github.com/nines/nines/kernel/internal/program"
	"github.com/nines/nines/kernel/internal/wire"
)

func (k *kernel) publisher(parent *wire.Message) output.Publisher {
	return func(kind string, metadata, content wire.Object) error {
		return k.server.Publish(parent, kind, metadata, content)
	}
}

// publish sends a message whose content is sure to be valid JSON.
func (k *kernel) publish(parent *wire.Message, kind string, content wire.Object) {
	_ = k.server.Publish(parent, kind, nil, content)
}

func (k *kernel) status(parent *wire.Message, state string) {
	k.publish(parent, "status", wire.Object{"execution_state": state})
}

// handle wraps the work for a message in the busy and idle that every one must get, and sends the
// reply if the message is a request.
func (k *kernel) handle(m *wire.Message, work func() (wire.Object, error)) {
	k.status(m, "busy")
	reply, err := recovered(work)
	if err != nil {
		reply = errorReply(err)
	} else if reply != nil && reply["status"] == nil {
		reply["status"] = "ok"
	}
	if strings.HasSuffix(m.Type, "_request") {
		k.server.Reply(m, reply)
	}
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.status(m, "idle"); k.running != nil { // front ends show the latest status, whoever's it is
		k.status(k.running, "busy")
	}
}

// recovered turns a bug into an error, so that it does not cost users their session.
func recovered[T any](work func() (T, error)) (result T, err error) {
	defer func() {
		if problem := recover(); problem != nil {
			err = fmt.Errorf("a bug in the Nines kernel: %v", problem)
			log.Printf("%v\n%s", err, debug.Stack())
		}
	}()
	return work()
}

func decode[T any](m *wire.Message, content T) (T, error) {
	if err := json.Unmarshal(m.Content, &content); err != nil {
		return content, fmt.Errorf("malformed %s: %w", m.Type, err)
	}
	return content, nil
}

// dispatchShell answers at once whatever need not wait for the running cell.
func (k *kernel) dispatchShell(ctx context.Context, m *wire.Message) {
	switch m.Type {
	case "execute_request":
		k.cells <- m
	case "complete_request", "inspect_request":
		k.questions <- m
	case "comm_open", "comm_info_request", "history_request":
		// Only a front end with a user sends these, and that user will soon want completion.
		k.warmUp.Do(func() { k.questions <- nil })
		fallthrough
	default:
		k.dispatchControl(ctx, m)
	}
}

func (k *kernel) dispatchControl(_ context.Context, m *wire.Message) {
	k.handle(m, func() (wire.Object, error) { return k.answer(m) })
	if m.Type == "shutdown_request" {
		k.stop()
	}
}

func (k *kernel) answer(m *wire.Message) (wire.Object, error) {
	request, err := decode(m, struct {
		Code    string
		Restart bool
		Target  string `json:"target_name"`
	}{})
	if err != nil {
		return nil, err
	}
	switch m.Type {
	case "kernel_info_request":
		return k.info(), nil
	case "interrupt_request":
		k.interruptAll()
		return wire.Object{}, nil
	case "shutdown_request":
		return wire.Object{"restart": request.Restart}, nil
	case "is_complete_request":
		return completeness(request.Code), nil
	case "history_request":
		return k.recall(m)
	case "comm_info_request":
		return wire.Object{"comms": k.session.Controls.Comms(request.Target)}, nil
	case "comm_open", "comm_msg", "comm_close":
		k.session.Controls.Receive(k.publisher(m), m)
		return nil, nil
	}
	return nil, fmt.Errorf("the kernel does not take %s on this channel", m.Type)
}

func (k *kernel) info() wire.Object {
	return wire.Object{
		"protocol_version": wire.ProtocolVersion, "implementation": "nines", "implementation_version": version.Number,
		"banner":   "Nines " + version.Number + " on Go " + k.goVersion + ". Type %help to begin.",
		"debugger": false,
		"language_info": wire.Object{"name": "go", "version": k.goVersion, "mimetype": "text/x-go", "file_extension": ".go",
			"pygments_lexer": "go", "codemirror_mode": "go"},
		"help_links": []wire.Object{
			{"text": "Nines manual", "url": cmp.Or(os.Getenv("JUPYTERHUB_SERVICE_PREFIX"), "/") + "kernelspecs/nines/" + manual.File},
			{"text": "Go", "url": "https://go.dev/doc/"},
		},
	}
}

// completeness tells a console whether to run what has been typed, or to ask for another line.
func completeness(code string) wire.Object {
	c, err := cell.Split(code)
	unfinished, depth := c.Unfinished()
	if err != nil {
		return wire.Object{"status": "invalid"}
	}
	if n := len(c.Commands); n > 0 && !strings.HasSuffix(code, "\n") {
		last := c.Commands[n-1] // after %%, only an empty line says that the cell has ended
		unfinished = unfinished || c.Main >= 0 || last.Kind == cell.Magic || last.Name == "keep" && last.End == len(code)
	}
	if unfinished {
		return wire.Object{"status": "incomplete", "indent": strings.Repeat("\t", depth)}
	}
	if _, err := program.New(program.Memory{}, &program.Source{Text: code}, c); err != nil {
		return wire.Object{"status": "invalid"}
	}
	return wire.Object{"status": "complete"}
}
