// Package graphml reads and rewrites GraphML. It expands no entity but XML's own and opens nothing.
package graphml

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// Detect reports whether the text starts like XML.
func Detect(head []byte) bool {
	head = bytes.TrimSpace(head)
	for _, start := range []string{"<?xml", "<!--", "<!DOCTYPE", "<graphml"} {
		if bytes.HasPrefix(head, []byte(start)) {
			return true
		}
	}
	tag, _, _ := bytes.Cut(head[:min(len(head), 64)], []byte(" "))
	return bytes.HasPrefix(tag, []byte("<")) && bytes.Contains(tag, []byte(":graphml"))
}

// element is an open element.
type element struct {
	name       string // empty if it has no meaning to us
	tag        text.Span
	line       int
	undirected bool  // the default for the edges within
	index      int32 // of a vertex or an edge
	key        string
	hinted     bool // it has attributes such as parse.edges
}

// edgePlace is where an edge stands in the text.
type edgePlace struct {
	tag    text.Span // its start tag
	end    int
	weight text.Span   // its data element for the weight, if any
	graph  int         // the position of the graph that holds it
	nodes  []text.Span // those of a graph nested in it
}

// document is what the writer needs to know of the text.
type document struct {
	ids        []string // if the vertices are named otherwise
	edges      []edgePlace
	declared   []bool
	weightKeys []weightKey
	keyIDs     map[string]bool
	weightName string
	graphTag   text.Span
	graphEnd   int // the position of its end tag
	hints      []hint
	// loopDirection is the attribute that a new loop needs so that the file reads as before.
	loopDirection string
}

type weightKey struct {
	id, name string
	tag      text.Span
}

type reader struct {
	*model.Builder
	*document
	text     []byte
	decoder  *xml.Decoder
	open     []element
	content  []byte // of the innermost element
	space    string
	fallback []byte // the default weight
	weighed  []bool
	nameKeys []string          // the ids of the keys that may name vertices
	labels   map[int32]string  // the values of those
	edgeKeys map[string]string // the name of each key for edges, by its id
	defaults [][2][]byte       // the names and values of those that have one
	numeric  string            // an attribute of edges that holds numbers, other than the weight
}

// Read reads a GraphML file.
func Read(b *model.Builder) (model.Rewriter, error) {
	source, err := b.Source.All()
	if err != nil {
		return nil, err
	}
	r := &reader{Builder: b, text: source, labels: map[int32]string{}, edgeKeys: map[string]string{}, document: &document{weightName: b.WeightAttribute(), keyIDs: map[string]bool{}}}
	if !b.Undirected {
		r.loopDirection = ` directed="true"`
	}
	r.decoder = xml.NewDecoder(bytes.NewReader(source))
	r.decoder.CharsetReader = r.checkCharset
	for step := 1; ; step++ {
		if b.Source.Interrupted(step) {
			return nil, b.Source.Err()
		}
		if err := r.step(); errors.Is(err, io.EOF) {
			return r.rewrite, r.finish()
		} else if err != nil {
			return nil, err
		}
	}
}

// checkCharset accepts the encodings that the source has decoded already.
func (r *reader) checkCharset(label string, input io.Reader) (io.Reader, error) {
	plain := strings.NewReplacer("-", "", "_", "").Replace(strings.ToLower(label))
	if slices.Contains(strings.Fields("utf8 utf16 utf16le utf16be ascii usascii"), plain) || r.Source.Encoding.Declared() ||
		!slices.ContainsFunc(r.text, func(c byte) bool { return c > '~' }) {
		return input, nil
	}
	return nil, errors.New("that encoding is not read; save the file as UTF-8")
}

func (r *reader) step() error {
	start := int(r.decoder.InputOffset())
	line, _ := r.decoder.InputPos()
	token, err := r.decoder.Token()
	at := text.Span{Start: start, End: int(r.decoder.InputOffset())}
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		remedy := ""
		if strings.Contains(syntax.Msg, "entity") {
			remedy = " (entities other than XML's own are never expanded)"
		}
		return r.Errorf(syntax.Line, "not well-formed XML: %s%s", text.Quote(syntax.Msg), remedy)
	} else if err != nil && !errors.Is(err, io.EOF) {
		return r.Errorf(line, "%w", err)
	}
	switch token := token.(type) {
	case xml.StartElement:
		return r.start(normalized(token, at.Of(r.text)), at, line)
	case xml.EndElement:
		return r.end(at)
	case xml.CharData:
		if len(r.open) > 0 && r.open[len(r.open)-1].key != "" {
			r.content = append(r.content, token...)
		}
	}
	return err
}

var blanked = strings.NewReplacer("\r\n", " ", "\r", " ", "\n", " ", "\t", " ")

