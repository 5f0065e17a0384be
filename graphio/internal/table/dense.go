package table

import (
	"bytes"
	"slices"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// dense says where the entries of a matrix are.
type dense struct {
	dialect
	n           int
	lastSkipped int            // the last line of the title or column labels
	skip        int            // 1 if rows start with a label
	arrange     func(*row) row // brings the label to the first field, if it is not just there
	entries
	vertexOf []int32 // for each row read
}

// denseReader reads the rows of a matrix into a builder.
type denseReader struct {
	*model.Builder
	*dense
	labelled bool // the columns have labels
	byLabel  bool // and each row is found by its own
	// similar holds the columns by their labelKey, or -1 where two share one.
	similar   map[string]int32
	respelled bool // some row was found that way
	seen      []bool
	gapLine   int // the first with an empty cell
}

func readDense(b *model.Builder, h *shape) (model.Rewriter, error) {
	d := &dense{dialect: h.dialect, n: h.n, lastSkipped: h.declaredLine, arrange: h.arrange}
	d.numbers = numbers{forced: b.Decimal, separator: h.separator}
	r := denseReader{Builder: b, dense: d, labelled: h.top != nil, seen: make([]bool, h.n)}
	if skipTitles(b, h.rows[:h.titles]); h.titles > 0 {
		d.lastSkipped = h.rows[h.titles-1].line
	}
	if h.sizeLine > 0 {
		d.lastSkipped = h.sizeLine
	}
	if h.rowLabels {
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
		return nil, b.Errorf(0, "the matrix is not square: it has %d rows and %d columns (--format edgelist if each row is an edge)", len(d.vertexOf), d.n)
	}
	if !r.labelled && !h.rowLabels {
		b.Names = model.Numbered(d.n)
	}
	if r.gapLine > 0 && r.tickLine == 0 {
		b.Notef(r.gapLine, "empty cells were read as 0")
	}
	return d.rewrite, d.settle(b, d.n)
}

func (r *denseReader) readColumnLabels(h *shape) error {
	line, labels := h.top.line, h.columnLabels(h.n)
	if r.lastSkipped = max(line, h.above); len(labels) != h.n {
		return r.Errorf(line, "%d labels stand above %d columns of numbers", len(labels), h.n)
	}
	for i, f := range labels {
		if err := r.addLabel(line, f, i); err != nil {
			return err
		}
	}
	if !h.rowLabels {
		return nil
	}
	r.similar = make(map[string]int32)
	for v, f := range labels {
		key := labelKey(f.text)
		if _, shared := r.similar[key]; shared {
			v = -1
		}
		r.similar[key] = int32(v)
	}
	r.byLabel = slices.ContainsFunc(h.body, func(row row) bool {
		_, ok := r.columnOf(row.fields[0].text)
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
	v, ok := r.similar[labelKey(label)]
	return v, ok && v >= 0
}

func (r *denseReader) addLabel(line int, f field, position int) error {
	v, err := r.Vertex(line, f.text)
	if err == nil && int(v) != position {
		return r.Errorf(line, "the label %s is used twice", text.Quote(f.text))
	}
	return err
}

// eachRow visits the rows of numbers. In a file of separators, a row of empty cells is not one.
func (d *dense) eachRow(source *text.Source, visit func(*row) error) error {
	return d.rowsOf(source)(func(r *row) error {
		if r.line <= d.lastSkipped {
			return nil
		}
		if d.arrange != nil {
			r = new(d.arrange(r))
		}
		return visit(r)
	})
}

func (r *denseReader) readRow(row *row) error {
	cells := row.fields[r.skip:]
	if len(cells) < r.n || row.used()-r.skip > r.n {
		return r.Errorf(row.line, "the matrix has %d columns, but this row has %d (--format edgelist if each row is an edge)", r.n, len(cells))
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
		if f.empty() {
			once(&r.gapLine, row.line)
			continue
		}
		if err := r.read(r.Builder, row.line, position, from, int32(j), f.text); err != nil {
			return err
		}
	}
	return nil
}

func (r *denseReader) rowVertex(row *row, position int) (int32, error) {
	label := row.fields[0]
	if r.skip == 1 && !r.labelled {
		return int32(position), r.addLabel(row.line, label, position)
	}
	if !r.byLabel {
		return int32(position), nil
	}
	v, ok := r.columnOf(label.text)
	if !ok {
		return 0, r.Errorf(row.line, "the row %s has no column of that name", text.Quote(label.text))
	}
	if r.seen[v] {
		return 0, r.Errorf(row.line, "the label %s is used twice", text.Quote(label.text))
	}
	if column := r.Index.Bytes(v); !r.respelled && !bytes.Equal(column, label.text) {
		r.respelled = true
		r.Notef(row.line, "the row %s was matched to the column %s; vertices are named as the columns", text.Quote(label.text), text.Quote(column))
	}
	r.seen[v] = true
	return v, nil
}

func (d *dense) rewrite(p *text.Patch, e *model.Edit) error {
	respell, position := d.rewriter(p, e), 0
	return d.eachRow(text.FromBytes("", p.Text), func(r *row) error {
		for j, f := range r.fields[d.skip : d.skip+d.n] {
			respell(d.vertexOf[position], int32(j), f)
		}
		position++
		return nil
	})
}
