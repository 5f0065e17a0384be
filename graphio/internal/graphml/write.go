package graphml

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"strings"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

type writer struct {
	*document
	*text.Patch
	prefix   string // of the GraphML namespace, with its colon
	key      string
	uses     map[string]int // of each edge id, once an edge is reversed
	newNodes map[int]int    // by the position of the graph that gains them
}

func (d *document) rewrite(p *text.Patch, e *model.Edit) error {
	w := writer{document: d, Patch: p, newNodes: map[int]int{}}
	if name := tagName(d.graphTag.Of(p.Text)); strings.Contains(name, ":") {
		w.prefix = strings.TrimSuffix(name, "graph")
	}
	if e.Reweighs() {
		w.prepareKey(e)
	}
	named := e.Touched()
	for k, place := range d.edges {
		switch e.Actions[k] {
		case model.Drop:
			w.drop(place, named, e.From[k], e.To[k])
		case model.Reverse:
			w.reverse(k, place.tag)
		case model.Reweigh:
			w.reweigh(place, e.Left[k])
		default:
		}
	}
	for _, loop := range e.Loops {
		p.Insert(d.graphEnd, fmt.Sprintf(`<%sedge source="%s" target="%[2]s"%[5]s>%[3]s</%[1]sedge>%[4]s`,
			w.prefix, escape(d.ids[loop.Vertex]), w.data(loop.Weight), text.Ending(p.Text), d.loopDirection))
	}
	w.renewHints(e)
	return nil
}

// prepareKey declares a key for weights, or widens the one there is so that it can hold the new values.
func (w *writer) prepareKey(e *model.Edit) {
	for _, key := range w.weightKeys {
		if _, kind, _ := w.attribute(key.tag, "attr.type"); string(kind.Of(w.Text)) == "double" {
			w.key = key.id
			return
		}
	}
	if len(w.weightKeys) > 0 {
		w.key = w.weightKeys[0].id
		if _, kind, ok := w.attribute(w.weightKeys[0].tag, "attr.type"); ok && e.Fractional() {
			w.Replace(kind, "double")
		}
		return
	}
	for w.key = "weight"; w.keyIDs[w.key]; {
		w.key += "_"
	}
	w.Insert(w.graphTag.Start, fmt.Sprintf(`<%skey id="%s" for="edge" attr.name="%s" attr.type="double"><%[1]sdefault>1</%[1]sdefault></%[1]skey>%[4]s`,
		w.prefix, w.key, escape(w.weightName), text.Ending(w.Text)))
}

// drop removes an edge, but keeps the nodes nested in it, and declares a vertex that only edges named.
func (w *writer) drop(place edgePlace, named []bool, ends ...int32) {
	whole, nodes := text.Span{Start: place.tag.Start, End: place.end}, ""
	for _, node := range place.nodes {
		nodes += string(node.Of(w.Text))
		w.newNodes[place.graph]++
	}
	for _, v := range ends {
		if !named[v] && !w.declared[v] {
			named[v] = true
			w.newNodes[place.graph]++
			nodes += fmt.Sprintf(`<%snode id="%s"/>`, w.prefix, escape(w.ids[v]))
		}
	}
	if nodes == "" {
		w.Remove(whole)
	} else {
		w.Replace(whole, nodes)
	}
}

// reverse exchanges the names of the attributes, so that their values keep their quotes.
func (w *writer) reverse(k int, tag text.Span) {
	// NetworkX numbers the edges of each pair from 0, and would merge two that came to share a number.
	if _, id, ok := w.attribute(tag, "id"); ok && w.isShared(id) {
		w.Replace(id, fmt.Sprint("reversed-", k))
	}
	for _, twins := range [][2]string{{"source", "target"}, {"sourceport", "targetport"}} {
		for i, twin := range twins {
			if name, _, ok := w.attribute(tag, twin); ok {
				w.Replace(name, twins[1-i])
			}
		}
	}
}

func (w *writer) isShared(id text.Span) bool {
	if w.uses == nil {
		w.uses = make(map[string]int)
		for _, place := range w.edges {
			if _, other, ok := w.attribute(place.tag, "id"); ok {
				w.uses[string(other.Of(w.Text))]++
			}
		}
	}
	return w.uses[string(id.Of(w.Text))] > 1
}

func (w *writer) reweigh(place edgePlace, weight float64) {
	switch closing := place.tag.Start + bytes.LastIndexByte(w.Text[place.tag.Start:place.end], '<'); {
	case place.weight.End > 0:
		w.Replace(place.weight, w.data(weight))
	case place.end == place.tag.End:
		w.Replace(text.Span{Start: place.end - len("/>"), End: place.end}, ">"+w.data(weight)+"</"+tagName(place.tag.Of(w.Text))+">")
	default:
		w.Insert(closing, w.data(weight))
	}
}

func (w *writer) data(weight float64) string {
	return fmt.Sprintf(`<%sdata key="%s">%s</%[1]sdata>`, w.prefix, escape(w.key), text.FormatFloat(weight))
}

const xmlSpace = " \t\r\n"

func tagName(tag []byte) string { return string(tag[1:bytes.IndexAny(tag, xmlSpace+"/>")]) }

// attribute finds the name and the value of an attribute in a well-formed start tag.
func (w *writer) attribute(tag text.Span, wanted string) (name, value text.Span, ok bool) {
	for at := tag.Start + 1 + len(tagName(tag.Of(w.Text))); ; at = value.End + 1 {
		rest := w.Text[at:tag.End]
		open := bytes.IndexAny(rest, `"'`)
		if open < 0 {
			return text.Span{}, text.Span{}, false
		}
		value.Start = at + open + 1
		value.End = value.Start + bytes.IndexByte(rest[open+1:], rest[open])
		name.Start = tag.End - len(bytes.TrimLeft(rest, xmlSpace))
		name.End = at + len(bytes.TrimRight(rest[:open], xmlSpace+"="))
		if string(name.Of(w.Text)) == wanted {
			return name, value, true
		}
	}
}

// escape writes ASCII only, which every encoding of the file can hold.
func escape(s string) string {
	var escaped, ascii strings.Builder
	_ = xml.EscapeText(&escaped, []byte(s)) // a strings.Builder cannot fail
	for _, r := range escaped.String() {
		if r > '~' {
			fmt.Fprintf(&ascii, "&#%d;", r)
		} else {
			ascii.WriteRune(r)
		}
	}
	return ascii.String()
}