// normalized turns tabs and line breaks in attributes into blanks, unless they were written
// as references (XML 1.0, 3.3.3). The decoder does not, and no longer knows which they were.
func normalized(e xml.StartElement, tag []byte) xml.StartElement {
	if slices.ContainsFunc(e.Attr, func(a xml.Attr) bool { return strings.ContainsAny(a.Value, "\t\n") }) {
		token, _ := xml.NewDecoder(strings.NewReader(blanked.Replace(string(tag)))).RawToken()
		if again, ok := token.(xml.StartElement); ok {
			for i := range e.Attr {
				e.Attr[i].Value = again.Attr[i].Value
			}
		}
	}
	return e
}

func attribute(e xml.StartElement, name string) (value string, ok bool) {
	for _, a := range e.Attr {
		if a.Name.Local == name && a.Name.Space == "" {
			return a.Value, true
		}
	}
	return "", false
}

func (r *reader) start(token xml.StartElement, at text.Span, line int) (err error) {
	if len(r.open) >= model.MaxDepth {
		return r.Errorf(line, "elements are nested deeper than the limit of %d", model.MaxDepth)
	}
	if len(r.open) == 0 {
		if token.Name.Local != "graphml" {
			return r.Errorf(line, "this XML is not GraphML: its root is %s; save the graph as GraphML, as Gephi and NetworkX can for GEXF", text.Quote(token.Name.Local))
		}
		r.space, r.open = token.Name.Space, append(r.open, element{name: "graphml"})
		return nil
	}
	parent := r.open[len(r.open)-1]
	e := element{tag: at, line: line, undirected: parent.undirected, index: parent.index}
	// What lies in data, or in another namespace, belongs to some application.
	if parent.name != "" && parent.name != "data" && parent.name != "default" && (token.Name.Space == r.space || token.Name.Space == "") {
		e.name = token.Name.Local
	}
	switch e.name {
	case "key":
		e.key, err = r.key(token, e)
	case "default":
		e.key, r.content = parent.key, r.content[:0]
	case "graph":
		err = r.graph(token, &e)
	case "node":
		if e.index, err = r.vertex(token, "id", line); err == nil {
			r.declared[e.index] = true
		}
	case "edge":
		err = r.edge(token, &e)
	case "data":
		e.key, _ = attribute(token, "key")
		r.content = r.content[:0]
	case "hyperedge":
		err = r.Errorf(line, "a hyperedge joins more than a source and a target, and is not read")
	case "locator":
		err = r.Errorf(line, "a locator points to another file, which is never opened")
	}
	if (e.name == "node" || e.name == "edge") && parent.name != "graph" {
		err = r.Errorf(line, "this %s is outside a graph element", e.name)
	}
	e.hinted = slices.ContainsFunc(token.Attr, func(a xml.Attr) bool { return strings.HasPrefix(a.Name.Local, "parse.") })
	r.open = append(r.open, e)
	return err
}

// key returns the id if the key is one for edges.
func (r *reader) key(token xml.StartElement, e element) (string, error) {
	id, _ := attribute(token, "id")
	domain, _ := attribute(token, "for")
	kind, _ := attribute(token, "attr.type")
	name, named := attribute(token, "attr.name")
	if !named {
		name = id
	}
	r.keyIDs[id] = true
	if wanted, _ := nameAttribute(r.Columns); wanted != "" && name == wanted && (domain == "node" || domain == "all" || domain == "") {
		r.nameKeys = append(r.nameKeys, id)
	}
	// Names that differ in case are different attributes. The very name wins, and otherwise the first.
	isWeight := name == r.weightName || (strings.EqualFold(name, r.weightName) && (len(r.weightKeys) == 0 || r.weightKeys[0].name == name))
	if id == "" || (domain != "edge" && domain != "all" && domain != "") {
		return "", nil
	}
	r.edgeKeys[id] = name
	switch {
	case isWeight && len(r.From) > 0:
		return "", r.Errorf(e.line, "the key for weights comes after edges; keys must come before the graph")
	case isWeight:
		if len(r.weightKeys) > 0 && r.weightKeys[0].name != name {
			r.weightKeys, r.fallback = nil, nil
		}
		// NetworkX declares one key for each type of value.
		r.weightKeys = append(r.weightKeys, weightKey{id, name, e.tag})
	case domain == "edge" && slices.Contains([]string{"int", "long", "float", "double"}, kind):
		r.numeric = name
	}
	return id, nil
}

func (r *reader) graph(token xml.StartElement, e *element) error {
	if direction, ok := attribute(token, "edgedefault"); ok {
		e.undirected = strings.EqualFold(strings.TrimSpace(direction), "undirected")
	}
	if len(r.open) == 1 {
		if r.graphTag.End > 0 {
			return r.Errorf(e.line, "a second graph starts here; give each graph a file of its own")
		}
		r.graphTag = e.tag
	}
	return nil
}

