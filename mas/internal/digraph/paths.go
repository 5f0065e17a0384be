package digraph

import (
	"cmp"
	"math"
	"slices"

	"github.com/decycle-go/decycle/csr"
)

// Paths finds paths with the fewest edges, by searching from both ends.
type Paths struct {
	scanned       int // edges looked at
	ahead, behind frontier
	stamp         int32
	meeting       int32
}

// frontier is a breadth-first search in one direction.
type frontier struct {
	rows    csr.Rows
	seen    []int32 // the stamp of the last search that came here
	parent  []int32
	queue   []int32
	head    int
	pending int // edges at the vertices still in the queue
	// Positions times sign must rise along the way, up to limit.
	sign, limit int32
}

// NewPaths returns a finder for g. It ignores weights.
func NewPaths(g *Graph) *Paths {
	side := func(rows csr.Rows, sign int32) frontier {
		return frontier{rows: rows, sign: sign, seen: make([]int32, g.N()), parent: make([]int32, g.N())}
	}
	return &Paths{ahead: side(g.Out, 1), behind: side(g.In, -1)}
}

// start begins at those of some vertices that lie within the limit.
func (f *frontier) start(vertices, pos []int32, stamp int32) {
	f.queue, f.head, f.pending = f.queue[:0], 0, 0
	for _, v := range vertices {
		if f.seen[v] != stamp && (pos == nil || (pos[v] != Absent && f.sign*pos[v] <= f.limit)) {
			f.visit(v, -1, stamp)
		}
	}
}

func (f *frontier) visit(v, parent, stamp int32) {
	f.seen[v], f.parent[v] = stamp, parent
	f.queue = append(f.queue, v)
	f.pending += int(f.rows.End[v] - f.rows.Start[v])
}

func (f *frontier) exhausted() bool { return f.head == len(f.queue) }

// Absent is the position of a vertex that no path may pass.
const Absent = -1

// Find reports whether a path leads from source to target. Unless pos is nil,
// it follows only edges that lead to a higher position.
func (p *Paths) Find(source, target int32, pos []int32) bool {
	return p.Join([]int32{source}, []int32{target}, pos)
}

// Join is [Paths.Find] from any of the sources to any of the targets.
func (p *Paths) Join(sources, targets, pos []int32) bool {
	if p.stamp == math.MaxInt32 {
		clear(p.ahead.seen)
		clear(p.behind.seen)
		p.stamp = 0
	}
	p.stamp++
	if pos != nil {
		first, last := Extent(sources, targets, pos)
		p.ahead.limit, p.behind.limit = last, -first
	}
	p.ahead.start(sources, pos, p.stamp)
	p.behind.start(targets, pos, p.stamp)
	found := false
	for _, v := range p.ahead.queue {
		if p.behind.seen[v] == p.stamp {
			p.meeting, found = v, true
		}
	}
	for !found && !p.ahead.exhausted() && !p.behind.exhausted() {
		if p.ahead.pending <= p.behind.pending {
			found = p.expand(&p.ahead, &p.behind, pos)
		} else {
			found = p.expand(&p.behind, &p.ahead, pos)
		}
	}
	return found
}

// Extent returns the first position of a source and the last of a target, between which all their paths lie.
// If there is no path for that reason alone, first is last + 1.
func Extent(sources, targets, pos []int32) (first, last int32) {
	last = Absent
	for _, v := range targets {
		last = max(last, pos[v])
	}
	first = last + 1
	for _, v := range sources {
		if pos[v] != Absent {
			first = min(first, pos[v])
		}
	}
	return first, last
}

// expand takes f one level further and reports whether it met the other side.
func (p *Paths) expand(f, other *frontier, pos []int32) bool {
	sign := f.sign
	f.pending = 0
	for end := len(f.queue); f.head < end; f.head++ {
		u := f.queue[f.head]
		row := Ends(&f.rows, u)
		p.scanned += len(row) + 1
		var low, span int32
		if pos != nil {
			low = sign*pos[u] + 1
			span = max(0, f.limit+1-low)
		}
		for _, v := range row {
			if (pos != nil && uint32(sign*pos[v]-low) >= uint32(span)) || f.seen[v] == p.stamp {
				continue
			}
			f.visit(v, u, p.stamp)
			if other.seen[v] == p.stamp {
				p.meeting = v
				return true
			}
		}
	}
	return false
}

// Work returns the work of the searches since it was last called.
func (p *Paths) Work() int {
	work := 20 + 6*p.scanned
	p.scanned = 0
	return work
}

// Path returns the vertices of the path just found, from source to target.
func (p *Paths) Path() []int32 {
	var path []int32
	for v := p.meeting; v >= 0; v = p.ahead.parent[v] {
		path = append(path, v)
	}
	slices.Reverse(path)
	for v := p.behind.parent[p.meeting]; v >= 0; v = p.behind.parent[v] {
		path = append(path, v)
	}
	return path
}

// Separate follows a search that failed. It rearranges the stretch of an order that the search spanned, so that all
// that reaches a target comes before all that a source reaches, and returns where those two meet. It spoils their positions.
func (p *Paths) Separate(stretch, pos []int32) (border int) {
	// The side that ran out is complete, so that one moves.
	moved := p.behind.queue
	if p.ahead.exhausted() {
		moved = p.ahead.queue
	}
	p.scanned += 5 * len(moved)
	slices.SortFunc(moved, func(a, b int32) int { return cmp.Compare(pos[a], pos[b]) })
	for _, v := range moved {
		pos[v] = Absent
	}
	others := slices.DeleteFunc(stretch, func(v int32) bool { return pos[v] == Absent })
	if p.ahead.exhausted() {
		copy(stretch[len(others):], moved)
		return len(others)
	}
	copy(stretch[len(moved):], others)
	return copy(stretch, moved)
}

// SomeCycle returns a cycle of a strongly connected graph, listed against its edges. Going back along any edges must come round.
func (g *Graph) SomeCycle() []int32 {
	step, v := make([]int32, g.N()), int32(0)
	var walk []int32
	for step[v] == 0 {
		walk = append(walk, v)
		step[v], v = int32(len(walk)), Ends(&g.In, v)[0]
	}
	return walk[step[v]-1:]
}
