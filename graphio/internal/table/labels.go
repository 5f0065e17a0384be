package table

import (
	"bytes"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// This file finds the labels of a matrix's rows and columns.

// hasColumnLabels judges the first row of the body, before any labels are split off.
func (h *shape) hasColumnLabels(b *model.Builder) bool {
	rows := h.body
	if len(rows) < 2 {
		return false
	}
	if rest := rows[0].fields[1:]; isMark(rows[0].fields[0].text) && !slices.ContainsFunc(rest, h.isWord) && !h.repeatsDown() {
		labelsRow := func(f field) bool { return bytes.Equal(f.text, rows[1].fields[0].text) }
		if h.hasMarkedDiagonal() || !slices.ContainsFunc(rest, labelsRow) {
			return false // The corner is the first cell of the diagonal.
		}
	}
	top, words := rows[0].fields[:rows[0].used()], 0
	for _, f := range top {
		words += count(h.isWord(f))
	}
	switch {
	case 2*words > len(top), h.isWord(top[0]) && isNumber(rows[1].fields[0].text) && counts(top[1:]), h.repeatsDown():
		return true
	case top[0].empty():
		return words > 0 || counts(top[1:])
	case !counts(top):
		return false
	case len(top) > 2 && len(rows[1].fields) == len(top)+1, len(top) > 3 && (!h.complete || len(rows) == len(top)+1):
		return true // Numbers are labels if they count the columns and leave a square below.
	}
	// So few could as well be the first edge.
	below := shape{sample: h.sample, body: rows[1:], n: len(top)}
	return h.hasSquareBelow() && (h.forced || h.truthful || below.hasOddNames() || below.hasOddEdges() ||
		(h.mayBeFromPandas() && (below.hasZeroDiagonal() || (b.PreferMatrix && !below.isTriplets()))))
}

func (h *shape) hasZeroDiagonal() bool {
	for i := range h.body {
		if value, err := text.ParseFloat(h.body[i].cell(i).text); value != 0 || err != nil {
			return false
		}
	}
	return true
}

// isFromR recognises a matrix that R printed or wrote, with no cell above the labels of its rows.
func (h *shape) isFromR() bool {
	if h.top == nil || !h.rowLabels || h.top.used() != h.n {
		return false
	}
	odd := func(r row) bool { return isOdd(r.cell(1)) || isOdd(r.cell(2)) }
	return string(h.top.fields[0].text) == "[,1]" || slices.ContainsFunc(h.body, odd)
}

func (h *shape) hasSquareBelow() bool {
	return h.complete && !slices.ContainsFunc(h.body, func(r row) bool { return len(r.fields) != len(h.body)-1 })
}

// mayBeFromPandas reports whether the table is 0,1,2 above three rows of three.
func (h *shape) mayBeFromPandas() bool {
	return h.separator != blanks && h.hasSquareBelow() && string(h.join(&h.body[0])) == strings.Join([]string{"0", "1", "2"}, string(h.separator))
}

// repeatsDown reports whether the first row, after any corner, is the first column again: "age,0,5,20".
// A symmetric matrix has that too, so the corner must not look like the rest of the diagonal.
func (h *shape) repeatsDown() bool {
	labels, below := h.body[0].fields[:h.body[0].used()], h.body[1:]
	if corner := labels[0]; len(labels) >= below[0].used() {
		if labels = labels[1:]; h.isEntry(corner) || bytes.Equal(corner.text, below[0].cell(1).text) || len(labels) < 2 {
			return false
		}
	} else if len(labels) < 3 {
		return false
	}
	labels = labels[:min(len(labels), len(below)+count(h.complete))]
	return slices.EqualFunc(labels, below, func(f field, r row) bool { return isNumber(f.text) && bytes.Equal(f.text, r.fields[0].text) })
}

// hasNumberedRows reports whether a first column of numbers, beside a square of them, is labels such as ages.
func (h *shape) hasNumberedRows(b *model.Builder, width int) bool {
	if len(h.body) < 2 || !h.fills(width-1) || findHeader(h.sample, nil) != nil {
		return false
	}
	first, seen := make([]field, len(h.body)), make(map[string]bool)
	echoed, rising, last := h.top != nil, true, math.Inf(-1)
	for i, r := range h.body {
		first[i] = r.fields[0]
		label, err := text.ParseFloat(first[i].text)
		if err != nil || seen[string(first[i].text)] {
			return false
		}
		seen[string(first[i].text)], rising, last = true, rising && label > last, label
		echoed = echoed && bytes.Contains(h.top.cell(i+1).text, first[i].text)
	}
	certain := h.forced || width > 5 // No list of edges is that wide.
	switch {
	case h.top == nil:
		return counts(first) && h.complete && (certain || (width > 3 && h.hasOddNames()))
	case echoed || !h.complete:
		return echoed || rising
	}
	meets := slices.ContainsFunc(h.body, func(r row) bool { return seen[string(r.cell(1).text)] && string(r.cell(1).text) != "0" })
	return certain || h.hasOddNames() || (width > 3 && rising && (b.PreferMatrix || !meets))
}

// withLabelsFirst returns the table as a matrix whose labels stand in some later column, or nil if it is none.
// Columns of other words, and an index, are left out.
func withLabelsFirst(b *model.Builder, s *sample, forced bool) *shape {
	titles := s.titles()
	if len(s.rows) < titles+2 || len(s.rows[titles].fields) != len(s.rows[titles+1].fields) {
		return nil
	}
	top, r, last := &s.rows[titles], &s.rows[titles+1], &s.rows[len(s.rows)-1]
	isWord := func(f field) bool { return !f.empty() && !isNumber(f.text) && !isTruth(f) }
	order, names := []int{-1}, make(map[string]bool)
	for _, f := range top.fields {
		names[labelKey(f.text)] = true
	}
	for j, f := range r.fields {
		switch isIndex := j == 0 && slices.Contains([]string{"", "id", "index", "unnamed0"}, normalize(top.fields[0].text)); {
		case isWord(f) && (!isMark(f.text) || isWord(last.cell(j))):
			if order[0] < 0 || (names[labelKey(f.text)] && !names[labelKey(r.fields[order[0]].text)]) {
				order[0] = j
			}
		case !isIndex:
			order = append(order, j)
		}
	}
	if order[0] < 0 || len(order) < 3 || (order[0] == 0 && len(order) == len(r.fields)) {
		return nil
	}
	arranged := &sample{dialect: s.dialect, complete: s.complete, declaredLine: s.declaredLine, rows: slices.Clone(s.rows)}
	for i := titles; i < len(s.rows); i++ {
		if arranged.rows[i] = s.rows[i].arranged(order); len(s.rows[i].fields) != len(top.fields) || arranged.rows[i].used() == 0 {
			return nil
		}
	}
	h := shapeOf(b, arranged, forced)
	h.arrange = func(r *row) row { return r.arranged(order) }
	if !h.rowLabels || !h.isNumeric() || !h.isSquare() {
		return nil
	}
	plain := shape{body: s.rows[titles+1:]}
	unlabelled := len(order) >= len(r.fields)-1 && order[0] > 0 && findHeader(s, nil) == nil && (forced || (order[0] > 1 && (h.n > 5 || plain.hasOddNames())))
	if !h.isLabelled() && !unlabelled {
		return nil
	}
	b.Notef(top.line, "read as a matrix with the labels of its rows in column %d", order[0]+1)
	return h
}

// arranged returns the given columns of a row. One that is too short stays so.
func (r *row) arranged(order []int) row {
	arranged := row{line: r.line, fields: []field{r.cell(order[0])}}
	for _, j := range order[1:] {
		if j < len(r.fields) {
			arranged.fields = append(arranged.fields, r.fields[j])
		}
	}
	return arranged
}

// withLevels returns the table as a matrix whose labels have several levels, such as a region and a sector,
// or nil if it is none. Each level has a row above the entries and a column before them. Slashes join the levels.
func withLevels(b *model.Builder, s *sample) *shape {
	const mostLevels = 4
	for levels := 2; levels <= mostLevels && len(s.rows) >= levels+2 && b.Columns == nil; levels++ {
		// Above the labels of the rows stands at most the name of a level.
		if slices.ContainsFunc(s.rows[:levels], func(r row) bool { return !r.cell(levels - 1).empty() }) {
			continue
		}
		join := func(part func(level int) field) field {
			parts := make([][]byte, levels)
			for level := range parts {
				parts[level] = part(level).text
			}
			return field{text: bytes.Join(parts, []byte("/")), quoted: true}
		}
		top := row{line: s.rows[0].line, fields: []field{{}}}
		for j := levels; j < s.rows[0].used(); j++ {
			top.fields = append(top.fields, join(func(level int) field { return s.rows[level].cell(j) }))
		}
		arrange := func(r *row) row {
			return row{line: r.line, fields: append([]field{join(r.cell)}, r.fields[min(levels, len(r.fields)):]...)}
		}
		first := levels + count(s.rows[levels].used() == levels) // pandas gives the levels' names a row of their own.
		h := &shape{sample: s, top: &top, rowLabels: true, n: len(top.fields) - 1, arrange: arrange, above: s.rows[first-1].line}
		for i := first; i < len(s.rows) && h.n > 1; i++ {
			h.body = append(h.body, arrange(&s.rows[i]))
		}
		hasAllLevels := !slices.ContainsFunc(top.fields, func(f field) bool { return bytes.HasSuffix(f.text, []byte("/")) })
		if len(h.body) > 1 && hasAllLevels && h.isSquare() && h.matches(h.n) == len(h.body) && h.isNumeric() {
			return h
		}
	}
	return nil
}

// counts reports whether the fields are 0, 1, 2 and so on, or 1, 2, 3.
func counts(fields []field) bool {
	if len(fields) == 0 {
		return false
	}
	first, err := strconv.Atoi(string(fields[0].text))
	for i, f := range fields {
		if string(f.text) != strconv.Itoa(first+i) {
			return false
		}
	}
	return err == nil && (first == 0 || first == 1)
}

// columnLabels returns the last n cells of the top row.
func (h *shape) columnLabels(n int) []field {
	used := h.top.used()
	return h.top.fields[max(used-n, 0):used]
}

// matches counts the rows that start with a different one of the n column labels.
func (h *shape) matches(n int) (count int) {
	unused := make(map[string]int)
	for _, f := range h.columnLabels(n) {
		unused[labelKey(f.text)]++
	}
	for _, r := range h.body {
		if key := labelKey(r.fields[0].text); unused[key] > 0 {
			unused[key]--
			count++
		}
	}
	return count
}

// labelKey is the same for a row and a column whose labels were typed a little differently.
func labelKey(label []byte) string { return strings.ToLower(appearance(string(label), true)) }
