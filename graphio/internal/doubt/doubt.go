// Package doubt looks for signs that a table was misread, and words them as notes and refusals. It changes no reading.
package doubt

import (
	"github.com/decycle-go/decycle/graphio/internal/guess"
	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/sheet"
)

// Examiner looks at a table that is read as edges. It is told how, and what the rows showed as they were read.
type Examiner struct {
	*model.Builder
	*sheet.Sample
	guess.Ends
	Data       []sheet.Row // the rows of the sample below any header
	Heading    []string    // the cells of the header, or nil if there is none
	HeaderLine int
	Width      int    // the most fields that a row may fill
	Arrows     bool   // rows read "a -> b"
	Key        string // of the weight in a NetworkX dictionary
	Seen       Seen
}
