package graphio

import (
	"bytes"
	"path/filepath"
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

// claims are the extensions by which a file claims a format. If its content does not
// show that format, the file is damaged, and the format's reader says how.
var claims = map[string]Format{
	".mtx": MatrixMarket, ".graphml": GraphML, ".dot": DOT, ".gv": DOT, ".dimacs": DIMACS, ".gml": GML, ".net": Pajek, ".paj": Pajek,
	".json": JSON, ".jsonl": JSON, ".ndjson": JSON, ".npy": NumPy, ".npz": NumPy, ".mk": Rules, ".mak": Rules, ".d": Rules,
	".soc": PrefLib, ".soi": PrefLib, ".toc": PrefLib, ".toi": PrefLib,
}

// claimed returns the format that a file's name claims, if any.
func claimed(name string) (format Format, extension string) {
	name = strings.TrimSuffix(strings.ToLower(filepath.Base(name)), ".gz")
	if name == "makefile" || name == "gnumakefile" {
		return Rules, ""
	}
	return claims[filepath.Ext(name)], filepath.Ext(name)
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
	// What follows is weaker evidence than a flag that describes a table.
	format, extension := claimed(b.Source.Name)
	if b.Separator != 0 || b.Header || b.NoHeader || (b.Columns != nil && !slices.Contains([]Format{DOT, GraphML, GML, JSON}, format)) {
		return "", nil
	}
	if err := refuseForeign(b, start, extension); err != nil {
		return "", err
	}
	switch {
	case format != "":
		return format, nil
	case dot.Resembles(head):
		return DOT, nil
	case extension == ".csv" || extension == ".tsv":
	case preflib.Detect(head):
		return PrefLib, nil
	case depends.DetectJdeps(start):
		return Jdeps, nil
	case depends.DetectRules(start):
		return Rules, nil
	}
	return "", nil
}

func startsWithLongComment(head []byte) bool {
	_, decided := dimacs.Detect(head)
	head = bytes.TrimSpace(head)
	return !decided || bytes.HasPrefix(head, []byte("/*")) || bytes.HasPrefix(head, []byte("// "))
}
