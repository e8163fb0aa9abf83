// Package formula reads the arithmetic, units and conditions of a model file.
package formula

import (
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Limits on one formula.
const (
	MaxDepth  = 100     // brackets, signs and powers inside each other
	MaxLength = 200_000 // bytes
	maxPowers = 1000    // each takes up to a millisecond
)

// Node is a formula or a part of one.
type Node struct {
	// Op is "number", "name", "unit", "failed", "working", "neg", "not", "%", a function or a binary operator.
	Op    string
	Value float64
	// Name is a parameter, a unit, or the argument of failed or working.
	Name        string
	Left, Right *Node
	precise     *big.Float // a number with all its digits
}

// IsCondition reports whether n is true or false, and not a number.
func (n *Node) IsCondition() bool {
	return n.Op == "and" || n.Op == "or" || n.Op == "not" || slices.Contains(comparisons, n.Op)
}

// IsPercentage reports whether n is just a number and a percent sign.
func (n *Node) IsPercentage() bool { return n.Op == "%" && n.Left.Op == "number" }

// Walk visits n and everything below it.
func (n *Node) Walk(visit func(*Node)) {
	if n != nil {
		visit(n)
		n.Left.Walk(visit)
		n.Right.Walk(visit)
	}
}

var (
	comparisons = []string{"<", "<=", ">", ">=", "==", "!="}
	reserved    = []string{"and", "or", "not", "per", "failed", "working", "nan", "inf", "infinity"}
	spellings   = map[string]string{
		"&&": "and", "||": "or", "!": "not", "=": "==", "<>": "!=", "**": "^", "per": "/",
		"≤": "<=", "≥": ">=", "≠": "!=", "×": "*", "−": "-", ".nan": "nan", ".inf": "inf", "∞": "inf", "infinity": "inf",
	}
	longSymbols = []string{"<=", ">=", "==", "!=", "<>", "&&", "||", "**", ".nan", ".inf"}
	numeral     = regexp.MustCompile(`^(\d+(_\d+)*\.?\d*|\.\d+)([eE][-+]?\d+)?`)
)

// IsName reports whether a formula can refer to a parameter called word.
func IsName(word string) bool {
	return word != "" && wordAt(word) == word && !slices.Contains(reserved, strings.ToLower(word))
}

func wordAt(text string) string {
	for i, r := range text {
		if r != '_' && !unicode.IsLetter(r) && (i == 0 || !unicode.IsDigit(r)) {
			return text[:i]
		}
	}
	return text
}

// Parse reads a formula. From loosest to tightest, the operators are
// or, and, not, comparisons, + -, * /, a sign, a unit or %, and ^.
func Parse(text string) (*Node, error) {
	if len(text) > MaxLength {
		return nil, fmt.Errorf("it is longer than the limit of %d characters", MaxLength)
	}
	p := parser{rest: text}
	p.advance()
	n := p.or()
	if p.token != "" {
		p.unexpected()
	}
	return n, p.err
}

type parser struct {
	token string // in its standard spelling; empty at the end and after an error
	raw   string // the token as it was written
	rest  string
	depth int
	err   error
}

func (p *parser) advance() {
	p.rest = strings.TrimLeftFunc(p.rest, unicode.IsSpace)
	p.raw = tokenAt(p.rest)
	p.rest = p.rest[len(p.raw):]
	p.token = strings.ToLower(p.raw)
	if standard, ok := spellings[p.token]; ok {
		p.token = standard
	}
}

func tokenAt(text string) string {
	if word := wordAt(text); word != "" {
		return word
	}
	if number := numeral.FindString(text); number != "" {
		return number
	}
	for _, symbol := range longSymbols {
		if len(text) >= len(symbol) && strings.EqualFold(text[:len(symbol)], symbol) {
			return text[:len(symbol)]
		}
	}
	_, size := utf8.DecodeRuneInString(text)
	return text[:size]
}

func (p *parser) fail(err error) {
	if p.err == nil {
		p.err = err
	}
	p.token, p.rest = "", ""
}

func (p *parser) unexpected() {
	switch {
	case p.token == "":
		p.fail(errors.New("it ends too soon"))
	case p.token == ",":
		p.fail(errors.New("a comma may mark thousands or decimals: write 1500 or 1.5"))
	case p.token == ":":
		p.fail(errors.New("a colon may mean hours or minutes: write a time as 90 min or 1.5 h"))
	case IsName(p.raw):
		p.fail(fmt.Errorf("%q is neither an operator nor a unit (s, min, h, days, weeks, months, years, %%)", p.raw))
	default:
		p.fail(fmt.Errorf("unexpected %q", p.raw))
	}
}

func (p *parser) nested(parse func() *Node) *Node {
	if p.depth++; p.depth > MaxDepth {
		p.fail(fmt.Errorf("it is nested deeper than the limit of %d", MaxDepth))
	}
	n := parse()
	p.depth--
	return n
}

// chain parses operands joined from the left by any of ops.
func (p *parser) chain(operand func() *Node, ops ...string) *Node {
	n := operand()
	for slices.Contains(ops, p.token) {
		op := p.token
		p.advance()
		n = p.join(op, n, operand())
	}
	return n
}

// join builds an operation. Conditions may stand for 1 and 0 in sums, but numbers are never conditions.
func (p *parser) join(op string, left, right *Node) *Node {
	if op == "and" || op == "or" || op == "not" {
		if !left.IsCondition() || right != nil && !right.IsCondition() {
			p.fail(fmt.Errorf("%q needs a comparison, such as failed(NAME) >= 1", op))
		}
	}
	return &Node{Op: op, Left: left, Right: right}
}

func (p *parser) or() *Node      { return p.chain(p.and, "or") }
func (p *parser) and() *Node     { return p.chain(p.not, "and") }
func (p *parser) sum() *Node     { return p.chain(p.product, "+", "-") }
func (p *parser) product() *Node { return p.chain(p.measured, "*", "/") }

func (p *parser) not() *Node {
	if p.token != "not" {
		return p.comparison()
	}
	p.advance()
	return p.join("not", p.nested(p.not), nil)
}

func (p *parser) comparison() *Node {
	n := p.sum()
	if op := p.token; slices.Contains(comparisons, op) {
		p.advance()
		n = p.join(op, n, p.sum())
	}
	if slices.Contains(comparisons, p.token) {
		p.fail(errors.New(`join two comparisons with "and"`))
	}
	return n
}

func (p *parser) measured() *Node {
	n := p.signed()
	switch {
	case p.token == "%":
		n = &Node{Op: "%", Left: n}
	case p.token == "fit" || Seconds(p.token) > 0:
		n = &Node{Op: "unit", Name: p.token, Left: n}
	default:
		return n
	}
	p.advance()
	return n
}

func (p *parser) signed() *Node {
	switch p.token {
	case "+":
		p.advance()
		return p.nested(p.signed)
	case "-":
		p.advance()
		return &Node{Op: "neg", Left: p.nested(p.signed)}
	}
	n := p.operand()
	if p.token == "^" {
		p.advance()
		n = p.join("^", n, p.nested(p.signed))
	}
	return n
}
