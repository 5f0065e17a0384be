package preflib

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/decycle-go/decycle/graphio/internal/text"
)

// Detect reports whether the text has one of PrefLib's headers, or is several ballots over the same alternatives.
func Detect(head []byte) bool {
	alternatives, names, first, ballots := int64(0), int64(0), "", 0
	hasWords := false
	for line := range text.FromBytes("", head).Lines() {
		row := string(bytes.TrimSpace(line.Text))
		if kind, ok := strings.CutPrefix(row, "# DATA TYPE:"); ok {
			return slices.Contains([]string{"soc", "soi", "toc", "toi", "cat"}, strings.TrimSpace(kind))
		}
		switch n, isCount := text.ParseCount([]byte(row)); {
		case strings.HasPrefix(row, "# NUMBER VOTERS:"), strings.HasPrefix(row, "# NUMBER UNIQUE ORDERS:"):
			return true
		case row == "" || row[0] == '#':
		case isCount && alternatives == 0 && ballots == 0:
			alternatives = n
		case names < alternatives: // Until 2022, their number and their names came first, and then three counts.
			if names++; !strings.HasPrefix(row, fmt.Sprint(names, ",")) {
				return false
			}
			hasWords = hasWords || strings.ContainsFunc(row, unicode.IsLetter)
		case alternatives > 0:
			// Names that are numbers could be edges, so then the voters must also equal the sum of the ballots' counts.
			counts := strings.Split(row, ",")
			return alternatives > 1 && len(counts) == 3 && strings.Trim(row, "0123456789, ") == "" && (hasWords || counts[0] == counts[1])
		default:
			_, order, _ := strings.Cut(row, ":")
			set := fmt.Sprint(slices.Sorted(strings.FieldsSeq(strings.ReplaceAll(order, ",", " "))))
			if first = cmp.Or(first, set); set != first || strings.Count(order, ",") < 2 || strings.Trim(row, "0123456789:, ") != "" {
				return false
			}
			ballots++
		}
	}
	return ballots > 1
}
