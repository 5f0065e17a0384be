// Package mtx reads and rewrites Matrix Market files.
package mtx

import (
	"bytes"
	"errors"
	"regexp"
	"strings"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// lateBanner finds a banner that comments were put above. Read as a table, its size line would pass for an edge.
var lateBanner = regexp.MustCompile(`^\s*([%#][^\r\n]*\s+)+%%(?i:MatrixMarket\s+matrix\s)`)

// Detect reports whether the text starts with a Matrix Market banner, perhaps below comments.
func Detect(head []byte) bool {
	return isBanner(head) || lateBanner.Match(head[:min(len(head), 16<<10)])
}

func isBanner(head []byte) bool {
	const word = "MatrixMarket"
	head = bytes.TrimSpace(head)
	rest := bytes.TrimLeft(head, "% ")
	return len(rest) < len(head) && len(rest) >= len(word) && strings.EqualFold(string(rest[:len(word)]), word)
}

// header is the banner and the size line.
type header struct {
	array, pattern, integer, unsigned bool
	symmetric, skew                   bool // one triangle is listed; the other has the opposite signs
	n                                 int32
	entries                           int64
	sizeLine, sizeEnd                 int
	fieldAt, symmetryAt, entriesAt    text.Span
}

// entry is one line of data. Its value is the last word, unless the file is a pattern.
type entry struct {
	*text.Line
	row, column int32
	value       float64
}

// Read reads a Matrix Market file.
func Read(b *model.Builder) (model.Rewriter, error) {
	h, err := readHeader(b)
	if err != nil {
		return nil, err
	}
	upper, lower := 0, 0 // a line in each triangle
	err = h.scan(b, func(e entry) error {
		if err := b.Entry(e.Number, e.row, e.column, e.value); err != nil || !h.mirrors(e) {
			return err
		}
		if e.row < e.column {
			upper = e.Number
		} else {
			lower = e.Number
		}
		if h.skew {
			e.value = -e.value
		}
		return b.Entry(e.Number, e.column, e.row, e.value)
	})
	if err != nil {
		return nil, err
	}
	if upper > 0 && lower > 0 {
		b.Notef(upper, "a symmetric file should list one triangle, but this entry is above the diagonal and line %d below; both were mirrored (write \"general\" in the banner if not)", lower)
	}
	b.Names = model.Numbered(int(h.n))
	return rewrite, nil
}

func (h *header) mirrors(e entry) bool { return h.symmetric && e.row != e.column }

func readHeader(b *model.Builder) (*header, error) {
	var h *header
	hasBanner := Detect(b.Source.Window())
	for line := range b.Source.Lines() {
		isAbove := h == nil && hasBanner && !isBanner(line.Text)
		if isAbove || (h != nil && isComment(line)) {
			continue
		}
		if h != nil {
			return h, h.readSize(b, line)
		}
		h = new(header)
		if err := h.readBanner(b, line); err != nil {
			return nil, err
		}
	}
	if err := b.Source.Err(); err != nil {
		return nil, err
	}
	return nil, b.Errorf(0, "the file ends before the Matrix Market size line")
}

func isComment(line *text.Line) bool { return line.Word(0)[0] == '%' }

func (h *header) readBanner(b *model.Builder, line *text.Line) error {
	last := len(line.Words) - 1
	word := func(fromEnd int) string { return strings.ToLower(string(line.Word(last - fromEnd))) }
	if !isBanner(line.Text) || last < 4 || word(3) != "matrix" {
		return b.Errorf(line.Number, "expected a banner such as \"%%%%MatrixMarket matrix coordinate real general\", found %s", text.Quote(line.Text))
	}
	layout, field, symmetry := word(2), word(1), word(0)
	h.fieldAt, h.symmetryAt = line.At(last-1), line.At(last)
	h.array, h.pattern = layout == "array", field == "pattern"
	h.unsigned, h.skew = field == "unsigned-integer", symmetry == "skew-symmetric"
	h.integer = field == "integer" || h.unsigned
	h.symmetric = symmetry == "symmetric" || symmetry == "hermitian" || h.skew
	switch {
	case !h.array && layout != "coordinate":
		return b.Errorf(line.Number, "the layout %s is neither coordinate nor array", text.Quote(layout))
	case !h.pattern && !h.integer && field != "real" && field != "double":
		return b.Errorf(line.Number, "%s entries are not read; they must be real, integer or pattern", text.Quote(field))
	case h.skew && (h.pattern || !b.Allows(-1, false)):
		return b.Errorf(line.Number, "a skew-symmetric matrix has negative entries off the diagonal%s", b.Remedy(model.ErrNegative, false))
	case !h.symmetric && symmetry != "general":
		return b.Errorf(line.Number, "the symmetry %s is neither general nor symmetric", text.Quote(symmetry))
	case h.array && h.pattern:
		return b.Errorf(line.Number, "an array cannot be a pattern")
	}
	return nil
}

func (h *header) readSize(b *model.Builder, line *text.Line) error {
	want, meaning := 3, "rows, columns and entries"
	if h.array {
		want, meaning = 2, "rows and columns"
	}
	var size [3]int64
	ok := len(line.Words) == want
	for i := 0; ok && i < want; i++ {
		size[i], ok = text.ParseCount(line.Word(i))
	}
	if !ok {
		return b.Errorf(line.Number, "expected the numbers of %s, found %s", meaning, text.Quote(line.Text))
	}
	if size[0] != size[1] {
		return b.Errorf(line.Number, "the matrix is not square: it has %d rows and %d columns", size[0], size[1])
	}
	n := min(size[0], model.MaxVertices)
	switch {
	case !h.array:
		h.entries, h.entriesAt = size[2], line.At(2)
	case h.skew:
		h.entries = n * (n - 1) / 2
	case h.symmetric:
		h.entries = n * (n + 1) / 2
	default:
		h.entries = n * n
	}
	h.n, h.sizeLine, h.sizeEnd = int32(n), line.Number, line.Span.Start+len(line.Text)
	return b.CheckClaim(line.Number, size[0], h.entries)
}

// firstRow returns where an array starts to run down a column.
func (h *header) firstRow(column int32) int32 {
	switch {
	case h.skew:
		return column + 1
	case h.symmetric:
		return column
	}
	return 0
}

// scan visits every entry and checks their number.
func (h *header) scan(b *model.Builder, visit func(entry) error) error {
	e := entry{row: h.firstRow(0)}
	var count int64
	for e.Line = range b.Source.Lines() {
		if isComment(e.Line) {
			continue
		}
		if count++; count > h.entries {
			return b.Errorf(e.Number, "more entries than the %d that line %d declares", h.entries, h.sizeLine)
		}
		if err := h.parse(b, &e); err != nil {
			return err
		}
		if err := visit(e); err != nil {
			return err
		}
		if e.row++; e.row == h.n {
			e.row, e.column = h.firstRow(e.column+1), e.column+1
		}
	}
	if err := b.Source.Err(); err != nil {
		return err
	}
	if count < h.entries {
		return b.Errorf(h.sizeLine, "%d entries are declared, but the file ends after %d", h.entries, count)
	}
	return nil
}

func (h *header) parse(b *model.Builder, e *entry) error {
	want, meaning := 3, "a row, a column and a value"
	if h.array {
		want, meaning = 1, "one value"
	} else if h.pattern {
		want, meaning = 2, "a row and a column"
	}
	if len(e.Words) != want {
		return b.Errorf(e.Number, "expected %s, found %s", meaning, text.Quote(e.Text))
	}
	if !h.array {
		row, _ := text.ParseCount(e.Word(0))
		column, _ := text.ParseCount(e.Word(1))
		if min(row, column) < 1 || max(row, column) > int64(h.n) {
			return b.Errorf(e.Number, "entry (%s, %s) is outside the matrix: rows and columns run from 1 to %d", text.Quote(e.Word(0)), text.Quote(e.Word(1)), h.n)
		}
		e.row, e.column = int32(row-1), int32(column-1)
	}
	if e.value = 1; h.pattern {
		return nil
	}
	spelled := e.Word(want - 1)
	var err error
	if e.value, err = text.ParseFloat(spelled); errors.Is(err, text.ErrNotNumber) {
		// Fortran writes 1.5D+02.
		e.value, err = text.ParseFloat(bytes.Replace(bytes.ToLower(spelled), []byte("d"), []byte("e"), 1))
	}
	if err := b.CheckSign(e.value, e.row == e.column, err); err != nil {
		return b.EntryError(e.Number, e.row, e.column, spelled, err, e.row == e.column)
	}
	return nil
}
