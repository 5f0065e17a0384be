package graphio

import (
	"bufio"
	"io"

	"github.com/decycle-go/decycle/graphio/internal/sheet"
	"github.com/decycle-go/decycle/graphio/internal/text"
	"github.com/decycle-go/decycle/result"
)

// WriteShares writes a line of "vertex share" for each entry, as an [EdgeList], [CSV] or [TSV] does its edges.
func WriteShares(w io.Writer, shares []result.Share, format Format) error {
	if err := checkListFormat(format); err != nil {
		return err
	}
	// A bufio.Writer keeps its first error for Flush.
	out := bufio.NewWriter(w)
	spell, separator := sheet.SpellCell, "\t"
	switch format {
	case CSV:
		separator = ","
		_, _ = out.WriteString("vertex,share\n")
	case EdgeList:
		spell, separator = sheet.SpellWord, " "
	default:
	}
	for _, s := range shares {
		_, _ = out.WriteString(spell(s.Vertex) + separator + text.FormatFloat(s.Amount) + "\n")
	}
	return out.Flush()
}
