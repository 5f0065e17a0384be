package graphio

import (
	"bytes"
	"path"
	"regexp"
	"strings"

	"github.com/decycle-go/decycle/graphio/internal/dimacs"
	"github.com/decycle-go/decycle/graphio/internal/dot"
	"github.com/decycle-go/decycle/graphio/internal/graphml"
	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/mtx"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// lookAhead is how far detection reads through comments for the first thing that marks a format.
const lookAhead = 4 << 20

const otherFormats = "save the graph as GraphML, DOT or an edge list (--format edgelist if it is one)"

// detect goes by content, then by name. It returns the empty Format for a table of any kind.
func detect(b *model.Builder) (Format, error) {
	for len(b.Source.Window()) < lookAhead && startsWithLongComment(b.Source.Window()) && b.Source.Fill() {
		continue
	}
	head := b.Source.Window()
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
	}
	if name := foreignFormat(head); name != "" {
		return "", b.Errorf(0, "this looks like %s, which is not read; %s", name, otherFormats)
	}
	// These formats always mark themselves, so such a name means a damaged file: its reader says how.
	switch extension := path.Ext(strings.TrimSuffix(strings.ToLower(b.Source.Name), ".gz")); extension {
	case ".mtx":
		return MatrixMarket, nil
	case ".graphml":
		return GraphML, nil
	case ".dot", ".gv":
		return DOT, nil
	case ".lgl", ".adjlist":
		return "", b.Errorf(0, "adjacency lists are not read; %s", otherFormats)
	case ".tgf", ".sif", ".metis", ".yaml", ".yml":
		return "", b.Errorf(0, "%s files are not read; %s", extension, otherFormats)
	case ".dimacs":
		return DIMACS, nil
	}
	if dot.Resembles(head) {
		return DOT, nil
	}
	return "", nil
}

func startsWithLongComment(head []byte) bool {
	_, decided := dimacs.Detect(head)
	head = bytes.TrimSpace(head)
	return !decided || bytes.HasPrefix(head, []byte("/*")) || bytes.HasPrefix(head, []byte("// "))
}

// foreignFormats would pass for edge lists.
var foreignFormats = []struct {
	name  string
	start *regexp.Regexp
}{
	{"JSON", regexp.MustCompile(`^\{\s*("[^"\n]*"\s*:|\}\s*$)`)},
	{"JSON or a printed array", regexp.MustCompile(`^(\[\s*(\{|\[|\]\s*$)|\[[^\]\n]*,[^\n]*\],?\s*(\n\[|$))`)},
	{"YAML", regexp.MustCompile(`^(---\s+)?(#[^\n]*\s+)*\S+:[ \r]*\n\s*(- \S|\S+:\s)`)},
	{"GML", regexp.MustCompile(`^((Creator|Version) [^\n]*\s+)*graph\s*\[\s`)},
	{"Pajek", regexp.MustCompile(`^(%[^\n]*\s+)*\*(?i:vertices|network)\s`)},
	{"Mermaid", regexp.MustCompile(`^(graph|flowchart) (TD|TB|BT|LR|RL)\s[^\n]*(\n[^\n]*)?-->`)},
	{"a NetworkX adjacency list", regexp.MustCompile(`^#[^\n]*\n# GMT `)},
	{"HTML", regexp.MustCompile(`^(?i:<!doctype html|<html)`)},
	{"a Git LFS pointer", regexp.MustCompile(`^version https://git-lfs`)},
}

func foreignFormat(head []byte) string {
	head = bytes.TrimPrefix(bytes.TrimSpace(head[:min(len(head), 4096)]), []byte(text.Mark))
	for _, foreign := range foreignFormats {
		if foreign.start.Match(head) {
			return foreign.name
		}
	}
	return ""
}
