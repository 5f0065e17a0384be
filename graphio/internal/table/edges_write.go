package table

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/sheet"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// edgeWriter reads the rows of a layout a second time, beside an edit.
type edgeWriter struct {
	*layout
	numbers sheet.Numbers
	patch   *text.Patch
	edit    *model.Edit
	named   []bool // for each vertex, whether some row will name it
	gap     string // what stands between two fields
	// fill is set when the edit brings weights to a table without any, so that every row gets one.
	fill         bool
	dictionaries bool
	rowNumber    int64 // the last, where R has numbered the rows
}

func (w edgeWriter) rewrite(p *text.Patch, e *model.Edit) error {
	w.patch, w.edit, w.named, w.gap = p, e, e.Touched(), string(w.Delimiter)
	if e.Reweighs() {
		if err := w.planWeights(); err != nil {
			return err
		}
	}
	edge := 0
	err := w.eachRow(func(r *sheet.Row, kind rowKind) {
		switch kind {
		case headerRow:
			if w.fill && len(r.Fields) <= w.WeightColumn {
				w.appendField(r, w.WeightColumn-(w.width-len(w.header)), "weight")
			}
		case edgeRow:
			w.rewriteEdge(r, edge)
			edge++
		default:
		}
	})
	var added []string
	for _, loop := range e.Loops {
		added = append(added, w.newLoop(loop))
	}
	p.AppendLines(added)
	return err
}

func (w *edgeWriter) eachRow(visit func(*sheet.Row, rowKind)) error {
	scan := sheet.Scanner{Dialect: w.Dialect, Source: text.FromBytes("", w.patch.Text)}
	// The layout must stay as it was read while a weight column is added.
	asRead := *w.layout
	if w.fill {
		asRead.WeightColumn = -1
	}
	for scan.Next() {
		kind, err := asRead.classify(&scan.Row)
		if err != nil {
			return err
		}
		visit(&scan.Row, kind)
	}
	return scan.Err
}

// planWeights decides where new weights go.
func (w *edgeWriter) planWeights() error {
	weighted, quoted, widest := false, false, 0
	err := w.eachRow(func(r *sheet.Row, kind rowKind) {
		if kind == edgeRow {
			w.rowNumber, _ = text.ParseCount(r.Fields[0].Text)
			f := r.Cell(w.WeightColumn)
			weighted, widest = weighted || !f.Empty(), max(widest, len(r.Fields))
			w.dictionaries = w.dictionaries || sheet.IsDictionary(f.Text)
			quoted = quoted || (f.Quoted && sheet.IsDictionary(f.Text))
		}
	})
	if quoted {
		return fmt.Errorf("%w: weights inside quoted dictionaries cannot be changed", model.ErrCannotHold)
	}
	if w.fill = !weighted; w.WeightColumn < 0 {
		changed := *w.layout
		changed.WeightColumn = max(w.width, widest, w.FromColumn+1, w.ToColumn+1)
		w.layout = &changed
	}
	return err
}

func (w *edgeWriter) rewriteEdge(r *sheet.Row, k int) {
	from, to := r.Fields[w.FromColumn], r.Fields[w.ToColumn]
	switch action := w.edit.Actions[k]; {
	case action == model.Drop:
		w.drop(r, k)
	case action == model.Reverse:
		w.patch.Replace(from.At, w.spell(to))
		w.patch.Replace(to.At, w.spell(from))
	case action == model.Reweigh || w.fill:
		w.setWeight(r, w.edit.After(k))
	}
}

// drop removes a row, but leaves the names of vertices that would vanish with it.
func (w *edgeWriter) drop(r *sheet.Row, k int) {
	var rows strings.Builder
	for _, v := range []int32{w.edit.From[k], w.edit.To[k]} {
		if !w.named[v] {
			w.named[v] = true
			cells := w.newCells(len(r.Fields))
			if cells[w.FromColumn] = w.spellName(w.edit.Names[v]); w.Delimiter == sheet.Blanks {
				cells = cells[w.FromColumn : w.FromColumn+1]
			}
			rows.WriteString(strings.Join(cells, w.gap) + text.Ending(w.patch.Text))
		}
	}
	w.patch.Replace(r.Span, rows.String())
}

// newCells returns an empty row. Between blanks an empty cell needs a placeholder.
func (w *edgeWriter) newCells(width int) []string {
	cells := make([]string, max(width, w.FromColumn+1, w.ToColumn+1))
	for i := range cells {
		if w.Delimiter == sheet.Blanks {
			cells[i] = "-"
		}
	}
	return cells
}

func (w *edgeWriter) newLoop(loop model.Loop) string {
	width := w.WeightColumn + 1
	if w.exact || w.header != nil {
		width = max(width, w.width)
	}
	cells, name := w.newCells(width), w.spellName(w.edit.Names[loop.Vertex])
	cells[w.FromColumn], cells[w.ToColumn], cells[w.WeightColumn] = name, name, w.newWeight(loop.Weight)
	if w.header != nil && w.width > len(w.header) && !w.dictionaries {
		w.rowNumber++
		cells[0] = sheet.Enquote(strconv.FormatInt(w.rowNumber, 10))
	}
	if w.arrows {
		cells[1] = "->"
	}
	return strings.Join(cells, w.gap)
}

// spell returns a field as it stands, in quotes if it would mean something else in another column.
func (w *edgeWriter) spell(f sheet.Field) string {
	if !f.Quoted && (w.CommentMark(f.Text, 0) > 0 || sheet.IsDictionary(f.Text) || bytes.HasPrefix(f.Text, []byte(text.Mark)) || sheet.IsConnector(string(f.Text)) ||
		(sheet.IsMarked(f.Text) && w.MarksAreNames)) {
		return sheet.Enquote(string(f.Text))
	}
	return string(f.At.Of(w.patch.Text))
}

func (w *edgeWriter) spellName(name string) string {
	if w.looksJoined([]byte(name)) {
		return sheet.Enquote(name)
	}
	return sheet.SpellWord(name)
}

func (w *edgeWriter) newWeight(weight float64) string {
	if w.dictionaries {
		return "{" + w.dictionaryItem(weight) + "}"
	}
	return w.numbers.Format(weight)
}

func (w *edgeWriter) dictionaryItem(weight float64) string {
	key := "'" + w.key + "'"
	if strings.ContainsAny(w.key, `'\`) {
		key = strconv.Quote(w.key)
	}
	return key + ": " + text.FormatFloat(weight)
}

func (w *edgeWriter) setWeight(r *sheet.Row, weight float64) {
	f, inDictionary, _ := w.weightOf(r) // checked on the first reading
	switch whole := r.Cell(w.WeightColumn); {
	case inDictionary && !f.Empty():
		w.patch.Replace(f.At, text.FormatFloat(weight))
	case inDictionary && len(whole.Text) > len("{}"):
		w.patch.Insert(whole.At.End-1, ", "+w.dictionaryItem(weight))
	case inDictionary:
		w.patch.Insert(whole.At.End-1, w.dictionaryItem(weight))
	case w.WeightColumn < len(r.Fields):
		w.patch.Replace(f.At, w.numbers.Format(weight))
	default:
		w.appendField(r, w.WeightColumn, w.newWeight(weight))
	}
}

// appendField extends a row so that the text is in the given column.
func (w *edgeWriter) appendField(r *sheet.Row, column int, spelled string) {
	cells := w.newCells(column + 1)[len(r.Fields) : column+1]
	cells[len(cells)-1] = spelled
	w.patch.Insert(r.Fields[len(r.Fields)-1].At.End, w.gap+strings.Join(cells, w.gap))
}
