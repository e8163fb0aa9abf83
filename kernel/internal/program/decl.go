package program

import (
	"fmt"
	"go/token"
	"hash/fnv"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/nines/nines/kernel/internal/cell"
)

// decl is one remembered declaration. It does not change once it is remembered.
type decl struct {
	kind   token.Token // IMPORT, CONST, TYPE, VAR or FUNC
	source *Source
	doc    string
	// names are the declared names, with "_" for those since redefined. A method's is Type~Method.
	names []span
	// body is the whole of a constant block or function, what follows "type", or a variable's value.
	body span
	// typ is a variable's type, if it is written.
	typ  span
	uses uses

	path  string // of an import
	alias bool   // the import has a name of its own
	void  bool   // the function has no results
	kept  bool

	effects    effects // of a variable's initialiser
	whenCalled effects
	literal    bool   // the variable's value is a function literal
	steps      []step // of main
}

// uses holds the free names of some Go, each with the selectors that follow it.
type uses map[string][]string

// keys returns the names by which %ls and %rm know the declaration.
func (d *decl) keys() []string {
	var keys []string
	for _, name := range d.names {
		if name.text != "_" {
			keys = append(keys, name.text)
		}
	}
	if len(keys) == 0 { // the key is the same when the cell is run again, so these do not pile up
		h := fnv.New32a()
		h.Write([]byte(d.canonical()))
		keys = []string{fmt.Sprintf("_~%06d", h.Sum32()%1e6)}
	}
	return keys
}

func (d *decl) key() string { return d.keys()[0] }

// isBlank reports whether the declaration has no name but _.
func (d *decl) isBlank() bool { return strings.HasPrefix(d.key(), "_~") }

func (d *decl) canonical() string {
	return fmt.Sprint(d.kind, len(d.names), cell.Canonical(d.typ.text), "=", cell.Canonical(d.body.text))
}

func (d *decl) receiver() string {
	if receiver, _, ok := strings.Cut(d.names[0].text, "~"); ok && d.kind == token.FUNC {
		return receiver
	}
	return ""
}

func (d *decl) isInit() bool {
	return d.kind == token.FUNC && d.receiver() == "" && (d.key() == "init" || strings.HasPrefix(d.key(), "init_"))
}

// renamed returns a copy in which a name is replaced by one no longer than it, so columns stay put.
func (d *decl) renamed(old, name string) *decl {
	c := *d
	c.names = slices.Clone(d.names)
	for i, n := range d.names {
		if n.text != old {
			continue
		}
		c.names[i].text = name
		if at := n.offset - d.body.offset; d.kind != token.VAR {
			c.body.text = d.body.text[:at] + name + strings.Repeat(" ", len(old)-len(name)) + d.body.text[at+len(old):]
		}
	}
	return &c
}

// spans returns the declaration as Go.
func (d *decl) spans() []span {
	spans := []span{{text: d.doc}}
	switch d.kind {
	case token.IMPORT:
		return append(spans, span{text: "import "}, d.body)
	case token.TYPE:
		return append(spans, span{text: "type "}, d.body)
	case token.VAR:
		if spans = append(append(spans, d.variables()...), d.typ); d.body.text == "" {
			return spans
		}
		return append(spans, span{text: " = "}, d.body)
	}
	if d.isInit() {
		d = d.renamed(d.key(), "init")
	}
	return append(spans, d.body)
}

// variables returns the start of a var declaration, up to its type.
func (d *decl) variables() []span {
	spans := []span{{text: "var "}}
	for _, name := range d.names {
		spans = append(spans, name, span{text: ", "})
	}
	spans[len(spans)-1].text = " "
	return spans
}

// AssumedName returns the name that a package most likely has, going by its path.
func AssumedName(importPath string) string {
	name := path.Base(importPath)
	if _, err := strconv.Atoi(strings.TrimPrefix(name, "v")); err == nil && name[0] == 'v' && name != importPath {
		name = path.Base(path.Dir(importPath))
	}
	name = strings.TrimPrefix(name, "go-")
	if i := strings.IndexFunc(name, func(r rune) bool { return !cell.IsWord(r) }); i > 0 {
		name = name[:i]
	}
	return name
}
