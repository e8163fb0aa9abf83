package kernel

import (
	"os"
	"path/filepath"
	"testing"
)

func TestWarmRunsOnlyTheGoplsThatItIsGiven(t *testing.T) {
	bin := t.TempDir()
	for name, script := range map[string]string{
		"go":    `echo {}; while [ $# -gt 1 ]; do [ "$1" != -o ] || /bin/ln -s /usr/bin/true "$2"; shift; done`,
		"gopls": "exit 1",
	} {
		if err := os.WriteFile(filepath.Join(bin, name), []byte("#!/bin/sh\n"+script+"\n"), 0o700); err != nil {
			t.Fatal(err)
		}
	}
	t.Setenv("PATH", bin)
	if err := Warm(t.Context(), Config{Library: ".."}); err != nil {
		t.Errorf("a broken gopls on PATH stopped the set-up: %v", err)
	}
	if Warm(t.Context(), Config{Library: "..", Gopls: filepath.Join(bin, "gopls")}) == nil {
		t.Error("the broken gopls was not tried")
	}
}
