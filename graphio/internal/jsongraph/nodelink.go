package jsongraph

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tidwall/gjson"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// endNames are the members that may hold the ends of a link.
var endNames = [][2]string{{"source", "target"}, {"from", "to"}}

// nodeLink is a file with a list of nodes and a list of links, as NetworkX and D3 have.
type nodeLink struct {
	graph, nodes, links gjson.Result
	ends                [2]string
	weightName          string
	addWeights          bool // false if the file's weights were not read
	nullWeights         bool
	declared            int      // the vertices that nodes lists, which come first
	references          []string // how a link spells each vertex
}

func findNodeLink(root gjson.Result) (*nodeLink, bool) {
	if root.IsArray() {
		return &nodeLink{links: root}, first(root).IsObject() || !first(root).Exists()
	}
	nodes := member(root, "nodes")
	for _, name := range []string{"links", "edges"} {
		// These words may also be the names of vertices with lists of targets.
		links := member(root, name)
		if one := first(links); one.IsObject() || one.IsArray() || (links.IsArray() && !one.Exists() && nodes.IsArray()) {
			return &nodeLink{graph: root, nodes: nodes, links: links}, true
		}
	}
	return nil, false
}

// link is the parts of an item of the links: an object, or an array of the ends and perhaps a weight.
type link struct {
	ends        [2]gjson.Result
	weight, key gjson.Result
	numeric     string // another member that holds a number
}

func (l *nodeLink) parts(item gjson.Result) (found link) {
	isArray := item.IsArray()
	item.ForEach(func(key, value gjson.Result) bool {
		if isArray {
			key.Str = [...]string{l.ends[0], l.ends[1], l.weightName, ""}[min(int(key.Num), 3)]
		}
		switch key.Str {
		case l.ends[0]:
			found.ends[0] = value
		case l.ends[1]:
			found.ends[1] = value
		case l.weightName:
			found.weight = value
		case "key":
			found.key = value
		default:
			if value.Type == gjson.Number && key.Str != "id" && key.Str != "index" {
				found.numeric = key.Str
			}
		}
		return true
	})
	return found
}

func (r *reader) readNodeLink(l *nodeLink) (model.Rewriter, error) {
	if directed := member(l.graph, "directed"); directed.Type == gjson.False && !r.Undirected {
		return nil, r.faultAt(directed, r.Errorf(0, `the graph is undirected, so there is no direction to work with; write "directed": true`))
	}
	l.weightName, l.ends = r.WeightAttribute(), endNames[0]
	choices := endNames
	if r.Columns != nil && r.NameAttribute() == "" {
		choices = append([][2]string{[2]string(r.Columns)}, choices...)
	}
	if i := slices.IndexFunc(choices, func(ends [2]string) bool { return member(first(l.links), ends[0]).Exists() }); i >= 0 {
		l.ends = choices[i]
	}
	labels, byPosition, err := r.readNodes(l)
	if err != nil {
		return nil, err
	}
	weighted, numeric := false, ""
	err = r.each(l.links, func(_, item gjson.Result) error {
		parts := l.parts(item)
		weighted, numeric = weighted || parts.weight.Exists(), cmp.Or(numeric, parts.numeric)
		return r.readLink(l, parts, byPosition)
	})
	if err == nil {
		err = r.CheckWeightAttribute(weighted, numeric)
	}
	if chosen := r.NameAttribute(); err == nil && chosen != "" {
		err = r.NameBy(chosen, r.Index.Strings(), labels)
	}
	if l.nullWeights && !r.Unweighted {
		r.Notef(0, "a link has null for its weight; each such link weighs 1")
	}
	l.addWeights = !r.IgnoredWeights
	return l.rewrite, err
}

