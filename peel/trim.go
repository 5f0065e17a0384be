package peel

import (
	"context"
	"slices"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/scc"
)

// TrimCore shrinks a core that proves a has no solution to one that a person
// can read. It prefers a short cycle of pins, then a short cycle of edges that
// are each pinned or over budget alone; it lists a cycle along its edges.
// Otherwise it drops vertices while the rest is still a proof, for a time
// linear in the size of a. If a has a solution, the same vertices come back.
func TrimCore(a *csr.Matrix, c constraint.Set, core []int32) []int32 {
	if a == nil || c.Check(a) != nil || slices.ContainsFunc(core, func(v int32) bool { return v < 0 || int(v) >= a.N() }) {
		return core
	}
	rows := a.Rows()
	pinned := func(_, k int32) bool { return c.IsPinned(k) }
	uncuttable := func(i, k int32) bool {
		return c.IsPinned(k) || (!c.IsFree(i) && !constraint.Fits(rows.Value(k), c.Budgets[i]))
	}
	for _, keep := range []func(i, k int32) bool{pinned, uncuttable} {
		if cycle := shortCycle(filter(rows, keep)); cycle != nil {
			return cycle
		}
	}
	t := trimmer{rows: rows, limits: c, local: make([]int32, a.N()), work: workAllowed(rows)}
	return t.shrink(slices.Compact(slices.Sorted(slices.Values(core))))
}

// workAllowed is the number of entries that a search for something smaller may
// visit: a few passes over a large matrix, and enough to finish on a small one.
func workAllowed(a csr.Rows) int { return 4*(a.N()+len(a.Col)) + 1<<22 }

// filter returns the pattern of the entries k, in row i, that keep accepts.
func filter(a csr.Rows, keep func(i, k int32) bool) csr.Rows {
	ptr := make([]int32, a.N()+1)
	var col []int32
	for i := range int32(a.N()) {
		for k := a.Start[i]; k < a.End[i]; k++ {
			if keep(i, k) {
				col = append(col, a.Col[k])
			}
		}
		ptr[i+1] = int32(len(col))
	}
	return csr.Rows{Start: ptr[:a.N()], End: ptr[1:], Col: col}
}

// shortCycle returns a cycle of a, the shortest if the work allowed finds it, or nil if there is none.
func shortCycle(a csr.Rows) []int32 {
	components := scc.Find(a)
	s := cycleSearch{a: a, components: components, successor: slices.Repeat([]int32{none}, a.N()), work: workAllowed(a)}
	var best []int32
	for v := int32(0); int(v) < a.N() && (best == nil || s.work > 0); v++ {
		if cycle := s.through(v, len(best)); cycle != nil {
			best = cycle
		}
	}
	return best
}

type cycleSearch struct {
	a          csr.Rows
	components *scc.Partition
	successor  []int32 // the next vertex on the way to the root; none between searches
	queue      []int32
	work       int
}

// through returns the shortest cycle through root, if it is shorter than limit or limit is 0.
func (s *cycleSearch) through(root int32, limit int) []int32 {
	s.queue = append(s.queue[:0], root)
	defer func() {
		for _, v := range s.queue {
			s.successor[v] = none
		}
	}()
	for head, length := 0, 1; head < len(s.queue) && length != limit; length++ {
		for end := len(s.queue); head < end; head++ {
			i := s.queue[head]
			s.work -= len(s.a.Row(i))
			for _, j := range s.a.Row(i) {
				if j == root {
					cycle := []int32{root}
					for v := i; v != root; v = s.successor[v] {
						cycle = append(cycle, v)
					}
					return cycle
				}
				if s.successor[j] == none && s.components.Of(j) == s.components.Of(root) {
					s.successor[j] = i
					s.queue = append(s.queue, j)
				}
			}
		}
	}
	return nil
}

type trimmer struct {
	rows   csr.Rows
	limits constraint.Set
	local  []int32 // one more than a vertex's index in the set on trial; 0 outside it
	work   int
}

// shrink tries to drop ever shorter runs of vertices, down to single ones.
func (t *trimmer) shrink(core []int32) []int32 {
	for run := len(core) / 2; run > 0; run = min(run, len(core)) / 2 {
		for at := 0; at < len(core) && t.work > 0; {
			if smaller := t.coreWithin(slices.Concat(core[:at], core[min(at+run, len(core)):])); smaller != nil {
				// Vertices before this run may have gone too; resume at the first one not yet tried.
				at, _ = slices.BinarySearch(smaller, core[at])
				core = smaller
			} else {
				at += run
			}
		}
	}
	return core
}

// coreWithin returns a core, among the given vertices, that proves there is no solution, or nil.
func (t *trimmer) coreWithin(vertices []int32) []int32 {
	for k, v := range vertices {
		t.local[v] = int32(k) + 1
	}
	ptr := make([]int32, 1, len(vertices)+1)
	var col []int32
	var val []float64
	var limits constraint.Set
	for _, i := range vertices {
		for k := t.rows.Start[i]; k < t.rows.End[i]; k++ {
			if j := t.local[t.rows.Col[k]]; j > 0 {
				col, val = append(col, j-1), append(val, t.rows.Value(k))
				limits.Pinned = append(limits.Pinned, t.limits.IsPinned(k))
			}
		}
		ptr = append(ptr, int32(len(col)))
		limits.Budgets = append(limits.Budgets, t.limits.Budget(i, constraint.Free))
		t.work -= 1 + len(t.rows.Row(i))
	}
	for _, v := range vertices {
		t.local[v] = 0
	}
	part, err := csr.New(ptr, col, val)
	if err != nil {
		return nil
	}
	res, err := Solve(context.Background(), part, limits, 1)
	if err != nil || res.Feasible {
		return nil
	}
	for k, v := range res.Core {
		res.Core[k] = vertices[v]
	}
	return res.Core
}
