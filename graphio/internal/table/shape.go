package table

import (
	"bytes"
	"slices"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// shape is a sample seen as a dense matrix.
type shape struct {
	*sample
	titles    int
	sizeLine  int  // of a row that only gives the size, or 0
	top       *row // the column labels, or nil
	body      []row
	rowLabels bool
	n         int            // columns of numbers
	forced    bool           // the user has said that it is a matrix
	truthful  bool           // its entries are true and false
	numbered  bool           // its rows are labelled by numbers that are not the columns' labels
	arrange   func(*row) row // makes a row of the file like those of the sample, if they were arranged
	above     int            // the last line above the entries, if the sample does not show it
}

func shapeOf(b *model.Builder, s *sample, forced bool) *shape {
	h := &shape{sample: s, forced: forced}
	for !b.NoHeader && h.titles < min(len(s.rows)-1, maxPreamble) && (s.separator != blanks || s.isCaption(h.titles)) && s.rows[h.titles].used() == 1 &&
		isLabel(s.rows[h.titles].fields[0].text) && !s.recurs(h.titles, 0, 0) {
		h.titles++
	}
	if !b.NoHeader {
		h.titles = max(h.titles, s.titles())
	}
	if h.body = s.rows[h.titles:]; len(h.body) == 0 {
		return h
	}
	h.truthful = holdsTruths(&h.body[len(h.body)-1])
	if !b.Header && !b.NoHeader && givesSize(h.body, s.complete) {
		h.sizeLine, h.body = h.body[0].line, h.body[1:]
	} else if b.Header || (!b.NoHeader && h.hasColumnLabels(b)) {
		h.top, h.body = &h.body[0], h.body[1:]
	}
	width, words := 0, 0
	for _, r := range h.body {
		if width = max(width, r.used()); h.isWord(r.fields[0]) {
			words++
		}
	}
	h.rowLabels = 2*words > len(h.body)
	if h.top != nil {
		corner := h.top.fields[0]
		width = max(width, h.top.used())
		// A label in the corner must be told from the label of a first column of numbers.
		cornered := h.fills(width-1) && h.matches(width-1) == len(h.body) && !isNumber(corner.text)
		h.rowLabels = h.rowLabels || corner.empty() || h.top.used() == width-1 || cornered
	} else if len(h.body[0].fields) == len(h.body) {
		width = max(width, len(h.body)) // the last column may be empty
	}
	if !h.rowLabels && h.hasNumberedRows(b, width) {
		h.rowLabels, h.numbered = true, true
	}
	if h.n = width; h.rowLabels {
		h.n--
	}
	return h
}

// isCaption reports whether row i is indented above one that is not, as R prints the name of a table's columns.
func (s *sample) isCaption(i int) bool {
	indent := func(r *row) int { return r.fields[0].at.Start - r.span.Start }
	return indent(&s.rows[i]) > 1 && indent(&s.rows[i+1]) == 0 && s.rows[i+1].used() > 2
}

// givesSize reports whether the first row is "n" or "n n", above n rows of n cells.
func givesSize(rows []row, complete bool) bool {
	first, below := &rows[0], rows[1:]
	n, _ := text.ParseCount(first.fields[0].text)
	if n < 3 || first.used() > 2 || !bytes.Equal(first.fields[0].text, first.fields[first.used()-1].text) {
		return false
	}
	return len(below) > 0 && (!complete || int64(len(below)) == n) &&
		!slices.ContainsFunc(below, func(r row) bool { return int64(r.used()) != n })
}

func (h *shape) cells(r *row) []field {
	if h.rowLabels {
		return r.fields[1:]
	}
	return r.fields
}

// isNumeric allows a large table a few faulty cells, so that they are reported as entries.
func (h *shape) isNumeric() bool {
	numbers, others := 0, 0
	for i := range h.body {
		for j, f := range h.cells(&h.body[i]) {
			if h.isEntry(f) {
				numbers++
			} else if !f.empty() && (i != j || !isMark(f.text) || h.isLetterEdge()) {
				others++
			}
		}
	}
	return len(h.body) > 0 && h.n > 0 && (others == 0 || (len(h.body)*others <= numbers/2 && h.n > 2))
}

func (h *shape) isSquare() bool { return h.fills(h.n) }

// fills reports whether the table may have n rows of numbers.
func (h *shape) fills(n int) bool { return len(h.body) == n || (!h.complete && len(h.body) < n) }

func (h *shape) isEntry(f field) bool {
	return isNumber(f.text) || (h.truthful && (isTruth(f) || isSeverity(f.text)))
}

func (h *shape) isWord(f field) bool { return !f.empty() && !h.isEntry(f) }

// holdsTruths reports whether a row has truth values, and no numbers but its label.
func holdsTruths(r *row) bool {
	return slices.ContainsFunc(r.fields, isTruth) && !slices.ContainsFunc(r.fields[1:], func(f field) bool {
		return !f.empty() && !isTruth(f) && !isSeverity(f.text) && !isMark(f.text)
	})
}

// isLabelled reports whether rows and columns carry the same labels, which no edge list does by chance.
func (h *shape) isLabelled() bool {
	if h.top == nil || !h.rowLabels || h.top.used() < h.n || len(h.body) == 0 || h.n == 0 {
		return false
	}
	matches := h.matches(h.n)
	if matches < len(h.body) || !h.isNumeric() {
		// A misspelled label, a row of totals or a word in a cell is then reported as such.
		many := matches > 2 || (matches == 2 && h.n == 2 && h.top.fields[0].empty())
		return many && 2*matches > len(h.body) && !isNumber(h.body[0].fields[0].text)
	}
	return h.top.fields[0].empty() || h.n > 2 || (h.n == 2 && h.isSquare() && !isNumber(h.body[0].fields[0].text))
}

// isDense decides whether a table without matching labels is a matrix, and notes a close call.
func (h *shape) isDense(b *model.Builder) bool {
	if named := findHeader(h.sample, nil); !h.isNumeric() || (named != nil && (!named.doubtful || !h.isSquare())) {
		return false
	}
	oddNames := !h.rowLabels && (h.hasOddNames() || (h.isSquare() && h.n > 1 && (isTruth(h.body[0].fields[0]) || h.hasMarkedDiagonal())))
	dense, closeCall := false, false
	switch square := h.isSquare(); {
	case h.numbered || h.n > 5 || (h.n > 3 && (b.PreferMatrix || oddNames || h.isBinary())):
		dense = true
	case !square:
		dense = b.PreferMatrix && oddNames
		closeCall = !h.rowLabels && h.top == nil && len(h.body) < 5 && (b.PreferMatrix || (oddNames && h.n > 2) || h.mayBeFromPandas())
		closeCall = closeCall || (!h.rowLabels && h.top != nil && h.n > 3 && len(h.body) == h.n-1)
	case h.n > 3 || (h.n == 3 && h.rowLabels) || h.isFromR() || (h.top != nil && h.top.fields[0].empty()):
		dense, closeCall = true, true
	case h.n == 1 && !b.PreferMatrix, h.rowLabels && (h.n == 1 || !b.PreferMatrix):
	case slices.ContainsFunc(h.body, func(r row) bool { return len(h.cells(&r)) < h.n }) && !oddNames:
		// Ragged rows are edges, some without a weight.
	default:
		dense, closeCall = oddNames || h.hasOddEdges() || (h.top != nil && counts(h.top.fields) && h.hasZeroDiagonal()) || (b.PreferMatrix && !h.isTriplets()), true
	}
	switch line := h.body[0].line; {
	case closeCall && dense:
		b.Notef(line, "these numbers were read as a %d×%[1]d matrix (--format edgelist if each row is an edge)", h.n)
	case closeCall:
		b.Notef(line, "these numbers were read as one edge a row (--format dense if they are a matrix)")
	}
	return dense
}

func isWhole(f field) bool {
	_, ok := text.ParseCount(f.text)
	return ok
}

// isOdd reports a fraction or a sign, which names seldom have.
func isOdd(f field) bool { return isNumber(f.text) && !isWhole(f) }

func (h *shape) hasOddNames() bool {
	return slices.ContainsFunc(h.body, func(r row) bool { return isOdd(r.cell(0)) || isOdd(r.cell(1)) })
}

func (h *shape) isBinary() bool {
	return !slices.ContainsFunc(h.body, func(r row) bool {
		return slices.ContainsFunc(h.cells(&r), func(f field) bool { return !f.empty() && string(f.text) != "0" && string(f.text) != "1" })
	})
}

// hasOddEdges reports whether three rows, read as edges, would have both a weight of 0 and a loop or
// a repeated edge. The zeros of an adjacency matrix cause that.
func (h *shape) hasOddEdges() bool {
	zero, repeated := false, false
	for i, r := range h.body {
		same := func(a, b field) bool { return bytes.Equal(a.text, b.text) }
		zero = zero || string(r.cell(2).text) == "0"
		repeated = repeated || same(r.cell(0), r.cell(1)) || slices.ContainsFunc(h.body[:i], func(other row) bool {
			return same(r.cell(0), other.cell(0)) && same(r.cell(1), other.cell(1))
		})
	}
	return h.n == 3 && zero && repeated
}

// isTriplets reports whether two columns of whole numbers stand beside one with fractions.
func (h *shape) isTriplets() bool {
	return h.n == 3 && slices.ContainsFunc(h.body, func(r row) bool { return !isWhole(r.cell(2)) })
}

// hasMarkedDiagonal reports whether every row has a mark such as NA or - on the diagonal.
func (h *shape) hasMarkedDiagonal() bool {
	for i := range h.body {
		if cells := h.cells(&h.body[i]); i >= len(cells) || !isMark(cells[i].text) {
			return false
		}
	}
	return true
}

// isLetterEdge reports whether an x on the diagonal is better taken for a name, as in "x 1" above "2 x".
func (h *shape) isLetterEdge() bool {
	return h.n < 3 && h.top == nil && slices.ContainsFunc(h.body[0].fields, func(f field) bool { return bytes.EqualFold(f.text, []byte("x")) })
}
