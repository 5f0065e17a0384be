package table

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

type rowKind int

const (
	skippedRow rowKind = iota
	headerRow
	vertexRow
	edgeRow
)

// classify says what a row is, or why it cannot be read.
func (l *layout) classify(r *row) (rowKind, error) {
	used := r.used()
	from, to := r.cell(l.from), r.cell(l.to)
	switch {
	case r.line == l.headerLine:
		return headerRow, nil
	case used == 0 || r.line <= l.lastSkipped || (l.ruled && l.isFrame(r)):
		return skippedRow, nil
	case l.repeatsHeader(r):
		return headerRow, nil
	case len(r.fields) == 1 && !r.fields[0].quoted && l.looksJoined(r.fields[0].text):
		return 0, l.joinedError(r)
	case len(r.fields) == 1 && l.separator == blanks:
		return vertexRow, nil // in whichever column the source is
	case l.width > 0 && used > l.width, l.exact && used > 1 && len(r.fields) < l.width:
		return 0, fmt.Errorf("%s has %d fields, not %d (quote a name or number that holds a %s; --columns or --separator may help)",
			l.show(r), max(used, min(len(r.fields), l.width)), l.width, separatorName(l.separator))
	case l.arrows && used > 1 && !isArrow(r, l.dialect):
		return 0, fmt.Errorf("%s does not read \"a -> b\" like other rows", l.show(r))
	case from.empty():
		return 0, fmt.Errorf("%s has no source in column %d", l.show(r), l.from+1)
	case to.empty() && !r.cell(l.weight).empty():
		return 0, fmt.Errorf("%s has a weight but no target in column %d", l.show(r), l.to+1)
	case to.empty():
		return vertexRow, nil
	case l.typeColumn >= 0 && bytes.EqualFold(r.cell(l.typeColumn).text, []byte("undirected")):
		return 0, errors.New("the edge is undirected, so there is no direction to work with (change its type to Directed to read it from source to target)")
	}
	return edgeRow, nil
}

// looksJoined reports whether the only field of a row seems to be several, with another separator.
func (l *layout) looksJoined(name []byte) bool {
	return bytes.ContainsAny(name, " \t") || bytes.Contains(name, []byte("->")) || bytes.Contains(name, []byte(noBreakSpace)) ||
		holdsDelimiter(field{text: name}) || (bytes.IndexByte(name, ',') >= 0 && isNumber(name))
}

func (l *layout) joinedError(r *row) error {
	switch joined := r.fields[0].text; {
	case max(bytes.Count(joined, []byte(",")), bytes.Count(joined, []byte(";"))) >= maxFields:
		return errTooWide // which is why its own separator was not chosen
	case l.separator == blanks && bytes.Contains(joined, []byte("->")):
		return fmt.Errorf("%s needs blanks around its arrow (quote it if it is one name)", l.show(r))
	}
	return fmt.Errorf("%s has no %s between its fields (quote it if it is one name, or set --separator)", l.show(r), separatorName(l.separator))
}

var rowCount = regexp.MustCompile(`^\(\d+ rows?( affected)?\)$`)

// isFrame reports whether a row is one that Markdown or a database's client draws around a table.
func (l *layout) isFrame(r *row) bool {
	if isRule(r) {
		return r.line == l.headerLine+1 || bytes.HasPrefix(r.fields[0].text, []byte("+-"))
	}
	return bytes.HasPrefix(r.fields[0].text, []byte("(")) && rowCount.Match(l.join(r))
}

// isRule reports whether a row is only a drawn line.
func isRule(r *row) bool {
	return !slices.ContainsFunc(r.fields, func(f field) bool {
		return !f.empty() && (f.quoted || len(f.text) < 2 || len(bytes.Trim(f.text, "-:+")) > 0)
	})
}

func (l *layout) repeatsHeader(r *row) bool {
	return slices.EqualFunc(r.fields, l.header, func(f field, cell string) bool { return string(f.text) == cell })
}

// weightOf returns the weight in a row and its place. The field is empty if the row gives none.
func (l *layout) weightOf(r *row) (f field, inDictionary bool, err error) {
	if f = r.cell(l.weight); !isDictionary(f.text) {
		return f, false, nil
	}
	value, ok := lookUp(f.text, l.key)
	if !ok {
		return f, true, fmt.Errorf("the attributes %s are not a whole dictionary", text.Quote(f.text))
	}
	return field{text: value.Of(f.text), at: value.Shift(f.at.Start)}, true, nil
}

