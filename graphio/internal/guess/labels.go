package guess

import (
	"bytes"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/sheet"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// This file finds the labels of a matrix's rows and columns.

// hasColumnLabels judges the first row of the body, before any labels are split off.
func (h *Shape) hasColumnLabels(b *model.Builder) bool {
	rows := h.Body
	if len(rows) < 2 {
		return false
	}
	if rest := rows[0].Fields[1:]; sheet.IsMark(rows[0].Fields[0].Text) && !slices.ContainsFunc(rest, h.isWord) && !h.repeatsDown() {
		labelsRow := func(f sheet.Field) bool { return bytes.Equal(f.Text, rows[1].Fields[0].Text) }
		if h.hasMarkedDiagonal() || !slices.ContainsFunc(rest, labelsRow) {
			return false // The corner is the first cell of the diagonal.
		}
	}
	top, words := rows[0].Fields[:rows[0].Used()], 0
	for _, f := range top {
		words += sheet.Count(h.isWord(f))
	}
	switch {
	case 2*words > len(top), h.isWord(top[0]) && sheet.IsNumber(rows[1].Fields[0].Text) && counts(top[1:]), h.repeatsDown():
		return true
	case top[0].Empty():
		return words > 0 || counts(top[1:])
	case !counts(top):
		return false
	case len(top) > 2 && len(rows[1].Fields) == len(top)+1, len(top) > 3 && (!h.Complete || len(rows) == len(top)+1):
		return true // Numbers are labels if they count the columns and leave a square below.
	}
	// So few could as well be the first edge.
	below := Shape{Sample: h.Sample, Body: rows[1:], N: len(top)}
	return h.hasSquareBelow() && (h.forced || h.truthful || below.hasOddNames() || below.hasOddEdges() ||
		(h.mayBeFromPandas() && (below.hasZeroDiagonal() || (b.PreferMatrix && !below.isTriplets()))))
}

func (h *Shape) hasZeroDiagonal() bool {
	for i := range h.Body {
		if value, err := text.ParseFloat(h.Body[i].Cell(i).Text); value != 0 || err != nil {
			return false
		}
	}
	return true
}

// isFromR recognises a matrix that R printed or wrote, with no cell above the labels of its rows.
func (h *Shape) isFromR() bool {
	if h.Top == nil || !h.RowLabels || h.Top.Used() != h.N {
		return false
	}
	odd := func(r sheet.Row) bool { return isOdd(r.Cell(1)) || isOdd(r.Cell(2)) }
	return string(h.Top.Fields[0].Text) == "[,1]" || slices.ContainsFunc(h.Body, odd)
}

func (h *Shape) hasSquareBelow() bool {
	return h.Complete && !slices.ContainsFunc(h.Body, func(r sheet.Row) bool { return len(r.Fields) != len(h.Body)-1 })
}

// mayBeFromPandas reports whether the table is 0,1,2 above three rows of three.
func (h *Shape) mayBeFromPandas() bool {
	return h.Delimiter != sheet.Blanks && h.hasSquareBelow() && string(h.Join(&h.Body[0])) == strings.Join([]string{"0", "1", "2"}, string(h.Delimiter))
}

// repeatsDown reports whether the first row, after any corner, is the first column again: "age,0,5,20".
// A symmetric matrix has that too, so the corner must not look like the rest of the diagonal.
func (h *Shape) repeatsDown() bool {
	labels, below := h.Body[0].Fields[:h.Body[0].Used()], h.Body[1:]
	if corner := labels[0]; len(labels) >= below[0].Used() {
		if labels = labels[1:]; h.isEntry(corner) || bytes.Equal(corner.Text, below[0].Cell(1).Text) || len(labels) < 2 {
			return false
		}
	} else if len(labels) < 3 {
		return false
	}
	labels = labels[:min(len(labels), len(below)+sheet.Count(h.Complete))]
	return slices.EqualFunc(labels, below, func(f sheet.Field, r sheet.Row) bool {
		return sheet.IsNumber(f.Text) && bytes.Equal(f.Text, r.Fields[0].Text)
	})
}

// hasNumberedRows reports whether a first column of numbers, beside a square of them, is labels such as ages.
func (h *Shape) hasNumberedRows(b *model.Builder, width int) bool {
	if len(h.Body) < 2 || !h.fills(width-1) || FindHeader(h.Sample, nil) != nil {
		return false
	}
	first, seen := make([]sheet.Field, len(h.Body)), make(map[string]bool)
	echoed, rising, last := h.Top != nil, true, math.Inf(-1)
	for i, r := range h.Body {
		first[i] = r.Fields[0]
		label, err := text.ParseFloat(first[i].Text)
		if err != nil || seen[string(first[i].Text)] {
			return false
		}
		seen[string(first[i].Text)], rising, last = true, rising && label > last, label
		echoed = echoed && bytes.Contains(h.Top.Cell(i+1).Text, first[i].Text)
	}
	certain := h.forced || width > 5 // No list of edges is that wide.
	switch {
	case h.Top == nil:
		return counts(first) && h.Complete && (certain || (width > 3 && h.hasOddNames()))
	case echoed || !h.Complete:
		return echoed || rising
	}
	meets := slices.ContainsFunc(h.Body, func(r sheet.Row) bool { return seen[string(r.Cell(1).Text)] && string(r.Cell(1).Text) != "0" })
	return certain || h.hasOddNames() || (width > 3 && rising && (b.PreferMatrix || !meets))
}

// WithLabelsFirst returns the table as a matrix whose labels stand in some later column, or nil if it is none.
// Columns of other words, and an index, are left out.
func WithLabelsFirst(b *model.Builder, s *sheet.Sample, forced bool) *Shape {
	titles := s.Titles()
	if len(s.Rows) < titles+2 || len(s.Rows[titles].Fields) != len(s.Rows[titles+1].Fields) {
		return nil
	}
	top, r, last := &s.Rows[titles], &s.Rows[titles+1], &s.Rows[len(s.Rows)-1]
	isWord := func(f sheet.Field) bool { return !f.Empty() && !sheet.IsNumber(f.Text) && !sheet.IsTruth(f) }
	order, names := []int{-1}, make(map[string]bool)
	for _, f := range top.Fields {
		names[LabelKey(f.Text)] = true
	}
	for j, f := range r.Fields {
		switch isIndex := j == 0 && slices.Contains([]string{"", "id", "index", "unnamed0"}, sheet.Normalize(top.Fields[0].Text)); {
		case isWord(f) && (!sheet.IsMark(f.Text) || isWord(last.Cell(j))):
			if order[0] < 0 || (names[LabelKey(f.Text)] && !names[LabelKey(r.Fields[order[0]].Text)]) {
				order[0] = j
			}
		case !isIndex:
			order = append(order, j)
		}
	}
	if order[0] < 0 || len(order) < 3 || (order[0] == 0 && len(order) == len(r.Fields)) {
		return nil
	}
	arranged := &sheet.Sample{Dialect: s.Dialect, Complete: s.Complete, DeclaredLine: s.DeclaredLine, Rows: slices.Clone(s.Rows)}
	for i := titles; i < len(s.Rows); i++ {
		if arranged.Rows[i] = pick(&s.Rows[i], order); len(s.Rows[i].Fields) != len(top.Fields) || arranged.Rows[i].Used() == 0 {
			return nil
		}
	}
	h := ShapeOf(b, arranged, forced)
	h.Arrange = func(r *sheet.Row) sheet.Row { return pick(r, order) }
	if !h.RowLabels || !h.isNumeric() || !h.isSquare() {
		return nil
	}
	plain := Shape{Body: s.Rows[titles+1:]}
	unlabelled := len(order) >= len(r.Fields)-1 && order[0] > 0 && FindHeader(s, nil) == nil && (forced || (order[0] > 1 && (h.N > 5 || plain.hasOddNames())))
	if !h.IsLabelled() && !unlabelled {
		return nil
	}
	b.Notef(top.Line, "read as a matrix with the labels of its rows in column %d", order[0]+1)
	return h
}

// pick returns the given columns of a row. One that is too short stays so.
func pick(r *sheet.Row, order []int) sheet.Row {
	arranged := sheet.Row{Line: r.Line, Fields: []sheet.Field{r.Cell(order[0])}}
	for _, j := range order[1:] {
		if j < len(r.Fields) {
			arranged.Fields = append(arranged.Fields, r.Fields[j])
		}
	}
	return arranged
}

// WithLevels returns the table as a matrix whose labels have several levels, such as a region and a sector,
// or nil if it is none. Each level has a row above the entries and a column before them. Slashes join the levels.
func WithLevels(b *model.Builder, s *sheet.Sample) *Shape {
	const mostLevels = 4
	titles := s.Titles()
	rows := s.Rows[titles:]
	for levels := 2; levels <= mostLevels && len(rows) >= levels+2 && b.Columns == nil; levels++ {
		// Above the labels of the rows stands at most the name of a level.
		if slices.ContainsFunc(rows[:levels], func(r sheet.Row) bool { return !r.Cell(levels - 1).Empty() }) {
			continue
		}
		join := func(part func(level int) sheet.Field) sheet.Field {
			parts := make([][]byte, levels)
			for level := range parts {
				parts[level] = part(level).Text
			}
			return sheet.Field{Text: bytes.Join(parts, []byte("/")), Quoted: true}
		}
		top := sheet.Row{Line: rows[0].Line, Fields: []sheet.Field{{}}}
		for j := levels; j < rows[0].Used(); j++ {
			top.Fields = append(top.Fields, join(func(level int) sheet.Field { return rows[level].Cell(j) }))
		}
		arrange := func(r *sheet.Row) sheet.Row {
			return sheet.Row{Line: r.Line, Fields: append([]sheet.Field{join(r.Cell)}, r.Fields[min(levels, len(r.Fields)):]...)}
		}
		first := levels + sheet.Count(rows[levels].Used() == levels) // pandas gives the levels' names a row of their own.
		h := &Shape{Sample: s, Titles: titles, Top: &top, RowLabels: true, N: len(top.Fields) - 1, Arrange: arrange, Above: rows[first-1].Line}
		for i := first; i < len(rows) && h.N > 1; i++ {
			h.Body = append(h.Body, arrange(&rows[i]))
		}
		hasAllLevels := !slices.ContainsFunc(top.Fields, func(f sheet.Field) bool { return bytes.HasSuffix(f.Text, []byte("/")) })
		if len(h.Body) > 1 && hasAllLevels && h.isSquare() && h.matches(h.N) == len(h.Body) && h.isNumeric() {
			return h
		}
	}
	return nil
}

// counts reports whether the fields are 0, 1, 2 and so on, or 1, 2, 3.
func counts(fields []sheet.Field) bool {
	if len(fields) == 0 {
		return false
	}
	first, err := strconv.Atoi(string(fields[0].Text))
	for i, f := range fields {
		if string(f.Text) != strconv.Itoa(first+i) {
			return false
		}
	}
	return err == nil && (first == 0 || first == 1)
}

// ColumnLabels returns the last n cells of the top row.
func (h *Shape) ColumnLabels(n int) []sheet.Field {
	used := h.Top.Used()
	return h.Top.Fields[max(used-n, 0):used]
}

// matches counts the rows that start with a different one of the n column labels.
func (h *Shape) matches(n int) (count int) {
	unused := make(map[string]int)
	for _, f := range h.ColumnLabels(n) {
		unused[LabelKey(f.Text)]++
	}
	for _, r := range h.Body {
		if key := LabelKey(r.Fields[0].Text); unused[key] > 0 {
			unused[key]--
			count++
		}
	}
	return count
}

// LabelKey is the same for a row and a column whose labels were typed a little differently.
func LabelKey(label []byte) string { return strings.ToLower(sheet.Appearance(string(label), true)) }
