package dot

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// Compose writes a graph with the edges of an edit marked.
func Compose(w io.Writer, e *model.Edit) error {
	// A bufio.Writer keeps its first error for Flush.
	out := bufio.NewWriterSize(w, 64<<10)
	fmt.Fprintln(out, "digraph {")
	ids := make([]string, len(e.Names))
	for v, name := range e.Names {
		ids[v] = spellID(name)
		fmt.Fprintf(out, "  %s%s;\n", ids[v], spellList(nil, vertexLook(name)))
	}
	for k := range e.Actions {
		fmt.Fprintf(out, "  %s -> %s%s;\n", ids[e.From[k]], ids[e.To[k]], spellList(nil, edgeLook(e, k)))
	}
	fmt.Fprintln(out, "}")
	return out.Flush()
}

// Cluster is a part of a graph to draw, with a cycle in it to stress.
type Cluster struct{ Vertices, Cycle []int32 }

// ComposeClusters is like Compose for only the edges inside each cluster.
func ComposeClusters(w io.Writer, e *model.Edit, clusters []Cluster) error {
	clusterOf, stressed := make([]int32, len(e.Names)), make(map[identity]bool) // clusters count from 1
	for i, c := range clusters {
		for _, v := range c.Vertices {
			clusterOf[v] = int32(i + 1)
		}
		for j, v := range c.Cycle {
			stressed[identity{from: v, to: c.Cycle[(j+1)%len(c.Cycle)]}] = true
		}
	}
	inside := make([][]int32, len(clusters)+1)
	for k, from := range e.From {
		if c := clusterOf[from]; c > 0 && c == clusterOf[e.To[k]] {
			inside[c] = append(inside[c], int32(k))
		}
	}
	out := bufio.NewWriterSize(w, 64<<10)
	// Unless they are packed, many clusters make one long strip.
	fmt.Fprintln(out, `digraph {
  graph [pack=12, packmode=clust, nodesep=0.2, ranksep=0.35, fontname=Helvetica, labeljust=l, style=rounded, color=gray70];
  node [shape=box, style="rounded,filled", fillcolor=white, height=0.3, fontname=Helvetica];
  edge [color=gray65, arrowsize=0.7, fontname=Helvetica];`)
	for i, c := range clusters {
		fmt.Fprintf(out, "  subgraph cluster_%d {\n    label=\"tangle %[1]d\";\n", i+1)
		for _, v := range c.Vertices {
			fmt.Fprintf(out, "    %s%s;\n", spellID(e.Names[v]), spellList(nil, vertexLook(e.Names[v])))
		}
		for _, k := range inside[i+1] {
			from, to, look := e.From[k], e.To[k], edgeLook(e, int(k))
			if stressed[identity{from: from, to: to}] && e.Actions[k] == model.Keep {
				look = append(look, setting{"color", "blue"}, setting{"penwidth", "2.5"})
			} else if e.Actions[k] != model.Keep {
				look = append(look, setting{"penwidth", "2"})
			}
			fmt.Fprintf(out, "    %s -> %s%s;\n", spellID(e.Names[from]), spellID(e.Names[to]), spellList(nil, look))
		}
		fmt.Fprintln(out, "  }")
	}
	fmt.Fprintln(out, "}")
	return out.Flush()
}

func vertexLook(name string) []setting {
	if label := spellLabel(name); label != name || strings.HasPrefix(name, "%") {
		return []setting{{"label", enquote(label)}}
	}
	return nil
}

func edgeLook(e *model.Edit, k int) (look []setting) {
	// Graphviz pulls heavy edges short and overflows on large weights, so they are only shown.
	if e.Weights != nil && e.Actions[k] != model.Reweigh {
		look = []setting{{"label", spellNumber(e.Weight(k))}}
	}
	if e.Actions[k] != model.Keep {
		look = append(look, marks(e, k)...)
	}
	return look
}

// marks returns the attributes that show a cut edge. One that goes no longer ranks its
// ends, so that the drawing follows the order and cut edges point backwards.
func marks(e *model.Edit, k int) []setting {
	if e.Actions[k] == model.Reweigh {
		short := func(x float64) string { return strconv.FormatFloat(x, 'g', 4, 64) }
		return []setting{{"color", "darkorange"}, {"fontcolor", "darkorange"}, {"label", enquote(short(e.Left[k]) + " of " + short(e.Weight(k)))}}
	}
	return []setting{{"color", "red"}, {"fontcolor", "red"}, {"style", "dashed"}, {"constraint", "false"}}
}

func spellList(list []string, settings []setting) string {
	for _, s := range settings {
		list = append(list, spellID(s.name)+"="+s.value)
	}
	if len(list) == 0 {
		return ""
	}
	return " [" + strings.Join(list, ", ") + "]"
}

// spellNumber quotes an exponent, which a DOT numeral cannot have.
func spellNumber(x float64) string {
	s := text.FormatFloat(x)
	if strings.Contains(s, "e") {
		return enquote(s)
	}
	return s
}

func spellID(name string) string {
	l := lexer{text: []byte(name)}
	if t, err := l.next(); err == nil && t.kind == bareID && len(t.value) == len(name) && len(name) < longestString &&
		!strings.ContainsFunc(name, func(r rune) bool { return r > '~' }) {
		return name
	}
	return enquote(name)
}

// longestString is well within the 16 KiB that Graphviz scans as one token.
const longestString = 4096

// enquote returns DOT that reads back as exactly s. A backslash has no escape before a quote,
// a line break or the end, so there it is joined on as the HTML string <\>.
func enquote(s string) string {
	var b strings.Builder
	b.WriteByte('"')
	for i, run := 0, 0; i < len(s); i++ {
		if run++; run > longestString && s[i]&0xc0 != 0x80 {
			b.WriteString(`" + "`)
			run = 0
		}
		switch c := s[i]; {
		case c == '"':
			b.WriteString(`\"`)
		case c == '\n' && (i+1 == len(s) || s[i+1] == '"' || s[i+1] == '\\'):
			b.WriteString("\" + <\n> + \"") // Graphviz 2.43 can lose a line break here
		case c != '\\':
			b.WriteByte(c)
		case i+1 == len(s) || s[i+1] == '"' || s[i+1] == '\n' || s[i+1] == '\r':
			b.WriteString(`" + <\> + "`)
		default:
			b.WriteString(s[i : i+2])
			i++
		}
	}
	b.WriteByte('"')
	return b.String()
}

// spellLabel keeps Graphviz from expanding \N, \n or &amp; in a name that it draws.
func spellLabel(name string) string {
	name = strings.ReplaceAll(strings.ReplaceAll(name, `\`, `\\`), "&", "&amp;")
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' {
			return unicode.ReplacementChar
		}
		return r
	}, name)
}
