package table

import (
	"github.com/decycle-go/decycle/graphio/internal/model"
)

// ReadVertices calls add for each row of a list with one name a row, which may hold blanks and may be quoted.
// A first row such as "vertex" is a header, unless the graph has a vertex of that name.
func ReadVertices(b *model.Builder, isVertex func(string) bool, add func(line int, vertex string)) error {
	list := pairList{isVertex: isVertex}
	scan := scanner{dialect: dialect{separator: '\t', marksAreNames: true}, source: b.Source}
	rows := 0
	for scan.next() {
		r := &scan.row
		if r.used() == 0 {
			continue
		}
		first := r.fields[0]
		switch name := list.name(first); {
		case !isVertex(name) && !first.quoted && isMarked(first.text): // a comment with no blank after its mark
		case r.used() > 1:
			return b.Errorf(r.line, "expected one vertex, found %d fields (quote a name that holds a tab)", r.used())
		case !isVertex(name) && rows == 0 && indexOfAny(r.labels(), vertexLabels+" keep vertices nodes") == 0:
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
