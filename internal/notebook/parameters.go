package notebook

import (
	"errors"
	"go/ast"
	"go/constant"
	"go/parser"
	"go/scanner"
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"github.com/nines/nines/internal/input"
)

// parametersTag is papermill's tag for the cell that holds a notebook's parameters.
const parametersTag = "parameters"

// parameter is a top-level variable or constant with a value of its own.
type parameter struct {
	name       string
	value      ast.Expr
	typed      bool
	cell       int
	start, end int // of the value in the cell's source
}

// Set rewrites the value with which a top-level variable or constant is declared.
// If some cells are tagged "parameters", it looks only in those.
func (n *Notebook) Set(name, value string) error {
	var names []string
	var found []parameter
	for _, p := range n.parameters() {
		names = append(names, p.name)
		if p.name == name {
			found = append(found, p)
		}
	}
	switch {
	case len(names) == 0:
		return input.Errorf("%s has no parameters: declare one in a cell, as in `var days = 30`", n.Name)
	case len(found) == 0:
		slices.Sort(names)
		return input.Errorf("%s has no parameter %q; it has %s", n.Name, name, strings.Join(slices.Compact(names), ", "))
	case len(found) > 1:
		return input.Errorf("%s declares %s in %s and again in %s; tag one of them %q",
			n.Name, name, n.describe(found[0].cell), n.describe(found[1].cell), parametersTag)
	}
	p := found[0]
	code, err := p.code(value)
	if err != nil {
		return input.Errorf("%s=%s: %w", name, value, err)
	}
	source := n.Cells[p.cell].code()
	n.Cells[p.cell].Source = Text(source[:p.start] + code + source[p.end:])
	return nil
}

// code is the source without carriage returns, which go/ast leaves out of a raw string's length.
func (c Cell) code() string { return strings.ReplaceAll(string(c.Source), "\r", "") }

func (n *Notebook) parameters() []parameter {
	tagged := func(cell Cell) bool { return slices.Contains(cell.Metadata.Tags, parametersTag) }
	onlyTagged := slices.ContainsFunc(n.Cells, tagged)
	var all []parameter
	for i, cell := range n.Cells {
		if cell.Type == "code" && (tagged(cell) || !onlyTagged) {
			for _, p := range declarations(cell.code()) {
				p.cell = i
				all = append(all, p)
			}
		}
	}
	return all
}

// declarations finds the parameters above a cell's main. It scans, because
// cells mix declarations with commands and statements that Go cannot parse.
func declarations(source string) []parameter {
	file := token.NewFileSet().AddFile("", -1, len(source))
	var scan scanner.Scanner
	scan.Init(file, []byte(source), nil, 0)
	var found []parameter
	depth, start := 0, -1
	for {
		position, kind, _ := scan.Scan()
		offset := file.Offset(position)
		switch {
		case kind == token.EOF:
			return found
		case (kind == token.REM || kind == token.NOT) && depth == 0 && (offset == 0 || source[offset-1] == '\n'):
			line, rest, _ := strings.Cut(source[offset:], "\n")
			if strings.HasPrefix(line, "%%") || strings.HasPrefix(line, "%main") {
				return found
			}
			// A command's quotes are not Go's, so start afresh after it.
			return append(found, declarations(strings.Repeat(" ", offset+len(line))+"\n"+rest)...)
		case kind == token.LPAREN || kind == token.LBRACE || kind == token.LBRACK:
			depth++
		case kind == token.RPAREN || kind == token.RBRACE || kind == token.RBRACK:
			depth--
		case depth == 0 && (kind == token.VAR || kind == token.CONST):
			start = offset
		case depth == 0 && kind == token.SEMICOLON && start >= 0:
			found = append(found, parseDeclaration(source[start:offset], start)...)
			start = -1
		}
	}
}

func parseDeclaration(text string, offset int) []parameter {
	const prefix = "package p;"
	file, err := parser.ParseFile(token.NewFileSet(), "", prefix+text, parser.SkipObjectResolution)
	if err != nil {
		return nil // The kernel will report it.
	}
	offset -= int(file.FileStart) + len(prefix)
	var found []parameter
	for _, spec := range file.Decls[0].(*ast.GenDecl).Specs {
		spec := spec.(*ast.ValueSpec)
		for i, name := range spec.Names {
			if len(spec.Values) == len(spec.Names) && name.Name != "_" {
				value, converted := withinConversion(spec.Values[i])
				found = append(found, parameter{name: name.Name, value: value, typed: spec.Type != nil || converted,
					start: offset + int(value.Pos()), end: offset + int(value.End())})
			}
		}
	}
	return found
}

