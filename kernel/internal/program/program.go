package program

import (
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"github.com/nines/nines/kernel/internal/cell"
)

// Program is a cell together with what is remembered.
type Program struct {
	// Memory is what to remember once the program has been built.
	Memory Memory
	// Test says that the program will be built as a test.
	Test bool

	source *Source
	own    []*decl // what the cell declares
	main   *decl   // written by hand, or else the statements up to the final expression
	final  span    // the expression to display, if any
	isCall bool    // final is a call, which may turn out to have no value
	// forgiving means that an error from that call is shown, and does not fail the cell.
	forgiving bool
	locals    []string
	unused    map[string]bool // dot imports, by path
	notes     []string
	// dormant are the declarations left out of the last program, and awake that none may be.
	dormant []*decl
	awake   bool
}

// New reads a cell's Go. Even with an error, it returns a program that can explain it.
func New(memory Memory, source *Source, c cell.Cell) (*Program, error) {
	p := &Program{Memory: memory, source: source, unused: map[string]bool{}}
	pieces := c.Pieces()
	statements, err := p.parseStatements(c, pieces)
	if err != nil {
		return p, err
	}
	keeps := slices.DeleteFunc(slices.Clone(c.Commands), func(command cell.Command) bool { return command.Kind != cell.Line || command.Name != "keep" })
	for i, piece := range pieces {
		if piece.Keyword == token.ILLEGAL {
			continue
		}
		decls, err := parseDecls(source, c.Go, piece)
		if err != nil {
			return p, err
		}
		kept := false
		for piece.Keyword == token.VAR && len(keeps) > 0 && keeps[0].Start < piece.Code {
			kept, keeps = true, keeps[1:]
		}
		if local := statements.localUsedBy(decls, piece); local != "" && kept {
			return p, source.errorAt(piece.Code, "%%keep cannot use %s, which is declared with :=; declare it with var", local)
		} else if local != "" { // it can only be meant as a statement
			pieces[i].Keyword = token.ILLEGAL
			if statements, err = p.parseStatements(c, pieces); err != nil {
				return p, err
			}
			continue
		}
		for _, d := range decls {
			d.kept = kept && d.body.text != ""
			if d.kind == token.FUNC && d.key() == "main" {
				p.main = d
			} else {
				p.own = append(p.own, d)
			}
		}
	}
	if len(keeps) > 0 {
		return p, source.errorAt(keeps[0].Start, "%%keep must come before a declaration such as var r = …, above any %%%%")
	}
	for _, local := range statements.locals {
		p.locals = append(p.locals, local.text)
	}
	p.Memory = memory.with(p.own, p.locals)
	p.locals = p.locals[:statements.plainLocals]
	if err := p.setMain(c, statements); err != nil {
		return p, err
	}
	p.notes = p.warnings()
	return p, nil
}

// statements are the parts of a cell that go into func main.
type statements struct {
	*parsed
	body        *ast.BlockStmt
	locals      []span // declared at the top level
	plainLocals int    // how many of them are above any %%
}

// only returns the cell's Go with all but the chosen pieces blanked out.
func only(c cell.Cell, pieces []cell.Piece, chosen func(cell.Piece) bool) string {
	code := []byte(c.Go)
	for _, piece := range pieces {
		if !chosen(piece) {
			cell.Blank(code[piece.Start:piece.End])
		}
	}
	return string(code)
}

func isStatement(piece cell.Piece) bool { return piece.Keyword == token.ILLEGAL }

func (p *Program) parseStatements(c cell.Cell, pieces []cell.Piece) (statements, error) {
	code := only(c, pieces, isStatement)
	file, err := parse(p.source, code, 0, len(code), "func _() {", "\n}")
	if err != nil {
		return statements{}, err
	}
	s := statements{parsed: file, body: file.file.Decls[0].(*ast.FuncDecl).Body}
	if len(file.file.Decls) > 1 {
		return s, p.source.errorAt(file.offset(s.body.Rbrace), "syntax error: this } closes nothing")
	}
	for _, statement := range s.body.List {
		for _, id := range declaredBy(statement) {
			if id.Name == "_" {
				continue
			}
			if s.locals = append(s.locals, file.span(id, id)); c.Main < 0 || file.offset(id.Pos()) < c.Main {
				s.plainLocals++
			}
		}
	}
	return s, nil
}

// declaredBy returns the variables that a statement declares.
func declaredBy(statement ast.Stmt) (names []*ast.Ident) {
	if assign, ok := statement.(*ast.AssignStmt); ok && assign.Tok == token.DEFINE {
		for _, left := range assign.Lhs {
			if id, ok := left.(*ast.Ident); ok {
				names = append(names, id)
			}
		}
	}
	if d, ok := statement.(*ast.DeclStmt); ok && d.Decl.(*ast.GenDecl).Tok == token.VAR {
		for _, spec := range d.Decl.(*ast.GenDecl).Specs {
			names = append(names, spec.(*ast.ValueSpec).Names...)
		}
	}
	return names
}

// localUsedBy returns a local, declared above a var piece, that the piece uses.
func (s statements) localUsedBy(decls []*decl, piece cell.Piece) string {
	for _, local := range s.locals {
		for _, d := range decls {
			if _, used := d.uses[local.text]; used && piece.Keyword == token.VAR && local.offset < piece.Code {
				return local.text
			}
		}
	}
	return ""
}

// Tests returns the names of the cell's own tests and benchmarks.
func (p *Program) Tests() (tests, benchmarks []string) {
	for _, d := range p.own {
		switch name := d.key(); {
		case d.kind != token.FUNC || d.receiver() != "" || name == "TestMain":
		case strings.HasPrefix(name, "Benchmark"):
			benchmarks = append(benchmarks, name)
		case isTestName(name):
			tests = append(tests, name)
		}
	}
	return tests, benchmarks
}

func isTestName(name string) bool {
	return slices.ContainsFunc([]string{"Test", "Benchmark", "Example", "Fuzz"}, func(prefix string) bool { return strings.HasPrefix(name, prefix) })
}

// Amend mends a wrong guess, if a failed build's output shows one, and reports whether it did.
func (p *Program) Amend(output string) (amended bool) {
	if p.isCall && p.final.text != "" && strings.Contains(output, "(no value) used as value") {
		p.main.body.text += p.final.text
		p.final, amended = span{}, true
	}
	// Another file in the module may use what the cell does not.
	if slices.ContainsFunc(p.dormant, func(d *decl) bool { return strings.Contains(output+"\n", "undefined: "+d.key()+"\n") }) {
		p.awake, amended = true, true
	}
	for _, d := range p.Memory.decls {
		if d.kind == token.IMPORT && d.key() == ".~"+d.path && !p.unused[d.path] && strings.Contains(output, `"`+d.path+`" imported`) {
			p.unused[d.path], amended = true, true
		}
	}
	return amended
}
