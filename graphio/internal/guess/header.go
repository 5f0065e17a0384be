// Package guess works out from a sample what a table does not declare: its separator, its header, and whether it is a matrix.
package guess

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/decycle-go/decycle/graphio/internal/sheet"
)

// Ends are the positions of an edge's parts, from 0. The weight is -1 if there is none.
type Ends struct{ FromColumn, ToColumn, WeightColumn int }

// FirstThree are the columns of a table that says nothing of them.
var FirstThree = Ends{0, 1, 2}

// Heading is a row that names the columns.
type Heading struct {
	Ends
	Index int // among the rows of the sample
	// Doubtful is set if the names are not the usual ones, or other columns could be meant.
	Doubtful bool
	// Known is set if the names say where the edges are, so that the layout is no guess.
	Known bool
}

// The usual names of the two ends come first. The rest are likely enough to use, with a note.
const (
	usualEnds = "source:target from:to src:dst src:dest src:tgt source:destination source:dest origin:destination " +
		"from:target source:to"
	likelyEnds = "source:sink tail:head u:v node1:node2 vertex1:vertex2 v1:v2 id1:id2 start:end origin:dest parent:child " +
		"predecessor:successor caller:callee sender:receiver sender:recipient citing:cited winner:loser buyer:seller " +
		"package:dependency package:dependson task:dependson id:dependson id:parent row:col row:column"
	UsualWeights  = "weight weights edgeweight wt w"
	LikelyWeights = "value cost count amount capacity flow strength"
)

// NameColumns looks for the ends and the weight among the cells of a row.
func NameColumns(r *sheet.Row) (h Heading, usual, ok bool) {
	labels := r.Labels()
	if slices.ContainsFunc(r.Fields, func(f sheet.Field) bool { return sheet.IsNumber(f.Text) || sheet.IsDictionary(f.Text) }) && len(r.Fields) <= 3 {
		return h, false, false // as in "source sink 5"
	}
	for i, pairs := range []string{usualEnds, likelyEnds} {
		for pair := range strings.FieldsSeq(pairs) {
			fromWord, toWord, _ := strings.Cut(pair, ":")
			from, to := slices.Index(labels, fromWord), slices.Index(labels, toWord)
			if from < 0 || to < 0 || (ok && i > 0) {
				continue
			}
			h.Doubtful = h.Doubtful || ok || i > 0 || slices.Contains(labels[from+1:], fromWord) || slices.Contains(labels[to+1:], toWord)
			if !ok {
				h.FromColumn, h.ToColumn, usual, ok = from, to, i == 0, true
			}
		}
	}
	if h.WeightColumn = sheet.IndexOfAny(labels, UsualWeights); h.WeightColumn < 0 {
		h.WeightColumn = sheet.IndexOfAny(labels, LikelyWeights)
	} else if slices.Contains(labels[h.WeightColumn+1:], labels[h.WeightColumn]) {
		h.Doubtful = true
	}
	h.Known = ok
	return h, usual, ok
}

// FindHeader returns the first row that names the wanted columns or, if those are only numbers, known ones.
func FindHeader(s *sheet.Sample, wanted []string) *Heading {
	byName := slices.ContainsFunc(wanted[:min(len(wanted), 2)], func(c string) bool { return Position(c) < 0 })
	titles := s.Titles()
	for i := range min(len(s.Rows), sheet.MaxPreamble) {
		r := &s.Rows[i]
		if byName {
			if c, missing := SelectColumns(r, wanted); missing == "" {
				return &Heading{Ends: c, Index: i}
			}
			continue
		}
		h, usual, ok := NameColumns(r)
		// Between blanks, "source target" is as likely an edge of a flow network.
		sure := h.WeightColumn >= 0 || (usual && s.Delimiter != sheet.Blanks && i <= titles)
		if h.Index = i; ok && (usual || i <= titles) && FitsBelow(s, &h) && (sure || !s.Recurs(i, h.FromColumn, h.ToColumn)) {
			if hasEdgeAbove(s, i) {
				break
			}
			return &h
		}
	}
	return nil
}

