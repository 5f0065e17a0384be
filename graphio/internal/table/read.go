package table

import (
	"cmp"

	"github.com/decycle-go/decycle/graphio/internal/model"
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
		return 0, nil, b.Errorf(0, "--columns does not apply to a matrix")
	}
	samples, err := candidates(b)
	if err != nil {
		return 0, nil, err
	}
	if err := checkBipartite(b, samples[0]); err != nil {
		return 0, nil, err
	}
	if kind != Dense && (kind != EdgeList || b.Columns != nil) {
		if g, err := planGames(b, samples, kind == Games); g != nil || err != nil {
			if err == nil {
				err = g.read(g.rowsOf(b.Source))
			}
			return Games, nil, err
		}
	}
	mayBeDense := kind == Dense || (kind == Unknown && b.Columns == nil)
	for _, s := range samples {
		if !mayBeDense {
			break
		}
		if h := cmp.Or(withLevels(b, s), shapeOf(b, s, kind == Dense)); h.isLabelled() {
			rewrite, err := readDense(b, h)
			return Dense, rewrite, err
		}
	}
	s := chooseSeparator(b, samples, kind == CSV)
	if err := checkBallots(b, s); err != nil && kind != Dense {
		return 0, nil, err
	}
	if mayBeDense {
		h := withLabelsFirst(b, s, kind == Dense)
		isDense := h != nil
		if !isDense {
			h = shapeOf(b, s, kind == Dense)
			isDense = kind == Dense || h.isDense(b)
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
	if kind = EdgeList; l.separator == ',' || l.separator == ';' {
		kind = CSV
	}
	rewrite, err := readEdges(b, l)
	return kind, rewrite, err
}

// withMarkedNames samples again if a bare name such as #tag occurs as a target and starts a line
// too, or if every row below a header starts so.
func withMarkedNames(b *model.Builder, s *sample) *sample {
	marked := func(f field) bool { return !f.quoted && isMarked(f.text) }
	headerOnly := len(s.rows) == 1 && s.separator != blanks && findHeader(s, nil) != nil
	if !s.tightComments {
		return s
	}
	again := takeSample(b.Source, dialect{separator: s.separator, marksAreNames: true}, s.declaredLine)
	targets := make(map[string]bool)
	for _, r := range again.rows {
		targets[string(r.cell(1).text)] = true
	}
	for _, r := range again.rows {
		if marked(r.fields[0]) && (targets[string(r.fields[0].text)] || marked(r.cell(1)) || (headerOnly && r.line > s.rows[0].line && len(r.fields) > 1)) {
			b.Notef(r.line, "names start with # or %% here, so only lines with a blank after that mark were skipped as comments")
			return again
		}
	}
	return s
}
