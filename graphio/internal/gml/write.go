package gml

import (
	"bytes"
	"cmp"
	"fmt"
	"strings"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

func (f *file) rewrite(p *text.Patch, e *model.Edit) error {
	if !f.multigraph {
		e.MergeReversed(f.addWeights)
	}
	for k, place := range f.edges {
		switch action := e.Actions[k]; {
		case action == model.Drop:
			p.Remove(place.whole)
			continue
		case action == model.Reverse:
			replace(p, place.source, string(place.target.Of(p.Text)))
			replace(p, place.target, string(place.source.Of(p.Text)))
			// With its old key, the edge could become one with an edge that points its new way.
			if place.key.End > 0 && p.Text[place.key.Start] != '[' {
				replace(p, place.key, fmt.Sprintf(`"reversed %d"`, k))
			}
		case action == model.Reweigh && place.weight.End > 0:
			replace(p, place.weight, spell(e.After(k)))
		}
		// igraph takes a missing weight for NaN, so every edge gets one.
		if place.weight.End == 0 && e.Reweighs() {
			last := max(place.source.End, place.target.End)
			p.Insert(last, gapBefore(p.Text[:place.source.Start])+f.weightName+" "+spell(e.After(k))+blankBefore(p.Text[last]))
		}
	}
	for _, loop := range e.Loops {
		p.Insert(f.closing, fmt.Sprintf("  edge [ source %s target %[1]s %s %s ]%s", f.ids[loop.Vertex].Of(p.Text), f.weightName, spell(loop.Weight), text.Ending(p.Text)))
	}
	return nil
}

// replace keeps a word from running into its neighbours, where a string needed no blanks.
func replace(p *text.Patch, t token, with string) {
	if p.Text[t.Start] == '"' {
		with = blankBefore(p.Text[t.Start-1]) + with + blankBefore(p.Text[t.End])
	}
	p.Replace(t.Span, with)
}

func blankBefore(c byte) string {
	if c > ' ' {
		return " "
	}
	return ""
}

// gapBefore returns the line break and indent before the key "source" that ends the text, or else a blank.
func gapBefore(b []byte) string {
	b = bytes.TrimSuffix(bytes.TrimRight(b, " \t"), []byte("source"))
	return cmp.Or(string(b[len(bytes.TrimRight(b, " \t\r\n")):]), " ")
}

// spell gives an exponent the point that GML requires before it.
func spell(x float64) string {
	s := text.FormatFloat(x)
	if !strings.Contains(s, ".") {
		return strings.Replace(s, "e", ".0e", 1)
	}
	return s
}
