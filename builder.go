package decycle

import "slices"

// Builder collects a graph by the names of its vertices. The zero value is ready to use.
type Builder struct {
	names    []string
	index    map[string]int32
	from, to []int32
	weights  []float64
}

// AddVertex adds a vertex unless it is there already, and returns its number.
func (b *Builder) AddVertex(name string) int {
	v, ok := b.index[name]
	if !ok {
		if b.index == nil {
			b.index = map[string]int32{}
		}
		v = int32(len(b.names))
		b.index[name] = v
		b.names = append(b.names, name)
	}
	return int(v)
}

// AddEdge adds an edge, and its ends if they are new. Adding it again makes a parallel edge.
func (b *Builder) AddEdge(from, to string, weight float64) {
	b.from = append(b.from, int32(b.AddVertex(from)))
	b.to = append(b.to, int32(b.AddVertex(to)))
	b.weights = append(b.weights, weight)
}

// Graph returns the graph so far, or an error if a weight is negative or not
// finite. What is added later does not change it.
func (b *Builder) Graph() (*Graph, error) {
	return FromEdges(slices.Clip(b.names), slices.Clip(b.from), slices.Clip(b.to), slices.Clip(b.weights))
}
