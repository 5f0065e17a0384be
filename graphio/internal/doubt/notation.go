package doubt

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/decycle-go/decycle/graphio/internal/guess"
	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/remedy"
	"github.com/decycle-go/decycle/graphio/internal/sheet"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// This file looks for other ways to write a graph that would pass for a list of edges.

// CheckNotation looks at the first edge for a header, or for punctuation that would pass for names.
func (x *Examiner) CheckNotation(r *sheet.Row) error {
	from, to, last := r.Cell(0), r.Cell(1), r.Fields[r.Used()-1]
	if len(r.Fields) > 2 && !to.Quoted && sheet.IsConnector(string(to.Text)) {
		return x.Errorf(r.Line, "%s between two names is not read; write \"a b\" or \"a -> b\"", text.Quote(to.Text))
	}
	if !from.Quoted && bytes.HasPrefix(from.Text, []byte("(")) && !bytes.Contains(from.Text, []byte(")")) && bytes.HasSuffix(last.Text, []byte(")")) {
		x.Notef(r.Line, "the brackets in %s were read as parts of names; remove them if they are not", x.Show(r))
	}
	if !slices.ContainsFunc(x.Data, func(r sheet.Row) bool { return !bytes.HasSuffix(r.Fields[0].Text, []byte(":")) }) {
		x.Notef(r.Line, "each source ends in a colon, which was read as part of its name; remove it if it is not")
	}
	if _, usual, _ := guess.NameColumns(r); usual && !x.NoHeader {
		x.Notef(r.Line, "%s was read as an edge, since it names vertices (%s if it names the columns, %s if not)", x.Show(r), remedy.Header, remedy.NoHeader)
	}
	return x.checkAdjacencyList()
}

// CheckArrows refuses DOT that lacks its frame, whose semicolons would become parts of names.
func (x *Examiner) CheckArrows() error {
	for i := range x.Data {
		r := &x.Data[i]
		if last := r.Fields[r.Used()-1]; last.Quoted || !bytes.HasSuffix(last.Text, []byte(";")) {
			return nil
		}
	}
	return x.Errorf(x.Data[0].Line, "these lines look like DOT; put them inside \"digraph { }\", or remove the semicolons")
}

// checkAdjacencyList looks for rows of a source and all its targets: they differ
// in length, no source comes twice, and what would be weights are mostly sources.
func (x *Examiner) checkAdjacencyList() error {
	sources := make(map[string]bool)
	narrowest, widest := sheet.MaxFields, &x.Data[0]
	for i := range x.Data {
		r := &x.Data[i]
		if sources[string(bytes.TrimSuffix(r.Fields[0].Text, []byte(":")))] = true; r.Used() > 1 {
			narrowest = min(narrowest, r.Used())
		}
		if r.Used() > widest.Used() {
			widest = r
		}
	}
	if len(sources) < len(x.Data) || narrowest == widest.Used() {
		return nil
	}
	extras, named, numeric := 0, 0, true
	for _, r := range x.Data {
		for _, f := range r.Fields[min(2, r.Used()):r.Used()] {
			extras, named, numeric = extras+1, named+sheet.Count(sources[string(f.Text)]), numeric && sheet.IsNumber(f.Text)
		}
	}
	switch {
	case 2*named <= extras:
	case widest.Used() > 3 || !numeric:
		return x.Errorf(widest.Line, "%s looks like a row of an adjacency list, which is not read; write one edge a row (%s if the rest are not targets)",
			x.Show(widest), remedy.Columns.Set("1,2"))
	case !x.NoHeader:
		x.Notef(widest.Line, "%s was read as one edge with its weight (%s if so); an adjacency list is not read", x.Show(widest), remedy.NoHeader)
	}
	return nil
}

// NoteTimes reports a third column of Unix times, as temporal networks have.
func (x *Examiner) NoteTimes() {
	const from1990, until2040 = 631e6, 2209e6
	isTime := func(f sheet.Field) bool {
		n, _ := text.ParseCount(f.Text)
		return (from1990 < n && n < until2040) || (from1990 < n/1000 && n/1000 < until2040)
	}
	if !x.Unweighted && len(x.Data) > 2 && !slices.ContainsFunc(x.Data, func(r sheet.Row) bool { return !isTime(r.Cell(2)) }) {
		x.Notef(x.Data[0].Line, "the third column was taken as the weights (%s if it holds times, %s if not)", remedy.Unweighted, remedy.Columns.Set("1,2,3"))
	}
}

