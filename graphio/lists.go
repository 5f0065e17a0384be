package graphio

import (
	"bufio"
	"fmt"
	"io"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/graphio/internal/sheet"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// WriteCut writes one edge a line, as an [EdgeList], as [TSV] or as [CSV]. The first two have
// weights unless all are 1. The CSV has the header "source,target,weight". It and the TSV have
// an apostrophe before any name that a spreadsheet would run as a formula.
func WriteCut(w io.Writer, edges []decycle.Edge, format Format) error {
	if err := checkListFormat(format); err != nil {
		return err
	}
	// A bufio.Writer keeps its first error for Flush.
	out := bufio.NewWriter(w)
	spell, separator, weighted := sheet.SpellWord, " ", false
	switch format {
	case TSV:
		spell, separator = sheet.SpellCell, "\t"
	case CSV:
		spell, separator, weighted = sheet.SpellCell, ",", true
		_, _ = out.WriteString("source,target,weight\n")
	default:
	}
	for _, e := range edges {
		weighted = weighted || e.Weight != 1
	}
	for _, e := range edges {
		line := spell(e.From) + separator + spell(e.To)
		if weighted {
			line += separator + text.FormatFloat(e.Weight)
		}
		_, _ = out.WriteString(line + "\n")
	}
	return out.Flush()
}

// WriteOrder writes one name a line. As an [EdgeList], a name is quoted only if [ReadVertices] would
// otherwise read it as something else. As [CSV] or [TSV], names
// are quoted and guarded as by [WriteCut].
func WriteOrder(w io.Writer, names []string, format Format) error {
	if err := checkListFormat(format); err != nil {
		return err
	}
	out := bufio.NewWriterSize(w, 64<<10)
	for _, name := range names {
		if format != EdgeList {
			name = sheet.SpellCell(name)
		} else if !sheet.StandsAlone(name) {
			name = sheet.Enquote(name)
		}
		_, _ = out.WriteString(name)
		_ = out.WriteByte('\n')
	}
	return out.Flush()
}

func checkListFormat(format Format) error {
	if format != EdgeList && format != CSV && format != TSV {
		return fmt.Errorf("a list is written as %s, %s or %s, not as %q", EdgeList, CSV, TSV, format)
	}
	return nil
}
