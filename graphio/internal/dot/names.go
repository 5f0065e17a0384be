package dot

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/remedy"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// label keeps the attribute that may name the vertices of a node statement.
func (g *graph) label(s *statement) {
	if a := s.find(g.labelKey); a != nil {
		for _, e := range s.ends {
			// CMake lists a target's aliases on a second line.
			label, _, _ := strings.Cut(string(a.value), `\n(`)
			g.labels[e.vertex] = strings.ReplaceAll(label, `\N`, string(g.Index.Bytes(e.vertex)))
		}
	}
}

var serialID = regexp.MustCompile(`^(?i:(legend)?n(ode)?)\d+$`)

func isMeaningful(id string) bool { return !serialID.MatchString(id) }

// name names the vertices by the attribute that the user chose. As in a drawing, one without it goes by its id.
func (g *graph) name() error {
	g.Names = g.Index.Strings()
	switch chosen := g.NameAttribute(); {
	case chosen == "" && len(g.labels) > 0 && (g.Columns != nil && g.Columns[0] == "label" || !slices.ContainsFunc(g.Names, isMeaningful)):
		g.Notef(0, "vertices are named by their ids, such as %s (%s names them by their labels)",
			text.Quote(g.Names[len(g.Names)-1]), remedy.Columns.Set("label,label"))
	case chosen != "":
		for v, id := range g.Names {
			if _, ok := g.labels[int32(v)]; !ok && len(g.labels) > 0 {
				g.labels[int32(v)] = id
			}
		}
		return g.NameBy(chosen, g.Names, g.labels)
	}
	return nil
}

func withoutArchive(name []byte) []byte {
	if i := bytes.Index(name, []byte(" (")); i > 0 && name[len(name)-1] == ')' {
		return name[:i]
	}
	return name
}

var jdepsStart = regexp.MustCompile(`^\s*digraph "[^"\n]*" \{\s*// Path: `)

// hasArchives recognises jdeps, which adds " (archive)" to targets only, so that no path has two edges.
func hasArchives(b *model.Builder, source []byte) bool {
	if !bytes.Contains(source, []byte(`)"`)) || (!jdepsStart.Match(source) && !b.IsHollow()) {
		return false
	}
	isSource := make([]bool, b.Index.Len())
	for _, v := range b.From {
		if name := b.Index.Bytes(v); !isSource[v] && len(withoutArchive(name)) < len(name) {
			return false
		}
		isSource[v] = true
	}
	for k, to := range b.To {
		if v, ok := b.Index.Find(withoutArchive(b.Index.Bytes(to))); ok && v != to && v != b.From[k] && isSource[v] {
			return true
		}
	}
	return jdepsStart.Match(source)
}
