package mtx

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// rewriter reads the text a second time, beside the edit.
type rewriter struct {
	*header
	input  *model.Builder
	patch  *text.Patch
	edit   *model.Edit
	ending string
}

func rewrite(p *text.Patch, e *model.Edit) error {
	// The signs were checked on the first reading.
	b := &model.Builder{Source: text.FromBytes("", p.Text), Options: model.Options{Unweighted: true}}
	h, err := readHeader(b)
	if err != nil {
		return err
	}
	r := rewriter{h, b, p, e, text.Ending(p.Text)}
	if (h.pattern && e.Reweighs()) || (h.integer && e.Fractional()) {
		p.Replace(h.fieldAt, "real")
	} else if h.integer && len(e.Loops) > 0 {
		p.Replace(h.fieldAt, "integer") // it may have been unsigned
	}
	unfold := h.symmetric && breaksSymmetry(e)
	if unfold {
		p.Replace(h.symmetryAt, "general")
	}
	if h.array {
		return r.array(unfold)
	}
	return r.coordinates(unfold)
}

// breaksSymmetry relies on each mirrored edge following its original.
func breaksSymmetry(e *model.Edit) bool {
	for k := 0; k < len(e.Actions); k++ {
		if e.From[k] != e.To[k] {
			if e.Actions[k] != e.Actions[k+1] || e.After(k) != e.After(k+1) {
				return true
			}
			k++
		}
	}
	return false
}

func (r *rewriter) array(unfold bool) error {
	values, changed := r.edit.Cells()
	n := int(r.n)
	var spelled []text.Span // by cell, when the missing triangle must be written out
	if unfold {
		spelled = make([]text.Span, n*n)
	}
	spell := func(cell int) string {
		if changed[cell] {
			return text.FormatFloat(values[cell])
		}
		return string(spelled[cell].Of(r.patch.Text))
	}
	return r.scan(r.input, func(e entry) error {
		row, column := int(e.row), int(e.column)
		if unfold {
			spelled[column*n+row] = e.At(0)
			for above := 0; row == column && above < row; above++ {
				r.patch.Insert(e.Span.Start, spell(above*n+column)+r.ending)
			}
		}
		if changed[row*n+column] {
			r.patch.Replace(e.At(0), spell(row*n+column))
		}
		return nil
	})
}

func (r *rewriter) coordinates(unfold bool) error {
	newLoops := make(map[int32]float64, len(r.edit.Loops))
	for _, loop := range r.edit.Loops {
		newLoops[loop.Vertex] = loop.Weight
	}
	edge, count := 0, 0
	err := r.scan(r.input, func(e entry) error {
		if e.value == 0 {
			count++
			if weight, ok := newLoops[e.row]; ok && e.row == e.column {
				r.patch.Replace(e.At(2), text.FormatFloat(weight))
				delete(newLoops, e.row)
			}
			return nil
		}
		edges := 1
		if r.mirrors(e) && unfold {
			edges = 2
		}
		count += r.entry(e, edge, edges)
		if edge++; r.mirrors(e) {
			edge++
		}
		return nil
	})
	var added []string
	for _, loop := range r.edit.Loops {
		if _, ok := newLoops[loop.Vertex]; ok {
			added = append(added, fmt.Sprintf("%d %[1]d %s", loop.Vertex+1, text.FormatFloat(loop.Weight)))
		}
	}
	r.patch.AppendLines(added)
	if count += len(added); int64(count) != r.entries {
		r.patch.Replace(r.entriesAt, strconv.Itoa(count))
	}
	return err
}

// entry rewrites one line as the given edges and returns the number of lines it became.
func (r *rewriter) entry(e entry, first, edges int) int {
	addValue := r.pattern && r.edit.Reweighs()
	if edges == 1 && r.edit.Actions[first] == model.Keep && !addValue {
		return 1
	}
	var lines []string
	for k := first; k < first+edges; k++ {
		row, column, value := r.edit.From[k]+1, r.edit.To[k]+1, ""
		switch action := r.edit.Actions[k]; {
		case action == model.Drop:
			continue
		case action == model.Reverse:
			row, column = column, row
		case action == model.Reweigh || addValue:
			value = " " + text.FormatFloat(r.edit.After(k))
		}
		if value == "" && !r.pattern {
			value = " " + string(e.Word(2))
		}
		lines = append(lines, fmt.Sprintf("%d %d%s", row, column, value))
	}
	if len(lines) == 0 {
		r.patch.Replace(e.Span, "")
	} else {
		r.patch.Replace(text.Span{Start: e.Span.Start, End: e.Span.Start + len(e.Text)}, strings.Join(lines, r.ending))
	}
	return len(lines)
}
