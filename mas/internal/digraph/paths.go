package digraph

import (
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
}

// NewPaths returns a finder for g. It ignores weights.
func NewPaths(g *Graph) *Paths {
	side := func(rows csr.Rows) frontier {
		return frontier{rows: rows, seen: make([]int32, g.N()), parent: make([]int32, g.N())}
	}
	return &Paths{ahead: side(g.Out), behind: side(g.In)}
}

func (f *frontier) start(v, stamp int32) {
	f.queue, f.head, f.pending = f.queue[:0], 0, 0
	f.visit(v, -1, stamp)
}

func (f *frontier) visit(v, parent, stamp int32) {
	f.seen[v], f.parent[v] = stamp, parent
	f.queue = append(f.queue, v)
	f.pending += int(f.rows.End[v] - f.rows.Start[v])
}

func (f *frontier) exhausted() bool { return f.head == len(f.queue) }

// Find reports whether a path leads from source to target. Unless pos is nil,
// it follows only edges that lead to a higher position.
func (p *Paths) Find(source, target int32, pos []int32) bool {
	if p.stamp == math.MaxInt32 {
		clear(p.ahead.seen)
		clear(p.behind.seen)
		p.stamp = 0
	}
	p.stamp++
	p.ahead.start(source, p.stamp)
	p.behind.start(target, p.stamp)
	p.meeting = source
	found := source == target
	for !found && !p.ahead.exhausted() && !p.behind.exhausted() {
		if p.ahead.pending <= p.behind.pending {
			found = p.expand(&p.ahead, &p.behind, pos, 1)
		} else {
			found = p.expand(&p.behind, &p.ahead, pos, -1)
		}
	}
	return found
}

// expand takes f one level further and reports whether it met the other side.
// Positions times sign must rise along the way, up to that of the other end.
func (p *Paths) expand(f, other *frontier, pos []int32, sign int32) bool {
	f.pending = 0
	for end := len(f.queue); f.head < end; f.head++ {
		u := f.queue[f.head]
		row := Ends(&f.rows, u)
		p.scanned += len(row) + 1
		var low, span int32
		if pos != nil {
			low = sign*pos[u] + 1
			span = max(0, sign*pos[other.queue[0]]+1-low)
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

// Closed returns, after a search that failed, the side that ran out: all that
// the source reaches between the two ends, or else all there that reaches the target.
// The caller may reorder the slice, which the next search overwrites.
func (p *Paths) Closed() (vertices []int32, ofSource bool) {
	if p.ahead.exhausted() {
		return p.ahead.queue, true
	}
	return p.behind.queue, false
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