// withinConversion returns the 1 of float64(1), so that setting it keeps the type.
func withinConversion(value ast.Expr) (inner ast.Expr, converted bool) {
	if call, ok := value.(*ast.CallExpr); ok && len(call.Args) == 1 {
		if _, isType := types.Universe.Lookup(types.ExprString(call.Fun)).(*types.TypeName); isType {
			return call.Args[0], true
		}
	}
	return value, false
}

// code returns the Go for a new value. A constant keeps its kind, so that
// text stays text and 1 in place of 0.5 does not turn a rate into an integer.
func (p parameter) code(value string) (string, error) {
	old := evaluate(types.ExprString(p.value))
	if old.Kind() == constant.String {
		return strconv.Quote(value), nil
	}
	value = strings.TrimSpace(value)
	// In brackets too, since a trailing comment would swallow the rest of the line.
	if !isExpression(value) || !isExpression("("+value+")") {
		return "", errors.New("the value is not a Go expression")
	}
	if whole := old.Kind() == constant.Int && !p.typed; !whole && roundsADivision(value) {
		return "", errors.New("a division of integers is rounded; write a decimal number")
	}
	given := evaluate(value)
	if old.Kind() == constant.Unknown {
		if !p.typed && given.Kind() == constant.Int && isFractional(p.value) {
			return given.ExactString() + ".0", nil
		}
		return value, nil
	}
	if old.Kind() == constant.Bool {
		if given.Kind() != constant.Bool {
			return "", errors.New("the value must be true or false")
		}
		return value, nil
	}
	switch {
	case given.Kind() != constant.Int && given.Kind() != constant.Float:
		return "", errors.New("the value must be a number")
	case given.Kind() == constant.Int && len(value) > 1 && value[0] == '0' && strings.Trim(value, "0123456789") == "":
		return "", errors.New("a leading zero would make the value octal")
	case p.typed || given.Kind() == old.Kind():
		return value, nil
	case old.Kind() == constant.Float:
		return given.ExactString() + ".0", nil
	case constant.ToInt(given).Kind() == constant.Int:
		return constant.ToInt(given).ExactString(), nil
	}
	return "", errors.New("the value must be a whole number, as the one in the notebook is")
}

func isExpression(text string) bool {
	_, err := parser.ParseExpr(text)
	return err == nil
}

// isFractional reports whether arithmetic has a number with a point or an exponent, as 1.0 / year has.
func isFractional(e ast.Expr) bool {
	switch e := ast.Unparen(e).(type) {
	case *ast.BinaryExpr:
		return isFractional(e.X) || isFractional(e.Y)
	case *ast.UnaryExpr:
		return isFractional(e.X)
	case *ast.BasicLit:
		return e.Kind == token.FLOAT
	}
	return false
}

// roundsADivision reports whether an expression has a part such as 1/8760, which Go takes for 0.
func roundsADivision(expression string) (rounds bool) {
	tree, _ := parser.ParseExpr(expression) // isExpression has passed it
	ast.Inspect(tree, func(n ast.Node) bool {
		if division, ok := n.(*ast.BinaryExpr); ok && division.Op == token.QUO {
			remainder := evaluate(types.ExprString(&ast.BinaryExpr{X: division.X, Op: token.REM, Y: division.Y}))
			rounds = rounds || remainder.Kind() == constant.Int && constant.Sign(remainder) != 0
		}
		return true
	})
	return rounds
}

// evaluate returns the value of an untyped constant expression, or else an unknown value.
func evaluate(expression string) constant.Value {
	result, err := types.Eval(token.NewFileSet(), nil, token.NoPos, expression)
	if basic, ok := result.Type.(*types.Basic); err != nil || result.Value == nil || !ok || basic.Info()&types.IsUntyped == 0 {
		return constant.MakeUnknown()
	}
	return result.Value
}
