package program

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"go/token"
	"maps"
	"slices"
	"strings"
)

// KeptTypes remembers the types of kept variables by key, since working them out takes time.
// The zero value is empty.
type KeptTypes struct {
	byKey   map[string]keptType
	sources sourceCache
}

// Keys returns the keys, as of the last program, of the kept variables that are still remembered.
func (k *KeptTypes) Keys(m Memory) []string {
	var keys []string
	for key, t := range k.byKey {
		if slices.Contains(m.Keys("variable"), t.name) {
			keys = append(keys, key)
		}
	}
	return keys
}

// keptType spells out types. Go has no way to declare a variable with the type of an expression
// and not evaluate it, so the generated code must name them.
type keptType struct {
	name    string
	results []string
	dynamic []string          // named types that the value may hold in an interface
	imports map[string]string // path to name
}

// keeping is the generated code for a program's kept variables.
type keeping struct {
	spans       map[*decl][]span
	marks       []span
	imports     []Import
	keys, notes []string
}

// errUntyped means that the declaration has an error, which is the compiler's to report.
var errUntyped = errors.New("its type could not be worked out")

func (p *Program) planKeeping(ctx context.Context, packages Packages, s scope, known *KeptTypes) (keeping, error) {
	k := keeping{spans: map[*decl][]span{}}
	if !slices.ContainsFunc(s.decls, func(d *decl) bool { return d.kept }) {
		return k, nil
	}
	used, named := p.used(s), s.reach(append(slices.Clone(p.own), p.main)...)
	current, aliases := map[string]keptType{}, map[string]string{}
	for _, d := range s.decls {
		if !d.kept {
			continue
		}
		inputs := slices.DeleteFunc(s.reach(d), func(other *decl) bool { return other == d })
		imports := p.importsFor(ctx, packages, s, append(slices.Clone(inputs), d))
		exports, err := packages.Exports(ctx, slices.DeleteFunc(slices.Clone(imports), func(i Import) bool { return i.Path == "C" }))
		if err != nil {
			return k, err
		}
		key := keyOf(d, inputs, imports, exports)
		t, ok := known.byKey[key]
		if !ok {
			t, err = known.typeOf(d, inputs, imports, exports)
		}
		if err != nil && !errors.Is(err, errUntyped) && d.source == p.source {
			return k, d.source.errorAt(d.names[0].offset, "%%keep: %s cannot be kept: %v", d.key(), err)
		}
		if err != nil {
			k.notes = append(k.notes, fmt.Sprintf("%%keep: %s cannot be kept, so it is computed in every cell: %v", d.key(), err))
			continue
		}
		current[key], k.keys = t, append(k.keys, key)
		maps.Copy(aliases, t.imports)
		run := fmt.Sprintf("Unused: %t, Named: %t, Cell: %q, OutOfStep: %q", !slices.Contains(used, d), slices.Contains(named, d), p.source.Label, outOfStep(s, d, named))
		k.spans[d] = keptSpans(d, key, t, inputs, run)
	}
	if known.byKey = current; len(current) == 0 {
		return k, nil
	}
	k.imports = []Import{supportImport("keep")}
	for _, path := range slices.Sorted(maps.Keys(aliases)) {
		k.imports = append(k.imports, Import{Path: path, name: aliases[path]})
	}
	// These come first in the file, so Go runs each as soon as its variable is ready.
	for _, d := range s.decls {
		if d.kind == token.VAR && k.spans[d] == nil && d.body.text != "" && !d.isBlank() {
			k.marks = append(k.marks, generated("var _ = _keep.Mark(%q, &%s)\n", d.key(), d.key()))
		}
	}
	return k, nil
}

// used returns the declarations that this run may need. A kept variable that is not among them is
// neither loaded nor computed, so one that was interrupted does not start again in every cell.
func (p *Program) used(s scope) []*decl {
	return p.reachWith(s, func(d *decl) bool { return !d.kept })
}

// reachWith returns what the cell needs, and what the chosen variables do.
func (p *Program) reachWith(s scope, chosen func(variable *decl) bool) []*decl {
	roots := []*decl{p.main}
	for _, d := range s.decls {
		if d.source == p.source || d.kind == token.VAR && chosen(d) || d.isInit() || p.Test && d.kind == token.FUNC && isTestName(d.key()) {
			roots = append(roots, d)
		}
	}
	return s.reach(roots...)
}

func keyOf(d *decl, inputs []*decl, imports []Import, exports map[string]API) string {
	h := sha256.New()
	fmt.Fprintln(h, d.key(), d.canonical())
	used := uses{}
	for _, user := range append(slices.Clone(inputs), d) {
		maps.Copy(used, user.uses)
	}
	for _, input := range inputs {
		fmt.Fprintln(h, input.key(), input.canonical())
		// In var a, b = f(), a name's place decides its value. An unused err may come and go.
		for i, name := range input.names {
			if _, ok := used[name.text]; ok {
				fmt.Fprintln(h, i, name.text)
			}
		}
	}
	for _, i := range imports {
		fmt.Fprintln(h, i.name, i.Path, exports[i.Path].Export)
	}
	return fmt.Sprintf("%x", h.Sum(nil)[:16])
}

// outOfStep returns the warning for a kept variable whose draws cannot be repeated, if the cell uses its generator.
func outOfStep(s scope, d *decl, named []*decl) string {
	for _, generator := range s.generatorsOf(d) {
		if slices.Contains(named, generator) {
			return d.names[0].warning("%s is out of step with %s in this cell, so other draws may repeat its own. Give it a generator of its own.",
				d.names[0].text, generator.names[0].text)
		}
	}
	return ""
}

// keptSpans writes a kept declaration. Run has the fields of its Variable that differ between cells.
func keptSpans(d *decl, key string, t keptType, inputs []*decl, run string) []span {
	var after, results, names []string
	for _, input := range inputs {
		if input.kind == token.VAR {
			after = append(after, input.key())
		}
	}
	for i, result := range t.results {
		names = append(names, fmt.Sprintf("_k%d", i))
		results = append(results, names[i]+" "+result)
	}
	dynamic := ""
	for _, name := range t.dynamic {
		dynamic += "(*" + name + ")(nil), "
	}
	// The written type stays, since an import may be there for its sake.
	return append(d.variables(), d.typ,
		generated(" = func() (%s) { _keep.Value(_keep.Variable{Name: %q, Key: %q, After: %#v, Types: []interface{}{%s}, %s}, func() { %s = ",
			strings.Join(results, ", "), d.key(), key, after, dynamic, run, strings.Join(names, ", ")),
		d.body, generated(" }, &%s); return }()", strings.Join(names, ", &")))
}
