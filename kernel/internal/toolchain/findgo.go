package toolchain

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// PutGoOnPath adds the go command's folder to PATH if it is missing there, as it often is when
// Jupyter starts from a desktop launcher. It tries hint first, then the usual places.
func PutGoOnPath(hint string) error {
	if _, err := exec.LookPath("go"); err == nil {
		return nil
	}
	home, _ := os.UserHomeDir()
	candidates := []string{hint}
	for _, folder := range []string{
		os.Getenv("GOROOT") + "/bin", "/usr/local/go/bin", "/opt/homebrew/bin", "/usr/local/bin", "/usr/bin", "/usr/lib/go/bin",
		"/usr/lib/go-*/bin", "/snap/bin", "/opt/local/bin", home + "/sdk/go*/bin", home + "/.local/go/bin", home + "/go/bin",
	} {
		matches, _ := filepath.Glob(folder + "/go") // fails only on a malformed pattern
		slices.Reverse(matches)                     // the newest version first
		candidates = append(candidates, matches...)
	}
	for _, candidate := range candidates {
		if _, err := exec.LookPath(candidate); err == nil && filepath.IsAbs(candidate) {
			folders := append(filepath.SplitList(os.Getenv("PATH")), filepath.Dir(candidate))
			return os.Setenv("PATH", strings.Join(folders, string(os.PathListSeparator)))
		}
	}
	return errNoGo
}
