package modelfile

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"
)

const (
	// maxKeys bounds one mapping, whose keys the YAML parser takes quadratic time over.
	maxKeys = 10_000
	// maxMarks bounds the tokens before any are made. A value takes one or two marks.
	maxMarks = 2 * maxValues
	// longestCall bounds the work of inFunction.
	longestCall = 1000
)

func readYAML(file, text string) (doc Document) {
	whole := Position{File: file}
	defer func() {
		if recover() != nil { // the parser panics on some malformed text
			doc = failed(whole, "this is not valid YAML")
		}
	}()
	marks := 0
	for _, mark := range ",:[{-?\n" {
		marks += strings.Count(text, string(mark))
	}
	if marks > maxMarks {
		return failed(whole, "the file has more than the limit of %d values", maxValues)
	}
	tokens := lexer.Tokenize(strings.TrimSuffix(text, "\n") + "\n") // it loses a tag that ends the text
	if faults := checkShape(file, tokens); faults != nil {
		return Document{Faults: faults}
	}
	parsed, err := parser.Parse(tokens, 0, parser.AllowDuplicateMapKey())
	if err != nil {
		return Document{Faults: []Fault{syntaxFault(file, text, err)}}
	}
	r := yamlReader{file: file, anchors: map[string]anchor{}}
	for _, part := range parsed.Docs {
		if part.Body == nil || part.Body.Type() == ast.DirectiveType {
			continue
		}
		if doc.Root != nil {
			return failed(r.position(part.Body), "a second YAML document starts here: keep one model in a file")
		}
		doc.Root = r.read(part.Body)
	}
	switch {
	case r.faults != nil:
		return Document{Faults: r.faults}
	case doc.Root == nil:
		return failed(whole, "the file is empty")
	}
	return doc
}

// checkShape refuses, before parsing, text that would take the parser very long, or that it would drop in silence.
func checkShape(file string, tokens token.Tokens) []Fault {
	type block struct{ column, keys int }
	var blocks []block
	var brackets []int // the keys so far in each open bracket, or -1 for a list
	for _, t := range tokens {
		at, keys := Position{file, t.Position.Line}, 0
		switch t.Type {
		case token.TagType:
			if tag := strings.TrimSpace(t.Value); tag == "!" || strings.Contains(tag, "(") {
				return []Fault{at.faultf("YAML drops what starts with !, as a tag: write not, or put the value in quotes")}
			}
		case token.DocumentHeaderType:
			if t.NextType() == token.DocumentHeaderType && t.Next.Next != nil { // the parser would stop here
				return []Fault{at.faultf("a second YAML document starts here: keep one model in a file")}
			}
		case token.SequenceStartType:
			brackets = append(brackets, -1)
		case token.MappingStartType:
			brackets = append(brackets, 1)
		case token.SequenceEndType, token.MappingEndType:
			brackets = brackets[:max(len(brackets)-1, 0)]
		case token.CollectEntryType:
			if last := len(brackets) - 1; last >= 0 && brackets[last] > 0 {
				brackets[last]++
				keys = brackets[last]
			}
		case token.SequenceEntryType, token.MappingKeyType, token.MappingValueType:
			if len(brackets) > 0 {
				continue
			}
			column := t.Position.Column
			if t.Type == token.MappingValueType && t.Prev != nil {
				column = t.Prev.Position.Column
			}
			blocks = slices.DeleteFunc(blocks, func(b block) bool { return b.column > column })
			if len(blocks) == 0 || blocks[len(blocks)-1].column < column {
				blocks = append(blocks, block{column: column})
			}
			if last := &blocks[len(blocks)-1]; t.Type == token.MappingValueType {
				last.keys++
				keys = last.keys
			}
		}
		if keys > maxKeys {
			return []Fault{at.faultf("a mapping has more than the limit of %d keys", maxKeys)}
		}
		if len(brackets)+len(blocks) > maxDepth {
			return []Fault{at.faultf("values are nested deeper than the limit of %d", maxDepth)}
		}
	}
	return nil
}

