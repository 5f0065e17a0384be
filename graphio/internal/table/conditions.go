package table

import (
	"bytes"
	"slices"

	"github.com/decycle-go/decycle/graphio/internal/guess"
	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/sheet"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// tester tests the user's conditions on the rows of a table.
type tester struct {
	conditions []*model.Condition
	// asked holds the column of each. With -1, it asks for a key of a NetworkX dictionary.
	asked []int
}

// newTester finds the conditions' columns in a header, which may be empty, and
// whose cells stand shift columns to the left of the data.
func newTester(b *model.Builder, header *sheet.Row, shift int) tester {
	t := tester{conditions: b.Conditions}
	for _, c := range b.Conditions {
		column := guess.FindColumn(header, c.Key)
		if column >= 0 {
			column += shift
		}
		t.asked = append(t.asked, column)
	}
	for _, f := range header.Fields {
		b.NoteKey(f.Text)
	}
	return t
}

// test tests them on the row that gives edge k.
func (t *tester) test(b *model.Builder, k int, r *sheet.Row) {
	for i, column := range t.asked {
		if column >= 0 && column < len(r.Fields) {
			t.conditions[i].Test(k, r.Fields[column].Text)
		}
	}
	if dictionary := r.Cell(2).Text; slices.Contains(t.asked, -1) && sheet.IsDictionary(dictionary) {
		sheet.EachItem(dictionary, func(key []byte, at text.Span) {
			value := at.Of(dictionary)
			if !bytes.HasPrefix(value, []byte("[")) {
				b.Attribute(k, key, value)
				return
			}
			for item := range bytes.SplitSeq(value, []byte(",")) {
				b.Item(k, key, bytes.Trim(item, `[] '"`))
			}
		})
	}
}

// testBatch tests them on the plain rows of a text, of which the first gives edge k.
func (t *tester) testBatch(k int, rows *batch, window []byte) {
	for i, column := range t.asked {
		for j := 0; j < len(rows.weights) && column >= 0 && column <= 2; j++ {
			cell := rows.keys[2*j+min(column, 1)].Span
			if column == 2 {
				if sheet.AtLineEnd(window, cell.End) {
					continue
				}
				cell = text.Span{Start: cell.End + 1, End: cell.End + 1}
				for !sheet.AtLineEnd(window, cell.End) {
					cell.End++
				}
			}
			t.conditions[i].Test(k+j, cell.Of(window))
		}
	}
}
