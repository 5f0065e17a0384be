package scc_test

import (
	"fmt"
	"slices"
	"testing"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/decycle-go/decycle/bench/generate"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/scc"
)

func rowsOf(b *testing.B, g *generate.Graph) csr.Rows {
	b.Helper()
	a, err := g.Matrix()
	if err != nil {
		b.Fatal(err)
	}
	rows := a.Rows()
	rows.End = slices.Clone(rows.End)
	return rows
}

func BenchmarkFind(b *testing.B) {
	families := []struct {
		name  string
		sizes []int
		graph func(n int) *generate.Graph
	}{
		{"table1", []int{50, 500, 1500, 5000}, func(n int) *generate.Graph { return generate.Table1(n, 1) }},
		{"table3", []int{50, 500, 5000}, func(n int) *generate.Graph { return generate.SmallWorld(n, 25, 0.1, 1) }},
		{"random", []int{5000, 100_000, 1_000_000}, func(n int) *generate.Graph { return generate.Random(n, 10*n, 1) }},
	}
	for _, family := range families {
		for _, n := range family.sizes {
			b.Run(fmt.Sprintf("%s/n=%d", family.name, n), func(b *testing.B) {
				g := family.graph(n)
				b.Run("by=decycle", func(b *testing.B) {
					a := rowsOf(b, g)
					for b.Loop() {
						scc.Find(a)
					}
				})
				// Beyond this, gonum's maps take gigabytes.
				if len(g.From) <= 1_000_000 {
					b.Run("by=gonum", func(b *testing.B) { benchmarkGonum(b, g) })
				}
			})
		}
	}
}

func benchmarkGonum(b *testing.B, g *generate.Graph) {
	peer := simple.NewDirectedGraph()
	for k := range g.From {
		peer.SetEdge(simple.Edge{F: simple.Node(g.From[k]), T: simple.Node(g.To[k])})
	}
	for b.Loop() {
		topo.TarjanSCC(peer)
	}
}

// chain returns small worlds, each with an edge to the next.
func chain(blocks, size int) *generate.Graph {
	g := &generate.Graph{N: blocks * size}
	for k := range blocks {
		block, first := generate.SmallWorld(size, min(size-1, 20), 0.1, uint64(k)), int32(k*size)
		for e := range block.From {
			g.From, g.To = append(g.From, first+block.From[e]), append(g.To, first+block.To[e])
		}
		for v := first; v < first+int32(size) && k > 0; v++ {
			g.From, g.To = append(g.From, v-int32(size)), append(g.To, v)
		}
	}
	return g
}

// BenchmarkUpdate empties and refills some rows of one block in 25, so that it splits and merges by turns.
func BenchmarkUpdate(b *testing.B) {
	const blocks = 25
	for _, n := range []int{50, 500, 5000, 100_000, 1_000_000} {
		for _, by := range []string{"reset", "update"} {
			b.Run(fmt.Sprintf("n=%d/by=%s", n, by), func(b *testing.B) {
				size := n / blocks
				a := rowsOf(b, chain(blocks, size))
				var changed []int32
				for v := 0; v < size; v += 10 {
					changed = append(changed, int32(blocks/2*size+v))
				}
				p, otherEnd := scc.Find(a), slices.Clone(a.Start)
				for b.Loop() {
					for _, i := range changed {
						a.End[i], otherEnd[i] = otherEnd[i], a.End[i]
					}
					if by == "reset" {
						p.Reset(a)
					} else {
						p.Update(a, changed)
					}
				}
			})
		}
	}
}
