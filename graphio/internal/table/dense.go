package table

import (
	"bytes"
	"slices"

	"github.com/decycle-go/decycle/graphio/internal/guess"
	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/remedy"
	"github.com/decycle-go/decycle/graphio/internal/sheet"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// dense says where the entries of a matrix are.
type dense struct {
	sheet.Dialect
	n           int
	lastSkipped int                        // the last line of the title or column labels
	skip        int                        // 1 if rows start with a label
	arrange     func(*sheet.Row) sheet.Row // brings the label to the first field, if it is not just there
	entries
	vertexOf []int32 // for each row read
}

// denseReader reads the rows of a matrix into a builder.
type denseReader struct {
	*model.Builder
	*dense
	labelled bool // the columns have labels
	byLabel  bool // and each row is found by its own
	// similar holds the columns by their guess.LabelKey, or -1 where two share one.
	similar   map[string]int32
	respelled bool // some row was found that way
	seen      []bool
	gapLine   int // the first with an empty cell
}

func readDense(b *model.Builder, h *guess.Shape) (model.Rewriter, error) {
	d := &dense{Dialect: h.Dialect, n: h.N, lastSkipped: h.DeclaredLine, arrange: h.Arrange}
	d.numbers = sheet.Numbers{Forced: b.Decimal, Delimiter: h.Delimiter}
	r := denseReader{Builder: b, dense: d, labelled: h.Top != nil, seen: make([]bool, h.N)}
	if skipTitles(b, h.Rows[:h.Titles]); h.Titles > 0 {
		d.lastSkipped = h.Rows[h.Titles-1].Line
	}
	if h.SizeLine > 0 {
		d.lastSkipped = h.SizeLine
	}
	if h.RowLabels {
		d.skip = 1
	}
	if r.labelled {
		if err := r.readColumnLabels(h); err != nil {
			return nil, err
		}
	}
	if err := d.eachRow(b.Source, r.readRow); err != nil {
		return nil, err
	}
	if len(d.vertexOf) != d.n {
		return nil, b.Errorf(0, "the matrix is not square: it has %d rows and %d columns (%s if each row is an edge)", len(d.vertexOf), d.n, remedy.Format.Set("edgelist"))
	}
	if !r.labelled && !h.RowLabels {
		b.Names = model.Numbered(d.n)
	}
	if r.gapLine > 0 && r.tickLine == 0 {
		b.Notef(r.gapLine, "empty cells were read as 0")
	}
	return d.rewrite, d.settle(b, d.n)
}

func (r *denseReader) readColumnLabels(h *guess.Shape) error {
	line, labels := h.Top.Line, h.ColumnLabels(h.N)
	if r.lastSkipped = max(line, h.Above); len(labels) != h.N {
		return r.Errorf(line, "%d labels stand above %d columns of numbers", len(labels), h.N)
	}
	for i, f := range labels {
		if err := r.addLabel(line, f, i); err != nil {
			return err
		}
	}
	if !h.RowLabels {
		return nil
	}
	r.similar = make(map[string]int32)
	for v, f := range labels {
		key := guess.LabelKey(f.Text)
		if _, shared := r.similar[key]; shared {
			v = -1
		}
		r.similar[key] = int32(v)
	}
	r.byLabel = slices.ContainsFunc(h.Body, func(row sheet.Row) bool {
		_, ok := r.columnOf(row.Fields[0].Text)
		return ok
	})
	if !r.byLabel {
		r.Notef(line, "the rows are labelled unlike the columns; they were taken to be in the same order, and named as the columns")
	}
	return nil
}

// columnOf returns the column with a row's label, or else the only one whose label looks like it.
func (r *denseReader) columnOf(label []byte) (int32, bool) {
	if v, ok := r.Index.Find(label); ok {
		return v, true
	}
	v, ok := r.similar[guess.LabelKey(label)]
	return v, ok && v >= 0
}

func (r *denseReader) addLabel(line int, f sheet.Field, position int) error {
	v, err := r.Vertex(line, f.Text)
	if err == nil && int(v) != position {
		return r.Errorf(line, "the label %s is used twice", text.Quote(f.Text))
	}
	return err
}

// eachRow visits the rows of numbers. In a file of separators, a row of empty cells is not one.
func (d *dense) eachRow(source *text.Source, visit func(*sheet.Row) error) error {
	return d.RowsOf(source, d.lastSkipped)(func(r *sheet.Row) error {
		if d.arrange != nil {
			r = new(d.arrange(r))
		}
		return visit(r)
	})
}

func (r *denseReader) readRow(row *sheet.Row) error {
	cells := row.Fields[r.skip:]
	if len(cells) < r.n || row.Used()-r.skip > r.n {
		return r.Errorf(row.Line, "the matrix has %d columns, but this row has %d (%s if each row is an edge)", r.n, len(cells), remedy.Format.Set("edgelist"))
	}
	position := len(r.vertexOf)
	r.vertexOf = append(r.vertexOf, int32(position))
	if position >= r.n {
		return nil // only counted, for the message
	}
	from, err := r.rowVertex(row, position)
	if err != nil {
		return err
	}
	r.vertexOf[position] = from
	for j, f := range cells[:r.n] {
		if f.Empty() {
			once(&r.gapLine, row.Line)
			continue
		}
		if r.byLabel && int32(j) == from && sheet.IsLabel(f.Text) && bytes.Equal(f.Text, row.Fields[0].Text) && !sheet.IsTruth(f) {
			continue // A design structure matrix repeats its labels on the diagonal.
		}
		if err := r.read(r.Builder, row.Line, position, from, int32(j), f.Text); err != nil {
			return err
		}
	}
	return nil
}

func (r *denseReader) rowVertex(row *sheet.Row, position int) (int32, error) {
	label := row.Fields[0]
	if r.skip == 1 && !r.labelled {
		return int32(position), r.addLabel(row.Line, label, position)
	}
	if !r.byLabel {
		return int32(position), nil
	}
	v, ok := r.columnOf(label.Text)
	if !ok {
		return 0, r.Errorf(row.Line, "the row %s has no column of that name", text.Quote(label.Text))
	}
	if r.seen[v] {
		return 0, r.Errorf(row.Line, "the label %s is used twice", text.Quote(label.Text))
	}
	if column := r.Index.Bytes(v); !r.respelled && !bytes.Equal(column, label.Text) {
		r.respelled = true
		r.Notef(row.Line, "the row %s was matched to the column %s; vertices are named as the columns", text.Quote(label.Text), text.Quote(column))
	}
	r.seen[v] = true
	return v, nil
}

func (d *dense) rewrite(p *text.Patch, e *model.Edit) error {
	respell, position := d.rewriter(p, e), 0
	return d.eachRow(text.FromBytes("", p.Text), func(r *sheet.Row) error {
		for j, f := range r.Fields[d.skip : d.skip+d.n] {
			respell(d.vertexOf[position], int32(j), f)
		}
		position++
		return nil
	})
}
