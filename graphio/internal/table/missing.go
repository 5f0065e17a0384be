package table

import (
	"bytes"
	"slices"

	"github.com/decycle-go/decycle/graphio/internal/text"
)

// cellErrors are what a spreadsheet saves for a formula that failed.
var cellErrors = []string{"#N/A", "#REF!", "#NAME?", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#ERROR!"}

// missingValues are what databases, R, pandas and spreadsheets write for no value.
var missingValues = append([]string{"NULL", "null", `\N`, "NA", "<NA>", "N/A", "n/a", "NaN", "nan", "None"}, cellErrors...)

// startsWithCellError tells such a cell from a comment, which starts alike.
func startsWithCellError(b []byte) bool {
	return slices.ContainsFunc(cellErrors, func(cell string) bool { return bytes.HasPrefix(b, []byte(cell)) })
}

// noteMissingValues reports a name that would join all the rows that lack one.
// A bare list between blanks is no export, and may well have a package called nan.
func (e *edgeReader) noteMissingValues() {
	suspects := missingValues
	if e.separator == blanks && e.header == nil {
		suspects = cellErrors
	}
	for _, name := range suspects {
		if _, ok := e.Index.Find([]byte(name)); ok {
			e.Notef(0, "%s was read as the name of a vertex; if it stands for no value, leave such cells empty", text.Quote(name))
			return
		}
	}
}
