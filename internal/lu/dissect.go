package lu

import (
	"context"
	"slices"
)

const (
	// leafSize is the size of a part that is left to minimum degree.
	leafSize = 96
	// deepest bounds the nesting, which lopsided cuts could otherwise draw out.
	deepest = 40
)

// dissection cuts a graph again and again at a level of a breadth-first search. Those
// cuts are cheap to find, and on lattices they are as good as any.
type dissection struct {
	g     *graph
	stage []int32
	// reached tells the parts apart: a search passes only over vertices that share a value, and gives them a new one.
	reached  []int32
	searches int32
	queue    []int32
	levels   []int32 // where each level starts in the queue
	cost     Cost    // of the separators alone
}

// dissect returns for each vertex a stage of elimination, so that a separator goes after
// the parts that it separates. It returns nil if the separators alone exceed the limit.
func dissect(ctx context.Context, g *graph, limit Cost) (stage []int32) {
	n := g.size()
	d := dissection{g: g, stage: make([]int32, n), reached: make([]int32, n), queue: make([]int32, 0, n)}
	type part struct {
		vertices []int32
		stage    int32
	}
	parts := []part{{make([]int32, n), deepest}}
	for v := range parts[0].vertices {
		parts[0].vertices[v] = int32(v)
	}
	for len(parts) > 0 {
		p := parts[len(parts)-1]
		if parts = parts[:len(parts)-1]; len(p.vertices) <= leafSize || p.stage == 0 {
			continue
		}
		old := d.reached[p.vertices[0]]
		if d.search(p.vertices[0]); len(d.queue) < len(p.vertices) {
			for _, piece := range d.pieces(p.vertices, old) {
				parts = append(parts, part{piece, p.stage})
			}
			continue
		}
		before, after := d.cut(p.vertices, p.stage)
		if d.cost.exceeds(limit) || ctx.Err() != nil {
			return nil
		}
		parts = append(parts, part{before, p.stage - 1}, part{after, p.stage - 1})
	}
	return d.stage
}

// search lists in the queue, level by level, what the first vertex reaches within its part.
func (d *dissection) search(first int32) {
	reached, old := d.reached, d.reached[first]
	d.searches++
	queue, mark := d.queue[:0], d.searches
	queue = append(queue, first)
	reached[first], d.levels = mark, d.levels[:0]
	for at := 0; at < len(queue); {
		d.levels = append(d.levels, int32(at))
		for end := len(queue); at < end; at++ {
			for _, u := range d.g.neighbours(queue[at]) {
				if reached[u] == old {
					reached[u], queue = mark, append(queue, u)
				}
			}
		}
	}
	d.queue, d.levels = queue, append(d.levels, int32(len(queue)))
}

// pieces rearranges a part into its connected pieces. The first is in the queue, and the others still have the old mark.
func (d *dissection) pieces(part []int32, old int32) (pieces [][]int32) {
	for _, v := range slices.Clone(part) {
		if len(pieces) > 0 && d.reached[v] != old {
			continue
		}
		if len(pieces) > 0 {
			d.search(v)
		}
		size := copy(part, d.queue)
		pieces, part = append(pieces, part[:size]), part[size:]
	}
	return pieces
}

// cut gives the stage to a separator of a connected part, which has just been searched, and returns the two sides.
func (d *dissection) cut(part []int32, stage int32) (before, after []int32) {
	d.search(d.queue[len(d.queue)-1]) // from a far end, the levels are many and thin
	best, least := 0, 0.0
	for l := 1; l+2 < len(d.levels); l++ {
		lo, hi := float64(d.levels[l]), float64(d.levels[l+1])
		if ratio := (hi - lo) / (lo * (float64(len(part)) - hi)); best == 0 || ratio < least {
			best, least = l, ratio
		}
	}
	if best == 0 {
		return nil, nil
	}
	copy(part, d.queue)
	lo, hi := d.levels[best], d.levels[best+1]
	d.searches++
	for _, v := range part[hi:] {
		d.reached[v] = d.searches
	}
	// Only the vertices of the level that touch the next one need to separate.
	for k := lo; k < hi; k++ {
		v := part[k]
		if slices.ContainsFunc(d.g.neighbours(v), func(u int32) bool { return d.reached[u] == d.searches }) {
			d.stage[v], d.reached[v] = stage, none
		} else {
			part[k], part[lo] = part[lo], v
			lo++
		}
	}
	d.cost.add(hi-lo, 0)
	return part[:lo], part[hi:]
}
