package table

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// columns are the positions of an edge's parts, from 0. The weight is -1 if there is none.
type columns struct{ from, to, weight int }

// header is a row that names the columns.
type header struct {
	columns
	index int // among the rows of the sample
	// doubtful is set if the names are not the usual ones, or other columns could be meant.
	doubtful bool
	// known is set if the names say where the edges are, so that the layout is no guess.
	known bool
}

// The usual names of the two ends come first. The rest are likely enough to use, with a note.
const (
	usualEnds = "source:target from:to src:dst src:dest src:tgt source:destination source:dest origin:destination " +
		"from:target source:to"
	likelyEnds = "source:sink tail:head u:v node1:node2 vertex1:vertex2 v1:v2 id1:id2 start:end origin:dest parent:child " +
		"predecessor:successor caller:callee sender:receiver sender:recipient citing:cited winner:loser " +
		"package:dependency package:dependson task:dependson id:dependson id:parent row:col row:column"
	usualWeights  = "weight weights edgeweight wt w"
	likelyWeights = "value cost count amount capacity flow strength"
)

// normalize reduces "Source Node ID" to "source" and "Weight (kg)" to "weight".
func normalize(name []byte) string {
	if len(name) > 64 {
		return ""
	}
	name, _, _ = bytes.Cut(name, []byte("("))
	word := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, string(name))
	for _, filler := range []string{"id", "name", "node", "vertex"} {
		if rest := strings.TrimPrefix(strings.TrimSuffix(word, filler), filler); len(rest) > 1 {
			word = rest
		}
	}
	return word
}

func (r *row) labels() []string {
	labels := make([]string, len(r.fields))
	for i, f := range r.fields {
		labels[i] = normalize(f.text)
	}
	return labels
}

// indexOfAny returns the position of the first of the blank-separated words that is a label, or -1.
func indexOfAny(labels []string, words string) int {
	for word := range strings.FieldsSeq(words) {
		if i := slices.Index(labels, word); i >= 0 {
			return i
		}
	}
	return -1
}

// isLabel reports whether a cell could name a column: it is a word, and no way to write a missing number.
func isLabel(cell []byte) bool {
	if !bytes.ContainsFunc(cell, unicode.IsLetter) || isNumber(cell) || isDictionary(cell) || unicode.IsDigit(rune(cell[0])) {
		return false
	}
	return indexOfAny([]string{normalize(cell)}, "na null none nil") < 0
}

// nameColumns looks for the ends and the weight among the cells of a row.
func nameColumns(r *row) (h header, usual, ok bool) {
	labels := r.labels()
	if slices.ContainsFunc(r.fields, func(f field) bool { return isNumber(f.text) || isDictionary(f.text) }) && len(r.fields) <= 3 {
		return h, false, false // as in "source sink 5"
	}
	for i, pairs := range []string{usualEnds, likelyEnds} {
		for pair := range strings.FieldsSeq(pairs) {
			fromWord, toWord, _ := strings.Cut(pair, ":")
			from, to := slices.Index(labels, fromWord), slices.Index(labels, toWord)
			if from < 0 || to < 0 || (ok && i > 0) {
				continue
			}
			h.doubtful = h.doubtful || ok || i > 0 || slices.Contains(labels[from+1:], fromWord) || slices.Contains(labels[to+1:], toWord)
			if !ok {
				h.from, h.to, usual, ok = from, to, i == 0, true
			}
		}
	}
	if h.weight = indexOfAny(labels, usualWeights); h.weight < 0 {
		h.weight = indexOfAny(labels, likelyWeights)
	} else if slices.Contains(labels[h.weight+1:], labels[h.weight]) {
		h.doubtful = true
	}
	h.known = ok
	return h, usual, ok
}

