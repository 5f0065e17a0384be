// Package pajek reads and rewrites Pajek networks.
package pajek

import (
	"bytes"
	"cmp"
	"errors"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/remedy"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

var start = regexp.MustCompile(`(?mi)(^|\r)[ \t]*\*vertices[ \t]+\d`)

// Detect reports whether the text has Pajek's count of vertices. A title or a partition may come before it.
func Detect(head []byte) bool {
	return bytes.Contains(head, []byte("*")) && start.Match(bytes.TrimPrefix(head, []byte(text.Mark)))
}

// arc is an edge and its place in a line, within Line.Text.
type arc struct {
	*text.Line
	from, to int32
	// word is the target in *Arcslist, the entry in *Matrix, and otherwise the weight, if there is one.
	word text.Span
}

// scanner walks through the sections of a network.
type scanner struct {
	*model.Builder
	section      string // in lower case; *Edges and *Edgeslist count as *Arcs and *Arcslist
	undirected   bool   // the section is one of those two
	vertices     int64
	verticesLine int
	twoMode      bool
	labels       map[int32]string
	cells        int64 // of this *Matrix so far
	// end is the position after the network's last line, and endSection the section there, by its own name.
	end        int
	endSection string
}

// Read reads a Pajek file.
func Read(b *model.Builder) (model.Rewriter, error) {
	s := &scanner{Builder: b, labels: map[int32]string{}}
	err := s.scan(func(a arc) (err error) {
		weight, spelled := 1.0, a.word.Of(a.Text)
		if s.section != "*arcslist" && len(spelled) > 0 {
			if weight, err = b.ParseWeight(a.Number, a.from, a.to, spelled); err != nil {
				return err
			}
		}
		// Attributes follow the ends and any weight in pairs, as in "1 2 c Blue".
		for i := 2 + min(len(spelled), 1); s.section == "*arcs" && i+1 < len(a.Words); i += 2 {
			b.Attribute(len(b.From), a.Word(i), bytes.Trim(a.Word(i+1), `"`))
		}
		return b.Edge(a.Number, a.from, a.to, weight)
	})
	if err == nil {
		err = b.CheckClaim(s.verticesLine, s.vertices, int64(len(b.From)+len(s.labels)))
	}
	if err != nil {
		return nil, err
	}
	b.Names = model.Numbered(int(s.vertices))
	if v, shared := s.sharedLabel(); shared {
		b.Notef(s.verticesLine, "vertex %d has no label of its own, so vertices are named by their numbers", v+1)
		return rewrite, nil
	}
	for v, label := range s.labels {
		b.Names[v] = label
	}
	return rewrite, nil
}

// sharedLabel returns a vertex whose label is another's too. One without a label goes by its number.
func (s *scanner) sharedLabel() (int32, bool) {
	seen := make(map[string]bool, len(s.labels))
	for _, v := range slices.Sorted(maps.Keys(s.labels)) {
		label := s.labels[v]
		number, _ := text.ParseCount([]byte(label))
		_, isLabelled := s.labels[int32(number-1)]
		if seen[label] || (number >= 1 && number <= s.vertices && s.Names[number-1] == label && !isLabelled) {
			return v, true
		}
		seen[label] = true
	}
	return 0, false
}

func (s *scanner) scan(visit func(arc) error) error {
	for line := range s.Source.Lines() {
		var err error
		switch first := line.Word(0)[0]; {
		case first == '%' || first == '#':
			continue
		case first == '*':
			err = s.startSection(line)
		case s.section == "": // a title
		case s.section == "*vertices":
			err = s.readVertex(line)
		case s.undirected && !s.Undirected:
			err = s.Errorf(line.Number, "*Edges are undirected, so there is no direction to work with; directed ones go under *Arcs")
		case s.section == "*matrix":
			err = s.readCells(line, visit)
		case s.section != "data":
			err = s.readArcs(line, visit)
		}
		if err != nil {
			return err
		}
		if s.section != "data" {
			s.end, s.endSection = line.Span.End, s.section
			if s.undirected {
				s.endSection = strings.Replace(s.section, "arcs", "edges", 1)
			}
		}
	}
	if err := s.Source.Err(); err != nil || s.verticesLine > 0 {
		return cmp.Or(err, s.checkMatrix(0))
	}
	return s.Errorf(0, "the file ends before Pajek's \"*Vertices N\" (%s if each line is an edge)", remedy.Format.Set("edgelist"))
}

func (s *scanner) checkMatrix(line int) error {
	if s.section == "*matrix" && s.cells != s.vertices*s.vertices {
		return s.Errorf(line, "*Matrix has %d entries, but %d vertices need %d", s.cells, s.vertices, s.vertices*s.vertices)
	}
	return nil
}

func (s *scanner) startSection(line *text.Line) error {
	if err := s.checkMatrix(line.Number); err != nil {
		return err
	}
	name := strings.ToLower(string(line.Word(0)))
	s.undirected = strings.HasPrefix(name, "*edges")
	switch known := slices.Contains([]string{"*arcs", "*arcslist", "*edges", "*edgeslist", "*matrix"}, name); {
	case name == "*network" && s.verticesLine == 0:
		s.section = ""
	case slices.Contains([]string{"*partition", "*vector", "*permutation", "*cluster", "*hierarchy"}, name), s.section == "data" && name == "*vertices":
		s.section = "data" // what a project keeps beside its network
	case s.verticesLine > 0 && (name == "*network" || name == "*vertices"):
		return s.Errorf(line.Number, "a second network starts here; give each a file of its own")
	case name == "*vertices" && len(line.Words) > 1:
		var ok bool
		if s.vertices, ok = text.ParseCount(line.Word(1)); !ok {
			return s.Errorf(line.Number, "%s is not a number of vertices", text.Quote(line.Word(1)))
		}
		s.section, s.verticesLine, s.twoMode = name, line.Number, len(line.Words) > 2
		return s.CheckClaim(line.Number, s.vertices, model.MaxEdges)
	case !known || s.verticesLine == 0:
		return s.Errorf(line.Number, "expected \"*Vertices N\" and then *Arcs, *Arcslist or *Matrix, found %s", text.Quote(line.Text))
	case name == "*matrix" && s.twoMode:
		return s.Errorf(line.Number, "the matrix of a two-mode network is bipartite and has no direction")
	default:
		s.section, s.cells = strings.Replace(name, "edges", "arcs", 1), 0
	}
	return nil
}

func (s *scanner) vertex(line *text.Line, word []byte) (int32, error) {
	number, _ := text.ParseCount(bytes.TrimPrefix(word, []byte("-"))) // Pajek gives the sign no meaning.
	if number < 1 || number > s.vertices {
		return 0, s.Errorf(line.Number, "%s is not one of the vertices, which run from 1 to %d", text.Quote(word), s.vertices)
	}
	return int32(number - 1), nil
}

// plain matches a label in quotes as Pajek reads it: up to the next quote, on a line whose quotes all pair up.
var plain = regexp.MustCompile(`^"([^"]*)"(\s[^"]*("[^"]*"[^"]*)*)?$`)

// quoted matches one in which igraph 0.10 has put a backslash before each quote.
var quoted = regexp.MustCompile(`^"((?:\\.|[^"])*)"`)

var unescaper = strings.NewReplacer(`\"`, `"`, `\\`, `\`, "&#34;", `"`)

func (s *scanner) readVertex(line *text.Line) error {
	v, err := s.vertex(line, line.Word(0))
	if err != nil || len(line.Words) == 1 {
		return err
	}
	label := string(line.Word(1))
	if label[0] == '"' {
		match := plain.FindSubmatch(line.Text[line.Words[1].Start:])
		if match == nil {
			match = quoted.FindSubmatch(line.Text[line.Words[1].Start:])
		}
		if match == nil {
			return s.Errorf(line.Number, "a quote opens here and never closes")
		}
		label = unescaper.Replace(string(match[1]))
	}
	s.labels[v] = label
	return s.CheckName(line.Number, []byte(label))
}

func (s *scanner) readArcs(line *text.Line, visit func(arc) error) (err error) {
	a := arc{Line: line}
	if a.from, err = s.vertex(line, line.Word(0)); err != nil {
		return err
	}
	if s.section == "*arcslist" {
		for a.word = range line.AllWords() {
			if a.word == line.Words[0] {
				continue
			}
			if a.to, err = s.vertex(line, a.word.Of(line.Text)); err == nil {
				err = visit(a)
			}
			if err != nil {
				break
			}
		}
		return err
	}
	if len(line.Words) < 2 {
		return s.Errorf(line.Number, "the arc %s has no target", text.Quote(line.Text))
	}
	if a.to, err = s.vertex(line, line.Word(1)); err != nil {
		return err
	}
	// What starts with a letter is an attribute, as in "1 2 c Blue".
	if len(line.Words) > 2 && (line.Word(2)[0]|0x20-'a' >= 26 || len(line.Words) == 3 || isNotFinite(line.Word(2))) {
		a.word = line.Words[2]
	}
	return visit(a)
}

func isNotFinite(word []byte) bool {
	_, err := text.ParseFloat(word)
	return errors.Is(err, text.ErrNotFinite)
}

func (s *scanner) readCells(line *text.Line, visit func(arc) error) error {
	for word := range line.AllWords() {
		if s.cells == s.vertices*s.vertices {
			return s.Errorf(line.Number, "*Matrix has more entries than the %d that %d vertices need", s.cells, s.vertices)
		}
		if value, err := text.ParseFloat(word.Of(line.Text)); value != 0 || err != nil {
			if err := visit(arc{line, int32(s.cells / s.vertices), int32(s.cells % s.vertices), word}); err != nil {
				return err
			}
		}
		s.cells++
	}
	return nil
}
