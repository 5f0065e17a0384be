// Package gml reads and rewrites the Graph Modelling Language.
package gml

import (
	"cmp"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// edge is where the parts of an edge stand in the text. Those that it lacks are empty.
type edge struct {
	whole                       text.Span
	source, target, weight, key token
}

// file is what the writer needs to know of the text.
type file struct {
	edges      []edge
	ids        []text.Span // of each vertex, where its node gives it
	weightName string
	multigraph bool
	addWeights bool // false if the file's weights were not read
	closing    int  // the position of the graph's last bracket
}

type reader struct {
	*model.Builder
	*file
	lexer
	labels   map[string]map[int32]string // by attribute
	mentions []int                       // for each vertex, the line of its first
	directed bool
	weighted bool
	numeric  string // an attribute of edges that holds numbers, other than the weight
	steps    int
}

// Read reads a GML file.
func Read(b *model.Builder) (model.Rewriter, error) {
	source, err := b.Source.All()
	if err != nil {
		return nil, err
	}
	r := &reader{Builder: b, file: &file{weightName: b.WeightAttribute()}, lexer: lexer{text: source, line: 1}}
	r.labels = map[string]map[int32]string{"label": {}, "name": {}, b.NameAttribute(): {}}
	graphLine := 0
	err = r.list(0, func(key, value token) (bool, error) {
		if !r.isList(key, value, "graph") {
			return false, nil
		}
		if graphLine > 0 {
			return true, r.Errorf(key.line, "a second graph starts here; give each graph a file of its own")
		}
		graphLine = key.line
		err := r.list(1, r.graphItem)
		r.closing = r.pos - 1
		return true, err
	})
	switch {
	case err != nil:
		return nil, err
	case graphLine == 0:
		return nil, r.Errorf(0, "the file holds no list \"graph [ ... ]\"")
	case !r.directed && !r.Undirected:
		return nil, r.Errorf(graphLine, "the graph is undirected, so there is no direction to work with; write \"directed 1\" in it")
	}
	r.addWeights = !r.IgnoredWeights
	return r.rewrite, cmp.Or(r.CheckWeightAttribute(r.weighted, r.numeric), r.name())
}

func (r *reader) isList(key, value token, name string) bool {
	return r.text[value.Start] == '[' && string(key.Of(r.text)) == name
}

// list visits keys with their values, up to the closing bracket. It skips a nested list that visit does not read.
func (r *reader) list(depth int, visit func(key, value token) (read bool, err error)) error {
	if depth > model.MaxDepth {
		return r.Errorf(r.line, "lists are nested deeper than the limit of %d", model.MaxDepth)
	}
	for opened := r.line; ; {
		key, err := r.next()
		word := key.Of(r.text)
		switch r.steps++; {
		case r.Source.Interrupted(r.steps):
			return r.Source.Err()
		case err != nil:
			return r.Errorf(key.line, "%w", err)
		case (depth == 0 && len(word) == 0) || (depth > 0 && string(word) == "]"):
			return nil
		case len(word) == 0:
			return r.Errorf(opened, "a list opens here and never closes")
		case !isKey(word):
			return r.Errorf(key.line, "expected a key, found %s", text.Quote(word))
		}
		value, err := r.next()
		if err != nil {
			return r.Errorf(value.line, "%w", err)
		}
		if value.Start == value.End || r.text[value.Start] == ']' {
			return r.Errorf(key.line, "the key %s has no value", text.Quote(word))
		}
		read, err := visit(key, value)
		if err == nil && !read && r.text[value.Start] == '[' {
			err = r.list(depth+1, func(_, _ token) (bool, error) { return false, nil })
		}
		if err != nil {
			return err
		}
	}
}

func (r *reader) graphItem(key, value token) (bool, error) {
	switch name := string(key.Of(r.text)); {
	case r.isList(key, value, "node"):
		return true, r.node(key.line)
	case r.isList(key, value, "edge"):
		return true, r.edge(key)
	case name == "directed":
		r.directed = string(r.value(value)) == "1"
	case name == "multigraph":
		r.multigraph = string(r.value(value)) == "1"
	}
	return false, nil
}

func (r *reader) vertex(id token, line int, what string) (int32, error) {
	if id.Start == id.End || r.text[id.Start] == '[' {
		return 0, r.Errorf(line, "this %s", what)
	}
	v, err := r.Vertex(id.line, r.value(id))
	if err == nil && int(v) == len(r.ids) {
		r.ids, r.mentions = append(r.ids, text.Span{}), append(r.mentions, id.line)
	}
	return v, err
}

func (r *reader) node(line int) error {
	var id token
	var labels [][2]token
	err := r.list(2, func(key, value token) (bool, error) {
		if string(key.Of(r.text)) == "id" {
			id = value
		}
		if r.labels[string(key.Of(r.text))] != nil && r.text[value.Start] != '[' {
			labels = append(labels, [2]token{key, value})
		}
		return false, nil
	})
	if err != nil {
		return err
	}
	v, err := r.vertex(id, line, "node has no id")
	if err != nil {
		return err
	}
	if r.ids[v].End > 0 {
		return r.Errorf(id.line, "two nodes have the id %s", text.Quote(r.value(id)))
	}
	r.ids[v] = id.Span
	for _, label := range labels {
		if err := r.CheckName(label[1].line, r.value(label[1])); err != nil {
			return err
		}
		r.labels[string(label[0].Of(r.text))][v] = string(r.value(label[1]))
	}
	return nil
}

func (r *reader) edge(start token) error {
	var e edge
	err := r.list(2, func(key, value token) (bool, error) {
		if len(r.Conditions) > 0 && r.text[value.Start] != '[' {
			r.Item(len(r.From), key.Of(r.text), r.value(value)) // NetworkX writes a list as a repeated key.
		}
		switch name := key.Of(r.text); string(name) {
		case "source":
			e.source = value
		case "target":
			e.target = value
		case r.weightName:
			e.weight, r.weighted = value, true
		case "key":
			e.key = value
		default:
			if r.numeric == "" && r.text[value.Start]-'0' <= 9 && string(name) != "id" {
				r.numeric = string(name)
			}
		}
		return false, nil
	})
	if err != nil {
		return err
	}
	from, err := r.vertex(e.source, start.line, "edge has no source")
	if err != nil {
		return err
	}
	to, err := r.vertex(e.target, start.line, "edge has no target")
	weight := 1.0
	if err == nil && e.weight.End > 0 {
		weight, err = r.ParseWeight(e.weight.line, from, to, r.value(e.weight))
	}
	if err != nil {
		return err
	}
	if e.whole = (text.Span{Start: start.Start, End: r.pos}); r.KeepSource {
		r.edges = append(r.edges, e)
	}
	return r.Edge(start.line, from, to, weight)
}

// name prefers NetworkX's "label" and igraph's "name" to the ids, which are only numbers.
func (r *reader) name() error {
	ids := r.Index.Strings()
	for v, at := range r.ids {
		if at.End == 0 {
			return r.Errorf(r.mentions[v], "no node has the id %s", text.Quote(ids[v]))
		}
	}
	if chosen := r.NameAttribute(); chosen != "" {
		return r.NameBy(chosen, ids, r.labels[chosen])
	}
	lacking := r.Relabel(ids, r.labels["label"])
	if lacking != "" && r.Relabel(ids, r.labels["name"]) != "" && len(r.labels["label"]) > 0 {
		r.Notef(0, "node %s has no label of its own, so vertices are named by their ids", lacking)
	}
	return nil
}
