package table

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/sheet"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// This file reads a matrix as a program spells it: [1 2; 3 4], [[1, 2], [3, 4]], or what MATLAB and Julia display.

const (
	literalComments = `\A(\s*([%#]|// )[^\r\n]*)*\s*`
	literalEntry    = `([-+.]?\d|(?i:true|false|nan|-?inf)|NA|null|None)`
)

var (
	// literalStart matches up to the first bracket, past a name, factors, and calls such as np.array( or Float64.
	literalStart = regexp.MustCompile(literalComments + `(?:[\w.]+\s*(?:=|<-)\s*)?((?:[\w.]+(?:\(|\s*\*)\s*)*(?:[A-Z][A-Za-z]*\d*)?)[\[{]`)
	// literalBody tells its numbers from names in brackets, as in the edge "[1] [2]".
	literalBody = regexp.MustCompile(`\A\s*([%#][^\r\n]*\s+)*(` +
		`[\[{][\[{\s]*` + literalEntry + `|` + // nested
		literalEntry + `[\w.+-]*\];?\s*\z|` + // one entry
		literalEntry + `[^\])}]*;|` + // rows that end in semicolons
		literalEntry + `[\w.+/-]*[,\s]+(` + literalEntry + `|\.\.\.)[^\])}]*(\z|[\]}][);' \t]*(,\s*(\[|dtype)|,?[ \t]*([%#\r\n]|\z))))`)
	// displayStart matches what MATLAB, Octave and Julia print above a matrix without brackets.
	displayStart = regexp.MustCompile(literalComments + `(\w+ =|\d+×\d+ [A-Z][^\r\n]*:)[ \t]*[\r\n]`)
	// literalEnd matches what may follow the last bracket.
	literalEnd = regexp.MustCompile(`\A(\s*,\s*(dtype\s*=\s*)?[\w.'"<>]+)?[\s);]*(([%#]|//)[^\r\n]*\s*)*\z`)
)

// findLiteral returns where the entries of a literal start, and whether they have brackets around them.
func findLiteral(b []byte) (start int, bracketed, ok bool) {
	b = b[:min(len(b), 16<<10)]
	if !bytes.ContainsAny(b, "[{=:") {
		return 0, false, false
	}
	if at := literalStart.FindIndex(b); at != nil && literalBody.Match(b[at[1]:]) {
		return at[1] - 1, true, true
	}
	if at := displayStart.FindIndex(b); at != nil {
		return at[1] - 1, false, true
	}
	return 0, false, false
}

// IsLiteral reports whether the text starts with a matrix as a program spells it.
func IsLiteral(head []byte) bool {
	_, _, ok := findLiteral(head)
	return ok
}

// literal is a matrix in program text.
type literal struct {
	entries
	start     int
	bracketed bool
	n         int
}

// scan visits each entry with its line, and says whether it starts a row. In nested brackets only
// those end a row, since NumPy wraps long ones. Otherwise a semicolon or a line break does.
func (l *literal) scan(source *text.Source, b []byte, visit func(line int, f sheet.Field, startsRow bool) error) error {
	line, depth, deepest, startsRow := 1+text.CountLines(b[:l.start]), sheet.Count(!l.bracketed), 1, true
	for i, steps := l.start, 1; i < len(b); steps++ {
		var err error
		switch c, rest := b[i], b[i:]; {
		case source.Interrupted(steps):
			return source.Err()
		case c == '\n' || c == '\r':
			i, line, startsRow = i+text.EndingSize(rest), line+1, startsRow || deepest == 1
		case c <= ' ' || c == ',':
			i++
		case c == '%' || c == '#':
			length, _ := text.CutLine(rest)
			i += length
		case c == ';' && !bytes.HasPrefix(rest, []byte(";;")):
			i, startsRow = i+1, true
		case c == '[' || c == '{':
			if i, depth, deepest, startsRow = i+1, depth+1, max(deepest, depth+1), true; depth > 2 {
				err = errors.New("brackets are nested deeper than the limit of 2 that a matrix has")
			}
		case (c == ']' || c == '}') && depth > 0:
			if i, depth = i+1, depth-1; depth == 0 && literalEnd.Match(b[i:]) {
				return nil
			}
		case bytes.HasPrefix(rest, []byte("...")) && deepest == 1:
			_, next := text.CutLine(rest) // MATLAB continues a line so.
			i, line = i+next, line+1
		case bytes.HasPrefix(rest, []byte("...")), bytes.HasPrefix(rest, []byte("…")), bytes.HasPrefix(rest, []byte("⋮")):
			err = errors.New("entries were left out when this was printed; save the whole matrix, as numpy.save does")
		case depth != deepest || c == ';':
			length, _ := text.CutLine(rest)
			err = fmt.Errorf("%s is not read; write only the rows, as in [1 2; 3 4]", text.Quote(rest[:length]))
		default:
			end := i + 1
			for end < len(b) && b[end] > ' ' && strings.IndexByte(",;[]{}%#", b[end]) < 0 {
				end++
			}
			if err := visit(line, sheet.Field{Text: b[i:end], At: text.Span{Start: i, End: end}}, startsRow); err != nil {
				return err
			}
			i, startsRow = end, false
		}
		if err != nil {
			return source.Errorf(line, "%w", err)
		}
	}
	if l.bracketed && depth > 0 {
		return source.Errorf(line, "the file ends before the matrix's last bracket")
	}
	return nil
}

