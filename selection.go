package decycle

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/result"
)

// Selection says which graph to make of another. The zero value changes nothing.
type Selection struct {
	// Skip, if set, reports whether to leave out an edge.
	Skip func(edge int) bool
	// Group, if set, gives the group of a vertex by its name; see [ParseGroup]. The groups
	// become the vertices. Edges inside a group are left out, and every other edge counts.
	Group func(name string) string
	// Undirected is for a graph that will be solved as undirected, where opposite edges count as one.
	// Two edges that are opposite only between groups are then turned the same way, so that both count,
	// and the edges are sorted by their ends.
	Undirected bool
}

// origin is where a selected graph came from.
type origin struct {
	graph   *Graph
	edges   []int32 // for each edge, its number in graph
	grouped bool
}

// Select returns the graph without some edges, or between groups of vertices, or both.
// Edges keep their order, and groups come in the order of their first vertex.
//
// Grouping keeps an edge for each edge that crosses, so a least cut between
// packages is the fewest imports, and [Graph.Origin] says which those are.
func (g *Graph) Select(s Selection) *Graph {
	selected := &Graph{names: g.names, nodeIDs: g.nodeIDs}
	var groupOf []int32
	if s.Group != nil {
		selected.names, groupOf = groups(g.names, s.Group)
		selected.nodeIDs = nil
	}
	room := func() []int32 { return pages.Make[int32](len(g.from))[:0] }
	edges, sources, targets := room(), room(), room()
	for k, from := range g.from {
		to := g.to[k]
		if groupOf != nil {
			from, to = groupOf[from], groupOf[to]
		}
		isInside := groupOf != nil && from == to
		if !isInside && (s.Skip == nil || !s.Skip(k)) {
			edges, sources, targets = append(edges, int32(k)), append(sources, from), append(targets, to)
		}
	}
	if s.Group != nil && s.Undirected {
		g.align(groupOf, edges, sources, targets)
	}
	selected.from, selected.to, selected.weights = sources, targets, pages.Gather(g.weights, edges)
	if s.Group == nil {
		selected.lineIDs = pages.Gather(g.lineIDs, edges)
		selected.metzler = g.metzler && hasNegative(selected.weights)
	}
	selected.origin = &origin{graph: g, edges: edges, grouped: s.Group != nil}
	return selected
}

// align rewrites some edges of g, and their ends among the groups, for an undirected solver. Each runs from the
// earlier group to the later, unless g has its opposite too. Sorting gives two such twins the same
// rank among their parallel edges, so that a change to the sum of those falls on both alike.
func (g *Graph) align(groupOf, edges, sources, targets []int32) {
	listed := make(map[[2]int32]bool, len(edges))
	for _, k := range edges {
		listed[[2]int32{g.from[k], g.to[k]}] = true
	}
	pair := func(k int32) int64 { return int64(min(g.from[k], g.to[k]))<<32 | int64(max(g.from[k], g.to[k])) }
	slices.SortStableFunc(edges, func(a, b int32) int { return cmp.Compare(pair(a), pair(b)) })
	for i, k := range edges {
		from, to := groupOf[g.from[k]], groupOf[g.to[k]]
		if from > to && !listed[[2]int32{g.to[k], g.from[k]}] {
			from, to = to, from
		}
		sources[i], targets[i] = from, to
	}
}

// groups returns the names of the groups, and the number of each vertex's group.
func groups(names []string, group func(string) string) (groupNames []string, groupOf []int32) {
	var index Builder
	groupOf = make([]int32, len(names))
	for v, name := range names {
		groupOf[v] = int32(index.AddVertex(group(name)))
	}
	return index.names, groupOf
}

func hasNegative(weights []float64) bool {
	return slices.ContainsFunc(weights, func(w float64) bool { return w < 0 })
}

// Source returns the graph from which g was made by [Graph.Select], or else g.
func (g *Graph) Source() *Graph {
	if g.origin == nil {
		return g
	}
	return g.origin.graph
}

// Origin returns the number that edge k has in [Graph.Source].
func (g *Graph) Origin(k int) int {
	if g.origin == nil {
		return k
	}
	return int(g.origin.edges[k])
}

// sourceEnds names edge k by its ends in the source.
func (g *Graph) sourceEnds(k int) Pin {
	source, at := g.Source(), g.Origin(k)
	return Pin{From: source.names[source.from[at]], To: source.names[source.to[at]]}
}

// cutOrigin returns the Origin of a document's entry for edge k, which only an edge between groups has.
func (g *Graph) cutOrigin(k int32) *result.Pin {
	if g.origin == nil || !g.origin.grouped {
		return nil
	}
	return new(result.Pin(g.sourceEnds(int(k))))
}

// ParseGroup returns a function for [Selection.Group].
//
// If the rule is a number N, a vertex's group is the first N parts of its name, which is split at "/",
// or if it has none at "::", or else at ".". Any other rule is a regular expression, and the group is
// its first match. A name with fewer parts, or with no match but an empty one, is a group of its own.
func ParseGroup(rule string) (func(name string) string, error) {
	if n, err := strconv.Atoi(rule); err == nil && n > 0 {
		return func(name string) string { return firstParts(name, n) }, nil
	} else if err == nil || rule == "" {
		return nil, errors.New("a group is a number of parts, 1 or more, or a regular expression")
	}
	pattern, err := regexp.Compile(rule)
	if err != nil {
		return nil, fmt.Errorf("a group is a number of parts or a regular expression: %w", err)
	}
	return func(name string) string { return cmp.Or(pattern.FindString(name), name) }, nil
}

// firstParts counts no empty parts, so that the first of /usr/lib is /usr.
func firstParts(name string, n int) string {
	separator := "."
	if strings.Contains(name, "/") {
		separator = "/"
	} else if strings.Contains(name, "::") {
		separator = "::"
	}
	end := 0
	for part := range strings.SplitSeq(name, separator) {
		end += len(part)
		if part != "" {
			n--
		}
		if n == 0 {
			return name[:end]
		}
		end += len(separator)
	}
	return name
}
