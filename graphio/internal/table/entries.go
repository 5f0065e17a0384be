package table

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/sheet"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// entries reads and spells the cells of a matrix: numbers, truth values, and marks on the diagonal.
type entries struct {
	numbers sheet.Numbers
	truths  [2]string // how the file spells false and true, if it does
	// marks counts the diagonal cells that hold no value. The lines are the first of such a cell, and of a NaN.
	marks, markLine, nanLine int
	// tickLine is the first line with an X for an edge, and weightLine the first with a number other than 0 and 1.
	tickLine, weightLine int
}

// isTick reports what marks an edge in a design structure matrix.
func isTick(cell []byte) bool {
	return slices.Contains([]string{"x", "X", "×", "✓", "✔", "•", "●"}, string(cell))
}

// read adds the entry of a cell. The row is its position in the file, and from its vertex.
func (m *entries) read(b *model.Builder, line, row int, from, to int32, cell []byte) error {
	value, err := m.numbers.Parse(line, cell)
	if err != nil {
		switch truth, ok := sheet.TruthOf(cell); {
		case ok:
			m.truths[truth] = cmp.Or(m.truths[truth], string(cell))
			value, err = float64(truth), nil
		case sheet.IsSeverity(cell):
			value, err = 1, nil
		case from != to && isTick(cell):
			once(&m.tickLine, line)
			value, err = 1, nil
		case from == to && (sheet.IsMark(cell) || isTick(cell)):
			m.marks++
			if once(&m.markLine, line); bytes.EqualFold(cell, []byte("nan")) {
				once(&m.nanLine, line)
			}
			return nil
		}
	}
	if err := b.CheckSign(value, from == to, err); err != nil {
		return b.EntryError(line, int32(row), to, cell, err, from == to)
	}
	if value != 0 && value != 1 {
		once(&m.weightLine, line)
	}
	return b.Entry(line, from, to, value)
}

// settle judges what was read of a matrix with n rows.
func (m *entries) settle(b *model.Builder, n int) error {
	if m.nanLine > 0 && m.marks < n {
		return b.Errorf(m.nanLine, "a NaN on the diagonal %w; it stands for no edge only where the whole diagonal has no values", text.ErrNotFinite)
	}
	if m.tickLine > 0 && m.weightLine > 0 {
		return b.Errorf(m.tickLine, "a mark such as X is not a number, and cannot stand beside the weights of line %d", m.weightLine)
	}
	if m.tickLine > 0 {
		b.Notef(m.tickLine, "each mark such as X was read as an edge from its row to its column")
	}
	if m.marks > 0 {
		b.Notef(m.markLine, "cells without a value on the diagonal were read as 0")
	}
	return m.numbers.Settle(b, sheet.SayDecimal(b))
}

// rewriter returns the function that respells a cell, given its place in the matrix and in the text.
// Truth values stay such, unless the edit brings weights.
func (m *entries) rewriter(p *text.Patch, e *model.Edit) func(from, to int32, f sheet.Field) {
	values, changed := e.Cells()
	spelled := m.truths
	if spelled[1] == "" {
		spelled[1] = map[string]string{"false": "true", "False": "True", "FALSE": "TRUE"}[spelled[0]]
	} else if spelled[0] == "" {
		spelled[0] = map[string]string{"true": "false", "True": "False", "TRUE": "FALSE"}[spelled[1]]
	}
	truthful := spelled[0] != "" && spelled[1] != "" && e.Weights == nil && !e.Reweighs()
	weighs := slices.ContainsFunc(values, func(x float64) bool { return x != 0 && x != 1 })
	return func(from, to int32, f sheet.Field) {
		switch cell := int(from)*len(e.Names) + int(to); {
		case changed[cell] && truthful && f.Quoted:
			p.Replace(f.At, sheet.Enquote(spelled[sheet.Count(values[cell] != 0)]))
		case changed[cell] && truthful:
			p.Replace(f.At, spelled[sheet.Count(values[cell] != 0)])
		case changed[cell] || (e.Reweighs() && (sheet.IsTruth(f) || sheet.IsSeverity(f.Text))) || (weighs && from != to && isTick(f.Text)):
			p.Replace(f.At, m.numbers.Format(values[cell]))
		}
	}
}
