package table

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/decycle-go/decycle/graphio/internal/guess"
	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/remedy"
	"github.com/decycle-go/decycle/graphio/internal/sheet"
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
func (l *layout) classify(r *sheet.Row) (rowKind, error) {
	used := r.Used()
	from, to := r.Cell(l.FromColumn), r.Cell(l.ToColumn)
	switch {
	case r.Line == l.headerLine:
		return headerRow, nil
	case used == 0 || r.Line <= l.lastSkipped || (l.ruled && l.isFrame(r)):
		return skippedRow, nil
	case l.repeatsHeader(r):
		return headerRow, nil
	case len(r.Fields) == 1 && !r.Fields[0].Quoted && l.looksJoined(r.Fields[0].Text):
		return 0, l.joinedError(r)
	case len(r.Fields) == 1 && l.Delimiter == sheet.Blanks:
		return vertexRow, nil // in whichever column the source is
	case l.width > 0 && used > l.width, l.exact && used > 1 && len(r.Fields) < l.width:
		return 0, l.source.Causef("%s has %d fields, not %d (quote a name or number that holds a %s; %s or %s may help)",
			l.Show(r), max(used, min(len(r.Fields), l.width)), l.width, sheet.SeparatorName(l.Delimiter), remedy.Columns, remedy.Separator)
	case l.arrows && used > 1 && !sheet.IsArrow(r, l.Dialect):
		return 0, fmt.Errorf("%s does not read \"a -> b\" like other rows", l.Show(r))
	case from.Empty():
		return 0, fmt.Errorf("%s has no source in column %d", l.Show(r), l.FromColumn+1)
	case to.Empty() && !r.Cell(l.WeightColumn).Empty():
		return 0, fmt.Errorf("%s has a weight but no target in column %d", l.Show(r), l.ToColumn+1)
	case to.Empty():
		return vertexRow, nil
	case l.typeColumn >= 0 && bytes.EqualFold(r.Cell(l.typeColumn).Text, []byte("undirected")):
		return 0, errors.New("the edge is undirected, so there is no direction to work with (change its type to Directed to read it from source to target)")
	}
	return edgeRow, nil
}

// looksJoined reports whether the only field of a row seems to be several, with another separator.
func (l *layout) looksJoined(name []byte) bool {
	return bytes.ContainsAny(name, " \t") || bytes.Contains(name, []byte("->")) || bytes.Contains(name, []byte(sheet.NoBreakSpace)) ||
		guess.HoldsDelimiter(sheet.Field{Text: name}) || (bytes.IndexByte(name, ',') >= 0 && sheet.IsNumber(name))
}

func (l *layout) joinedError(r *sheet.Row) error {
	switch joined := r.Fields[0].Text; {
	case max(bytes.Count(joined, []byte(",")), bytes.Count(joined, []byte(";"))) >= sheet.MaxFields:
		return sheet.ErrTooWide // which is why its own separator was not chosen
	case l.Delimiter == sheet.Blanks && bytes.Contains(joined, []byte("->")):
		return fmt.Errorf("%s needs blanks around its arrow (quote it if it is one name)", l.Show(r))
	}
	return l.source.Causef("%s has no %s between its fields (quote it if it is one name, or set %s)", l.Show(r), sheet.SeparatorName(l.Delimiter), remedy.Separator)
}

var rowCount = regexp.MustCompile(`^\(\d+ rows?( affected)?\)$`)

// isFrame reports whether a row is one that Markdown or a database's client draws around a table.
func (l *layout) isFrame(r *sheet.Row) bool {
	if isRule(r) {
		return r.Line == l.headerLine+1 || bytes.HasPrefix(r.Fields[0].Text, []byte("+-"))
	}
	return bytes.HasPrefix(r.Fields[0].Text, []byte("(")) && rowCount.Match(l.Join(r))
}

// isRule reports whether a row is only a drawn line.
func isRule(r *sheet.Row) bool {
	return !slices.ContainsFunc(r.Fields, func(f sheet.Field) bool {
		return !f.Empty() && (f.Quoted || len(f.Text) < 2 || len(bytes.Trim(f.Text, "-:+")) > 0)
	})
}

func (l *layout) repeatsHeader(r *sheet.Row) bool {
	return slices.EqualFunc(r.Fields, l.header, func(f sheet.Field, cell string) bool { return string(f.Text) == cell })
}

// weightOf returns the weight in a row and its place. The field is empty if the row gives none.
func (l *layout) weightOf(r *sheet.Row) (f sheet.Field, inDictionary bool, err error) {
	if f = r.Cell(l.WeightColumn); !sheet.IsDictionary(f.Text) {
		return f, false, nil
	}
	value, ok := sheet.LookUp(f.Text, l.key)
	if !ok {
		return f, true, fmt.Errorf("the attributes %s are not a whole dictionary", text.Quote(f.Text))
	}
	return sheet.Field{Text: value.Of(f.Text), At: value.Shift(f.At.Start)}, true, nil
}

// edgeReader reads the rows of a layout into a builder.
type edgeReader struct {
	*model.Builder
	*layout
	numbers sheet.Numbers
	batches [5]batch
}

