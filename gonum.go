package decycle

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/graph"
)

// Directed is what gonum's directed graphs and directed multigraphs have in common.
type Directed interface {
	Nodes() graph.Nodes
	From(id int64) graph.Nodes
	HasEdgeFromTo(uid, vid int64) bool
}

// EdgeID is an edge in the terms of the gonum graph that it came from.
type EdgeID struct {
	From, To int64
	Line     int64 // the line's ID in a multigraph, and otherwise 0
}

// FromDirected copies a [graph.Directed] or a [graph.DirectedMultigraph], with
// its weights if it has any: those of its edges, or else what its method
// Weight(x, y) returns, which parallel lines share equally. Each line of a multigraph is an edge. Vertices are
// numbered in the order of their IDs and named by [NodeName]. [Graph.NodeIDs] and
// [Graph.EdgeIDs] turn results back into IDs.
func FromDirected(d Directed) (*Graph, error) {
	if v := reflect.ValueOf(d); !v.IsValid() || (v.Kind() == reflect.Pointer && v.IsNil()) {
		return nil, errNilGraph
	}
	ids := sortedIDs(d.Nodes())
	names := make([]string, len(ids))
	number := make(map[int64]int32, len(ids))
	for v, id := range ids {
		names[v], number[id] = NodeName(id), int32(v)
	}
	var (
		from, to []int32
		weights  []float64
		lineIDs  []int64
		lines    []line
	)
	for u, uid := range ids {
		for _, vid := range sortedIDs(d.From(uid)) {
			v, ok := number[vid]
			if !ok {
				return nil, fmt.Errorf("node %d has an edge to %d, which is not a node of the graph", uid, vid)
			}
			lines = appendLines(lines[:0], d, uid, vid)
			for _, l := range lines {
				from, to = append(from, int32(u)), append(to, v)
				weights, lineIDs = append(weights, l.weight), append(lineIDs, l.id)
			}
		}
	}
	g, err := FromMetzler(names, from, to, weights)
	if err != nil {
		return nil, err
	}
	g.nodeIDs, g.lineIDs = ids, lineIDs
	return g, nil
}

// sortedIDs fixes an order, since gonum's graphs list their nodes in a random one.
func sortedIDs(nodes graph.Nodes) []int64 {
	var ids []int64
	for nodes != nil && nodes.Next() {
		ids = append(ids, nodes.Node().ID())
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

type line struct {
	id       int64
	weight   float64
	weighted bool // the weight is its own
}

// pairWeighted is gonum's path.Weighted.
type pairWeighted interface {
	Weight(xid, yid int64) (w float64, ok bool)
}

// appendLines appends to an empty slice the edges from one node to another.
func appendLines(lines []line, d Directed, uid, vid int64) []line {
	switch d := d.(type) {
	case graph.WeightedMultigraph:
		for it := d.WeightedLines(uid, vid); it != nil && it.Next(); {
			lines = append(lines, lineOf(it.WeightedLine().ID(), it.WeightedLine()))
		}
	case graph.Multigraph:
		for it := d.Lines(uid, vid); it != nil && it.Next(); {
			lines = append(lines, lineOf(it.Line().ID(), it.Line()))
		}
	case graph.Weighted:
		// Not d.Weight, which answers for a loop with the graph's "self" weight.
		lines = append(lines, lineOf(0, d.WeightedEdge(uid, vid)))
	case graph.Graph:
		lines = append(lines, lineOf(0, d.Edge(uid, vid)))
	default:
		lines = append(lines, line{weight: 1})
	}
	if d, ok := d.(pairWeighted); ok && !slices.ContainsFunc(lines, func(l line) bool { return l.weighted }) {
		if total, ok := d.Weight(uid, vid); ok {
			for i := range lines {
				lines[i].weight = total / float64(len(lines))
			}
		}
	}
	slices.SortFunc(lines, func(a, b line) int { return cmp.Compare(a.id, b.id) })
	return lines
}

// lineOf takes the weight of an edge or a line, which is 1 if it has none.
func lineOf(id int64, link interface{ From() graph.Node }) line {
	if weighted, ok := link.(interface{ Weight() float64 }); ok {
		return line{id, weighted.Weight(), true}
	}
	return line{id: id, weight: 1}
}

// NodeName returns the name that [FromDirected] gives to a node, for use in [Constraints].
func NodeName(id int64) string { return strconv.FormatInt(id, 10) }

// NodeIDs returns the gonum IDs of the given vertices, such as a result's Order.
// If the graph did not come from [FromDirected], they are the vertex numbers.
func (g *Graph) NodeIDs(vertices []int32) []int64 {
	ids := make([]int64, len(vertices))
	for i, v := range vertices {
		ids[i] = g.nodeID(v)
	}
	return ids
}

// EdgeIDs returns the given edges, such as a result's Cut, by their gonum IDs.
func (g *Graph) EdgeIDs(edges []int32) []EdgeID {
	ids := make([]EdgeID, len(edges))
	for i, k := range edges {
		ids[i] = EdgeID{From: g.nodeID(g.from[k]), To: g.nodeID(g.to[k])}
		if int(k) < len(g.lineIDs) {
			ids[i].Line = g.lineIDs[k]
		}
	}
	return ids
}

func (g *Graph) nodeID(v int32) int64 {
	if g.nodeIDs == nil {
		return int64(v)
	}
	return g.nodeIDs[v]
}
