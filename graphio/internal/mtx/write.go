package mtx

import (
	"fmt"
	"math"
	"slices"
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
	b := model.Rereader(p)
	h, err := readHeader(b)
	if err != nil {
		return err
	}
	r := rewriter{h, b, p, e, text.Ending(p.Text)}
	unfold := h.symmetric && h.breaksSymmetry(e)
	if unfold {
		p.Replace(h.symmetryAt, "general")
	}
	if h.array {
		return r.array(unfold)
	}
	return r.coordinates(unfold)
}

// widenField changes the banner if it does not allow the values that are to be written.
func (r *rewriter) widenField(values []float64) {
	whole, negative, huge := true, false, false
	for _, x := range values {
		whole, negative = whole && text.IsWhole(x), negative || x < 0
	}
	for _, x := range r.edit.Weights {
		huge = huge || x >= math.MaxInt64
	}
	switch {
	case r.pattern && r.edit.Reweighs(), r.integer && !whole, r.unsigned && negative && huge:
		r.patch.Replace(r.fieldAt, "real")
	case r.unsigned && negative:
		r.patch.Replace(r.fieldAt, "integer")
	}
}

// breaksSymmetry relies on each mirrored edge following its original.
func (h *header) breaksSymmetry(e *model.Edit) bool {
	if h.skew {
		return len(e.Loops) > 0 || slices.ContainsFunc(e.Actions, func(a model.Action) bool { return a != model.Keep })
	}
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
	var written []float64
	for cell, value := range values {
		if changed[cell] {
			written = append(written, value)
		}
	}
	r.widenField(written)
	n := int(r.n)
	if !unfold {
		return r.scan(r.input, func(e entry) error {
			if cell := int(e.row)*n + int(e.column); changed[cell] {
				r.patch.Replace(e.At(0), text.FormatFloat(values[cell]))
			}
			return nil
		})
	}
	// The missing triangle must be written out, so all entries are listed afresh.
	spelled := slices.Repeat([]string{"0"}, n*n)
	err := r.scan(r.input, func(e entry) error {
		cell, mirror := int(e.row)*n+int(e.column), int(e.column)*n+int(e.row)
		spelled[cell] = string(e.Word(0))
		if spelled[mirror] = spelled[cell]; r.skew && e.value != 0 {
			spelled[mirror] = negated(e.Word(0))
		}
		r.patch.Replace(e.Span, "")
		return nil
	})
	var lines strings.Builder
	for i := range n * n {
		cell := i%n*n + i/n
		if changed[cell] {
			spelled[cell] = text.FormatFloat(values[cell])
		}
		lines.WriteString(r.ending + spelled[cell])
	}
	r.patch.Insert(r.sizeEnd, lines.String())
	return err
}

func negated(number []byte) string {
	if size, negative := strings.CutPrefix(string(number), "-"); negative {
		return size
	}
	return "-" + strings.TrimPrefix(string(number), "+")
}

func (r *rewriter) coordinates(unfold bool) error {
	newLoops, written := make(map[int32]float64, len(r.edit.Loops)), slices.Clone(r.edit.Left)
	for _, loop := range r.edit.Loops {
		newLoops[loop.Vertex], written = loop.Weight, append(written, loop.Weight)
	}
	r.widenField(written)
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
		if value == "" && r.skew && k > first {
			value = " " + negated(e.Word(2))
		} else if value == "" && !r.pattern {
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
