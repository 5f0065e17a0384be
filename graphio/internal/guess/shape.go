package guess

import (
	"bytes"
	"slices"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/remedy"
	"github.com/decycle-go/decycle/graphio/internal/sheet"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// Shape is a sample seen as a dense matrix.
type Shape struct {
	*sheet.Sample
	Titles    int
	SizeLine  int        // of a row that only gives the size, or 0
	Top       *sheet.Row // the column labels, or nil
	Body      []sheet.Row
	RowLabels bool
	N         int                        // columns of numbers
	forced    bool                       // the user has said that it is a matrix
	truthful  bool                       // its entries are true and false
	numbered  bool                       // its rows are labelled by numbers that are not the columns' labels
	Arrange   func(*sheet.Row) sheet.Row // makes a row of the file like those of the sample, if they were arranged
	Above     int                        // the last line above the entries, if the sample does not show it
}

// ShapeOf finds the titles, labels and size that a sample would have as a matrix. With forced, the user has said that it is one.
func ShapeOf(b *model.Builder, s *sheet.Sample, forced bool) *Shape {
	h := &Shape{Sample: s, forced: forced}
	for !b.NoHeader && h.Titles < min(len(s.Rows)-1, sheet.MaxPreamble) && (s.Delimiter != sheet.Blanks || isCaption(s, h.Titles)) && s.Rows[h.Titles].Used() == 1 &&
		sheet.IsLabel(s.Rows[h.Titles].Fields[0].Text) && !s.Recurs(h.Titles, 0, 0) {
		h.Titles++
	}
	if !b.NoHeader {
		h.Titles = max(h.Titles, s.Titles())
	}
	if h.Body = s.Rows[h.Titles:]; len(h.Body) == 0 {
		return h
	}
	h.truthful = holdsTruths(&h.Body[len(h.Body)-1])
	if !b.Header && !b.NoHeader && givesSize(h.Body, s.Complete) {
		h.SizeLine, h.Body = h.Body[0].Line, h.Body[1:]
	} else if b.Header || (!b.NoHeader && h.hasColumnLabels(b)) {
		h.Top, h.Body = &h.Body[0], h.Body[1:]
	}
	width, words := 0, 0
	for _, r := range h.Body {
		if width = max(width, r.Used()); h.isWord(r.Fields[0]) {
			words++
		}
	}
	h.RowLabels = 2*words > len(h.Body)
	if h.Top != nil {
		corner := h.Top.Fields[0]
		width = max(width, h.Top.Used())
		// A label in the corner must be told from the label of a first column of numbers.
		cornered := h.fills(width-1) && h.matches(width-1) == len(h.Body) && !sheet.IsNumber(corner.Text)
		h.RowLabels = h.RowLabels || corner.Empty() || h.Top.Used() == width-1 || cornered
	} else if len(h.Body[0].Fields) == len(h.Body) {
		width = max(width, len(h.Body)) // the last column may be empty
	}
	if !h.RowLabels && h.hasNumberedRows(b, width) {
		h.RowLabels, h.numbered = true, true
	}
	if h.N = width; h.RowLabels {
		h.N--
	}
	return h
}

// isCaption reports whether row i is indented above one that is not, as R prints the name of a table's columns.
func isCaption(s *sheet.Sample, i int) bool {
	indent := func(r *sheet.Row) int { return r.Fields[0].At.Start - r.Span.Start }
	return indent(&s.Rows[i]) > 1 && indent(&s.Rows[i+1]) == 0 && s.Rows[i+1].Used() > 2
}

// givesSize reports whether the first row is "n" or "n n", above n rows of n cells.
func givesSize(rows []sheet.Row, complete bool) bool {
	first, below := &rows[0], rows[1:]
	n, _ := text.ParseCount(first.Fields[0].Text)
	if n < 3 || first.Used() > 2 || !bytes.Equal(first.Fields[0].Text, first.Fields[first.Used()-1].Text) {
		return false
	}
	return len(below) > 0 && (!complete || int64(len(below)) == n) &&
		!slices.ContainsFunc(below, func(r sheet.Row) bool { return int64(r.Used()) != n })
}

func (h *Shape) cells(r *sheet.Row) []sheet.Field {
	if h.RowLabels {
		return r.Fields[1:]
	}
	return r.Fields
}

// isNumeric allows a large table a few faulty cells, so that they are reported as entries.
func (h *Shape) isNumeric() bool {
	numbers, others := 0, 0
	for i := range h.Body {
		for j, f := range h.cells(&h.Body[i]) {
			if h.isEntry(f) {
				numbers++
			} else if !f.Empty() && (i != j || !sheet.IsMark(f.Text) || h.isLetterEdge()) {
				others++
			}
		}
	}
	return len(h.Body) > 0 && h.N > 0 && (others == 0 || (len(h.Body)*others <= numbers/2 && h.N > 2))
}

func (h *Shape) isSquare() bool { return h.fills(h.N) }

// fills reports whether the table may have n rows of numbers.
func (h *Shape) fills(n int) bool { return len(h.Body) == n || (!h.Complete && len(h.Body) < n) }

func (h *Shape) isEntry(f sheet.Field) bool {
	return sheet.IsNumber(f.Text) || (h.truthful && (sheet.IsTruth(f) || sheet.IsSeverity(f.Text)))
}

func (h *Shape) isWord(f sheet.Field) bool { return !f.Empty() && !h.isEntry(f) }

// holdsTruths reports whether a row has truth values, and no numbers but its label.
func holdsTruths(r *sheet.Row) bool {
	return slices.ContainsFunc(r.Fields, sheet.IsTruth) && !slices.ContainsFunc(r.Fields[1:], func(f sheet.Field) bool {
		return !f.Empty() && !sheet.IsTruth(f) && !sheet.IsSeverity(f.Text) && !sheet.IsMark(f.Text)
	})
}

// IsLabelled reports whether rows and columns carry the same labels, which no edge list does by chance.
func (h *Shape) IsLabelled() bool {
	if h.Top == nil || !h.RowLabels || h.Top.Used() < h.N || len(h.Body) == 0 || h.N == 0 {
		return false
	}
	matches := h.matches(h.N)
	if matches < len(h.Body) || !h.isNumeric() {
		// A misspelled label, a row of totals or a word in a cell is then reported as such.
		many := matches > 2 || (matches == 2 && h.N == 2 && h.Top.Fields[0].Empty())
		return many && 2*matches > len(h.Body) && !sheet.IsNumber(h.Body[0].Fields[0].Text)
	}
	return h.Top.Fields[0].Empty() || h.N > 2 || (h.N == 2 && h.isSquare() && !sheet.IsNumber(h.Body[0].Fields[0].Text))
}

// IsDense decides whether a table without matching labels is a matrix, and notes a close call.
func (h *Shape) IsDense(b *model.Builder) bool {
	if named := FindHeader(h.Sample, nil); !h.isNumeric() || (named != nil && (!named.Doubtful || !h.isSquare())) {
		return false
	}
	oddNames := !h.RowLabels && (h.hasOddNames() || (h.isSquare() && h.N > 1 && (sheet.IsTruth(h.Body[0].Fields[0]) || h.hasMarkedDiagonal())))
	dense, closeCall := false, false
	switch square := h.isSquare(); {
	case h.numbered || h.N > 5 || (h.N > 3 && (b.PreferMatrix || oddNames || h.isBinary())):
		dense = true
	case !square:
		dense = b.PreferMatrix && oddNames
		closeCall = !h.RowLabels && h.Top == nil && len(h.Body) < 5 && (b.PreferMatrix || (oddNames && h.N > 2) || h.mayBeFromPandas())
		closeCall = closeCall || (!h.RowLabels && h.Top != nil && h.N > 3 && len(h.Body) == h.N-1)
	case h.N > 3 || (h.N == 3 && h.RowLabels) || h.isFromR() || (h.Top != nil && h.Top.Fields[0].Empty()):
		dense, closeCall = true, true
	case h.N == 1 && !b.PreferMatrix, h.RowLabels && (h.N == 1 || !b.PreferMatrix):
	case slices.ContainsFunc(h.Body, func(r sheet.Row) bool { return len(h.cells(&r)) < h.N }) && !oddNames:
		// Ragged rows are edges, some without a weight.
	default:
		dense, closeCall = oddNames || h.hasOddEdges() || (h.Top != nil && counts(h.Top.Fields) && h.hasZeroDiagonal()) || (b.PreferMatrix && !h.isTriplets()), true
	}
	switch line := h.Body[0].Line; {
	case closeCall && dense:
		b.Notef(line, "these numbers were read as a %d×%d matrix (%s if each row is an edge)", h.N, h.N, remedy.Format.Set("edgelist"))
	case closeCall:
		b.Notef(line, "these numbers were read as one edge a row (%s if they are a matrix)", remedy.Format.Set("dense"))
	}
	return dense
}

// isOdd reports a fraction or a sign, which names seldom have.
func isOdd(f sheet.Field) bool { return sheet.IsNumber(f.Text) && !sheet.IsWhole(f) }

func (h *Shape) hasOddNames() bool {
	return slices.ContainsFunc(h.Body, func(r sheet.Row) bool { return isOdd(r.Cell(0)) || isOdd(r.Cell(1)) })
}

func (h *Shape) isBinary() bool {
	return !slices.ContainsFunc(h.Body, func(r sheet.Row) bool {
		return slices.ContainsFunc(h.cells(&r), func(f sheet.Field) bool { return !f.Empty() && string(f.Text) != "0" && string(f.Text) != "1" })
	})
}

// hasOddEdges reports whether three rows, read as edges, would have both a weight of 0 and a loop or
// a repeated edge. The zeros of an adjacency matrix cause that.
func (h *Shape) hasOddEdges() bool {
	zero, repeated := false, false
	for i, r := range h.Body {
		same := func(a, b sheet.Field) bool { return bytes.Equal(a.Text, b.Text) }
		zero = zero || string(r.Cell(2).Text) == "0"
		repeated = repeated || same(r.Cell(0), r.Cell(1)) || slices.ContainsFunc(h.Body[:i], func(other sheet.Row) bool {
			return same(r.Cell(0), other.Cell(0)) && same(r.Cell(1), other.Cell(1))
		})
	}
	return h.N == 3 && zero && repeated
}

// isTriplets reports whether two columns of whole numbers stand beside one with fractions.
func (h *Shape) isTriplets() bool {
	return h.N == 3 && slices.ContainsFunc(h.Body, func(r sheet.Row) bool { return !sheet.IsWhole(r.Cell(2)) })
}

// hasMarkedDiagonal reports whether every row has a mark such as NA or - on the diagonal.
func (h *Shape) hasMarkedDiagonal() bool {
	for i := range h.Body {
		if cells := h.cells(&h.Body[i]); i >= len(cells) || !sheet.IsMark(cells[i].Text) {
			return false
		}
	}
	return true
}

// isLetterEdge reports whether an x on the diagonal is better taken for a name, as in "x 1" above "2 x".
func (h *Shape) isLetterEdge() bool {
	return h.N < 3 && h.Top == nil && slices.ContainsFunc(h.Body[0].Fields, func(f sheet.Field) bool { return bytes.EqualFold(f.Text, []byte("x")) })
}
