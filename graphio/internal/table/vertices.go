package table

import (
	"strings"

	"github.com/decycle-go/decycle/graphio/internal/model"
)

// ReadVertices calls add for each row of a list with one name a row, which may hold blanks and may be quoted.
// A first row with a label such as "vertex" is a header, and then other columns may stand beside that one.
func ReadVertices(b *model.Builder, isVertex func(string) bool, add func(line int, vertex string)) error {
	list := pairList{isVertex: isVertex}
	d, headerLine, column := list.vertexHeader(b)
	scan := scanner{dialect: d, source: b.Source}
	rows := 0
	for scan.next() {
		r := &scan.row
		if r.used() == 0 || r.line <= headerLine {
			continue
		}
		cell := r.cell(column)
		name := list.name(cell)
		if bare := strings.TrimRight(name, ",;"); !isVertex(name) && isVertex(bare) {
			name = bare
		}
		switch first := r.fields[0]; {
		case !isVertex(list.name(first)) && !first.quoted && isMarked(first.text): // a comment with no blank after its mark
		case headerLine == 0 && r.used() > 1:
			return b.Errorf(r.line, "expected one vertex, found %d fields (quote a name that holds a tab)", r.used())
		default:
			add(r.line, name)
			rows++
		}
	}
	if rows == 0 {
		b.Notef(0, "no row gives a vertex, so the file changes nothing")
	}
	return scan.err
}

// vertexHeader returns the dialect, the line of the header or 0, and the column of the names.
func (l *pairList) vertexHeader(b *model.Builder) (d dialect, line, column int) {
	plain := dialect{separator: '\t', marksAreNames: true}
	for _, separator := range []byte(",;\t") {
		d = dialect{separator: separator, marksAreNames: true}
		rows := takeSample(b.Source, d, 0).rows
		if len(rows) == 0 || (separator != '\t' && len(rows[0].fields) == 1) {
			continue
		}
		first := &rows[0]
		column = indexOfAny(first.labels(), vertexLabels+" keep vertices nodes")
		if column >= 0 && !l.isVertex(l.name(first.fields[column])) && !l.isVertex(string(d.join(first))) {
			return d, first.line, column
		}
	}
	return plain, 0, 0
}
