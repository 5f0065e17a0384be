package graphio

import (
	"bytes"
	"path"
	"slices"
	"strings"

	"github.com/decycle-go/decycle/graphio/internal/depends"
	"github.com/decycle-go/decycle/graphio/internal/dimacs"
	"github.com/decycle-go/decycle/graphio/internal/dot"
	"github.com/decycle-go/decycle/graphio/internal/gml"
	"github.com/decycle-go/decycle/graphio/internal/graphml"
	"github.com/decycle-go/decycle/graphio/internal/jsongraph"
	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/mtx"
	"github.com/decycle-go/decycle/graphio/internal/pajek"
	"github.com/decycle-go/decycle/graphio/internal/preflib"
	"github.com/decycle-go/decycle/graphio/internal/table"
)

// lookAhead is how far detection reads through comments for the first thing that marks a format.
const lookAhead = 4 << 20

// glance is how much is searched for the formats that have no mark at their start.
const glance = 16 << 10

// markedExtensions are those of formats that always mark themselves. Where the
// mark is missing the file is damaged, and its reader says how.
var markedExtensions = map[string]Format{
	".mtx": MatrixMarket, ".graphml": GraphML, ".dot": DOT, ".gv": DOT, ".dimacs": DIMACS,
}

// detect goes by content, then by name. It returns the empty Format for a table of any kind.
func detect(b *model.Builder) (Format, error) {
	for len(b.Source.Window()) < lookAhead && startsWithLongComment(b.Source.Window()) && b.Source.Fill() {
		continue
	}
	head := b.Source.Window()
	start := head
	if len(head) > glance {
		start = head[:max(bytes.LastIndexAny(head[:glance], "\r\n")+1, glance/2)]
	}
	isDIMACS, _ := dimacs.Detect(head)
	switch {
	case mtx.Detect(head):
		return MatrixMarket, nil
	case graphml.Detect(head):
		return GraphML, nil
	case dot.Detect(head):
		return DOT, nil
	case isDIMACS:
		return DIMACS, nil
	case jsongraph.Detect(start):
		return JSON, nil
	case gml.Detect(head):
		return GML, nil
	case pajek.Detect(start):
		return Pajek, nil
	case table.IsLiteral(head):
		return Dense, nil
	}
	extension := path.Ext(strings.TrimSuffix(strings.ToLower(b.Source.Name), ".gz"))
	if err := refuseForeign(b, start, extension); err != nil {
		return "", err
	}
	// These could also be read as tables, which is what a user means who describes one.
	isTable := b.Columns != nil || b.Separator != 0 || b.Header || slices.Contains([]string{".csv", ".tsv"}, extension)
	switch format := markedExtensions[extension]; {
	case !isTable && preflib.Detect(head):
		return PrefLib, nil
	case format != "":
		return format, nil
	case dot.Resembles(head):
		return DOT, nil
	case !isTable && depends.DetectJdeps(start):
		return Jdeps, nil
	case !isTable && depends.DetectRules(start):
		if slices.Contains([]string{".soc", ".soi", ".toc", ".toi"}, extension) {
			return PrefLib, nil // Without a header, ballots look like rules.
		}
		return Rules, nil
	}
	return "", nil
}

func startsWithLongComment(head []byte) bool {
	_, decided := dimacs.Detect(head)
	head = bytes.TrimSpace(head)
	return !decided || bytes.HasPrefix(head, []byte("/*")) || bytes.HasPrefix(head, []byte("// "))
}