// hasEdgeAbove reports whether the edges have begun before a row.
func hasEdgeAbove(s *sheet.Sample, end int) bool {
	for i, r := range s.Rows[:end] {
		if len(r.Fields) > 1 && len(r.Fields) <= 3 && !r.Fields[1].Empty() && (len(r.Fields) == 2 || sheet.IsNumber(r.Fields[2].Text)) && s.Recurs(i, 0, 1) {
			return true
		}
	}
	return false
}

// FitsBelow tells a header from a title such as "Flights from Oslo to Rome".
func FitsBelow(s *sheet.Sample, h *Heading) bool {
	width, named := len(s.Rows[h.Index].Fields), 2
	if h.WeightColumn >= 0 {
		named++
	}
	return s.Delimiter != sheet.Blanks || width == named ||
		slices.ContainsFunc(s.Rows[h.Index+1:], func(r sheet.Row) bool { return len(r.Fields) == width || len(r.Fields) == width+1 })
}

// Position returns the column that a number from 1 selects, or -1 for a name.
func Position(column string) int {
	if n, err := strconv.Atoi(column); err == nil && n > 0 {
		return n - 1
	}
	return -1
}

// FindColumn returns the column with a number from 1, or with a name in a header row, or else -1.
func FindColumn(r *sheet.Row, name string) int {
	column := Position(name)
	if column < 0 {
		column = slices.IndexFunc(r.Fields, func(f sheet.Field) bool { return string(f.Text) == name })
	}
	if column < 0 {
		column = slices.IndexFunc(r.Fields, func(f sheet.Field) bool { return strings.EqualFold(string(f.Text), name) })
	}
	return column
}

// SelectColumns finds the user's columns in a header row, or returns the first that is missing.
func SelectColumns(r *sheet.Row, wanted []string) (c Ends, missing string) {
	at := [3]int{2: -1}
	for i, name := range wanted {
		at[i] = FindColumn(r, name)
		if at[i] < 0 && missing == "" {
			missing = strconv.Quote(name)
		}
	}
	return Ends{at[0], at[1], at[2]}, missing
}

// GuessHeader returns a row of unknown words that stands above a column of numbers, or -1.
func GuessHeader(s *sheet.Sample) int {
	i := s.Titles()
	for i < min(len(s.Rows)-1, sheet.MaxPreamble) && s.Rows[i].Used() == 1 && !s.Recurs(i, 0, 0) {
		i++ // a title of one cell
	}
	if i >= len(s.Rows)-1 || s.Recurs(i, 0, 1) {
		return -1
	}
	r, aboveNumbers := &s.Rows[i], false
	for j, f := range r.Fields[:r.Used()] {
		if !sheet.IsLabel(f.Text) && (j > 0 || !f.Empty()) {
			return -1
		}
		aboveNumbers = aboveNumbers || sheet.IsNumeric(s.Rows[i+1:], j)
	}
	if !aboveNumbers && (s.Delimiter == sheet.Blanks || sheet.IndexOfAny(r.Labels(), "source from src target to dst "+UsualWeights) < 0) {
		return -1
	}
	return i
}

var (
	sidesApart = strings.NewReplacer("home", " home ", "away", " away ")
	// shorthands are those of football-data.co.uk and of league tables.
	shorthands = map[string]string{"fthg": "home goals", "ftag": "away goals", "hg": "home goals", "ag": "away goals", "gf": "goals for", "ga": "goals against"}
)

// WordsOf splits "HomeTeam", "home_team" and "hometeam" alike.
func WordsOf(label string) []string {
	if long, ok := shorthands[strings.ToLower(label)]; ok {
		return strings.Fields(long)
	}
	var spaced []rune
	letters := []rune(label)
	for i, r := range letters {
		if i > 0 {
			before := letters[i-1]
			startsWord := unicode.IsUpper(r) && (unicode.IsLower(before) || (i+1 < len(letters) && unicode.IsLower(letters[i+1])))
			if startsWord || unicode.IsDigit(r) != unicode.IsDigit(before) {
				spaced = append(spaced, ' ')
			}
		}
		spaced = append(spaced, unicode.ToLower(r))
	}
	return strings.FieldsFunc(sidesApart.Replace(string(spaced)), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}