func syntaxFault(file, text string, err error) Fault {
	var located interface {
		GetToken() *token.Token
		GetMessage() string
	}
	if !errors.As(err, &located) || located.GetToken() == nil {
		return Position{File: file}.faultf("this is not valid YAML: %v", err)
	}
	at, advice := Position{file, located.GetToken().Position.Line}, ""
	if strings.Contains(text, "\n\t") {
		advice = "; indent with spaces, not tabs"
	}
	return at.faultf("this is not valid YAML: %s%s", located.GetMessage(), advice)
}

type anchor struct {
	node   *Node
	values int
}

type yamlReader struct {
	file    string
	anchors map[string]anchor
	values  int // read so far, counting an alias as all it stands for
	faults  []Fault
}

func (r *yamlReader) position(n ast.Node) Position {
	return Position{r.file, n.GetToken().Position.Line}
}

func (r *yamlReader) read(source ast.Node) *Node {
	if source == nil || r.values > maxValues {
		return &Node{}
	}
	n := &Node{Position: r.position(source)}
	r.count(n.Position, 1)
	switch source := source.(type) {
	case *ast.NullNode, *ast.CommentGroupNode:
	case *ast.TagNode:
		return r.read(source.Value)
	case *ast.MappingKeyNode:
		return r.read(source.Value)
	case *ast.AnchorNode:
		before := r.values
		n = r.read(source.Value)
		r.anchors[source.Name.GetToken().Value] = anchor{n, r.values - before}
	case *ast.AliasNode:
		name := source.Value.GetToken().Value
		target, ok := r.anchors[name]
		if !ok {
			r.faults = append(r.faults, n.faultf("the alias *%s has no anchor above it", name))
			break
		}
		r.count(n.Position, target.values)
		*n = *target.node
	case *ast.SequenceNode:
		n.Kind = List
		for _, value := range source.Values {
			n.Items = append(n.Items, r.read(value))
		}
	case *ast.MappingNode:
		r.mapping(n, source.Values)
	case *ast.MappingValueNode:
		r.mapping(n, []*ast.MappingValueNode{source})
	case *ast.LiteralNode:
		n.Kind, n.Text = Scalar, strings.TrimSpace(source.Value.Value)
	default:
		n.Kind, n.Text = Scalar, strings.TrimSpace(source.GetToken().Value)
	}
	return n
}

func (r *yamlReader) count(at Position, values int) {
	if r.values += values; r.values > maxValues {
		r.faults = append(r.faults, at.faultf("with its aliases expanded, the file has more than the limit of %d values", maxValues))
	}
}

var openCall = regexp.MustCompile(`(?i)\b(min|max) ?\(`)

// inFunction reports whether YAML has cut text short at a function's comma, as it does in {mttr: max(a, b)}.
func inFunction(text string) bool {
	return len(text) < longestCall && openCall.MatchString(text) && strings.Count(text, "(") > strings.Count(text, ")")
}

func (r *yamlReader) mapping(n *Node, pairs []*ast.MappingValueNode) {
	n.Kind = Map
	var merged []*Node
	given := map[string]bool{}
	for _, pair := range pairs {
		item := *r.read(pair.Value)
		switch {
		case pair.Key.IsMergeKey() && item.Kind == List:
			merged = append(merged, item.Items...)
		case pair.Key.IsMergeKey():
			merged = append(merged, &item)
		case item.Kind == Empty && len(n.Items) > 0 && inFunction(n.Items[len(n.Items)-1].Text):
			n.Items[len(n.Items)-1].Text += ", " + r.read(pair.Key).Text
		default:
			item.Key, item.Position = r.read(pair.Key).Text, r.position(pair.Key)
			n.Items, given[item.Key] = append(n.Items, &item), true
		}
	}
	for _, from := range merged {
		if from.Kind != Map && r.faults == nil {
			r.faults = append(r.faults, from.faultf("<< needs a mapping to merge"))
		}
		for _, item := range from.Items {
			if !given[item.Key] {
				n.Items, given[item.Key] = append(n.Items, item), true
			}
		}
	}
}