func (r *reader) vertex(token xml.StartElement, name string, line int) (int32, error) {
	id, ok := attribute(token, name)
	if !ok {
		return 0, r.Errorf(line, "this %s has no %s", token.Name.Local, name)
	}
	v, err := r.Vertex(line, []byte(id))
	if err == nil && int(v) == len(r.declared) {
		r.declared = append(r.declared, false)
	}
	return v, err
}

func (r *reader) edge(token xml.StartElement, e *element) error {
	undirected := e.undirected
	if directed, ok := attribute(token, "directed"); ok {
		undirected = strings.EqualFold(directed, "false") || directed == "0"
	}
	if undirected && !r.Undirected {
		return r.Errorf(e.line, `the edge is undirected, so there is no direction to work with; write edgedefault="directed"`)
	}
	from, err := r.vertex(token, "source", e.line)
	if err != nil {
		return err
	}
	to, err := r.vertex(token, "target", e.line)
	if err != nil {
		return err
	}
	e.index, r.weighed = int32(len(r.From)), append(r.weighed, false)
	for i := 0; len(r.Conditions) > 0 && i < len(r.defaults); i++ {
		r.Attribute(int(e.index), r.defaults[i][0], r.defaults[i][1])
	}
	if r.KeepSource {
		r.edges = append(r.edges, edgePlace{tag: e.tag, graph: r.open[len(r.open)-1].tag.Start})
	}
	if slices.ContainsFunc(r.open, func(outer element) bool { return outer.name == "edge" }) {
		return r.Errorf(e.line, "an edge inside another edge is not read")
	}
	return r.Edge(e.line, from, to, 1)
}

func (r *reader) end(at text.Span) error {
	e := r.open[len(r.open)-1]
	if r.open = r.open[:len(r.open)-1]; len(r.open) == 0 {
		return nil
	}
	whole := text.Span{Start: e.tag.Start, End: at.End}
	if e.hinted && (e.name == "graph" || e.name == "node") && r.KeepSource {
		r.hints = append(r.hints, hint{tag: e.tag, whole: whole, isNode: e.name == "node", vertex: e.index})
	}
	parent := r.open[len(r.open)-1].name
	if name, ok := r.edgeKeys[e.key]; ok && e.name == "data" && parent == "edge" && len(r.Conditions) > 0 {
		r.Attribute(int(e.index), []byte(name), bytes.TrimSpace(r.content))
	}
	switch {
	case e.name == "node" && r.KeepSource && len(r.open) > 2 && r.open[len(r.open)-2].name == "edge":
		place := &r.edges[r.open[len(r.open)-2].index]
		place.nodes = append(place.nodes, whole)
	case e.name == "graph" && len(r.open) == 1:
		r.graphEnd = at.Start
	case e.name == "default" && parent == "key" && e.key != "":
		value := bytes.Clone(bytes.TrimSpace(r.content))
		r.defaults = append(r.defaults, [2][]byte{[]byte(r.edgeKeys[e.key]), value})
		if r.holdsWeights(e.key) {
			r.fallback = value
		}
	case e.name == "data" && parent == "node" && slices.Contains(r.nameKeys, e.key):
		r.labels[e.index] = string(r.content)
	case e.name == "data" && parent == "edge" && r.holdsWeights(e.key):
		if r.KeepSource {
			r.edges[e.index].weight = whole
		}
		return r.weigh(e, r.content)
	case e.name == "data" && parent == "edge" && !r.keyIDs[e.key] && strings.EqualFold(e.key, r.weightName):
		return r.Errorf(e.line, "the key %s is not declared", text.Quote(e.key))
	case e.name == "edge":
		if r.KeepSource {
			r.edges[e.index].end = at.End
		}
		if !r.weighed[e.index] {
			return r.weigh(e, r.fallback)
		}
	}
	return nil
}

func (r *reader) holdsWeights(id string) bool {
	return slices.ContainsFunc(r.weightKeys, func(k weightKey) bool { return k.id == id })
}

func (r *reader) weigh(e element, spelled []byte) error {
	if spelled = bytes.TrimSpace(spelled); len(spelled) == 0 {
		return nil
	}
	if r.weighed[e.index] && !r.Unweighted {
		return r.Errorf(e.line, "the edge has two weights")
	}
	weight, err := r.ParseWeight(e.line, r.From[e.index], r.To[e.index], spelled)
	r.weighed[e.index] = true
	r.SetWeight(int(e.index), weight)
	return err
}

func (r *reader) finish() error {
	if r.graphTag.End == 0 {
		return r.Errorf(0, "the file holds no graph element")
	}
	return cmp.Or(r.CheckWeightAttribute(len(r.weightKeys) > 0, r.numeric), r.name())
}