// edgeReader reads the rows of a layout into a builder.
type edgeReader struct {
	*model.Builder
	*layout
	numbers numbers
	batches [5]batch
	doubts
}

func readEdges(b *model.Builder, l *layout) (model.Rewriter, error) {
	e := &edgeReader{Builder: b, layout: l, numbers: numbers{forced: b.Decimal, separator: l.separator}}
	scan := scanner{dialect: l.dialect, source: b.Source}
	plain := l.isPlain()
	for {
		if plain && e.first.line > 0 {
			if err := e.readPlainRows(); err != nil {
				return nil, err
			}
		}
		if !scan.next() {
			break
		}
		if err := e.readRow(&scan.row); err != nil {
			return nil, err
		}
	}
	if scan.err != nil {
		return nil, scan.err
	}
	e.noteDoubts()
	b.Layout = e.describe()
	return (&edgeWriter{layout: l, numbers: e.numbers}).rewrite, cmp.Or(e.numbers.settle(b, decimalFlag), e.checkGuess())
}

func once(line *int, now int) {
	if *line == 0 {
		*line = now
	}
}

func (e *edgeReader) readRow(r *row) error {
	kind, err := e.classify(r)
	if err != nil {
		return e.Errorf(r.line, "%w", err)
	}
	if kind == headerRow && r.line != e.headerLine {
		once(&e.repeatedHeader, r.line)
	}
	if r.isTightComment() && !e.marksAreNames {
		once(&e.tightComment, r.line)
	}
	if kind < vertexRow {
		return nil
	}
	from, err := e.vertex(r, min(e.from, len(r.fields)-1))
	if err == nil && kind == edgeRow {
		err = e.readEdge(r, from)
	} else {
		once(&e.loneName, r.line)
	}
	if e.first.line == 0 {
		e.rememberFirst(r, kind)
	}
	return err
}

func (e *edgeReader) vertex(r *row, column int) (int32, error) {
	f := r.fields[column]
	if f.quoted && bytes.ContainsAny(f.text, "\r\n") {
		once(&e.brokenName, r.line)
	} else if !f.quoted && e.separator != blanks && column == len(r.fields)-1 && bytes.Contains(f.text, []byte(" # ")) {
		once(&e.remarked, r.line)
	}
	return e.Vertex(r.line, f.text)
}

func (e *edgeReader) readEdge(r *row, from int32) error {
	to, err := e.vertex(r, e.to)
	if err != nil {
		return err
	}
	f, inDictionary, err := e.weightOf(r)
	if err != nil {
		return e.Errorf(r.line, "%w", err)
	}
	weight := 1.0
	switch {
	case f.empty():
		if inDictionary && len(r.cell(e.weight).text) > len("{}") {
			once(&e.otherAttributes, r.line)
		} else if !inDictionary && e.expectsWeight() {
			e.missingWeight = r.line
		}
	case e.Unweighted:
		e.IgnoredWeights = true
	default:
		if e.foundWeight = true; inDictionary {
			weight, err = text.ParseFloat(f.text)
		} else {
			weight, err = e.numbers.parse(r.line, f.text)
		}
		if err == nil && !e.Allows(weight, from == to) {
			err = model.ErrNegative
		}
		if err != nil {
			return e.weightError(r, f, err)
		}
	}
	e.test(e.Builder, len(e.From), r)
	return e.Edge(r.line, from, to, weight)
}

func (e *edgeReader) weightError(r *row, f field, cause error) error {
	if likelier := cmp.Or(e.suspicion, e.notWeights); likelier != nil && errors.Is(cause, text.ErrNotNumber) {
		return likelier
	}
	if e.first.line == 0 && e.headerLine == 0 && isLabel(f.text) {
		cause = fmt.Errorf("%w; use --header if this row names the columns", cause)
	}
	return e.WeightError(r.line, r.fields[e.from].text, r.fields[e.to].text, f.text, cause)
}

// expectsWeight reports whether a missing weight would be the first in a column that a header names.
func (e *edgeReader) expectsWeight() bool {
	return e.header != nil && e.weight >= 0 && e.missingWeight == 0 && !e.Unweighted
}

// describe says which columns were read.
func (e *edgeReader) describe() string {
	name := func(column int) string {
		if at := column - e.shift; at < len(e.header) {
			return text.Quote(e.header[at])
		}
		return fmt.Sprint("column ", column+1)
	}
	ends := "from " + name(e.from) + " to " + name(e.to)
	if e.foundWeight {
		return ends + ", weights in " + name(e.weight)
	}
	return ends
}
