// Package table reads and rewrites edge lists, games, dense matrices, and lists of pins and budgets. Package sheet splits
// their rows, package guess finds what no flag says of them, and package doubt looks for signs that a guess was wrong.
package table

import (
	"cmp"

	"github.com/decycle-go/decycle/graphio/internal/doubt"
	"github.com/decycle-go/decycle/graphio/internal/guess"
	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/remedy"
	"github.com/decycle-go/decycle/graphio/internal/sheet"
)

// Kind is a kind of table.
type Kind int

// The kinds.
const (
	Unknown Kind = iota
	EdgeList
	CSV
	Dense
	Games
)

// Read reads a table of the given kind, which it detects if that is Unknown, and returns the kind it read.
func Read(b *model.Builder, kind Kind) (Kind, model.Rewriter, error) {
	if kind == Dense && b.Columns != nil {
		return 0, nil, b.Errorf(0, "%s does not apply to a matrix", remedy.Columns)
	}
	samples, err := sheet.Candidates(b)
	if err != nil {
		return 0, nil, err
	}
	if err := doubt.CheckBipartite(b, samples[0]); err != nil {
		return 0, nil, err
	}
	if kind != Dense && (kind != EdgeList || b.Columns != nil) {
		if g, err := planGames(b, samples, kind == Games); g != nil || err != nil {
			if err == nil {
				err = g.read(g.RowsOf(b.Source, g.DeclaredLine))
			}
			return Games, nil, err
		}
	}
	mayBeDense := kind == Dense || (kind == Unknown && b.Columns == nil)
	for _, s := range samples {
		if !mayBeDense {
			break
		}
		if h := cmp.Or(guess.WithLevels(b, s), guess.ShapeOf(b, s, kind == Dense)); h.IsLabelled() {
			rewrite, err := readDense(b, h)
			return Dense, rewrite, err
		}
	}
	s := guess.ChooseSeparator(b, samples, kind == CSV)
	if err := doubt.CheckBallots(b, s); err != nil && kind != Dense {
		return 0, nil, err
	}
	if mayBeDense {
		h := guess.WithLabelsFirst(b, s, kind == Dense)
		isDense := h != nil
		if !isDense {
			h = guess.ShapeOf(b, s, kind == Dense)
			isDense = kind == Dense || h.IsDense(b)
		}
		if isDense {
			rewrite, err := readDense(b, h)
			return Dense, rewrite, err
		}
	}
	l, err := planEdges(b, withMarkedNames(b, s))
	if err != nil {
		return 0, nil, err
	}
	if kind = EdgeList; l.Delimiter == ',' || l.Delimiter == ';' {
		kind = CSV
	}
	rewrite, err := readEdges(b, l)
	return kind, rewrite, err
}

// withMarkedNames samples again if a bare name such as #tag occurs as a target and starts a line
// too, or if every row below a header starts so.
func withMarkedNames(b *model.Builder, s *sheet.Sample) *sheet.Sample {
	marked := func(f sheet.Field) bool { return !f.Quoted && sheet.IsMarked(f.Text) }
	headerOnly := len(s.Rows) == 1 && s.Delimiter != sheet.Blanks && guess.FindHeader(s, nil) != nil
	if !s.TightComments {
		return s
	}
	again := sheet.TakeSample(b.Source, sheet.Dialect{Delimiter: s.Delimiter, MarksAreNames: true}, s.DeclaredLine)
	targets := make(map[string]bool)
	for _, r := range again.Rows {
		targets[string(r.Cell(1).Text)] = true
	}
	for _, r := range again.Rows {
		if marked(r.Fields[0]) && (targets[string(r.Fields[0].Text)] || marked(r.Cell(1)) || (headerOnly && r.Line > s.Rows[0].Line && len(r.Fields) > 1)) {
			b.Notef(r.Line, "names start with # or %% here, so only lines with a blank after that mark were skipped as comments")
			return again
		}
	}
	return s
}