// ReadLiteral reads a text for which IsLiteral holds.
func ReadLiteral(b *model.Builder) (model.Rewriter, error) {
	source, err := b.Source.All()
	if err != nil {
		return nil, err
	}
	l := &literal{entries: entries{numbers: sheet.Numbers{Forced: '.', Delimiter: ','}}}
	l.start, l.bracketed, _ = findLiteral(source)
	if err := l.checkCalls(b, source); err != nil {
		return nil, err
	}
	if err := l.measure(b, source); err != nil {
		return nil, err
	}
	k := 0
	err = l.scan(b.Source, source, func(line int, f sheet.Field, _ bool) error {
		row, column := k/l.n, k%l.n
		if k++; string(f.Text) == "⋅" { // Julia's zero
			return nil
		}
		return l.read(b, line, row, int32(row), int32(column), quotient(f.Text))
	})
	if err != nil {
		return nil, err
	}
	isFraction := func(weight float64) bool { return !text.IsWhole(weight) }
	if wholeType.Match(source[max(len(source)-100, 0):]) && slices.ContainsFunc(b.Weights, isFraction) {
		return nil, b.Errorf(0, "the type after the matrix would round its entries, which is not worked out; remove it, or round them")
	}
	b.Names = model.Numbered(l.n)
	return l.rewrite, l.settle(b, l.n)
}

var (
	wholeType = regexp.MustCompile(`\]\s*,\s*(dtype\s*=\s*)?[\w.'"]*(int|bool)`)
	call      = regexp.MustCompile(`([\w.]+)(\s*\*)?`)
	// constructor matches the functions and types that make a matrix of the entries as they stand.
	constructor = regexp.MustCompile(`(?i)(^|\.)((as)?(array|matrix|tensor)|mat|dataframe|constant|sparse|double|single|any|bool|real|number|integer|sa|(big|u)?(int|float|complexf)\d*|(csr|csc|coo|lil|dok)_(matrix|array))$`)
)

// checkCalls refuses a factor before the matrix, and a function round it unless that is known to change nothing.
func (l *literal) checkCalls(b *model.Builder, source []byte) error {
	if !l.bracketed {
		return nil
	}
	before := literalStart.FindSubmatch(source[:l.start+1])
	for _, found := range call.FindAllSubmatch(before[len(before)-1], -1) {
		if found[2] != nil || !constructor.Match(found[1]) {
			return b.Errorf(1+text.CountLines(source[:l.start]), "the function or factor %s is not worked out; give the matrix that results", text.Quote(found[1]))
		}
	}
	return nil
}

// quotient works out a cell such as 1/3, or Julia's 1//3, and returns any other as it is.
func quotient(cell []byte) []byte {
	above, below, isFraction := bytes.Cut(cell, []byte("/"))
	if !isFraction {
		return cell
	}
	x, errAbove := text.ParseFloat(above)
	y, errBelow := text.ParseFloat(bytes.TrimPrefix(below, []byte("/")))
	if errAbove != nil || errBelow != nil {
		return cell
	}
	return []byte(text.FormatFloat(x / y))
}

// measure finds the size. A square number of entries in one row or column is taken row by row.
func (l *literal) measure(b *model.Builder, source []byte) error {
	rows, width, total, rowLine := 0, 0, 0, 0
	endRow := func() error {
		if rows == 1 {
			width = total
		}
		if total != rows*width {
			return b.Errorf(rowLine, "the matrix has %d columns, but this row has %d", width, total-(rows-1)*width)
		}
		return nil
	}
	err := l.scan(b.Source, source, func(line int, f sheet.Field, startsRow bool) (err error) {
		if !l.bracketed && (string(f.Text) == "*" || bytes.HasPrefix(f.Text, []byte("Column"))) {
			return b.Errorf(line, "the display is scaled or split; print the matrix with mat2str(A, 17)")
		}
		if startsRow {
			err = endRow()
			rows, rowLine = rows+1, line
		}
		total++
		return err
	})
	if err == nil {
		err = endRow()
	}
	switch l.n = int(math.Sqrt(float64(total))); {
	case err != nil || rows == width:
		return err
	case min(rows, width) == 1 && l.n*l.n == total:
		b.Notef(0, "the %d entries were read as a %d×%[2]d matrix, row by row", total, l.n)
		return nil
	}
	return b.Errorf(0, "the matrix is not square: it has %d rows and %d columns; write a list of edges without brackets, one a line", rows, width)
}

func (l *literal) rewrite(p *text.Patch, e *model.Edit) error {
	respell, k := l.rewriter(p, e), 0
	return l.scan(text.FromBytes("", nil), p.Text, func(_ int, f sheet.Field, _ bool) error {
		respell(int32(k/l.n), int32(k%l.n), f)
		k++
		return nil
	})
}