func readEdges(b *model.Builder, l *layout) (model.Rewriter, error) {
	e := &edgeReader{Builder: b, layout: l, numbers: sheet.Numbers{Forced: b.Decimal, Delimiter: l.Delimiter}}
	scan := sheet.Scanner{Dialect: l.Dialect, Source: b.Source}
	plain := l.isPlain()
	for {
		if plain && e.examiner.Seen.First.Line > 0 {
			if err := e.readPlainRows(); err != nil {
				return nil, err
			}
		}
		if !scan.Next() {
			break
		}
		if err := e.readRow(&scan.Row); err != nil {
			return nil, err
		}
	}
	if scan.Err != nil {
		return nil, scan.Err
	}
	e.examiner.NoteDoubts()
	b.Layout = e.describe()
	return (&edgeWriter{layout: l, numbers: e.numbers}).rewrite, cmp.Or(e.numbers.Settle(b, sheet.SayDecimal(b)), e.checkGuess())
}

func once(line *int, now int) {
	if *line == 0 {
		*line = now
	}
}

func (e *edgeReader) readRow(r *sheet.Row) error {
	kind, err := e.classify(r)
	if err != nil {
		return e.Errorf(r.Line, "%w", err)
	}
	if kind == headerRow && r.Line != e.headerLine {
		once(&e.examiner.Seen.RepeatedHeader, r.Line)
	}
	if r.IsTightComment() && !e.MarksAreNames {
		once(&e.examiner.Seen.TightComment, r.Line)
	}
	if kind < vertexRow {
		return nil
	}
	from, err := e.vertex(r, min(e.FromColumn, len(r.Fields)-1))
	if err == nil && kind == edgeRow {
		err = e.readEdge(r, from)
	} else {
		once(&e.examiner.Seen.LoneName, r.Line)
	}
	if e.examiner.Seen.First.Line == 0 {
		e.examiner.RememberFirst(r, kind == vertexRow)
	}
	return err
}

func (e *edgeReader) vertex(r *sheet.Row, column int) (int32, error) {
	f := r.Fields[column]
	if f.Quoted && bytes.ContainsAny(f.Text, "\r\n") {
		once(&e.examiner.Seen.BrokenName, r.Line)
	} else if !f.Quoted && e.Delimiter != sheet.Blanks && column == len(r.Fields)-1 && bytes.Contains(f.Text, []byte(" # ")) {
		once(&e.examiner.Seen.Remarked, r.Line)
	}
	return e.Vertex(r.Line, f.Text)
}

func (e *edgeReader) readEdge(r *sheet.Row, from int32) error {
	to, err := e.vertex(r, e.ToColumn)
	if err != nil {
		return err
	}
	f, inDictionary, err := e.weightOf(r)
	if err != nil {
		return e.Errorf(r.Line, "%w", err)
	}
	weight := 1.0
	switch {
	case f.Empty():
		if inDictionary && len(r.Cell(e.WeightColumn).Text) > len("{}") {
			once(&e.examiner.Seen.OtherAttributes, r.Line)
		} else if !inDictionary && e.expectsWeight() {
			e.examiner.Seen.MissingWeight = r.Line
		}
	case e.Unweighted:
		e.IgnoredWeights = true
	default:
		if e.examiner.Seen.FoundWeight = true; inDictionary {
			weight, err = text.ParseFloat(f.Text)
		} else {
			weight, err = e.numbers.Parse(r.Line, f.Text)
		}
		if err := e.CheckSign(weight, from == to, err); err != nil {
			return e.weightError(r, f, err)
		}
	}
	e.test(e.Builder, len(e.From), r)
	return e.Edge(r.Line, from, to, weight)
}

func (e *edgeReader) weightError(r *sheet.Row, f sheet.Field, cause error) error {
	if likelier := cmp.Or(e.suspicion, e.notWeights); likelier != nil && errors.Is(cause, text.ErrNotNumber) {
		return likelier
	}
	if e.examiner.Seen.First.Line == 0 && e.headerLine == 0 && sheet.IsLabel(f.Text) {
		cause = e.Source.Causef("%w; use %s if this row names the columns", cause, remedy.Header)
	}
	return e.WeightError(r.Line, r.Fields[e.FromColumn].Text, r.Fields[e.ToColumn].Text, f.Text, cause)
}

// expectsWeight reports whether a missing weight would be the first in a column that a header names.
func (e *edgeReader) expectsWeight() bool {
	return e.header != nil && e.WeightColumn >= 0 && e.examiner.Seen.MissingWeight == 0 && !e.Unweighted
}

// describe says which columns were read.
func (e *edgeReader) describe() string {
	name := func(column int) string {
		if at := column - e.shift; at < len(e.header) {
			return text.Quote(e.header[at])
		}
		return fmt.Sprint("column ", column+1)
	}
	ends := "from " + name(e.FromColumn) + " to " + name(e.ToColumn)
	if e.examiner.Seen.FoundWeight {
		return ends + ", weights in " + name(e.WeightColumn)
	}
	return ends
}

// checkGuess refuses a whole table whose names show that a guess was wrong.
func (e *edgeReader) checkGuess() error {
	if e.guessed {
		if err := e.examiner.CheckHollow(e.suspicion); err != nil {
			return err
		}
	}
	if e.Columns != nil {
		return nil
	}
	// A header says where the targets are. Unless it speaks of dependencies, it also speaks for one target a row.
	lists := e.examiner.CheckLists()
	if lists != nil && !e.guessed && !strings.HasPrefix(sheet.Normalize([]byte(e.header[e.ToColumn-e.shift])), "depend") {
		e.Notes = append(e.Notes, lists.Error())
		return nil
	}
	return lists
}