// readNodes also reports whether a number in a link is the position of a node, as in D3 and early NetworkX.
func (r *reader) readNodes(l *nodeLink) (labels map[int32]string, byPosition bool, err error) {
	labels, byPosition = map[int32]string{}, true
	if l.nodes.Exists() && !l.nodes.IsArray() {
		return nil, false, r.faultAt(l.nodes, r.Errorf(0, "the nodes are not a list, so %s", shapes))
	}
	err = r.each(l.nodes, func(position, node gjson.Result) error {
		id := node
		if node.IsObject() {
			if id = member(node, "id"); !id.Exists() {
				id = member(node, "name")
			}
			if !id.Exists() {
				id = gjson.Parse(position.String())
			}
		}
		v, err := r.vertex(id, "the id")
		if err == nil && int(v) < l.declared {
			return r.Errorf(0, "two nodes have the id %s", text.Quote(r.Index.Bytes(v)))
		}
		if label, ok := nameOf(member(node, r.NameAttribute())); ok {
			labels[v] = label
		}
		l.declared, l.references, byPosition = l.declared+1, append(l.references, id.Raw), byPosition && id.Type != gjson.Number
		return err
	})
	return labels, byPosition, err
}

func (r *reader) readLink(l *nodeLink, parts link, byPosition bool) (err error) {
	var ends [2]int32
	for i, end := range parts.ends {
		if !end.Exists() {
			return r.Errorf(0, "this link has no %s (--columns names the members that hold its ends)", text.Quote(l.ends[i]))
		}
		position, isCount := text.ParseCount([]byte(end.Raw))
		if _, isID := r.Index.Find([]byte(end.Raw)); byPosition && isCount && !isID && position < int64(l.declared) {
			ends[i] = int32(position)
		} else if ends[i], err = r.vertex(end, "an end"); err != nil {
			return err
		}
		if int(ends[i]) == len(l.references) {
			l.references = append(l.references, end.Raw)
		}
		l.references[ends[i]] = end.Raw
	}
	weight := 1.0
	if parts.weight.Type == gjson.Null {
		l.nullWeights = l.nullWeights || parts.weight.Exists()
	} else {
		if weight, err = r.ParseWeight(0, ends[0], ends[1], []byte(cmp.Or(parts.weight.Str, parts.weight.Raw))); err != nil {
			return err
		}
	}
	return r.Edge(0, ends[0], ends[1], weight)
}

func (l *nodeLink) rewrite(p *text.Patch, e *model.Edit) error {
	if multigraph := member(l.graph, "multigraph"); multigraph.Exists() && !multigraph.Bool() {
		e.MergeReversed(l.addWeights)
	}
	l.links.ForEach(func(position, item gjson.Result) bool {
		if k := int(position.Num); e.Actions[k] == model.Reverse || e.Actions[k] == model.Reweigh {
			l.change(p, item, e, k)
		}
		return true
	})
	var loops, nodes []string
	for _, loop := range e.Loops {
		v, weight := l.references[loop.Vertex], text.FormatFloat(loop.Weight)
		if first(l.links).IsArray() {
			loops = append(loops, fmt.Sprintf("[%s, %[1]s, %s]", v, weight))
		} else {
			loops = append(loops, fmt.Sprintf("{%s: %s, %s: %[2]s, %[4]s: %[5]s}", enquote(l.ends[0]), v, enquote(l.ends[1]), enquote(l.weightName), weight))
		}
	}
	editList(p, l.links, func(k int) bool { return e.Actions[k] != model.Drop }, loops)
	for v, named := range e.Touched() {
		if v >= l.declared && !named {
			nodes = append(nodes, `{"id": `+l.references[v]+"}")
		}
	}
	if l.nodes.Exists() {
		editList(p, l.nodes, nil, nodes)
	}
	return nil
}

func (l *nodeLink) change(p *text.Patch, item gjson.Result, e *model.Edit, k int) {
	switch parts, weight := l.parts(item), text.FormatFloat(e.After(k)); {
	case e.Actions[k] == model.Reverse:
		// With its old key, the link could become one with a link that points its new way.
		if p.Swap(spanOf(parts.ends[0]), spanOf(parts.ends[1])); parts.key.Exists() {
			p.Replace(spanOf(parts.key), fmt.Sprintf(`"reversed %d"`, k))
		}
	case parts.weight.Exists():
		p.Replace(spanOf(parts.weight), weight)
	case item.IsArray():
		editList(p, item, nil, []string{weight})
	default:
		editList(p, item, nil, []string{enquote(l.weightName) + ": " + weight})
	}
}
