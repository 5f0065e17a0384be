package bench

import (
	"context"
	"errors"
	"slices"
	"time"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/iterator"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/decycle-go/decycle/bench/generate"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/scc"
)

// listGraph gives gonum's TarjanSCC plain adjacency lists, which are faster than its own map-based graphs.
type listGraph struct {
	graph.Directed // the methods that TarjanSCC does not call
	nodes          []graph.Node
	lists          [][]graph.Node
}

func newListGraph(rows csr.Rows) *listGraph {
	g := &listGraph{nodes: make([]graph.Node, rows.N()), lists: make([][]graph.Node, rows.N())}
	for v := range g.nodes {
		g.nodes[v] = simple.Node(v)
	}
	for v := range g.lists {
		for _, j := range rows.Row(int32(v)) {
			g.lists[v] = append(g.lists[v], g.nodes[j])
		}
	}
	return g
}

func (g *listGraph) Nodes() graph.Nodes        { return iterator.NewOrderedNodes(g.nodes) }
func (g *listGraph) From(id int64) graph.Nodes { return iterator.NewOrderedNodes(g.lists[id]) }

func (l *lab) components(ctx context.Context) error {
	return l.each([]source{table1(1500), smallWorld(20_000), random(1_000_000), random(largest)}, func(in *input) error {
		rows := in.matrix.Rows()
		var count, gonumCount int
		ours := fastest(2*l.Runs, func() { count = scc.Find(rows).Count() })[0]
		lists := newListGraph(rows)
		gonum := fastest(l.Runs, func() { gonumCount = len(topo.TarjanSCC(lists)) })[0]
		if count != gonumCount {
			return disagreement("the number of components", float64(count), "gonum", float64(gonumCount))
		}
		l.race("components", in, ours, "gonum `TarjanSCC`", gonum, atLeast(10))
		theirs, err := l.askPeer(ctx, sciPy, "components", in)
		if err != nil {
			return err
		}
		if float64(count) != theirs.Answer {
			return disagreement("the number of components", float64(count), sciPy, theirs.Answer)
		}
		l.race("components", in, ours, "SciPy `connected_components`", theirs.Seconds, atLeast(1))
		return nil
	})
}

const blocks, blockSize = 100, 1000

// chainOfBlocks returns random blocks of ten edges a vertex, each with a few edges into the next.
func chainOfBlocks() *generate.Graph {
	chain := &generate.Graph{N: blocks * blockSize}
	for b := range blocks {
		block, first := generate.Random(blockSize, 10*blockSize, uint64(b)), int32(b*blockSize)
		for k, from := range block.From {
			to := first + block.To[k]
			if k%100 == 0 && b+1 < blocks {
				to += blockSize
			}
			chain.From, chain.To = append(chain.From, first+from), append(chain.To, to)
		}
	}
	return chain
}

// componentUpdates empties every tenth row of four blocks, which splits them, and then restores the rows.
func (l *lab) componentUpdates(context.Context) error {
	return l.each([]source{{"100 blocks, 1,000,000 edges, 4 blocks changed", chainOfBlocks}}, func(in *input) error {
		whole := in.matrix.Rows()
		cut := whole
		cut.End = slices.Clone(whole.End)
		var changed []int32
		for b := int32(10); b < blocks; b += blocks / 4 {
			for v := b * blockSize; v < (b+1)*blockSize; v += 10 {
				changed, cut.End[v] = append(changed, v), cut.Start[v]
			}
		}
		updated, fresh := scc.Find(whole), scc.Find(whole)
		var trials []func() (float64, error)
		for _, rows := range []csr.Rows{cut, whole} {
			trials = append(trials, func() (float64, error) {
				start := time.Now()
				updated.Update(rows, changed)
				return time.Since(start).Seconds(), nil
			}, func() (float64, error) {
				start := time.Now()
				fresh.Reset(rows)
				return time.Since(start).Seconds(), samePartition(updated, fresh)
			})
		}
		times, err := bestInTurns(6*l.Runs, trials...)
		if err != nil {
			return err
		}
		l.race("components after cuts", in, times[0], "a fresh run", times[1], atLeast(10))
		l.race("components after restoring", in, times[2], "a fresh run", times[3], atLeast(10))
		return nil
	})
}

func samePartition(a, b *scc.Partition) error {
	same := a.Count() == b.Count()
	for _, v := range a.Order() {
		same = same && b.Of(v) == b.Of(a.Members(a.Of(v))[0])
	}
	if !same {
		return errors.New("the updated components differ from those of a fresh run")
	}
	return nil
}
