package dot

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/remedy"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// subgraph can be opened again by its name, and keeps its vertices and defaults.
type subgraph struct {
	children map[string]*subgraph
	defaults attributes // its own, for edges
	members  []int32
	pending  []text.Span // ranges of graph.mentions that are not in members yet
}

// scope is one opening of a subgraph.
type scope struct {
	subgraphOpen *subgraph
	depth        int
	opening      int32 // a number of its own, from 1; 0 at the top level
	firstMention int
	defaults     attributes // those in force for edges
}

// identity is what makes two mentions the same edge.
type identity struct {
	from, to int32
	key      string
}

// graph gives meaning to the statements that the parser reads.
type graph struct {
	*model.Builder
	scope
	strict     bool
	undirected bool // it is a graph, not a digraph
	weightKey  string
	foundKey   bool
	rereading  bool // for a writer, which needs no second warning
	hintLine   int  // the first where a weight stands beside minlen
	// asTarget is nil unless names may end in an archive, as in "java.lang (java.base)". It holds where they do.
	asTarget map[int32]text.Span
	labelKey string
	labels   map[int32]string
	edges    map[identity]int // in a strict graph, and for edges with a key
	keys     map[int]string   // in a strict graph

	spelling []text.Span // of each vertex, at its first mention
	lastIn   []int32     // for each vertex, the opening that last mentioned it
	mentions []int32     // the vertices mentioned within subgraphs, in order
	openings int32

	expanded, gathered int
	drawn              []drawnEdge
}

// drawnEdge is an edge as one statement gives it.
type drawnEdge struct {
	index      int
	tail, head end
}

// Read reads a DOT file and returns how to write it with edges cut, and with edges marked.
func Read(b *model.Builder) (rewrite, mark model.Rewriter, err error) {
	source, err := b.Source.All()
	if err != nil {
		return nil, nil, err
	}
	p := newParser(b, source, false)
	if err := p.file(); err != nil {
		return nil, nil, err
	}
	if hasArchives(b, source) {
		b.Graph, b.Index = model.Graph{}, model.Names{}
		b.Notef(0, "read as jdeps writes it: the archive in brackets after a target is not part of its name")
		p = newParser(b, source, true)
		if err := p.file(); err != nil {
			return nil, nil, err
		}
	}
	if p.split.line > 0 {
		b.Notef(p.split.line, "%s was read as two names, as Graphviz does; put it in double quotes if it is one", text.Quote(p.split.value))
	}
	if p.hintLine > 0 && !b.PreferMatrix && !b.Unweighted && b.Columns == nil {
		b.Notef(p.hintLine, "weight was read as the cost of an edge, but beside minlen it may be only a hint for the layout (%s if so)", remedy.Unweighted)
	}
	if err := b.CheckWeightAttribute(p.foundKey, ""); err != nil {
		return nil, nil, err
	}
	w := writer{arrow: "->", weightKey: p.weightKey, strict: p.strict, asTarget: p.asTarget, addWeights: !b.IgnoredWeights}
	if p.undirected {
		w.arrow = "--"
	}
	if p.asTarget == nil { // Graphviz would draw each of jdeps' packages twice.
		mark = w.mark
	}
	return w.rewrite, mark, p.name()
}

func newParser(b *model.Builder, source []byte, archives bool) *parser {
	g := &graph{Builder: b, scope: scope{subgraphOpen: new(subgraph)}, edges: map[identity]int{}, keys: map[int]string{}, labels: map[int32]string{}}
	if archives {
		g.asTarget = map[int32]text.Span{}
	}
	g.weightKey, g.labelKey = b.WeightAttribute(), cmp.Or(b.NameAttribute(), "label")
	return &parser{graph: g, lexer: lexer{text: source, line: 1}}
}

// enter opens a subgraph and returns the scope to come back to.
func (g *graph) enter(name token) (outer scope) {
	outer = g.scope
	parent := g.subgraphOpen
	child := parent.children[string(name.value)]
	if !name.isID() {
		child = new(subgraph)
	} else if child == nil {
		if child = new(subgraph); parent.children == nil {
			parent.children = make(map[string]*subgraph)
		}
		parent.children[string(name.value)] = child
	}
	g.openings++
	g.subgraphOpen, g.depth, g.opening, g.firstMention = child, g.depth+1, g.openings, len(g.mentions)
	for _, a := range child.defaults {
		g.defaults = g.defaults.with(a)
	}
	return outer
}

func (g *graph) leave(outer scope) {
	g.subgraphOpen.pending = append(g.subgraphOpen.pending, text.Span{Start: g.firstMention, End: len(g.mentions)})
	g.scope = outer
}

// setDefault keeps a default for edges, if it is one that is read.
func (g *graph) setDefault(a attribute) {
	isAskedFor := func(c *model.Condition) bool { return c.Key == string(a.name) }
	if string(a.name) == g.weightKey || slices.ContainsFunc(g.Conditions, isAskedFor) {
		g.subgraphOpen.defaults, g.defaults = g.subgraphOpen.defaults.with(a), g.defaults.with(a)
	}
	g.NoteKey(a.name)
}

