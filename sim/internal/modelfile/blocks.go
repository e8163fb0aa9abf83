package modelfile

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/nines/nines/sim/internal/field"
)

// listedBlocks are the blocks that a parts list's columns would make. They count only once
// something gives one a need or copies, or builds on one: until then the columns may be remarks.
type listedBlocks struct {
	list   *Node
	byName map[string]*Node // by folded name
	linked map[[2]*Node]bool
	// alone has the folded names that stand between plain separators somewhere.
	alone   map[string]bool
	amounts []cell
	faults  []Fault
	// notes go with the blocks, and unread goes without them.
	notes, unread []string
}

// readBlocks reads the block columns of the parts, which go with t.body, and of the rows that list none.
func (t *table) readBlocks(parts []*Node) {
	column := t.blockColumns[blockName]
	if column < 0 {
		return
	}
	b := &listedBlocks{list: t.node(t.head, "blocks", List), byName: map[string]*Node{}, linked: map[[2]*Node]bool{}, alone: map[string]bool{}}
	rows, links := slices.Concat(t.body, t.blockRows), 0
	for _, r := range rows {
		for _, name := range splitNames(t.blockColumns.at(r, blockName).text + ";" + t.blockColumns.at(r, parentName).text) {
			b.alone[folded(name)] = true
		}
	}
	for i, r := range rows {
		var members []*Node
		if i < len(parts) && parts[i] != nil && parts[i].Get("name") != nil {
			members = parts[i : i+1]
		}
		own, parents := t.blocksIn(b, r, blockName), t.blocksIn(b, r, parentName)
		if links += (len(own) + 1) * (len(parents) + 1); links > maxValues {
			b.fault(t, r, "the blocks have more than the limit of %d members in all", maxValues)
			break
		}
		if b.link(Position{t.file, r.line}, own, members); own != nil {
			members = own
		}
		b.link(Position{t.file, r.line}, parents, members)
	}
	b.noteSimilar()
	t.offered, b.amounts = b, t.blockColumns.amounts(rows)
	if slices.ContainsFunc(b.amounts, func(c cell) bool { return c.hasDigit() || c.why != "" }) {
		t.takeBlocks()
	} else if t.blocksMayBeMeant(parts) {
		b.unread = []string{fmt.Sprintf("column %.60q of the parts list was ignored, since nothing gives a block a need or copies; "+
			"to make blocks of it, add a column Block need, or Parent and Parent need", t.columns[column].heading)}
	}
}

// blocksMayBeMeant reports whether the column says more than a remark does: it is
// called Block or Train, or holds numbers, or would have made a part without a need vital.
func (t *table) blocksMayBeMeant(parts []*Node) bool {
	column := t.blockColumns[blockName]
	heading := strings.ToLower(t.columns[column].heading)
	plain := strings.Contains(heading, "block") || strings.Contains(heading, "train") || t.holds(column, isNumber) && !isRemark(heading)
	for i, r := range t.body {
		if !r.at(column).blank() && (plain || parts[i] != nil && (parts[i].Get("need") == nil || parts[i].Get("need").Text == "0")) {
			return true
		}
	}
	return t.blockRows != nil || t.offered.amounts != nil
}

func (b *listedBlocks) fault(t *table, r row, format string, args ...any) {
	b.faults = append(b.faults, Position{t.file, r.line}.faultf(format, args...))
}

// blocksIn returns the blocks that a row names as its own or as their parents, with the need and copies that it gives them.
func (t *table) blocksIn(b *listedBlocks, r row, role int) (blocks []*Node) {
	names := t.blockColumns.at(r, role)
	if names.why != "" {
		b.fault(t, r, "the block's name %s", names.why)
	}
	for _, name := range b.names(names.text) {
		block := b.byName[folded(name)]
		if block == nil {
			block = t.node(r, "", Map)
			block.Items = []*Node{{Position: block.Position, Key: "name", Kind: Scalar, Text: name}, t.node(r, "of", List)}
			b.byName[folded(name)], b.list.Items = block, append(b.list.Items, block)
		}
		blocks = append(blocks, block)
	}
	for i, key := range []string{"need", "copies"} {
		switch at := role + 1 + i; {
		case t.blockColumns.at(r, at) == cell{}:
		case len(blocks) == 1:
			blocks[0].add(t.value(r, column{synonym: synonym{field: key, kind: field.Positive}}, t.blockColumns.at(r, at)))
		case blocks == nil:
			b.fault(t, r, "the row gives a %.60s but does not say whose", t.columns[t.blockColumns[at]].heading)
		default:
			b.fault(t, r, "the row names several blocks, %.80q, so nothing says whose %s it gives: put that in a row with just one, which may list no part", names.text, key)
		}
	}
	return blocks
}

func splitNames(text string) []string { return splitAt(text, ",;|\n，；") }

func splitAt(text, separators string) (names []string) {
	for name := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(separators, r) }) {
		if name = strings.TrimSpace(name); name != "" {
			names = append(names, name)
		}
	}
	return names
}

// names splits a cell. "A/B" and "A and B" are two names if the list has those blocks, while "I/O" is one.
func (b *listedBlocks) names(text string) (names []string) {
	for _, name := range splitNames(text) {
		pieces := splitAt(strings.ReplaceAll(name, " and ", "&"), "/+&")
		if pieces == nil || slices.ContainsFunc(pieces, func(piece string) bool { return !b.alone[folded(piece)] }) {
			pieces = []string{name}
		}
		names = append(names, pieces...)
	}
	return names
}

func (b *listedBlocks) link(at Position, blocks, members []*Node) {
	for _, block := range blocks {
		for _, member := range members {
			if pair, of := [2]*Node{block, member}, block.Get("of"); !b.linked[pair] {
				b.linked[pair], of.Items = true, append(of.Items, &Node{Position: at, Kind: Scalar, Text: member.Get("name").Text})
			}
		}
	}
}

// noteSimilar looks for a misspelt name, which would make a block of its own and so a vital part.
func (b *listedBlocks) noteSimilar() {
	if len(b.byName) > mostNamesCompared {
		return
	}
	names := slices.Sorted(maps.Keys(b.byName))
	lone := func(name string) bool { return len(b.byName[name].Get("of").Items) == 1 }
	larger := slices.DeleteFunc(slices.Clone(names), lone)
	for _, name := range names {
		if other, ok := similarName(name, larger); ok && lone(name) {
			b.notes = append(b.notes, fmt.Sprintf("%q and %q count as two blocks; if they are one, spell them alike", other, name))
		}
	}
}

// takeBlocks makes the offered blocks part of the document.
func (d *Document) takeBlocks() {
	d.Root.Items = append(d.Root.Items, d.offered.list)
	d.Faults, d.Notes, d.offered = append(d.Faults, d.offered.faults...), append(d.Notes, d.offered.notes...), nil
}

// leaveBlocks settles that the offered blocks, if any, are remarks.
func (d Document) leaveBlocks() Document {
	if d.offered != nil {
		d.Notes, d.offered = append(d.Notes, d.offered.unread...), nil
	}
	return d
}
