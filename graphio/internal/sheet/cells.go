package sheet

import (
	"bytes"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/decycle-go/decycle/graphio/internal/text"
)

// This file says what a cell holds: a label, a number, a truth value or a mark for no value.

// Normalize reduces "Source Node ID" to "source" and "Weight (kg)" to "weight".
func Normalize(name []byte) string {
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

// Labels returns the cells of a row, normalized as the names of columns.
func (r *Row) Labels() []string {
	labels := make([]string, len(r.Fields))
	for i, f := range r.Fields {
		labels[i] = Normalize(f.Text)
	}
	return labels
}

// Texts returns the cells of a row as they are.
func (r *Row) Texts() []string {
	texts := make([]string, len(r.Fields))
	for i, f := range r.Fields {
		texts[i] = string(f.Text)
	}
	return texts
}

// IndexOfAny returns the position of the first of the blank-separated words that is a label, or -1.
func IndexOfAny(labels []string, words string) int {
	for word := range strings.FieldsSeq(words) {
		if i := slices.Index(labels, word); i >= 0 {
			return i
		}
	}
	return -1
}

// IsLabel reports whether a cell could name a column: it is a word, and no way to write a missing number.
func IsLabel(cell []byte) bool {
	if !bytes.ContainsFunc(cell, unicode.IsLetter) || IsNumber(cell) || IsDictionary(cell) || unicode.IsDigit(rune(cell[0])) {
		return false
	}
	return IndexOfAny([]string{Normalize(cell)}, "na null none nil") < 0
}

// IsNumeric reports whether a column holds numbers and nothing else.
func IsNumeric(rows []Row, column int) bool {
	found := false
	for i := range rows {
		if f := rows[i].Cell(column); !f.Empty() {
			if found = true; !IsNumber(f.Text) {
				return false
			}
		}
	}
	return found
}

// IsWhole reports whether a cell is a whole number without a sign.
func IsWhole(f Field) bool {
	_, ok := text.ParseCount(f.Text)
	return ok
}

// TruthOf reads what Python, R and JSON write for a truth value.
func TruthOf(cell []byte) (value int, ok bool) {
	if len(cell) == len("true") && bytes.EqualFold(cell, []byte("true")) {
		return 1, true
	}
	return 0, len(cell) == len("false") && bytes.EqualFold(cell, []byte("false"))
}

// IsTruth reports whether a cell is true or false.
func IsTruth(f Field) bool {
	_, ok := TruthOf(f.Text)
	return ok
}

// IsSeverity reports what dependency-cruiser writes in place of true, where a dependency breaks a rule.
func IsSeverity(cell []byte) bool {
	return slices.Contains([]string{"error", "warn", "info", "ignore"}, string(cell))
}

// IsMark reports whether a cell says that a vertex is not compared with itself.
func IsMark(cell []byte) bool {
	return slices.Contains([]string{"na", "<na>", "n/a", "#n/a", "nan", "null", "none", "missing", "-", "--", "---", "–", "—", "−", ".", "*", "x", "×"}, strings.ToLower(string(cell)))
}

// IsArrow reports whether a row reads "a -> b".
func IsArrow(r *Row, d Dialect) bool {
	middle := r.Cell(1)
	return d.Delimiter == Blanks && len(r.Fields) > 2 && !middle.Quoted && (string(middle.Text) == "->" || string(middle.Text) == "→")
}

// Show returns a row for a message.
func (d Dialect) Show(r *Row) string { return text.Quote(d.Join(r)) }

// Join returns the cells of a row between separators, without quotes.
func (d Dialect) Join(r *Row) []byte {
	return []byte(strings.Join(r.Texts(), string(d.Delimiter)))
}

// Appearance drops what cannot be seen in a name and, in a spreadsheet, its case and a last full stop.
// It also drops the ".0" that pandas gives to every number of a column with an empty cell.
func Appearance(name string, spreadsheet bool) string {
	if whole, ok := strings.CutSuffix(name, ".0"); ok && IsWhole(Field{Text: []byte(whole)}) {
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

// Count returns 1 for true and 0 for false.
func Count(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// OpenBrackets returns how many more brackets a name opens than it closes.
func OpenBrackets[T string | []byte](name T) (depth int) {
	for i := range len(name) {
		c := name[i]
		depth += Count(c == '(' || c == '[' || c == '{') - Count(c == ')' || c == ']' || c == '}')
	}
	return depth
}

// CellErrors are what a spreadsheet saves for a formula that failed.
var CellErrors = []string{"#N/A", "#REF!", "#NAME?", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#ERROR!"}

// startsWithCellError tells such a cell from a comment, which starts alike.
func startsWithCellError(b []byte) bool {
	return slices.ContainsFunc(CellErrors, func(cell string) bool { return bytes.HasPrefix(b, []byte(cell)) })
}
