package table

import (
	"strings"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/sheet"
)

// ReadVertices calls add for each row of a list with one name a row, which may hold blanks and may be quoted.
// A first row with a label such as "vertex" is a header, and then other columns may stand beside that one.
func ReadVertices(b *model.Builder, isVertex func(string) bool, add func(line int, vertex string)) error {
	list := pairList{isVertex: isVertex}
	d, headerLine, column := list.vertexHeader(b)
	scan := sheet.Scanner{Dialect: d, Source: b.Source}
	rows := 0
	for scan.Next() {
		r := &scan.Row
		if r.Used() == 0 || r.Line <= headerLine {
			continue
		}
		cell := r.Cell(column)
		name := list.name(cell)
		if bare := strings.TrimRight(name, ",;"); !isVertex(name) && isVertex(bare) {
			name = bare
		}
		switch first := r.Fields[0]; {
		case !isVertex(list.name(first)) && !first.Quoted && sheet.IsMarked(first.Text): // a comment with no blank after its mark
		case headerLine == 0 && r.Used() > 1:
			return b.Errorf(r.Line, "expected one vertex, found %d fields (quote a name that holds a tab)", r.Used())
		default:
			add(r.Line, name)
			rows++
		}
	}
	if rows == 0 {
		b.Notef(0, "no row gives a vertex, so the file changes nothing")
	}
	return scan.Err
}

// vertexHeader returns the dialect, the line of the header or 0, and the column of the names.
func (l *pairList) vertexHeader(b *model.Builder) (d sheet.Dialect, line, column int) {
	plain := sheet.Dialect{Delimiter: '\t', MarksAreNames: true}
	for _, separator := range []byte(",;\t") {
		d = sheet.Dialect{Delimiter: separator, MarksAreNames: true}
		rows := sheet.TakeSample(b.Source, d, 0).Rows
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
