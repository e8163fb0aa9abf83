package modelfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/nines/nines/internal/spelling"
)

// workbook gathers the sheets of an xlsx or ods file that may hold its parts list.
type workbook struct {
	path   string
	outer  outerNames
	names  []string // of all its sheets
	sheets []*sheet
	cells  int // in all of them
}

// sheet is a grid as it is being read.
type sheet struct {
	grid
	book         *workbook
	name         string
	cells, width int
	// headerEnd is one past the index of the header, once a merged cell has needed it.
	headerEnd int
	// err says why it is not whole, which matters only if it is the parts list.
	err error
}

// readWorkbook reads the sheet that the path names, or else the only visible one with a parts list.
func readWorkbook(path string, data []byte, outer outerNames) Document {
	book, kind, read := &workbook{path: path, outer: outer}, "xlsx", readXLSX
	parts, err := openArchive(data)
	if file, _ := splitSheet(path); err == nil && parts.has("content.xml") || err != nil && hasExtension(file, ".ods") {
		kind, read = "ods", readODS
	}
	if err == nil {
		err = read(parts, book)
	}
	if err != nil {
		return failed(Position{File: path}, "this cannot be read as an %s workbook: %v", kind, err)
	}
	return book.choose()
}

// open returns a sheet to fill, or nil if it is not wanted.
func (b *workbook) open(name string, hidden bool) *sheet {
	b.names = append(b.names, name)
	if _, wanted := splitSheet(b.path); wanted != "" && !strings.EqualFold(name, wanted) || wanted == "" && hidden {
		return nil
	}
	s := &sheet{grid: grid{file: b.path}, book: b, name: name}
	b.sheets = append(b.sheets, s)
	return s
}

// choose prefers a list that needed no guesses to others, such as a table of rates beside it.
func (b *workbook) choose() Document {
	var plain, guessed []*sheet
	docs, best, mostKnown := map[*sheet]Document{}, &sheet{grid: grid{file: b.path}}, 0
	for _, s := range b.sheets {
		if _, known := s.header(); known >= mostKnown {
			best, mostKnown = s, known
		}
		switch docs[s] = s.document(); {
		case docs[s].Root == nil:
		case docs[s].guessed:
			guessed = append(guessed, s)
		default:
			plain = append(plain, s)
		}
	}
	if plain == nil {
		plain, guessed = guessed, nil
	}
	whole := Position{File: b.path}
	switch _, wanted := splitSheet(b.path); {
	case len(plain) > 1:
		return failed(whole, "the sheets %q each hold a parts list: name one, as in %q", sheetNames(plain), b.path+"#"+plain[0].name)
	case len(plain) == 1:
		best = plain[0]
	case best.err == nil && wanted != "" && best.rows == nil:
		return failed(whole, "there is no sheet %q with anything in it%s", wanted, spelling.Hint(wanted, b.names))
	case b.sheets == nil:
		return failed(whole, "the workbook has no visible sheet")
	}
	if best.err != nil {
		return failed(whole, "sheet %q: %v", best.name, best.err)
	}
	doc := docs[best]
	if guessed != nil {
		doc.Notes = append(doc.Notes, fmt.Sprintf("sheet %q was read, and not %.200q; to choose, write %q",
			best.name, sheetNames(guessed), "FILE#"+guessed[0].name))
	}
	return doc
}

func sheetNames(sheets []*sheet) (names []string) {
	for _, s := range sheets {
		names = append(names, s.name)
	}
	return names
}

func (s *sheet) document() Document {
	for i := range s.rows {
		s.rows[i].width = s.width
	}
	return s.read(s.book.outer)
}

// put sets a cell of a row that is still to be added.
func (s *sheet) put(r *row, column int, c cell) {
	if column >= 0 && column < maxColumns {
		r.put(column, c)
	} else if c.text != "" || c.why != "" {
		s.err = tooManyCells(Position{})
	}
}

// add keeps a row unless it is blank. It reports false once the sheet is too large, or is plainly no parts list.
func (s *sheet) add(r row) bool {
	if r.cells == nil {
		return true
	}
	s.rows, s.width = append(s.rows, r), max(s.width, len(r.cells))
	return s.spend(len(r.cells)) && (len(s.rows) != 3*headerRows || s.document().Root != nil)
}

func (s *sheet) spend(cells int) bool {
	s.cells, s.book.cells = s.cells+cells, s.book.cells+cells
	if len(s.rows) > maxRows || s.cells > maxCells || s.book.cells > 2*maxCells {
		s.err = tooManyCells(Position{})
	}
	return s.err == nil
}

// span is a merged cell: its first and last columns and lines.
type span struct{ left, top, right, bottom int }

// merge repeats a cell over the rows that it spans, as their crew does, or a unit over the columns.
func (s *sheet) merge(over span) {
	first, found := slices.BinarySearchFunc(s.rows, over.top, func(r row, line int) int { return cmp.Compare(r.line, line) })
	if !found || over.left < 0 || s.err != nil {
		return
	}
	c := s.rows[first].at(over.left)
	if s.headerEnd == 0 {
		index, _ := s.header()
		s.headerEnd = index + 1
	}
	inBody := first >= s.headerEnd // where Crew 1 is a name, and no heading
	switch isHeading := readHeading(c.text).key != ""; {
	case inBody && over.top < over.bottom, over.left == over.right && !isHeading:
		for i := first + 1; i < len(s.rows) && s.rows[i].line <= over.bottom && s.spend(over.left+1); i++ {
			s.rows[i].put(over.left, c)
		}
	case first < headerRows && isUnit(cell{text: lastBracket.ReplaceAllString(c.text, "$1")}, "") && !isHeading && over.left > 0:
		for i := over.left + 1; i <= min(over.right, s.width-1) && s.spend(1); i++ {
			s.rows[first].put(i, c)
		}
	}
}
