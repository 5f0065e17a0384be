package table

import (
	"bytes"
	"slices"
	"strconv"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// This file looks for other ways to write a graph that would pass for a list of edges.

// checkNotation looks at the first edge for a header, or for punctuation that would pass for names.
func (p *planner) checkNotation(r *row) error {
	from, to, last := r.cell(0), r.cell(1), r.fields[r.used()-1]
	if len(r.fields) > 2 && !to.quoted && isConnector(string(to.text)) {
		return p.Errorf(r.line, "%s between two names is not read; write \"a b\" or \"a -> b\"", text.Quote(to.text))
	}
	if !from.quoted && bytes.HasPrefix(from.text, []byte("(")) && !bytes.Contains(from.text, []byte(")")) && bytes.HasSuffix(last.text, []byte(")")) {
		p.Notef(r.line, "the brackets in %s were read as parts of names; remove them if they are not", p.show(r))
	}
	if !slices.ContainsFunc(p.data, func(r row) bool { return !bytes.HasSuffix(r.fields[0].text, []byte(":")) }) {
		p.Notef(r.line, "each source ends in a colon, which was read as part of its name; remove it if it is not")
	}
	if _, usual, _ := nameColumns(r); usual && !p.NoHeader {
		p.Notef(r.line, "%s was read as an edge, since it names vertices (--header if it names the columns, --no-header if not)", p.show(r))
	}
	return p.checkAdjacencyList()
}

// checkArrows refuses DOT that lacks its frame, whose semicolons would become parts of names.
func (p *planner) checkArrows() error {
	for i := range p.data {
		r := &p.data[i]
		if last := r.fields[r.used()-1]; last.quoted || !bytes.HasSuffix(last.text, []byte(";")) {
			return nil
		}
	}
	return p.Errorf(p.data[0].line, "these lines look like DOT; put them inside \"digraph { }\", or remove the semicolons")
}

// checkAdjacencyList looks for rows of a source and all its targets: they differ
// in length, no source comes twice, and what would be weights are mostly sources.
func (p *planner) checkAdjacencyList() error {
	sources := make(map[string]bool)
	narrowest, widest := maxFields, &p.data[0]
	for i := range p.data {
		r := &p.data[i]
		if sources[string(bytes.TrimSuffix(r.fields[0].text, []byte(":")))] = true; r.used() > 1 {
			narrowest = min(narrowest, r.used())
		}
		if r.used() > widest.used() {
			widest = r
		}
	}
	if len(sources) < len(p.data) || narrowest == widest.used() {
		return nil
	}
	extras, named, numeric := 0, 0, true
	for _, r := range p.data {
		for _, f := range r.fields[min(2, r.used()):r.used()] {
			extras, named, numeric = extras+1, named+count(sources[string(f.text)]), numeric && isNumber(f.text)
		}
	}
	switch {
	case 2*named <= extras:
	case widest.used() > 3 || !numeric:
		return p.Errorf(widest.line, "%s looks like a row of an adjacency list, which is not read; write one edge a row (--columns 1,2 if the rest are not targets)", p.show(widest))
	case !p.NoHeader:
		p.Notef(widest.line, "%s was read as one edge with its weight (--no-header if so); an adjacency list is not read", p.show(widest))
	}
	return nil
}

// noteTimes reports a third column of Unix times, as temporal networks have.
func (p *planner) noteTimes() {
	const from1990, until2040 = 631e6, 2209e6
	isTime := func(f field) bool {
		n, _ := text.ParseCount(f.text)
		return (from1990 < n && n < until2040) || (from1990 < n/1000 && n/1000 < until2040)
	}
	if !p.Unweighted && len(p.data) > 2 && !slices.ContainsFunc(p.data, func(r row) bool { return !isTime(r.cell(2)) }) {
		p.Notef(p.data[0].line, "the third column was taken as the weights (--unweighted if it holds times, --columns 1,2,3 if not)")
	}
}

// noteScores reports two names and two counts, of which the first was taken as the weight.
func (p *planner) noteScores() {
	isGame := func(r row) bool {
		return r.used() == 4 && isLabel(r.fields[0].text) && isWhole(r.fields[2]) && isWhole(r.fields[3]) && len(r.fields[3].text) < 4
	}
	if p.Columns == nil && p.layout.weight == 2 && len(p.data) > 0 && findHeader(p.sample, nil) == nil && !slices.ContainsFunc(p.data, func(r row) bool { return !isGame(r) }) {
		p.Notef(p.data[0].line, "each row was read as an edge from its first name (--format games if the two numbers are scores)")
	}
}

// checkBipartite refuses a KONECT file whose two sides each count from 1.
func checkBipartite(b *model.Builder, s *sample) error {
	for _, r := range s.comments {
		if words := bytes.Fields(r.comment); len(words) > 0 && len(words) < 3 && string(words[0]) == "bip" {
			return b.Errorf(r.line, "this KONECT graph is bipartite: its two sides are numbered apart, and its edges have no direction to work with")
		}
	}
	return nil
}

// checkBallots refuses a table with a ballot a row, whose cells are ranks or candidates. Below
// an unknown header, the rows then hold the same few values, each at most once, in different orders.
func checkBallots(b *model.Builder, s *sample) error {
	if b.Columns != nil || b.NoHeader || b.PreferMatrix || len(s.rows) < 4 || findHeader(s, nil) != nil {
		return nil
	}
	top, body := &s.rows[s.titles()], s.rows[s.titles()+1:]
	for first := range min(top.used()-2, 3) { // Up to two columns may name the voter.
		width, values, repeats := top.used()-first, make(map[string]bool), false
		for _, r := range body {
			inRow := make(map[string]bool)
			for _, f := range r.fields[min(first, len(r.fields)):] {
				if !f.empty() {
					repeats = repeats || inRow[string(f.text)]
					values[string(f.text)], inRow[string(f.text)] = true, true
				}
			}
		}
		isNoLabel := func(f field) bool { return !isLabel(f.text) || values[string(f.text)] }
		// Ranks start at 1. Without a voter beside them, three numbers are an edge, and a square of them is a matrix.
		areRanks := values["1"] && values[strconv.Itoa(width)] && (first > 0 || (width > 3 && len(body) != width))
		if len(values) == width && !repeats && !slices.ContainsFunc(top.fields[first:top.used()], isNoLabel) && (areRanks || !isNumeric(body, first+2)) {
			return b.Errorf(top.line, "each row ranks the same %d things, as a ballot does; save ballots in PrefLib's form, "+
				"with a line such as \"1: 3,1,2\" for each in a .soi file, or give --columns if the rows are edges", width)
		}
	}
	return nil
}
