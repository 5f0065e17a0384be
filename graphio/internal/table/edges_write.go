package table

import (
	"bytes"
	"errors"
	"strconv"
	"strings"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// edgeWriter reads the rows of a layout a second time, beside an edit.
type edgeWriter struct {
	*layout
	numbers numbers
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
	w.patch, w.edit, w.named, w.gap = p, e, e.Touched(), string(w.separator)
	if e.Reweighs() {
		if err := w.planWeights(); err != nil {
			return err
		}
	}
	edge := 0
	err := w.eachRow(func(r *row, kind rowKind) {
		switch kind {
		case headerRow:
			if w.fill && len(r.fields) <= w.weight {
				w.appendField(r, w.weight-(w.width-len(w.header)), "weight")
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

func (w *edgeWriter) eachRow(visit func(*row, rowKind)) error {
	scan := scanner{dialect: w.dialect, source: text.FromBytes("", w.patch.Text)}
	// The layout must stay as it was read while a weight column is added.
	asRead := *w.layout
	if w.fill {
		asRead.weight = -1
	}
	for scan.next() {
		kind, err := asRead.classify(&scan.row)
		if err != nil {
			return err
		}
		visit(&scan.row, kind)
	}
	return scan.err
}

// planWeights decides where new weights go.
func (w *edgeWriter) planWeights() error {
	weighted, quoted, widest := false, false, 0
	err := w.eachRow(func(r *row, kind rowKind) {
		if kind == edgeRow {
			w.rowNumber, _ = text.ParseCount(r.fields[0].text)
			f := r.cell(w.weight)
			weighted, widest = weighted || !f.empty(), max(widest, len(r.fields))
			w.dictionaries = w.dictionaries || isDictionary(f.text)
			quoted = quoted || (f.quoted && isDictionary(f.text))
		}
	})
	if quoted {
		return errors.New("weights inside quoted dictionaries cannot be changed; use --emit cut")
	}
	if w.fill = !weighted; w.weight < 0 {
		changed := *w.layout
		changed.weight = max(w.width, widest, w.from+1, w.to+1)
		w.layout = &changed
	}
	return err
}

func (w *edgeWriter) rewriteEdge(r *row, k int) {
	from, to := r.fields[w.from], r.fields[w.to]
	switch action := w.edit.Actions[k]; {
	case action == model.Drop:
		w.drop(r, k)
	case action == model.Reverse:
		w.patch.Replace(from.at, w.spell(to))
		w.patch.Replace(to.at, w.spell(from))
	case action == model.Reweigh || w.fill:
		w.setWeight(r, w.edit.After(k))
	}
}

// drop removes a row, but leaves the names of vertices that would vanish with it.
func (w *edgeWriter) drop(r *row, k int) {
	var rows strings.Builder
	for _, v := range []int32{w.edit.From[k], w.edit.To[k]} {
		if !w.named[v] {
			w.named[v] = true
			cells := w.newCells(len(r.fields))
			if cells[w.from] = w.spellName(w.edit.Names[v]); w.separator == blanks {
				cells = cells[w.from : w.from+1]
			}
			rows.WriteString(strings.Join(cells, w.gap) + text.Ending(w.patch.Text))
		}
	}
	w.patch.Replace(r.span, rows.String())
}

// newCells returns an empty row. Between blanks an empty cell needs a placeholder.
func (w *edgeWriter) newCells(width int) []string {
	cells := make([]string, max(width, w.from+1, w.to+1))
	for i := range cells {
		if w.separator == blanks {
			cells[i] = "-"
		}
	}
	return cells
}

func (w *edgeWriter) newLoop(loop model.Loop) string {
	width := w.weight + 1
	if w.exact || w.header != nil {
		width = max(width, w.width)
	}
	cells, name := w.newCells(width), w.spellName(w.edit.Names[loop.Vertex])
	cells[w.from], cells[w.to], cells[w.weight] = name, name, w.newWeight(loop.Weight)
	if w.header != nil && w.width > len(w.header) && !w.dictionaries {
		w.rowNumber++
		cells[0] = Enquote(strconv.FormatInt(w.rowNumber, 10))
	}
	if w.arrows {
		cells[1] = "->"
	}
	return strings.Join(cells, w.gap)
}

// spell returns a field as it stands, in quotes if it would mean something else in another column.
func (w *edgeWriter) spell(f field) string {
	if !f.quoted && (w.commentMark(f.text, 0) > 0 || isDictionary(f.text) || bytes.HasPrefix(f.text, []byte(text.Mark)) || isConnector(string(f.text)) ||
		(isMarked(f.text) && w.marksAreNames)) {
		return Enquote(string(f.text))
	}
	return string(f.at.Of(w.patch.Text))
}

func (w *edgeWriter) spellName(name string) string {
	if w.looksJoined([]byte(name)) {
		return Enquote(name)
	}
	return SpellWord(name)
}

func (w *edgeWriter) newWeight(weight float64) string {
	if w.dictionaries {
		return "{" + w.dictionaryItem(weight) + "}"
	}
	return w.numbers.format(weight)
}

func (w *edgeWriter) dictionaryItem(weight float64) string {
	key := "'" + w.key + "'"
	if strings.ContainsAny(w.key, `'\`) {
		key = strconv.Quote(w.key)
	}
	return key + ": " + text.FormatFloat(weight)
}

func (w *edgeWriter) setWeight(r *row, weight float64) {
	f, inDictionary, _ := w.weightOf(r) // checked on the first reading
	switch whole := r.cell(w.weight); {
	case inDictionary && !f.empty():
		w.patch.Replace(f.at, text.FormatFloat(weight))
	case inDictionary && len(whole.text) > len("{}"):
		w.patch.Insert(whole.at.End-1, ", "+w.dictionaryItem(weight))
	case inDictionary:
		w.patch.Insert(whole.at.End-1, w.dictionaryItem(weight))
	case w.weight < len(r.fields):
		w.patch.Replace(f.at, w.numbers.format(weight))
	default:
		w.appendField(r, w.weight, w.newWeight(weight))
	}
}

// appendField extends a row so that the text is in the given column.
func (w *edgeWriter) appendField(r *row, column int, spelled string) {
	cells := w.newCells(column + 1)[len(r.fields) : column+1]
	cells[len(cells)-1] = spelled
	w.patch.Insert(r.fields[len(r.fields)-1].at.End, w.gap+strings.Join(cells, w.gap))
}
