package lu

import (
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/buffer"
)

// graph is the pattern of S + Sᵀ, without loops or repeats.
type graph struct {
	start, next []int32
	seen        []int32
}

func (g *graph) size() int { return len(g.start) - 1 }

func (g *graph) neighbours(v int32) []int32 { return g.next[g.start[v]:g.start[v+1]] }

func (g *graph) load(a csr.Rows) {
	n := int32(a.N())
	end := buffer.Filled(g.start, int(n)+2, 0)
	for i := range n {
		row := a.Col[a.Start[i]:a.End[i]]
		end[i+2] += int32(len(row))
		for _, j := range row {
			end[j+2]++
		}
	}
	for v := range n {
		end[v+2] += end[v+1]
	}
	next := buffer.Resize(g.next, int(end[n+1]))
	for i := range n {
		for _, j := range a.Col[a.Start[i]:a.End[i]] {
			next[end[i+1]] = j
			end[i+1]++
			next[end[j+1]] = i
			end[j+1]++
		}
	}
	seen := buffer.Filled(g.seen, int(n), -1)
	from, kept := int32(0), int32(0)
	for v := range n {
		seen[v] = v
		for _, u := range next[from:end[v+1]] {
			next[kept] = u
			if seen[u] != v {
				kept++
			}
			seen[u] = v
		}
		from, end[v+1] = end[v+1], kept
	}
	g.start, g.next, g.seen = end[:n+1], next[:kept], seen
}
