// Package dimacs reads and rewrites DIMACS files of arcs.
package dimacs

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/remedy"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// Detect reports whether a problem line such as "p sp 3 5" follows the comments.
// It is undecided if the text holds only comments.
func Detect(head []byte) (found, decided bool) {
	for line := range text.FromBytes("", head).Lines() {
		if !isComment(line) {
			_, _, found = problemSize(line)
			return found, true
		}
	}
	return false, false
}

func isComment(line *text.Line) bool { return line.Word(0)[0] == 'c' || line.Word(0)[0] == '#' }

func problemSize(line *text.Line) (vertices, arcs int64, ok bool) {
	if len(line.Words) != 4 || string(line.Word(0)) != "p" {
		return 0, 0, false
	}
	vertices, ok = text.ParseCount(line.Word(2))
	arcs, counted := text.ParseCount(line.Word(3))
	return vertices, arcs, ok && counted
}

// file is the problem line.
type file struct {
	line           int
	vertices, arcs int64
	arcsAt         text.Span
	weightWord     int  // the position of the weight in an arc line
	bounded        bool // the weight is a capacity, and follows its lower bound
}

// Read reads a DIMACS file.
func Read(b *model.Builder) (model.Rewriter, error) {
	var f file
	wanted, noted := 0, false
	if len(b.Columns) == 3 {
		if wanted, _ = strconv.Atoi(b.Columns[2]); wanted < 3 {
			return nil, b.Errorf(0, "in a DIMACS file, %s counts the numbers of an arc, as in 1,2,4", remedy.Columns)
		}
	}
	err := f.scan(b, wanted, func(line *text.Line, from, to int32) error {
		weight := 1.0
		if len(line.Words) > 4 && wanted == 0 && !noted && !b.Unweighted {
			noted = true
			b.Notef(line.Number, "of the %d numbers of an arc, number %d was taken as the weight (%s takes another)",
				len(line.Words)-1, f.weightWord, remedy.Columns.Set("1,2,N"))
		}
		switch {
		case len(line.Words) > f.weightWord:
			var err error
			if weight, err = b.ParseWeight(line.Number, from, to, line.Word(f.weightWord)); err != nil {
				return err
			}
		case f.weightWord > 3:
			return b.Errorf(line.Number, "the arc has no number %d for its weight", f.weightWord)
		}
		return b.Edge(line.Number, from, to, weight)
	})
	if err != nil {
		return nil, err
	}
	b.Names = model.Numbered(int(f.vertices))
	return f.rewrite, nil
}

// scan reads the problem line and visits every arc. A weightWord of 0 is chosen by the problem.
func (f *file) scan(b *model.Builder, weightWord int, visit func(line *text.Line, from, to int32) error) error {
	var count int64
	for line := range b.Source.Lines() {
		var err error
		switch kind := string(line.Word(0)); {
		case isComment(line):
		case f.line == 0:
			err = f.readProblem(b, line, weightWord)
		case kind == "a" && len(line.Words) >= 3:
			from, _ := text.ParseCount(line.Word(1))
			to, _ := text.ParseCount(line.Word(2))
			if count++; count > f.arcs {
				return b.Errorf(line.Number, "more arcs than the %d that line %d declares", f.arcs, f.line)
			}
			if min(from, to) < 1 || max(from, to) > f.vertices {
				return b.Errorf(line.Number, "the arc %s leaves the vertices, which run from 1 to %d", text.Quote(line.Text), f.vertices)
			}
			err = visit(line, int32(from-1), int32(to-1))
		case kind == "e":
			err = b.Errorf(line.Number, "an e line is an undirected edge, so there is no direction to work with; arcs start with a")
		case kind != "n":
			err = b.Errorf(line.Number, "expected an arc such as \"a 1 2 5\", found %s", text.Quote(line.Text))
		}
		if err != nil {
			return err
		}
	}
	switch err := b.Source.Err(); {
	case err != nil:
		return err
	case f.line == 0:
		return b.Errorf(0, "the file ends before the DIMACS problem line")
	case count < f.arcs:
		return b.Errorf(f.line, "%d arcs are declared, but the file ends after %d", f.arcs, count)
	}
	return nil
}

func (f *file) readProblem(b *model.Builder, line *text.Line, weightWord int) error {
	var ok bool
	if f.vertices, f.arcs, ok = problemSize(line); !ok {
		return b.Errorf(line.Number, "expected a problem line such as \"p sp 3 5\", found %s", text.Quote(line.Text))
	}
	f.line, f.arcsAt, f.weightWord = line.Number, line.At(3), max(weightWord, 3)
	if weightWord == 0 && string(line.Word(1)) == "min" {
		f.weightWord = 4 // the capacity, between the lower bound and the cost
	}
	f.bounded = f.weightWord == 4 && string(line.Word(1)) == "min"
	return b.CheckClaim(line.Number, f.vertices, f.arcs)
}

func (f *file) rewrite(p *text.Patch, e *model.Edit) error {
	var again file
	edge, count, width := 0, len(e.Loops), f.weightWord+1
	err := again.scan(model.Rereader(p), f.weightWord, func(line *text.Line, _, _ int32) error {
		switch action := e.Actions[edge]; {
		case action == model.Drop:
			p.Replace(line.Span, "")
			count--
		case action == model.Reverse:
			p.Swap(line.At(1), line.At(2))
		case len(line.Words) == 3 && e.Reweighs():
			p.Insert(line.At(2).End, " "+text.FormatFloat(e.After(edge)))
		case action == model.Reweigh:
			p.Replace(line.At(f.weightWord), text.FormatFloat(e.After(edge)))
			if lower, _ := text.ParseFloat(line.Word(3)); f.bounded && lower > e.After(edge) {
				p.Replace(line.At(3), text.FormatFloat(e.After(edge)))
			}
		}
		edge, count, width = edge+1, count+1, max(width, len(line.Words))
		return nil
	})
	var added []string
	for _, loop := range e.Loops {
		before := strings.Repeat(" 0", f.weightWord-3)
		if f.bounded {
			before = " " + text.FormatFloat(min(loop.Weight, 0))
		}
		added = append(added, fmt.Sprintf("a %d %[1]d%s %s%s", loop.Vertex+1, before, text.FormatFloat(loop.Weight), strings.Repeat(" 0", width-f.weightWord-1)))
	}
	if p.AppendLines(added); int64(count) != again.arcs {
		p.Replace(again.arcsAt, strconv.Itoa(count))
	}
	return err
}
