package setup

import (
	"cmp"
	"context"
	"os"
	"path/filepath"

	"github.com/nines/nines/internal/cache"
)

const goplsVersion = "v0.23.0"

func goplsEntry() cache.Entry { return cache.Entry{Kind: "gopls", Key: goplsVersion} }

// gopls returns the path of the set-up's gopls, or "".
func (s *Setup) gopls() string {
	if dir, ok := s.Cache.Find(goplsEntry()); ok {
		return filepath.Join(dir, "gopls")
	}
	return ""
}

// KernelGopls returns where a kernel is to look for gopls, which may arrive after it has started.
func (s *Setup) KernelGopls() string {
	if dir := filepath.Dir(s.Executable); exists(filepath.Join(dir, "kernel.json")) && exists(filepath.Join(dir, "gopls")) {
		return filepath.Join(dir, "gopls") // installed for all users
	}
	return cmp.Or(s.gopls(), filepath.Join(s.Cache.Link(goplsEntry()), "gopls"))
}

// HasCompletion reports whether PrepareCompletion has nothing left to do.
func (s *Setup) HasCompletion(ctx context.Context, tool Toolchain) bool {
	library, err := s.Library(ctx)
	_, indexed := s.Cache.Find(s.warmEntry(ctx, tool, library, s.gopls()))
	return err == nil && s.gopls() != "" && indexed
}

// PrepareCompletion installs gopls and has it index the library. Failing at that is only a warning.
func (s *Setup) PrepareCompletion(ctx context.Context) error {
	tool, err := findGo(ctx)
	if err == nil {
		s.installGopls(ctx, tool)
		s.index(ctx, tool)
	}
	return err
}

func (s *Setup) installGopls(ctx context.Context, tool Toolchain) {
	entry := goplsEntry()
	entry.Build = func(dir string) error {
		cmd := install(ctx, tool.Path, "install", "golang.org/x/tools/gopls@"+goplsVersion)
		cmd.Env = append(os.Environ(), "GOBIN="+dir, "GOFLAGS=-ldflags=-s", "GOOS=", "GOARCH=")
		_, err := output(cmd)
		return err
	}
	s.optional(ctx, "Building gopls", "gopls could not be installed, so cells may have no completion or help.", entry)
}

func (s *Setup) index(ctx context.Context, tool Toolchain) {
	if gopls := s.gopls(); gopls != "" {
		if err := s.warm(ctx, "Indexing the library", tool, gopls); err != nil && ctx.Err() == nil {
			s.logf("warning: the first completion may be slow: %v", err)
		}
	}
}
