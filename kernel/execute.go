package kernel

import (
	"context"
	"encoding/json"
	"errors"
	"strings"
	"time"

	"github.com/nines/nines/kernel/internal/session"
	"github.com/nines/nines/kernel/internal/wire"
)

type executeRequest struct {
	Code            *string
	Silent          bool
	StoreHistory    bool              `json:"store_history"`
	AllowStdin      bool              `json:"allow_stdin"`
	StopOnError     bool              `json:"stop_on_error"`
	UserExpressions map[string]string `json:"user_expressions"`
}

// execute runs a cell. If that fails or is interrupted, it aborts the cells queued behind it.
func (k *kernel) execute(ctx context.Context, m *wire.Message) {
	var aborted []*wire.Message
	k.handle(m, func() (wire.Object, error) {
		request, err := decode(m, executeRequest{StoreHistory: true, AllowStdin: true, StopOnError: true})
		if err == nil && request.Code == nil {
			err = errors.New("malformed execute_request: it has no code")
		}
		if err != nil {
			return k.executeReply(err), nil
		}
		ctx, interrupt := context.WithCancel(ctx)
		defer interrupt()
		k.setRunning(m, interrupt)
		defer k.setRunning(nil, func() {})
		err = k.runCell(ctx, m, request)
		if (err != nil || ctx.Err() != nil) && request.StopOnError && !request.Silent {
			aborted = k.takeQueued()
		}
		reply := k.executeReply(err)
		for name := range request.UserExpressions {
			reply["user_expressions"].(wire.Object)[name] = errorReply(errors.New("user expressions are not supported"))
		}
		return reply, nil
	})
	for _, m := range aborted {
		k.handle(m, func() (wire.Object, error) {
			reply := k.executeReply(nil)
			reply["status"] = "aborted"
			return reply, nil
		})
	}
}

func (k *kernel) runCell(ctx context.Context, m *wire.Message, request executeRequest) error {
	var metadata struct{ CellID string }
	_ = json.Unmarshal(m.Metadata, &metadata) // only some front ends send it
	stored := request.StoreHistory && !request.Silent
	k.mu.Lock()
	label := k.history.add(*request.Code, stored)
	r := session.Request{Code: *request.Code, Label: label, Count: k.history.count, CellID: metadata.CellID, Publish: k.publisher(m)}
	k.mu.Unlock()
	if request.Silent {
		r.Publish = func(string, wire.Object, wire.Object) error { return nil }
	}
	if request.AllowStdin {
		r.Ask = func(ctx context.Context, prompt string, password bool) (string, error) {
			return k.server.Ask(ctx, m, prompt, password)
		}
	}
	_ = r.Publish("execute_input", nil, wire.Object{"code": r.Code, "execution_count": r.Count}) // valid JSON, as is the error below
	result, err := recovered(func() (string, error) { return k.session.Execute(ctx, r) })
	if err != nil {
		_ = r.Publish("error", nil, errorContent(err))
	}
	if stored {
		k.mu.Lock()
		defer k.mu.Unlock()
		k.history.setResult(result)
	}
	return err
}

func (k *kernel) executeReply(err error) wire.Object {
	reply := wire.Object{"status": "ok", "payload": []any{}}
	if err != nil {
		reply = errorReply(err)
	}
	k.mu.Lock()
	defer k.mu.Unlock()
	reply["execution_count"], reply["user_expressions"] = k.history.count, wire.Object{}
	return reply
}

func traceback(err error) []string {
	if failure := (*session.Failure)(nil); errors.As(err, &failure) {
		return failure.Traceback
	}
	return strings.Split(err.Error(), "\n")
}

func errorContent(err error) wire.Object {
	return wire.Object{"ename": "ERROR", "evalue": err.Error(), "traceback": traceback(err)}
}

func errorReply(err error) wire.Object {
	reply := errorContent(err)
	reply["status"] = "error"
	return reply
}

// takeQueued empties the queue of cells. It waits for a lull, since a cell can fail while "Run All"
// is still sending the rest. It must come before the reply, to which a client may answer with a new cell.
func (k *kernel) takeQueued() (queued []*wire.Message) {
	const lull = 50 * time.Millisecond
	for limit := time.After(40 * lull); ; {
		select {
		case m := <-k.cells:
			queued = append(queued, m)
		case <-time.After(lull):
			return queued
		case <-limit:
			return queued
		}
	}
}

func (k *kernel) setRunning(m *wire.Message, interrupt context.CancelFunc) {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.running, k.interrupt = m, interrupt
}

func (k *kernel) interruptAll() {
	k.mu.Lock()
	k.interrupt()
	k.mu.Unlock()
	k.session.Controls.Interrupt()
}
