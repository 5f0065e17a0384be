package dot

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// writer parses the text a second time and respells each statement that holds a changed edge.
type writer struct {
	arrow      string
	weightKey  string
	strict     bool
	asTarget   map[int32]text.Span // as in graph
	addWeights bool                // false if the file's weights were not read
	marking    bool
	patch      *text.Patch
	edit       *model.Edit
	ids        *model.Names
}

// setting is an attribute to add or replace.
type setting struct{ name, value string }

func (w writer) mark(p *text.Patch, e *model.Edit) error {
	w.marking = true
	return w.rewrite(p, e)
}

func (w writer) rewrite(p *text.Patch, e *model.Edit) error {
	if w.patch, w.edit = p, e; w.strict {
		e.MergeReversed(w.addWeights)
	}
	b := model.Rereader(p)
	w.ids = &b.Index
	parser := newParser(b, p.Text, w.asTarget != nil)
	parser.weightKey, parser.finished, parser.rereading = w.weightKey, w.statement, true
	if err := parser.file(); err != nil {
		return err
	}
	for v, at := range parser.spelling {
		if w.marking && e.Removes(int32(v)) {
			name := w.spellSource(end{vertex: int32(v), at: at})
			p.Insert(parser.closing, fmt.Sprintf(" %s%s;%s", name, spellList(nil, removedLook()), text.Ending(p.Text)))
		}
	}
	for _, loop := range e.Loops {
		name := w.spellSource(end{vertex: loop.Vertex, at: parser.spelling[loop.Vertex]})
		p.Insert(parser.closing, fmt.Sprintf(" %s %s %s [%s=%s];%s", name, w.arrow, name, spellID(w.weightKey), spellNumber(loop.Weight), text.Ending(p.Text)))
	}
	return nil
}

func (w *writer) statement(s *statement, edges []drawnEdge) {
	if !slices.ContainsFunc(edges, func(e drawnEdge) bool { return w.edit.Actions[e.index] != model.Keep }) {
		return
	}
	var parts []string
	named := make(map[int32]bool)
	for _, e := range edges {
		if w.marking || w.edit.Actions[e.index] != model.Drop {
			parts = append(parts, w.spellEdge(s, e))
			named[e.tail.vertex], named[e.head.vertex] = true, true
		}
	}
	if slices.ContainsFunc(s.operands, func(o operand) bool { return o.group != nil }) {
		// The operands stay as statements of their own, so that what is inside them can change too.
		for _, at := range s.arrows {
			if w.patch.Text[at.Start-1] == ' ' {
				at.Start--
			}
			w.patch.Replace(at, ";")
		}
		w.replace(s.listsAt, strings.Join(append([]string{""}, parts...), "; "))
		return
	}
	// A vertex must keep its place in a cluster, and the defaults of its first mention.
	var vertices []string
	for _, e := range s.ends {
		if e.needed && !named[e.vertex] && !w.edit.Removes(e.vertex) {
			vertices = append(vertices, string(e.at.Of(w.patch.Text)))
		}
	}
	if parts = append(vertices, parts...); len(parts) > 0 {
		w.replace(s.at, strings.Join(parts, "; "))
	} else if whole := (text.Span{Start: s.at.Start, End: s.closed}); w.patch.Text[whole.Start-1] <= ' ' {
		w.patch.Remove(whole)
	} else {
		w.patch.Replace(whole, " ")
	}
}

// replace keeps new text from running into its neighbours.
func (w *writer) replace(at text.Span, with string) {
	joins := func(c byte) bool { return isLetter(c) || isDigit(c) || c == '.' }
	if joins(w.patch.Text[at.Start-1]) && !strings.HasPrefix(with, ";") {
		with = " " + with
	}
	if joins(w.patch.Text[at.End]) {
		with += " "
	}
	w.patch.Replace(at, with)
}

func (w *writer) spellEdge(s *statement, e drawnEdge) string {
	source, action := w.patch.Text, w.edit.Actions[e.index]
	var settings []setting
	switch {
	case action == model.Keep:
		return fmt.Sprintf("%s %s %s%s", e.tail.at.Of(source), w.arrow, e.head.at.Of(source), s.listsAt.Of(source))
	case w.marking:
		settings = marks(w.edit, e.index)
	case action == model.Reweigh:
		settings = []setting{{w.weightKey, spellNumber(w.edit.Left[e.index])}}
	default:
		// With its old key, the edge could become one with an edge that points its new way.
		if e.tail, e.head = e.head, e.tail; s.find("key") != nil && !w.strict {
			settings = []setting{{"key", fmt.Sprintf(`"reversed %d"`, e.index)}}
		}
	}
	var list []string
	for _, a := range s.attributes {
		if slices.ContainsFunc(settings, func(set setting) bool { return set.name == string(a.name) }) {
			continue
		}
		spelled := string(a.at.Of(source))
		if other := oppositeEnd(string(a.name)); other != "" && action == model.Reverse {
			spelled = other + spelled[a.nameAt.End-a.at.Start:]
		}
		list = append(list, spelled)
	}
	return fmt.Sprintf("%s %s %s%s", w.spellSource(e.tail), w.arrow, cmp.Or(w.asTarget[e.head.vertex], e.head.at).Of(source), spellList(list, settings))
}

// spellSource leaves out the archive, which jdeps gives only to targets.
func (w *writer) spellSource(e end) string {
	if w.asTarget != nil {
		return enquote(string(w.ids.Bytes(e.vertex)))
	}
	return string(e.at.Of(w.patch.Text))
}

// oppositeEnd returns the twin of an attribute that belongs to one end of an edge, or "".
func oppositeEnd(name string) string {
	twins := []string{"headport", "tailport", "lhead", "ltail", "headlabel", "taillabel", "samehead", "sametail", "headclip", "tailclip"}
	if i := slices.Index(twins, name); i >= 0 {
		return twins[i^1]
	}
	return ""
}
