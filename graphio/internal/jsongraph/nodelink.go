package jsongraph

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/remedy"
	"github.com/decycle-go/decycle/graphio/internal/table"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// endNames are the members that may hold the ends of a link.
var endNames = [][2]string{{"source", "target"}, {"from", "to"}}

// nestedMembers is the member in which graphology keeps the attributes of a link.
const nestedMembers = "attributes"

// nodeLink is a file with a list of nodes and a list of links, as NetworkX and D3 have.
type nodeLink struct {
	graph, nodes, links gjson.Result
	ends                [2]string
	weightName          string
	addWeights          bool // false if the file's weights were not read
	nullWeights         bool
	declared            int      // the vertices that nodes lists, which come first
	references          []string // how a link spells each vertex
	// byNumber holds the ids that a number in a link may mean. With byPosition, such numbers are positions in nodes instead.
	byNumber   map[string]bool
	byPosition bool
	anonymous  bool // some node has no id
	tuples     bool // an end that is a list is one name, even if nodes lacks it
	// known holds the edges by their ends and key, where NetworkX takes a repeated link for the same edge.
	known  map[identity]int32
	edgeOf []int32 // for each link
}

type identity struct {
	ends [2]int32
	key  string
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
	undirected  bool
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
		case nestedMembers:
			inner := l.parts(value)
			found.numeric = cmp.Or(found.numeric, inner.numeric)
			if inner.weight.Exists() {
				found.weight = inner.weight
			}
		case "undirected":
			found.undirected = value.Type == gjson.True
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

// chooseEnds finds the members that hold the ends, and reports whether the first link has them.
func (r *reader) chooseEnds(l *nodeLink) bool {
	one := first(l.links)
	l.weightName, l.ends = r.WeightAttribute(), endNames[0]
	choices := endNames
	if r.Columns != nil && r.NameAttribute() == "" {
		if choices = [][2]string{[2]string(r.Columns)}; r.namesUsualEnds() {
			choices = append(choices, endNames...)
		} else if !member(one, r.Columns[0]).Exists() {
			return !one.Exists()
		}
	}
	at := slices.IndexFunc(choices, func(ends [2]string) bool { return member(one, ends[0]).Exists() })
	l.ends = choices[max(at, 0)]
	return at >= 0 || !one.IsObject()
}

// areLinks reports whether a bare list of objects can be read in place: each has two ends, and no list of targets.
func (r *reader) areLinks(list gjson.Result) bool {
	l := &nodeLink{links: list}
	isGames := r.kind == table.Games || len(r.Columns) > 3 || (len(r.Columns) == 3 && strings.EqualFold(r.Columns[2], "winner"))
	if isGames || !r.chooseEnds(l) {
		return false
	}
	hasLists := false
	list.ForEach(func(_, item gjson.Result) bool {
		hasLists = strings.Contains(item.Raw, "[") && l.parts(item).ends[1].IsArray()
		return !hasLists
	})
	return !hasLists || l.areTuples()
}

// areTuples reports whether all ends are lists of one length, which is how NetworkX writes the points of a grid.
func (l *nodeLink) areTuples() bool {
	length := func(end gjson.Result) float64 { return end.Get("#").Num }
	size := length(l.parts(first(l.links)).ends[0])
	alike := size > 1
	l.links.ForEach(func(_, item gjson.Result) bool {
		ends := l.parts(item).ends
		alike = alike && length(ends[0]) == size && length(ends[1]) == size
		return alike
	})
	return alike
}

func (r *reader) readNodeLink(l *nodeLink) (model.Rewriter, error) {
	if directed := member(l.graph, "directed"); directed.Type == gjson.False && !r.Undirected {
		return nil, r.faultAt(directed, r.Errorf(0, `the graph is undirected, so there is no direction to work with; write "directed": true`))
	}
	if !r.chooseEnds(l) && r.Columns != nil && r.NameAttribute() == "" {
		return nil, r.faultAt(first(l.links), r.Errorf(0, "%s names %s, but the first link has no such member", remedy.Columns, text.Quote(r.Columns[0])))
	}
	labels, err := r.readNodes(l)
	if err != nil {
		return nil, err
	}
	r.survey(l)
	l.tuples = l.areTuples()
	multigraph := member(l.graph, "multigraph")
	if multigraph.Exists() {
		l.known = make(map[identity]int32)
	}
	isUndirected := member(member(l.graph, "options"), "type").Str == "undirected"
	weighted, numeric := false, ""
	err = r.each(l.links, func(_, item gjson.Result) error {
		parts := l.parts(item)
		if (isUndirected || parts.undirected) && !r.Undirected {
			return r.Errorf(0, "the link is undirected, so there is no direction to work with")
		}
		weighted, numeric = weighted || parts.weight.Exists(), cmp.Or(numeric, parts.numeric)
		return r.readLink(l, item, parts, multigraph.Bool())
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
	if l.declared > 0 && r.Index.Len() > l.declared {
		r.Notef(0, "a link names %s, which is not among the nodes; it was added, as NetworkX does", text.Quote(r.Index.Bytes(int32(l.declared))))
	}
	r.Layout = strings.TrimSuffix(fmt.Sprintf("links from %s to %s, %s", text.Quote(l.ends[0]), text.Quote(l.ends[1]), r.Layout), ", ")
	l.addWeights, l.known = !r.IgnoredWeights, nil
	return l.rewrite, err
}

func (r *reader) readNodes(l *nodeLink) (labels map[int32]string, err error) {
	labels, l.byNumber = map[int32]string{}, map[string]bool{}
	if l.nodes.Exists() && !l.nodes.IsArray() {
		return nil, r.faultAt(l.nodes, r.Errorf(0, "the nodes are not a list, so %s", r.shapes()))
	}
	return labels, r.each(l.nodes, func(position, node gjson.Result) error {
		id, holder := node, "id"
		if node.IsObject() {
			holders := []string{"id", "name", "key"}
			holder = holders[max(slices.IndexFunc(holders, func(name string) bool { return member(node, name).Exists() }), 0)]
			id = member(node, holder)
		}
		if !id.Exists() {
			id, l.anonymous = gjson.Parse(position.String()), true
		}
		v, err := r.vertex(id, "the id")
		if err == nil && int(v) < l.declared {
			return r.Errorf(0, "two nodes have the id %s", text.Quote(r.Index.Bytes(v)))
		}
		if label, ok := nameOf(member(node, r.NameAttribute())); ok {
			labels[v] = label
		}
		if _, isCount := text.ParseCount([]byte(id.Str)); id.Type == gjson.Number || (isCount && holder != "name") {
			l.byNumber[textOf(id)] = true
		}
		l.declared, l.references = l.declared+1, append(l.references, id.Raw)
		return err
	})
}

// survey decides for the whole file whether the numbers in links are ids, or positions as in D3 and NetworkX 1.
// They are positions if each could be one, and some could not be an id.
func (r *reader) survey(l *nodeLink) {
	allPositions, allIDs := true, true
	l.links.ForEach(func(_, item gjson.Result) bool {
		ends := l.parts(item).ends
		for _, end := range ends {
			if end.Type == gjson.Number {
				position, isCount := text.ParseCount([]byte(end.Raw))
				allPositions, allIDs = allPositions && isCount && position < int64(l.declared), allIDs && l.byNumber[end.Raw]
			}
		}
		// A link between strings, or a number that is no position, settles the matter.
		return allPositions && (ends[0].Type != gjson.String || ends[1].Type != gjson.String || !allIDs)
	})
	l.byPosition = allPositions && !allIDs
	for v := 0; l.byPosition && v < l.declared; v++ {
		l.references[v] = strconv.Itoa(v)
	}
	if l.byPosition && len(l.byNumber) > 0 {
		r.Notef(0, "some numbers in the links are no node's id, so all were read as positions in the list of nodes, from 0")
	}
}

// end returns the vertex at one end of a link.
func (r *reader) end(l *nodeLink, end gjson.Result) (int32, error) {
	isNumber := end.Type == gjson.Number
	if isNumber && l.byPosition {
		return int32(end.Num), nil
	}
	v, err := r.vertex(end, "an end")
	switch isDeclared := int(v) < l.declared; {
	case err != nil:
		return 0, err
	case end.IsArray() && !isDeclared && !l.tuples:
		return 0, r.Errorf(0, "the end %s is a list and no node; give %s a program that yields a [from, to] for each of its items", text.Quote(end.Raw), remedy.JQ)
	case (isNumber && l.declared > 0 && len(l.byNumber) == 0 && !isDeclared) || (l.anonymous && !isDeclared):
		return 0, r.Errorf(0, "%s is neither the id nor the position of a node", text.Quote(textOf(end)))
	case int(v) == len(l.references):
		l.references = append(l.references, "")
	}
	l.references[v] = end.Raw
	return v, nil
}

func (r *reader) readLink(l *nodeLink, item gjson.Result, parts link, isMultigraph bool) (err error) {
	var id identity
	for i, end := range parts.ends {
		if !end.Exists() {
			return r.Errorf(0, "this link has no %s (%s names the members that hold its ends)", text.Quote(l.ends[i]), remedy.Columns)
		}
		if id.ends[i], err = r.end(l, end); err != nil {
			return err
		}
	}
	if isMultigraph {
		id.key = parts.key.Raw
	}
	k, repeated := l.known[id]
	if !repeated {
		k = int32(len(r.From))
		if err := r.Edge(r.lineOf(item), id.ends[0], id.ends[1], 1); err != nil {
			return err
		}
	}
	if l.known != nil && (!isMultigraph || parts.key.Exists()) {
		l.known[id] = k
	}
	l.edgeOf = append(l.edgeOf, k)
	r.describe(int(k), item)
	if parts.weight.Type == gjson.Null {
		l.nullWeights = l.nullWeights || parts.weight.Exists()
		return nil
	}
	weight, err := r.ParseWeight(0, id.ends[0], id.ends[1], []byte(cmp.Or(parts.weight.Str, parts.weight.Raw)))
	r.SetWeight(int(k), weight)
	return err
}

func (l *nodeLink) rewrite(p *text.Patch, e *model.Edit) error {
	if multigraph := member(l.graph, "multigraph"); multigraph.Exists() && !multigraph.Bool() {
		e.MergeReversed(l.addWeights)
	}
	l.links.ForEach(func(position, item gjson.Result) bool {
		if k := int(l.edgeOf[int(position.Num)]); e.Actions[k] == model.Reverse || e.Actions[k] == model.Reweigh {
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
	editList(p, l.links, func(i int) bool { return e.Actions[l.edgeOf[i]] != model.Drop }, loops)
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
