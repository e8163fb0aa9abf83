package modelfile

import (
	"encoding/csv"
	"errors"
	"io"
	"math"
	"regexp"
	"strings"
)

// readDelimited reads a parts list with whichever delimiter gives it the best header.
func readDelimited(file, text string, outer outerNames) Document {
	if first, _, _ := strings.Cut(text, "\n"); strings.HasPrefix(strings.ToLower(strings.TrimPrefix(first, `"`)), "sep=") {
		text = text[len(first):] // Excel's hint is not a row
	}
	delimiter, best := ',', 0
	for _, candidate := range ",;\t|" {
		start, _ := split(file, text, candidate, headerRows)
		if _, known := start.header(); known > best {
			delimiter, best = candidate, known
		}
	}
	text = regexp.MustCompile(`(?m)" +($|[`+string(delimiter)+`])`).ReplaceAllString(text, `"$1`) // padding after a quoted cell
	if line := strayQuote(text, delimiter); line > 0 {
		return failed(Position{file, line}, "a cell opens with a quotation mark but does not end with one")
	}
	g, faults := split(file, text, delimiter, math.MaxInt)
	if faults != nil {
		return Document{Faults: faults}
	}
	return g.read(outer)
}

func newReader(text string, delimiter rune) *csv.Reader {
	r := csv.NewReader(strings.NewReader(text))
	r.Comma, r.FieldsPerRecord, r.ReuseRecord = delimiter, -1, true
	r.TrimLeadingSpace = delimiter != '\t'
	return r
}

// strayQuote returns the line of a quoted cell that does not end as one, or zero.
// Read leniently, such a cell would swallow the rows after it.
func strayQuote(text string, delimiter rune) int {
	for r := newReader(text, delimiter); ; {
		_, err := r.Read()
		if err == io.EOF {
			return 0
		}
		if at, ok := errors.AsType[*csv.ParseError](err); ok && errors.Is(err, csv.ErrQuote) {
			return at.StartLine
		}
	}
}

func split(file, text string, delimiter rune, mostRows int) (grid, []Fault) {
	g := grid{file: file, delimiter: delimiter}
	r := newReader(text, delimiter)
	r.LazyQuotes = true // as in 3.5" disk
	for cells := 0; len(g.rows) < mostRows; {
		record, err := r.Read()
		if err == io.EOF {
			break
		}
		if err != nil {
			return g, []Fault{Position{File: file}.faultf("%v", err)}
		}
		line, _ := r.FieldPos(0)
		if cells += len(record); cells > maxCells || len(record) > maxColumns || len(g.rows) > maxRows {
			return g, []Fault{tooManyCells(Position{file, line})}
		}
		next := row{line: line, width: len(record)}
		for i, value := range record {
			if joinsRows(value, string(delimiter)) {
				return g, []Fault{Position{file, line}.faultf("a lone quotation mark joins this row to a later one; if it means ditto, repeat the value")}
			}
			next.put(i, cell{text: strings.TrimSpace(value)})
		}
		if next.cells != nil {
			g.rows = append(g.rows, next)
		}
	}
	return g, nil
}

// joinsRows reports whether a quoted cell is really all that stands between two ditto marks, which make valid CSV.
func joinsRows(value, delimiter string) bool {
	return strings.Contains(value, "\n") && strings.HasSuffix(value, delimiter) && strings.ContainsAny(value[:1], "\n"+delimiter)
}

func tooManyCells(at Position) Fault {
	return at.faultf("the parts list is beyond the limits of %d columns, %d rows and %d cells", maxColumns, maxRows, maxCells)
}

// put sets a cell, unless it is empty.
func (r *row) put(i int, c cell) {
	if c.text == "" && c.why == "" {
		return
	}
	for len(r.cells) <= i {
		r.cells = append(r.cells, cell{})
	}
	r.cells[i] = c
}
