package modelfile

import (
	"slices"
	"strings"
)

// blockWords are what a heading may call a block, best first. They are kept apart from the synonyms,
// since many lists have such a column as a remark, and it must not sway how the rest is read.
var blockWords = strings.Fields("block train subsystem channel string branch stage zone assembly section group")

// What a column may say of a row's block.
const (
	blockName = iota
	blockNeed
	blockCopies
	parentName
	parentNeed
	parentCopies
	blockRoles
)

// blockHeadings spell each role without spaces. A * stands for one of blockWords.
var blockHeadings = [blockRoles]string{
	blockName:    "* *s *name *id *no in*",
	blockNeed:    "*need",
	blockCopies:  "*copies",
	parentName:   "parent parents parent* *parent",
	parentNeed:   "parentneed parent*need",
	parentCopies: "parentcopies parent*copies",
}

// blockColumns has the index of each role's column, or -1.
type blockColumns [blockRoles]int

// findBlockColumns prefers a word that a column of needs or copies has too, as in Train and Train need.
func findBlockColumns(columns []column) blockColumns {
	spelt := make([]string, len(columns))
	for i, c := range columns {
		if heading, _, _ := strings.Cut(c.heading, "("); c.key == "" && len(heading) <= longestHeading {
			spelt[i] = strings.Join(headingWords(heading), "")
		}
	}
	find := func(role int, word string) int {
		headings := strings.Fields(strings.ReplaceAll(blockHeadings[role], "*", word))
		return slices.IndexFunc(spelt, func(heading string) bool { return slices.Contains(headings, heading) })
	}
	words := slices.DeleteFunc(slices.Clone(blockWords), func(word string) bool { return find(blockName, word) < 0 })
	found := blockColumns{-1, -1, -1, -1, -1, -1}
	if len(words) == 0 {
		return found
	}
	word := words[max(0, slices.IndexFunc(words, func(word string) bool { return max(find(blockNeed, word), find(blockCopies, word)) >= 0 }))]
	for role := range found {
		if found[role] = find(role, word); found[role] < 0 {
			found[role] = find(role, blockWords[0])
		}
	}
	return found
}

// at returns a row's cell for a role, which is empty if it is blank or there is no such column.
func (b blockColumns) at(r row, role int) cell {
	if b[role] < 0 || r.at(b[role]).blank() {
		return cell{}
	}
	return r.at(b[role])
}

// amounts returns the cells that give a block's need or copies.
func (b blockColumns) amounts(rows []row) (cells []cell) {
	for _, r := range rows {
		for _, role := range []int{blockNeed, blockCopies, parentNeed, parentCopies} {
			if c := b.at(r, role); c != (cell{}) {
				cells = append(cells, c)
			}
		}
	}
	return cells
}

// isBlockRow reports whether a row says something of a block, and lists no part.
func (t *table) isBlockRow(r row) bool {
	for i, c := range t.columns {
		if c.key != "" && !r.at(i).blank() && (c.key != "name" || !t.outranked(c)) {
			return false
		}
	}
	said := func(role int) bool { return t.blockColumns.at(r, role) != cell{} }
	return said(blockName) && (said(blockNeed) || said(blockCopies) || said(parentName))
}
