package graphio

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// A foreign format is not read, and would pass for an edge list.
type foreign struct {
	name       string
	extensions string
	hint       string // every such text holds it, which spares most files the pattern
	pattern    string
	remedy     string
}

const (
	saveAs       = "save the graph as GraphML, DOT or an edge list"
	fromFormulas = `write a line "regulator target" for each name in each formula`
	keepArrows   = `keep only its arrows, one a line, as "a -> b"`
	fromMermaid  = `keep the links, with "a -> b" for "a --> b", as sed -n 's/;//; s/-->/ -> /p' does for plain ones`
	mermaidLinks = `( (TD|TB|BT|LR|RL))?\s*[;\r\n](?s:.*)(--|==|\.-)[->]`
)

var foreignFormats = []foreign{
	{"Mermaid", ".mmd .mermaid", "graph", `(?m)^\s*graph` + mermaidLinks, fromMermaid},
	{"Mermaid", "", "flowchart", `(?m)^\s*flowchart` + mermaidLinks, fromMermaid},
	{"Mermaid", "", "Diagram", `(?m)^\s*(state|class|sequence|er)Diagram(-v2)?\s*$`, fromMermaid},
	{"JSON in Markdown", "", "```", "^```\\w*\\s+(\\{\\s*\"|\\[\\s*\\{)", "remove the lines with ```"},
	{"the database of make -p", "", "# GNU Make ", `(?m)^# GNU Make \d(?s:.*)^# Make data base`, "make drops cycles from it, so give the rules themselves"},
	{"JSON with comments", ".jsonc .json5", "//", `^(//[^\n]*\s+)+(\{\s*"|\[\s*\{)`, "remove the comments"},
	{"OBO", ".obo", ":", `^format-version: |(?m)^\[Term\]\s+id: `, `list its edges with awk '/^id:/ {id = $2} /^is_a:/ {print id, $2}'`},
	{"PlantUML", ".puml .plantuml", "@start", `(?m)^@startuml`, `keep the links, with "a -> b" for "a --> b"`},
	{"YAML", ".yaml .yml", ":", `^(---\s+)?(#[^\n]*\s+)*\S+:[ \r]*\n(\s*- \S|[ \r\n]* \S+:\s)`, "convert it to JSON, as yq -o json does"},
	{"an adjacency list", ".lgl .adjlist", "# GMT ", `^#[^\n]*\n# GMT `, `put a colon after each source, or ` + saveAs},
	{"a listing of madge", "", "Processed ", `^Processed \d+ files? \(`, "run madge --json"},
	{"a drawn tree", "", "─ ", `(?m)^[│ ]*[├└]─+┬? \S`, "have the tool write DOT or JSON"},
	{"a tree of Maven or Gradle", "", `\-`, `(?m)^(\[INFO\] )?[| ]*\\-(--)? \S`, "have the tool write DOT, as mvn dependency:tree -DoutputType=dot does"},
	{"a printed sparse matrix", "", ")\t", `(?m)^\s*\(\d+, \d+\)\t\S+\r?\n  \(`, "save it with scipy.sparse.save_npz"},
	{"a sparse matrix as MATLAB displays it", "", ")  ", `(?m)^ *\(\d+,\d+\)  +[-\d.e+]+\r?\n +\(\d+,\d+\)  `, "save it with writematrix(full(A), 'a.csv')"},
	{"a Ninja build file", ".ninja", "command =", `(?m)^rule \S+\s+command =`, "run ninja -t graph"},
	{"R code", "", "(c(", `^(\S+ *(<-|=) *)?(structure|matrix)\(c\(`, "save the matrix with write.csv"},
	{"PGN", ".pgn", "[Event ", `^\[Event "`, "save the games as a table with the columns White, Black and Result"},
	{"UCINET DL", "", "=", `^(?i:dl[\s,]+n\s*=)`, saveAs},
	{"GDF", ".gdf", "nodedef>", `^nodedef>`, saveAs},
	{"LEDA", "", "LEDA.GRAPH", `(?m)^LEDA\.GRAPH`, saveAs},
	{"RDF", ".ttl", "@prefix ", `(?m)^@prefix \S*: +<`, "export the triples of one predicate as CSV"},
	{"HTML", "", "<", `^(?i:<!doctype html|<html)`, "fetch the raw file, not its page"},
	{"a Git LFS pointer", "", "git-lfs", `^version https://git-lfs`, "run git lfs pull"},
	{"a report of pylint", "", "Cyclic import (", `Cyclic import \(\S+ -> `, "it lists only some cycles, so give the imports themselves, as pydeps --show-deps writes them"},
	{"a DAGitty model", ".dagitty", "ag", `^(dag|pdag|mag|pag)\s*\{\s*[^\s}']|^dag \w+ \{\s`, keepArrows},
	{"a graph of Tetrad", "", "Graph Nodes:", `(?m)^Graph Nodes:\s*$`, keepArrows},
	{"a Boolean network", ".bnet", "argets", `(?im)^\s*targets\s*,\s*(factors|functions)\b`, fromFormulas},
	{"a Boolean network", "", "*", `(?m)^\w+ ?\* ?= .*\b(and|or|not)\b`, fromFormulas},
	{"SPDX as tags and values", ".spdx", "SPDXVersion:", `(?m)^SPDXVersion: `, "have the tool write SPDX as JSON"},
	{name: "GEXF", extensions: ".gexf", remedy: saveAs},
	{name: "TGF", extensions: ".tgf", remedy: saveAs},
	{name: "SIF", extensions: ".sif", remedy: saveAs},
	{name: "METIS", extensions: ".metis", remedy: saveAs},
}

// refuseForeign names a format that is not read, and says how to convert it.
func refuseForeign(b *model.Builder, head []byte, extension string) error {
	head = bytes.TrimPrefix(bytes.TrimSpace(head[:min(len(head), 4096)]), []byte(text.Mark))
	for _, f := range foreignFormats {
		if slices.Contains(strings.Fields(f.extensions), extension) ||
			(f.hint != "" && bytes.Contains(head, []byte(f.hint)) && regexp.MustCompile(f.pattern).Match(head)) {
			return b.Errorf(0, "this looks like %s, which is not read; %s", f.name, f.remedy)
		}
	}
	return nil
}
