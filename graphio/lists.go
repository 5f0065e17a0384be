package graphio

import (
	"bufio"
	"fmt"
	"io"
	"slices"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/graphio/internal/sheet"
	"github.com/decycle-go/decycle/graphio/internal/text"
	"github.com/decycle-go/decycle/result"
)

// WriteCut writes one edge a line, as an [EdgeList], as [TSV] or as [CSV]. The first two have
// weights unless all are 1. The CSV has the header "source,target,weight". It and the TSV have
// an apostrophe before any name that a spreadsheet would run as a formula.
func WriteCut(w io.Writer, edges []decycle.Edge, format Format) error {
	weighted := format == CSV || slices.ContainsFunc(edges, func(e decycle.Edge) bool { return e.Weight != 1 })
	return writeList(w, format, "source,target,weight\n", edges, func(e decycle.Edge, s listStyle) string {
		line := s.spell(e.From) + s.separator + s.spell(e.To)
		if weighted {
			line += s.separator + text.FormatFloat(e.Weight)
		}
		return line
	})
}

// WriteShares writes a line of "vertex share" for each entry, as an [EdgeList], [CSV] or [TSV] does its edges.
func WriteShares(w io.Writer, shares []result.Share, format Format) error {
	return writeList(w, format, "vertex,share\n", shares, func(share result.Share, s listStyle) string {
		return s.spell(share.Vertex) + s.separator + text.FormatFloat(share.Amount)
	})
}

// WriteOrder writes one name a line. As an [EdgeList], a name is quoted only if [ReadVertices] would
// otherwise read it as something else. As [CSV] or [TSV], names
// are quoted and guarded as by [WriteCut].
func WriteOrder(w io.Writer, names []string, format Format) error {
	return writeList(w, format, "", names, func(name string, s listStyle) string {
		switch {
		case format != EdgeList:
			return s.spell(name)
		case sheet.StandsAlone(name):
			return name
		}
		return sheet.Enquote(name)
	})
}

// listStyle is how a format spells the fields of a line.
type listStyle struct {
	spell     func(name string) string
	separator string
}

var listStyles = map[Format]listStyle{EdgeList: {sheet.SpellWord, " "}, CSV: {sheet.SpellCell, ","}, TSV: {sheet.SpellCell, "\t"}}

// writeList writes a line for each item. Only CSV has the header.
func writeList[T any](w io.Writer, format Format, header string, items []T, line func(T, listStyle) string) error {
	style, ok := listStyles[format]
	if !ok {
		return fmt.Errorf("a list is written as %s, %s or %s, not as %q", EdgeList, CSV, TSV, format)
	}
	// A bufio.Writer keeps its first error for Flush.
	out := bufio.NewWriterSize(w, 64<<10)
	if format == CSV {
		_, _ = out.WriteString(header)
	}
	for _, item := range items {
		_, _ = out.WriteString(line(item, style))
		_ = out.WriteByte('\n')
	}
	return out.Flush()
}
