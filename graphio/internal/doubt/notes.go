package doubt

import (
	"bytes"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/remedy"
	"github.com/decycle-go/decycle/graphio/internal/sheet"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// Seen gathers what may deserve a note once the whole file is read. Each number is a first line, or 0.
type Seen struct {
	First                          FirstRow
	TightComment, RepeatedHeader   int
	BrokenName, LoneName, Remarked int
	OtherAttributes, MissingWeight int
	FoundWeight                    bool
}

// FirstRow remembers the first row of data, which may have been a header.
type FirstRow struct {
	Line     int
	shown    string
	vertices int32
	wordy    bool
	// count is its last field, if the row could give the number of vertices or edges, or both.
	count int64
}

// RememberFirst keeps what is needed of the first row of data, once it has been read.
func (x *Examiner) RememberFirst(r *sheet.Row, isVertex bool) {
	from, to, weight := r.Cell(x.FromColumn), r.Cell(x.ToColumn), r.Cell(x.WeightColumn)
	wordy := sheet.IsLabel(from.Text) && (isVertex || sheet.IsLabel(to.Text)) && (weight.Empty() || sheet.IsLabel(weight.Text))
	x.Seen.First = FirstRow{Line: r.Line, shown: x.Show(r), vertices: int32(x.Index.Len()), wordy: wordy}
	switch {
	case isVertex:
		x.Seen.First.count, _ = text.ParseCount(from.Text)
	case sheet.IsWhole(from) && weight.Empty():
		x.Seen.First.count, _ = text.ParseCount(to.Text)
	case sheet.IsWhole(from) && bytes.Equal(from.Text, to.Text):
		x.Seen.First.count, _ = text.ParseCount(weight.Text)
	}
}

// NoteDoubts notes what the whole file leaves in note.
func (x *Examiner) NoteDoubts() {
	x.noteFirstRow()
	if x.Seen.TightComment > 0 && (x.hasMarkedName() || (x.HeaderLine > 0 && x.Seen.TightComment > x.HeaderLine) || x.Index.Len() == 0) {
		x.Notef(x.Seen.TightComment, "lines that start with # or %% were skipped as comments; quote a name that starts so")
	}
	if x.Seen.OtherAttributes > 0 && !x.Seen.FoundWeight && !x.Unweighted {
		x.Notef(x.Seen.OtherAttributes, "no edge has the attribute %s, so all weigh 1 (%s takes another)", text.Quote(x.Key), remedy.Columns.Set("1,2,NAME"))
	}
	if len(x.From) == 0 && x.Index.Len() > 1 {
		x.Notef(x.Seen.LoneName, "each row was read as one name, so there are no edges (%s or %s may help)", remedy.Separator, remedy.Format)
	}
	for _, note := range []struct {
		line    int
		message string
	}{
		{x.Seen.MissingWeight, "this edge has no weight; each such edge weighs 1"},
		{x.Seen.RepeatedHeader, "this row repeats the header and was skipped"},
		{x.Seen.BrokenName, "a quoted name runs over a line break; check that its quotes are meant"},
		{x.Seen.Remarked, "the text after # was read as part of the name; a comment needs a line of its own here"},
	} {
		if note.line > 0 {
			x.Notef(note.line, "%s", note.message)
		}
	}
	x.noteMissingValues()
	NoteLookAlikes(x.Builder, x.Delimiter)
}

func (x *Examiner) noteFirstRow() {
	switch {
	case x.NoHeader || x.Header:
	case x.HeaderLine > 0 && x.Columns == nil && x.Width == 2:
		_, from := x.Index.Find([]byte(x.Heading[0]))
		if _, to := x.Index.Find([]byte(x.Heading[1])); from || to {
			x.Notef(x.HeaderLine, "taken as a header, though it names a vertex (%s if it is an edge)", remedy.NoHeader)
		}
	case x.HeaderLine > 0:
	case x.Seen.First.wordy && x.firstRowStandsAlone():
		x.Notef(x.Seen.First.Line, "%s was read as data, though its names occur nowhere else (%s if it names the columns, %s if not)", x.Seen.First.shown, remedy.Header, remedy.NoHeader)
	case x.Seen.LoneName == x.Seen.First.Line:
		if n := int(x.Seen.First.count); n > 2 && len(x.From) > 0 && (n == len(x.From) || (x.Index.Len()-2 <= n && n <= 2*x.Index.Len())) {
			x.Notef(x.Seen.First.Line, "%s was read as a vertex (%s if it is one); remove the line if it is a count", x.Seen.First.shown, remedy.NoHeader)
		}
	case x.Seen.First.count > 2 && x.Seen.First.count == int64(len(x.From)-1):
		if n, _ := text.ParseCount(x.Index.Bytes(0)); n >= int64(x.Index.Len()-2) {
			x.Notef(x.Seen.First.Line, "%s was read as an edge (%s if it counts the vertices and edges, %s if not)", x.Seen.First.shown, remedy.Header, remedy.NoHeader)
		}
	}
}

// firstRowStandsAlone relies on the first row's vertices having the first numbers.
func (x *Examiner) firstRowStandsAlone() bool {
	others := 0
	if x.Seen.LoneName != x.Seen.First.Line {
		others = 1
	} else if x.Delimiter == sheet.Blanks {
		return false // a single word is a usual way to give a vertex
	}
	for k := others; k < len(x.From); k++ {
		if min(x.From[k], x.To[k]) < x.Seen.First.vertices {
			return false
		}
	}
	return len(x.From) > others
}

func (x *Examiner) hasMarkedName() bool {
	for v := range int32(x.Index.Len()) {
		if sheet.IsMarked(x.Index.Bytes(v)) {
			return true
		}
	}
	return false
}

// NoteLookAlikes reports two names that may be meant for one vertex.
func NoteLookAlikes(b *model.Builder, separator byte) {
	// A larger graph was not typed, and its first names show the habits of what wrote it.
	const typed, first = 20_000, 2000
	examined := b.Index.Len()
	if examined > typed {
		examined = first
	}
	seen := make(map[string]int32)
	for v := range int32(examined) {
		name := b.Index.Bytes(v)
		look := sheet.Appearance(string(name), separator != sheet.Blanks)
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

// missingValues are what databases, R, pandas and spreadsheets write for no value.
var missingValues = append([]string{"NULL", "null", `\N`, "NA", "<NA>", "N/A", "n/a", "NaN", "nan", "None"}, sheet.CellErrors...)

// noteMissingValues reports a name that would join all the rows that lack one.
// A bare list between blanks is no export, and may well have a package called nan.
func (x *Examiner) noteMissingValues() {
	suspects := missingValues
	if x.Delimiter == sheet.Blanks && x.Heading == nil {
		suspects = sheet.CellErrors
	}
	for _, name := range suspects {
		if _, ok := x.Index.Find([]byte(name)); ok {
			x.Notef(0, "%s was read as the name of a vertex; if it stands for no value, leave such cells empty", text.Quote(name))
			return
		}
	}
}
