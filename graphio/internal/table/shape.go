package table

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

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
	n         int // columns of numbers
}

func shapeOf(b *model.Builder, s *sample) *shape {
	h := &shape{sample: s}
	for !b.NoHeader && h.titles < min(len(s.rows)-1, maxPreamble) && s.separator != blanks && s.rows[h.titles].used() == 1 &&
		isLabel(s.rows[h.titles].fields[0].text) && !s.recurs(h.titles, 0, 0) {
		h.titles++
	}
	if !b.NoHeader {
		h.titles = max(h.titles, s.titles())
	}
	if h.body = s.rows[h.titles:]; len(h.body) == 0 {
		return h
	}
	if !b.Header && !b.NoHeader && givesSize(h.body, s.complete) {
		h.sizeLine, h.body = h.body[0].line, h.body[1:]
	} else if b.Header || (!b.NoHeader && hasColumnLabels(h.body, s.complete)) {
		h.top, h.body = &h.body[0], h.body[1:]
	}
	width, words := 0, 0
	for _, r := range h.body {
		if width = max(width, r.used()); !r.fields[0].empty() && !isNumber(r.fields[0].text) {
			words++
		}
	}
	h.rowLabels = 2*words > len(h.body)
	if h.top != nil {
		corner := h.top.fields[0]
		width = max(width, h.top.used())
		// A label in the corner must be told from the label of a first column of numbers.
		cornered := len(h.body) == width-1 && h.matches(width-1) == width-1 && !isNumber(corner.text)
		h.rowLabels = h.rowLabels || corner.empty() || h.top.used() == width-1 || cornered
	} else if len(h.body[0].fields) == len(h.body) {
		width = max(width, len(h.body)) // the last column may be empty
	}
	if h.n = width; h.rowLabels {
		h.n--
	}
	return h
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

func hasColumnLabels(rows []row, complete bool) bool {
	if len(rows) < 2 {
		return false
	}
	top, words := rows[0].fields[:rows[0].used()], 0
	for _, f := range top {
		if !f.empty() && !isNumber(f.text) {
			words++
		}
	}
	firstIsWord := !top[0].empty() && !isNumber(top[0].text)
	if 2*words > len(top) || (firstIsWord && isNumber(rows[1].fields[0].text) && counts(top[1:])) {
		return true
	}
	if top[0].empty() {
		return words > 0 || counts(top[1:])
	}
	// Numbers are labels if they count the columns and leave a square below.
	return len(top) > 2 && counts(top) && (len(rows[1].fields) == len(top)+1 ||
		(len(top) > 3 && (!complete || len(rows) == len(top)+1)))
}

// counts reports whether the fields are 0, 1, 2 and so on, or 1, 2, 3.
func counts(fields []field) bool {
	if len(fields) == 0 {
		return false
	}
	first, err := strconv.Atoi(string(fields[0].text))
	for i, f := range fields {
		if string(f.text) != strconv.Itoa(first+i) {
			return false
		}
	}
	return err == nil && (first == 0 || first == 1)
}

// columnLabels returns the last n cells of the top row.
func (h *shape) columnLabels(n int) []field {
	used := h.top.used()
	return h.top.fields[max(used-n, 0):used]
}

// matches counts the rows that start with a different one of the n column labels.
func (h *shape) matches(n int) (count int) {
	unused := make(map[string]int)
	for _, f := range h.columnLabels(n) {
		unused[labelKey(f.text)]++
	}
	for _, r := range h.body {
		if key := labelKey(r.fields[0].text); unused[key] > 0 {
			unused[key]--
			count++
		}
	}
	return count
}

// labelKey is the same for a row and a column whose labels were typed a little differently.
func labelKey(label []byte) string { return strings.ToLower(appearance(string(label), true)) }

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
		for _, f := range h.cells(&h.body[i]) {
			if isNumber(f.text) {
				numbers++
			} else if !f.empty() {
				others++
			}
		}
	}
	return len(h.body) > 0 && h.n > 0 && (others == 0 || (len(h.body)*others <= numbers/2 && h.n > 2))
}

func (h *shape) isSquare() bool { return len(h.body) == h.n || (!h.complete && len(h.body) < h.n) }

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
	oddNames := !h.rowLabels && h.hasOddNames()
	dense, closeCall := false, false
	switch square := h.isSquare(); {
	case h.n > 5 || (h.n > 3 && (b.PreferMatrix || oddNames || h.isBinary())):
		dense = true
	case !square:
		dense = b.PreferMatrix && oddNames
		closeCall = !h.rowLabels && h.top == nil && len(h.body) < 5 && (b.PreferMatrix || (oddNames && h.n > 2))
	case h.n > 3 || (h.n == 3 && h.rowLabels) || (h.top != nil && h.top.fields[0].empty()):
		dense, closeCall = true, true
	case h.n == 1 && !b.PreferMatrix, h.rowLabels && (h.n == 1 || !b.PreferMatrix):
	case slices.ContainsFunc(h.body, func(r row) bool { return len(h.cells(&r)) < h.n }) && !oddNames:
		// Ragged rows are edges, some without a weight.
	default:
		dense, closeCall = oddNames || h.hasOddEdges() || (b.PreferMatrix && !h.isTriplets()), true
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

// hasOddNames reports whether the first two columns hold a fraction or a sign, as names seldom do.
func (h *shape) hasOddNames() bool {
	odd := func(f field) bool { return isNumber(f.text) && !isWhole(f) }
	return slices.ContainsFunc(h.body, func(r row) bool { return odd(r.cell(0)) || odd(r.cell(1)) })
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