// findHeader returns the first row that names the wanted columns or, if those are only numbers, known ones.
func findHeader(s *sample, wanted []string) *header {
	byName := slices.ContainsFunc(wanted[:min(len(wanted), 2)], func(c string) bool { return position(c) < 0 })
	titles := s.titles()
	for i := range min(len(s.rows), maxPreamble) {
		r := &s.rows[i]
		if byName {
			if c, missing := selectColumns(r, wanted); missing == "" {
				return &header{columns: c, index: i}
			}
			continue
		}
		h, usual, ok := nameColumns(r)
		// Between blanks, "source target" is as likely an edge of a flow network.
		sure := h.weight >= 0 || (usual && s.separator != blanks && i <= titles)
		if h.index = i; ok && (usual || i <= titles) && fitsBelow(s, &h) && (sure || !s.recurs(i, h.from, h.to)) {
			if s.hasEdgeAbove(i) {
				break
			}
			return &h
		}
	}
	return nil
}

// hasEdgeAbove reports whether the edges have begun before a row.
func (s *sample) hasEdgeAbove(end int) bool {
	for i, r := range s.rows[:end] {
		if len(r.fields) > 1 && len(r.fields) <= 3 && !r.fields[1].empty() && (len(r.fields) == 2 || isNumber(r.fields[2].text)) && s.recurs(i, 0, 1) {
			return true
		}
	}
	return false
}

// fitsBelow tells a header from a title such as "Flights from Oslo to Rome".
func fitsBelow(s *sample, h *header) bool {
	width, named := len(s.rows[h.index].fields), 2
	if h.weight >= 0 {
		named++
	}
	return s.separator != blanks || width == named ||
		slices.ContainsFunc(s.rows[h.index+1:], func(r row) bool { return len(r.fields) == width || len(r.fields) == width+1 })
}

// position returns the column that a number from 1 selects, or -1 for a name.
func position(column string) int {
	if n, err := strconv.Atoi(column); err == nil && n > 0 {
		return n - 1
	}
	return -1
}

// findColumn returns the column with a number from 1, or with a name in a header row, or else -1.
func findColumn(r *row, name string) int {
	column := position(name)
	if column < 0 {
		column = slices.IndexFunc(r.fields, func(f field) bool { return string(f.text) == name })
	}
	if column < 0 {
		column = slices.IndexFunc(r.fields, func(f field) bool { return strings.EqualFold(string(f.text), name) })
	}
	return column
}

// selectColumns finds the user's columns in a header row, or returns the first that is missing.
func selectColumns(r *row, wanted []string) (c columns, missing string) {
	at := [3]int{2: -1}
	for i, name := range wanted {
		at[i] = findColumn(r, name)
		if at[i] < 0 && missing == "" {
			missing = strconv.Quote(name)
		}
	}
	return columns{at[0], at[1], at[2]}, missing
}

// guessHeader returns a row of unknown words that stands above a column of numbers, or -1.
func guessHeader(s *sample) int {
	i := s.titles()
	for i < min(len(s.rows)-1, maxPreamble) && s.rows[i].used() == 1 && !s.recurs(i, 0, 0) {
		i++ // a title of one cell
	}
	if i >= len(s.rows)-1 || s.recurs(i, 0, 1) {
		return -1
	}
	r, aboveNumbers := &s.rows[i], false
	for j, f := range r.fields[:r.used()] {
		if !isLabel(f.text) && (j > 0 || !f.empty()) {
			return -1
		}
		aboveNumbers = aboveNumbers || isNumeric(s.rows[i+1:], j)
	}
	if !aboveNumbers && (s.separator == blanks || indexOfAny(r.labels(), "source from src target to dst "+usualWeights) < 0) {
		return -1
	}
	return i
}

// isNumeric reports whether a column holds numbers and nothing else.
func isNumeric(rows []row, column int) bool {
	found := false
	for i := range rows {
		if f := rows[i].cell(column); !f.empty() {
			if found = true; !isNumber(f.text) {
				return false
			}
		}
	}
	return found
}