func (g *graph) mention(name token) (end, error) {
	id := name.value
	if g.asTarget != nil {
		id = withoutArchive(id)
	}
	v, err := g.Vertex(name.line, id)
	if err != nil {
		return end{}, err
	}
	if len(id) < len(name.value) {
		g.asTarget[v] = name.at
	}
	e := end{vertex: v, at: name.at}
	if int(v) == len(g.spelling) {
		g.spelling, g.lastIn, e.needed = append(g.spelling, name.at), append(g.lastIn, 0), true
	}
	if g.depth > 0 && g.lastIn[v] != g.opening {
		g.mentions, g.lastIn[v], e.needed = append(g.mentions, v), g.opening, true
	}
	return e, nil
}

// gather lists the vertices of a group in the order of their first mention in the file.
func (g *graph) gather(o *operand) {
	s := o.group
	if s == nil {
		return
	}
	for _, mentioned := range s.pending {
		s.members = append(s.members, g.mentions[mentioned.Start:mentioned.End]...)
	}
	g.gathered += len(s.members)
	slices.Sort(s.members)
	s.members, s.pending = slices.Compact(s.members), nil
	for _, v := range s.members {
		o.ends = append(o.ends, end{vertex: v, at: g.spelling[v]})
	}
}

// connect adds the edges of a statement. It lists them if asked to, until the next call.
func (g *graph) connect(s *statement, list bool) ([]drawnEdge, error) {
	for i := range s.operands {
		if g.gather(&s.operands[i]); i > 0 {
			if pairs := int64(len(s.operands[i-1].ends)) * int64(len(s.operands[i].ends)); pairs > 1 {
				g.expanded += int(min(pairs, model.MaxExpansion+1))
			}
		}
		// Empty groups can make work without making edges.
		if g.expanded > model.MaxExpansion || g.gathered > 3*model.MaxExpansion {
			return nil, g.Errorf(s.line, "groups expand past the limit of %d edges", model.MaxExpansion)
		}
	}
	g.drawn = g.drawn[:0]
	weight, key := s.find(g.weightKey), s.find("key")
	if err := g.checkHints(s, weight); err != nil {
		return nil, err
	}
	for i := range s.arrows {
		for _, tail := range s.operands[i].ends {
			for _, head := range s.operands[i+1].ends {
				k, err := g.edge(s, tail.vertex, head.vertex, weight, key)
				if err != nil {
					return nil, err
				}
				if list {
					g.drawn = append(g.drawn, drawnEdge{k, tail, head})
				}
			}
		}
	}
	return g.drawn, nil
}

// edge adds an edge, or finds the one that it repeats, and returns its index.
func (g *graph) edge(s *statement, from, to int32, weight, key *attribute) (int, error) {
	k, repeated := len(g.From), false
	if g.strict || key != nil {
		id := identity{from: from, to: to}
		if g.undirected && to < from {
			id = identity{from: to, to: from}
		}
		if !g.strict {
			id.key = string(key.value)
		}
		if earlier, ok := g.edges[id]; ok {
			k, repeated = earlier, true
		}
		g.edges[id] = k
	}
	if g.strict && key != nil {
		if !repeated {
			g.keys[k] = string(key.value)
		} else if earlier, ok := g.keys[k]; !ok || earlier != string(key.value) {
			return k, nil // Graphviz ignores what would be a second edge
		}
	}
	if !repeated {
		if err := g.Edge(s.line, from, to, 1); err != nil {
			return 0, err
		}
		if weight == nil {
			weight = g.defaults.find(g.weightKey)
		}
		g.describe(k, g.defaults)
	}
	g.describe(k, s.attributes)
	if weight == nil {
		return k, nil
	}
	g.foundKey = true
	value, err := 1.0, error(nil)
	if spelled := bytes.TrimSpace(weight.value); len(spelled) > 0 {
		value, err = g.ParseWeight(weight.line, from, to, spelled)
	}
	g.SetWeight(k, value)
	return k, err
}

func (g *graph) describe(k int, list attributes) {
	for _, a := range list {
		g.Attribute(k, a.name, a.value)
	}
}

// checkHints looks for what a tool put there for the drawing, and would pass for data.
func (g *graph) checkHints(s *statement, weight *attribute) error {
	if weight != nil && g.hintLine == 0 && s.find("minlen") != nil {
		g.hintLine = s.line
	}
	color := s.find("color")
	isHandled := g.rereading || slices.ContainsFunc(g.Conditions, func(c *model.Condition) bool { return c.Key == "color" || c.Key == "penwidth" })
	if isHandled || color == nil || string(color.value) != "red" || len(s.ends) == 0 {
		return nil
	}
	if bytes.HasPrefix(g.Index.Bytes(s.ends[0].vertex), []byte("[root] ")) {
		return g.Errorf(s.line, "terraform graph -draw-cycles adds red copies of a cycle, which are no dependencies; leave them out with %s", remedy.Skip.Set("color=red"))
	}
	return nil
}