// NoteScores reports two names and two counts, of which the first was taken as the weight.
func (x *Examiner) NoteScores() {
	isGame := func(r sheet.Row) bool {
		return r.Used() == 4 && sheet.IsLabel(r.Fields[0].Text) && sheet.IsWhole(r.Fields[2]) && sheet.IsWhole(r.Fields[3]) && len(r.Fields[3].Text) < 4
	}
	if x.Columns == nil && x.WeightColumn == 2 && len(x.Data) > 0 && guess.FindHeader(x.Sample, nil) == nil && !slices.ContainsFunc(x.Data, func(r sheet.Row) bool { return !isGame(r) }) {
		x.Notef(x.Data[0].Line, "each row was read as an edge from its first name (%s if the two numbers are scores)", remedy.Format.Set("games"))
	}
}

// CheckBipartite refuses a KONECT file whose two sides each count from 1.
func CheckBipartite(b *model.Builder, s *sheet.Sample) error {
	for _, r := range s.Comments {
		if words := bytes.Fields(r.Comment); len(words) > 0 && len(words) < 3 && string(words[0]) == "bip" {
			return b.Errorf(r.Line, "this KONECT graph is bipartite: its two sides are numbered apart, and its edges have no direction to work with")
		}
	}
	return nil
}

// CheckBallots refuses a table with a ballot a row, whose cells are ranks or candidates.
func CheckBallots(b *model.Builder, s *sheet.Sample) error {
	if b.Columns != nil || b.NoHeader || b.PreferMatrix || len(s.Rows) < s.Titles()+3 || guess.FindHeader(s, nil) != nil {
		return nil
	}
	top, body := &s.Rows[s.Titles()], s.Rows[s.Titles()+1:]
	if !namesPlaces(top, body) && !holdsOrders(top, body) {
		return nil
	}
	return b.Errorf(top.Line, "each row ranks some things, as a ballot does; save ballots in PrefLib's form, "+
		"with a line such as \"1: 3,1,2\" for each in a .soi file, or give %s if the rows are edges", remedy.Columns)
}

var place = regexp.MustCompile(`(?i)^((rank|choice|pref(erence)?)[ _#-]*\d|\d(st|nd|rd)([ _-]*(choice|pref(erence)?))?|(first|second)[ _-]*(choice|pref(erence)?))$`)

// namesPlaces reports whether words stand below two columns such as "Choice 1" and "Choice 2", with some other column beside them.
func namesPlaces(top *sheet.Row, body []sheet.Row) bool {
	places := 0
	for i, f := range top.Fields {
		places += sheet.Count(place.Match(f.Text) && !sheet.IsNumeric(body, i))
	}
	return places > 1 && top.Used() > 2
}

// holdsOrders reports whether the rows hold the same few values in different orders.
func holdsOrders(top *sheet.Row, body []sheet.Row) bool {
	for first := range min(top.Used()-2, 3) { // Up to two columns may name the voter.
		width := top.Used() - first
		values, ties := valuesFrom(body, first)
		isNoLabel := func(f sheet.Field) bool { return !sheet.IsLabel(f.Text) || values[string(f.Text)] }
		if len(values) != width || slices.ContainsFunc(top.Fields[first:top.Used()], isNoLabel) {
			continue
		}
		// Without a voter beside them, a square of ranks is a matrix. With a voter's name, a few may be tied.
		areRanks := values["1"] && values[strconv.Itoa(width)] && (first > 0 || len(body) > width)
		mayTie := areRanks && first > 0 && !sheet.IsNumeric(body, 0)
		if (areRanks || !sheet.IsNumeric(body, first+2)) && (ties == 0 || (mayTie && 2*ties < len(body))) {
			return true
		}
	}
	return false
}

// valuesFrom returns the different cells from some column on, and the number of rows in which one comes twice.
func valuesFrom(rows []sheet.Row, first int) (values map[string]bool, ties int) {
	values = make(map[string]bool)
	for _, r := range rows {
		inRow, tied := make(map[string]bool), false
		for _, f := range r.Fields[min(first, len(r.Fields)):] {
			if !f.Empty() {
				tied = tied || inRow[string(f.Text)]
				values[string(f.Text)], inRow[string(f.Text)] = true, true
			}
		}
		ties += sheet.Count(tied)
	}
	return values, ties
}

// NoteUndirected reports a comment that calls the graph undirected, as those of SNAP and KONECT do.
func (x *Examiner) NoteUndirected() {
	for _, r := range x.Comments {
		if comment := strings.ToLower(string(r.Comment)); strings.Contains(comment, "undirected") || strings.HasPrefix(comment, " sym ") {
			x.Notef(r.Line, "this comment calls the graph undirected; each line was read as one directed edge")
			return
		}
	}
}
