package table

import (
	"bytes"
	"slices"

	"github.com/decycle-go/decycle/graphio/internal/model"
)

// reading is how well one separator makes edges of a sample.
type reading struct {
	*sample
	headed   bool // a header with known names was found
	score    int
	allSplit bool // every row has several fields
	allEdges bool // every row is two names and perhaps a weight
}

// chooseSeparator picks the sample that reads best as edges, and notes a close rival.
func chooseSeparator(b *model.Builder, samples []*sample, preferDelimited bool) *sample {
	readings := make([]reading, len(samples))
	best := &readings[0]
	for i, s := range samples {
		if readings[i] = judge(s, b.Columns); readings[i].score > best.score {
			best = &readings[i]
		}
	}
	suggested := func(r *reading) bool {
		return suggests(b.Source.Name, r.separator) || (preferDelimited && r.separator != blanks)
	}
	first, last := &readings[0], &readings[len(readings)-1]
	switch {
	case first.separator == '\t' && best == last && isGrid(first.sample):
		best = first // its empty cells would vanish between blanks
	case last.score == best.score && last.allEdges && !best.headed && !suggested(best) && best.namesHold(blanks):
		best = last
	}
	if best.headed {
		return best.sample
	}
	for i := range readings {
		rival := &readings[i]
		plausible := rival.allSplit && best.namesHold(rival.separator)
		if rival.separator == blanks {
			plausible = plausible && rival.allEdges && !suggested(best)
		} else if best.separator == blanks {
			plausible = rival.allSplit && rival.namesHold(blanks)
		}
		if rival != best && plausible && len(best.rows) > 0 {
			b.Notef(best.rows[0].line, "fields were split at each %s; use --separator %s if that is meant",
				separatorName(best.separator), separatorName(rival.separator))
			break
		}
	}
	return best.sample
}

// judge gives each row a point for splitting at all, and another for looking like an edge.
func judge(s *sample, wanted []string) reading {
	r := reading{sample: s, allSplit: true, allEdges: true}
	rows, c := s.rows, columns{0, 1, 2}
	width := 0
	if h := findHeader(s, wanted); h != nil {
		r.headed, r.score = true, 3
		rows, c, width = rows[h.index+1:], h.columns, len(s.rows[h.index].fields)
	}
	for i := range rows {
		row := &rows[i]
		if len(row.fields) < 2 {
			r.allSplit, r.allEdges = false, false
			continue
		}
		from, to, weight := row.cell(c.from), row.cell(c.to), row.cell(c.weight)
		if isArrow(row, s.dialect) && !r.headed {
			to, weight = row.cell(2), row.cell(3)
		}
		edge := !from.empty() && !to.empty() && (weight.empty() || isNumber(weight.text) || isDictionary(weight.text))
		edge = edge && (width == 0 || row.used() <= width)
		r.allEdges = r.allEdges && edge && row.used() <= 3
		if r.score++; edge && (s.separator != blanks || (!holdsDelimiter(from) && !holdsDelimiter(to))) {
			r.score++
		}
	}
	return r
}

// holdsDelimiter reports whether a word looks like part of a delimited row. f(a,b) and 0,5 do not.
func holdsDelimiter(f field) bool {
	if f.quoted {
		return false
	}
	depth := 0
	for _, c := range f.text {
		switch c {
		case '(', '[', '<', '{':
			depth++
		case ')', ']', '>', '}':
			depth--
		case ',', ';', '|':
			if depth <= 0 {
				return f.text[len(f.text)-1] == c || !isNumber(f.text)
			}
		}
	}
	return false
}

// namesHold reports whether another separator is found in one of the first two fields of some row.
func (s *sample) namesHold(separator byte) bool {
	holds := func(f field) bool { return !f.quoted && bytes.IndexByte(f.text, separator) >= 0 }
	return slices.ContainsFunc(s.rows, func(r row) bool { return holds(r.cell(0)) || holds(r.cell(1)) })
}

// isGrid reports whether all rows have the same three or more cells, and some row fills its first three.
func isGrid(s *sample) bool {
	filled := false
	for _, r := range s.rows {
		if len(r.fields) != len(s.rows[0].fields) {
			return false
		}
		filled = filled || (!r.cell(0).empty() && !r.cell(1).empty() && !r.cell(2).empty())
	}
	return filled
}

// isArrow reports whether a row reads "a -> b".
func isArrow(r *row, d dialect) bool {
	middle := r.cell(1)
	return d.separator == blanks && len(r.fields) > 2 && !middle.quoted && (string(middle.text) == "->" || string(middle.text) == "→")
}
