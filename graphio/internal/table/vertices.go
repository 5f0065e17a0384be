package table

import (
	"strings"

	"github.com/decycle-go/decycle/graphio/internal/sheet"
)

// ReadVertices reads a list with one name a row, which may hold blanks and may be quoted.
// A first row with a label such as "vertex" is a header, and then other columns may stand beside that one.
func ReadVertices(l *VertexList) error {
	d, headerLine, column := l.vertexHeader()
	return l.each(d, headerLine, "a vertex", func(r *sheet.Row) error {
		name := l.name(r.Cell(column))
		if bare := strings.TrimRight(name, ",;"); !l.isVertex(name) && l.isVertex(bare) {
			name = bare
		}
		switch first := r.Fields[0]; {
		case !l.isVertex(l.name(first)) && !first.Quoted && sheet.IsMarked(first.Text): // a comment with no blank after its mark
		case headerLine == 0 && r.Used() > 1:
			return l.Errorf(r.Line, "expected one vertex, found %d fields (quote a name that holds a tab)", r.Used())
		default:
			l.Items = append(l.Items, Item{Line: r.Line, Name: name})
		}
		return nil
	})
}

// vertexHeader returns the dialect, the line of the header or 0, and the column of the names.
func (l *VertexList) vertexHeader() (d sheet.Dialect, line, column int) {
	plain := sheet.Dialect{Delimiter: '\t', MarksAreNames: true}
	for _, separator := range []byte(",;\t") {
		d = sheet.Dialect{Delimiter: separator, MarksAreNames: true}
		rows := sheet.TakeSample(l.Source, d, 0).Rows
		if len(rows) == 0 || (separator != '\t' && len(rows[0].Fields) == 1) {
			continue
		}
		first := &rows[0]
		column = sheet.IndexOfAny(first.Labels(), vertexLabels+" keep vertices nodes")
		if column >= 0 && !l.isVertex(l.name(first.Fields[column])) && !l.isVertex(string(d.Join(first))) {
			return d, first.Line, column
		}
	}
	return plain, 0, 0
}
