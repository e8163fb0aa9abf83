package modelfile

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/width"
)

const (
	maxCells    = 2_000_000
	maxRows     = 20_000
	maxColumns  = 1000
	headerRows  = 100 // how far down the header may be
	fewestKnown = 2   // headings that make a row a header
	mostNotes   = 5
)

// grid is a CSV file or a sheet, without its blank rows.
type grid struct {
	file      string
	delimiter rune // zero for a sheet
	rows      []row
	notes     []string // on the sheet as a whole
}

// outerNames are what a list must know of the model file that names it.
type outerNames struct {
	parameters, blocks []string
	timeUnit           string
	condition          bool
}

type row struct {
	line   int
	cells  []cell // up to the last that is not blank
	width  int    // with the blank ones
	hidden bool
}

type cell struct {
	text string
	// exact marks a number that a workbook stored as one, so that its point is a decimal point.
	exact bool
	// why says why the cell cannot be used.
	why    string
	struck bool
	// label is the text that a number's format shows with it, and shownAs the number shown, if that is in thousands or millions.
	label, shownAs string
	// caveat is said if the number is used.
	caveat string
}

func (r row) at(i int) cell {
	if i < len(r.cells) {
		return r.cells[i]
	}
	return cell{}
}

func (c cell) blank() bool {
	return c.why == "" && slices.Contains([]string{"", "-", "–", "—", "--", "n/a", "na", "none", "null"}, strings.ToLower(c.text))
}

// typed returns a cell's text without wide digits, or the mark that makes a spreadsheet keep a number as text.
func (c cell) typed() string { return width.Fold.String(strings.TrimPrefix(c.text, "'")) }

func (c cell) hasDigit() bool { return strings.ContainsAny(c.text, "0123456789") }

// table turns a grid into the tree of a model file.
type table struct {
	grid
	Document
	outer        outerNames
	head         row
	body         []row
	columns      []column
	numbers      convention
	crews        map[string]*Node
	blockColumns blockColumns
	blockRows    []row              // those that describe a block and list no part
	remarks      []row              // those below the header that are only words
	details      map[string]*detail // by path
	named        map[string]bool    // see names
	schemes      int                // the column that says 1oo2 or N+1, or -1
	uncounted    bool               // some part's count was assumed
	// assumed and rowNotes go before and after the notes on columns, and cellNotes keeps each of those to one for a column.
	assumed, rowNotes []string
	cellNotes         map[[2]string]bool
}

func (g grid) read(outer outerNames) Document {
	index, known := g.header()
	if known < fewestKnown {
		return failed(Position{File: g.file}, "found no header row: a parts list needs columns such as name, count, need, mttf and mttr")
	}
	t := table{grid: g, outer: outer, head: g.rows[index], crews: map[string]*Node{}, cellNotes: map[[2]string]bool{}}
	t.Root = &Node{Position: Position{File: g.file}, Kind: Map}
	above := t.readSettings(g.rows[:index])
	t.noteEarlierTable(above)
	t.sortRows(t.readHeader(above, t.readSettings(g.rows[index+1:])))
	t.chooseColumns()
	t.checkTitles(append(above, t.remarks...))
	if t.checkColumns() {
		t.readParts()
	} else {
		t.Root = nil
	}
	t.guessed = !t.has("count") || !t.has("name") || slices.ContainsFunc(t.columns, func(c column) bool { return c.loose })
	t.Notes = slices.Concat(fewest(slices.Concat(g.notes, t.assumed)), fewest(slices.Concat(t.Notes, t.rowNotes)))
	return t.Document
}

func fewest(notes []string) []string {
	if len(notes) > mostNotes+1 {
		return append(notes[:mostNotes], fmt.Sprintf("the parts list has %d more notes like these", len(notes)-mostNotes))
	}
	return notes
}

func (t *table) readParts() {
	t.learnDecimalMark()
	components, crews := t.node(t.head, "components", List), t.node(t.head, "crews", List)
	t.Root.Items = append(t.Root.Items, components, crews)
	even := slices.ContainsFunc(t.body, func(r row) bool { return r.width == t.head.width })
	parts := make([]*Node, len(t.body))
	for i, r := range t.body {
		if len(r.cells) > t.head.width || t.delimiter == ',' && even && r.width > t.head.width {
			t.fault(r, "the row has %d cells but the header has %d: put quotes around a number or text that holds a %q",
				r.width, t.head.width, t.delimiter)
			continue
		}
		parts[i] = t.component(r, crews)
	}
	t.dropTotals(parts)
	components.Items = slices.DeleteFunc(slices.Clone(parts), func(part *Node) bool { return part == nil })
	t.readBlocks(parts)
	if t.Series = t.maybeSeries(); t.uncounted {
		t.sayUncounted()
	}
}

func (t *table) node(r row, key string, kind Kind) *Node {
	return &Node{Position: Position{t.file, r.line}, Key: key, Kind: kind}
}

func (t *table) fault(r row, format string, args ...any) {
	t.Faults = append(t.Faults, Position{t.file, r.line}.faultf(format, args...))
}

func (t *table) note(format string, args ...any) {
	t.Notes = append(t.Notes, fmt.Sprintf(format, args...))
}

// assume notes what bears on the answer more than a column that was passed over.
func (t *table) assume(format string, args ...any) {
	t.assumed = append(t.assumed, fmt.Sprintf(format, args...))
}

func (t *table) noteRow(format string, args ...any) {
	t.rowNotes = append(t.rowNotes, fmt.Sprintf(format, args...))
}

// noteCell says how the first such cell of a column was read.
func (t *table) noteCell(r row, c column, format string, args ...any) {
	if kind := [2]string{c.heading, format}; !t.cellNotes[kind] {
		t.cellNotes[kind] = true
		t.assume("line %d of the parts list, column %.60q: %s", r.line, c.heading, fmt.Sprintf(format, args...))
	}
}

// add gives a mapping a value. One that differs from an earlier one is kept, for package draft to report.
func (n *Node) add(item *Node) {
	if old := n.Get(item.Key); old == nil || item.Kind != Scalar || !strings.EqualFold(old.Text, item.Text) {
		n.Items = append(n.Items, item)
	}
}
