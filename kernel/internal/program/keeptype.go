package program

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"
)

// typeOf checks a kept declaration together with its inputs.
func (k *KeptTypes) typeOf(d *decl, inputs []*decl, imports []Import, exports map[string]API) (keptType, error) {
	source := newText(imports, true)
	for _, input := range append(slices.Clone(inputs), d) {
		source.line(input.spans()...)
	}
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, "", source.Bytes(), parser.SkipObjectResolution)
	if err != nil {
		return keptType{}, fmt.Errorf("%w: %w", errUntyped, err)
	}
	info := &types.Info{Types: map[ast.Expr]types.TypeAndValue{}, Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{}}
	config := types.Config{
		Importer: k.sources.importer(imports, exports),
		Error: func(problem error) {
			if e := (types.Error{}); err == nil && errors.As(problem, &e) && !e.Soft {
				err = fmt.Errorf("%w: %s", errUntyped, e.Msg)
			}
		},
	}
	main, _ := config.Check("main", fset, []*ast.File{file}, info) // errors go to config.Error
	if err != nil {
		return keptType{}, err
	}
	for _, object := range info.Uses {
		if pkg := object.Pkg(); pkg != nil && pkg.Path() == Library+"/widgets" && slices.Contains([]string{"Slider", "Select", "Button"}, object.Name()) {
			return keptType{}, errors.New("it depends on a live control")
		}
	}
	n := namer{main: main, imports: map[string]string{}}
	t := keptType{name: d.key(), imports: n.imports}
	for _, name := range file.Decls[len(file.Decls)-1].(*ast.GenDecl).Specs[0].(*ast.ValueSpec).Names {
		typ := info.Defs[name].Type()
		switch typ.Underlying().(type) {
		case *types.Signature, *types.Chan:
			return t, fmt.Errorf("a %s cannot outlive its program", types.TypeString(typ, types.RelativeTo(main)))
		}
		if hidden := n.hidden(typ); hidden != nil {
			return t, fmt.Errorf("the type %s is not exported", hidden)
		}
		t.results = append(t.results, n.spell(typ))
	}
	t.dynamic = n.namedTypes(info)
	return t, nil
}

// namer writes types as the generated program must.
type namer struct {
	main    *types.Package
	imports map[string]string
}

func (n namer) spell(t types.Type) string {
	return types.TypeString(t, func(pkg *types.Package) string {
		if pkg == n.main {
			return ""
		}
		n.imports[pkg.Path()] = fmt.Sprintf("_%s_%.4x", pkg.Name(), sha256.Sum256([]byte(pkg.Path())))
		return n.imports[pkg.Path()]
	})
}

// namedType is a *types.Named or a *types.Alias.
type namedType interface {
	types.Type
	Obj() *types.TypeName
	TypeParams() *types.TypeParamList
	TypeArgs() *types.TypeList
}

// namedTypes returns the concrete named types of all expressions.
func (n namer) namedTypes(info *types.Info) []string {
	found := map[string]bool{}
	for _, expression := range info.Types {
		t := expression.Type
		if pointer, ok := t.(*types.Pointer); ok {
			t = pointer.Elem()
		}
		named, ok := t.(namedType)
		if ok && named.TypeParams().Len() == named.TypeArgs().Len() && !types.IsInterface(t) && n.hidden(t) == nil {
			found[n.spell(t)] = true
		}
	}
	return slices.Sorted(maps.Keys(found))
}

// hidden returns a part of a type that the program cannot name, or nil.
func (n namer) hidden(t types.Type) types.Type {
	var parts []types.Type
	switch t := t.(type) {
	case *types.TypeParam:
		return t
	case namedType:
		if pkg := t.Obj().Pkg(); pkg != nil && (t.Obj().Parent() != pkg.Scope() ||
			pkg != n.main && (!t.Obj().Exported() || strings.Contains("/"+pkg.Path()+"/", "/internal/"))) {
			return t
		}
		parts = slices.Collect(t.TypeArgs().Types())
	case *types.Map:
		parts = []types.Type{t.Key(), t.Elem()}
	case interface{ Elem() types.Type }:
		parts = []types.Type{t.Elem()}
	case *types.Struct:
		for field := range t.Fields() {
			if !field.Exported() && field.Pkg() != n.main {
				return t
			}
			parts = append(parts, field.Type())
		}
	}
	for _, part := range parts {
		if hidden := n.hidden(part); hidden != nil {
			return hidden
		}
	}
	return nil
}
