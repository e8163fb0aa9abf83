// Package version names this release of Nines.
package version

// Number is the release, as saved results and the kernel report it.
const Number = "1.1.0"
