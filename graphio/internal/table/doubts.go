package table

import (
	"bytes"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// doubts gathers what may deserve a note once the whole file is read. Each number is a first line, or 0.
type doubts struct {
	first                          firstRow
	tightComment, repeatedHeader   int
	brokenName, loneName, remarked int
	otherAttributes, missingWeight int
	foundWeight                    bool
}

// firstRow remembers the first row of data, which may have been a header.
type firstRow struct {
	line     int
	shown    string
	vertices int32
	wordy    bool
	// count is its last field, if the row could give the number of vertices or edges, or both.
	count int64
}

func (e *edgeReader) rememberFirst(r *row, kind rowKind) {
	from, to, weight := r.cell(e.from), r.cell(e.to), r.cell(e.weight)
	wordy := isLabel(from.text) && (kind == vertexRow || isLabel(to.text)) && (weight.empty() || isLabel(weight.text))
	e.first = firstRow{line: r.line, shown: e.show(r), vertices: int32(e.Index.Len()), wordy: wordy}
	switch {
	case kind == vertexRow:
		e.first.count, _ = text.ParseCount(from.text)
	case isWhole(from) && weight.empty():
		e.first.count, _ = text.ParseCount(to.text)
	case isWhole(from) && bytes.Equal(from.text, to.text):
		e.first.count, _ = text.ParseCount(weight.text)
	}
}

func (e *edgeReader) noteDoubts() {
	e.noteFirstRow()
	if e.tightComment > 0 && (e.hasMarkedName() || (e.headerLine > 0 && e.tightComment > e.headerLine) || e.Index.Len() == 0) {
		e.Notef(e.tightComment, "lines that start with # or %% were skipped as comments; quote a name that starts so")
	}
	if e.otherAttributes > 0 && !e.foundWeight && !e.Unweighted {
		e.Notef(e.otherAttributes, "no edge has the attribute %s, so all weigh 1 (--columns 1,2,NAME takes another)", text.Quote(e.key))
	}
	if len(e.From) == 0 && e.Index.Len() > 1 {
		e.Notef(e.loneName, "each row was read as one name, so there are no edges (--separator or --format may help)")
	}
	for _, doubt := range []struct {
		line int
		note string
	}{
		{e.missingWeight, "this edge has no weight; each such edge weighs 1"},
		{e.repeatedHeader, "this row repeats the header and was skipped"},
		{e.brokenName, "a quoted name runs over a line break; check that its quotes are meant"},
		{e.remarked, "the text after # was read as part of the name; a comment needs a line of its own here"},
	} {
		if doubt.line > 0 {
			e.Notef(doubt.line, "%s", doubt.note)
		}
	}
	e.noteMissingValues()
	noteLookAlikes(e.Builder, e.separator)
}

func (e *edgeReader) noteFirstRow() {
	switch {
	case e.NoHeader || e.Header:
	case e.headerLine > 0 && e.Columns == nil && e.width == 2:
		_, from := e.Index.Find([]byte(e.header[0]))
		if _, to := e.Index.Find([]byte(e.header[1])); from || to {
			e.Notef(e.headerLine, "taken as a header, though it names a vertex (--no-header if it is an edge)")
		}
	case e.headerLine > 0:
	case e.first.wordy && e.firstRowStandsAlone():
		e.Notef(e.first.line, "%s was read as data, though its names occur nowhere else (--header if it names the columns, --no-header if not)", e.first.shown)
	case e.loneName == e.first.line:
		if n := int(e.first.count); n > 2 && len(e.From) > 0 && (n == len(e.From) || (e.Index.Len()-2 <= n && n <= 2*e.Index.Len())) {
			e.Notef(e.first.line, "%s was read as a vertex (--no-header if it is one); remove the line if it is a count", e.first.shown)
		}
	case e.first.count > 2 && e.first.count == int64(len(e.From)-1):
		if n, _ := text.ParseCount(e.Index.Bytes(0)); n >= int64(e.Index.Len()-2) {
			e.Notef(e.first.line, "%s was read as an edge (--header if it counts the vertices and edges, --no-header if not)", e.first.shown)
		}
	}
}

// firstRowStandsAlone relies on the first row's vertices having the first numbers.
func (e *edgeReader) firstRowStandsAlone() bool {
	others := 0
	if e.loneName != e.first.line {
		others = 1
	} else if e.separator == blanks {
		return false // a single word is a usual way to give a vertex
	}
	for k := others; k < len(e.From); k++ {
		if min(e.From[k], e.To[k]) < e.first.vertices {
			return false
		}
	}
	return len(e.From) > others
}

func (e *edgeReader) hasMarkedName() bool {
	for v := range int32(e.Index.Len()) {
		if isMarked(e.Index.Bytes(v)) {
			return true
		}
	}
	return false
}

// noteLookAlikes reports two names that may be meant for one vertex.
func noteLookAlikes(b *model.Builder, separator byte) {
	// A larger graph was not typed, and its first names show the habits of what wrote it.
	const typed, first = 20_000, 2000
	examined := b.Index.Len()
	if examined > typed {
		examined = first
	}
	seen := make(map[string]int32)
	for v := range int32(examined) {
		name := b.Index.Bytes(v)
		look := appearance(string(name), separator != blanks)
		if look == string(name) {
			continue
		}
		other, ok := seen[look]
		if !ok {
			other, ok = b.Index.Find([]byte(look))
		}
		if seen[look] = v; ok {
			b.Notef(0, "%s and %s look alike but are spelled differently, so they are two vertices", text.Quote(b.Index.Bytes(other)), text.Quote(name))
			return
		}
	}
}

// appearance drops what cannot be seen in a name and, in a spreadsheet, its case and a last full stop.
// It also drops the ".0" that pandas gives to every number of a column with an empty cell.
func appearance(name string, spreadsheet bool) string {
	if whole, ok := strings.CutSuffix(name, ".0"); ok && isWhole(field{text: []byte(whole)}) {
		return whole
	}
	if spreadsheet && len(name) > 1 {
		name = strings.ToLower(strings.TrimSuffix(name, "."))
	}
	if !strings.ContainsFunc(name, func(r rune) bool { return r <= ' ' || r > '~' }) {
		return name
	}
	return strings.Join(strings.FieldsFunc(norm.NFKC.String(name), func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) }), " ")
}
