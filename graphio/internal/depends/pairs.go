// Package depends reads and rewrites the lists of dependencies that build tools use:
// tsort pairs, make rules and the text of jdeps. None has weights.
package depends

import (
	"strings"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// ReadPairs reads what tsort does: words in pairs, whatever the lines. A pair of equal words is only a vertex.
func ReadPairs(b *model.Builder) (model.Rewriter, error) {
	return rewritePairs, scanPairs(b, func(line int, ends [2]int32, _ [2]text.Span) error {
		if ends[0] == ends[1] {
			return nil
		}
		return b.Edge(line, ends[0], ends[1], 1)
	})
}

func scanPairs(b *model.Builder, visit func(line int, ends [2]int32, at [2]text.Span) error) (err error) {
	var ends [2]int32
	var at [2]text.Span
	side, lastLine := 0, 0
	for line := range b.Source.Lines() {
		for word := range line.AllWords() {
			at[side], lastLine = word.Shift(line.Span.Start), line.Number
			if ends[side], err = b.Vertex(line.Number, word.Of(line.Text)); err == nil && side == 1 {
				err = visit(line.Number, ends, at)
			}
			if side = 1 - side; err != nil {
				return err
			}
		}
	}
	if err := b.Source.Err(); err != nil || side == 0 {
		return err
	}
	return b.Errorf(lastLine, "the last word, %s, has no partner; pairs need an even number of words", text.Quote(b.Index.Bytes(ends[0])))
}

func rewritePairs(p *text.Patch, e *model.Edit) error {
	if e.Reweighs() {
		return model.ErrNoWeights
	}
	named, k := e.Touched(), 0
	return scanPairs(model.Rereader(p), func(_ int, ends [2]int32, at [2]text.Span) error {
		if ends[0] == ends[1] {
			return nil
		}
		switch k++; e.Actions[k-1] {
		case model.Reverse:
			p.Swap(at[0], at[1])
		case model.Drop:
			var lone []string
			for _, v := range ends {
				if !named[v] {
					named[v], lone = true, append(lone, e.Names[v], e.Names[v])
				}
			}
			if whole := (text.Span{Start: at[0].Start, End: at[1].End}); lone == nil {
				p.Remove(whole)
			} else {
				p.Replace(whole, strings.Join(lone, " "))
			}
		default:
		}
		return nil
	})
}
