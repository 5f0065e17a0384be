package bench

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"

	"github.com/james-bowman/sparse"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/bench/generate"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/graphio"
)

// A source names a graph and makes it when it is first needed.
type source struct {
	name string
	make func() *generate.Graph
}

const seed = 1

func table1(n int) source {
	return source{"Table 1, n = " + grouped(n), func() *generate.Graph { return generate.Table1(n, seed) }}
}

func table2(n int) source {
	return source{"Table 2, n = " + grouped(n), func() *generate.Graph { return generate.Table2(n, seed) }}
}

func table3(n int) source {
	return source{"Table 3, n = " + grouped(n), func() *generate.Graph { return generate.SmallWorld(n, 25, 0.1, seed) }}
}

func smallWorld(n int) source {
	return source{"small-world, n = " + grouped(n), func() *generate.Graph { return generate.SmallWorld(n, 10, 0.1, seed) }}
}

// random has ten edges for each vertex.
func random(edges int) source {
	return source{"random, " + grouped(edges) + " edges", func() *generate.Graph { return generate.Random(edges/10, edges, seed) }}
}

func weighted(s source) source {
	return source{s.name + ", weighted", func() *generate.Graph { return s.make().WithWeights(seed) }}
}

// An input is a graph in the forms that decycle and its peers take.
type input struct {
	name     string
	graph    *generate.Graph
	matrix   *csr.Matrix
	baseline *sparse.CSR

	textPath, matrixPath string // empty until written
}

func newInput(s source) (*input, error) {
	in := &input{name: s.name, graph: s.make()}
	var err error
	if in.matrix, err = in.graph.Matrix(); err != nil {
		return nil, err
	}
	in.baseline, err = in.matrix.ToSparse()
	return in, err
}

func (in *input) edges() float64 { return float64(len(in.graph.From)) }

// probe returns the vector that every program multiplies by.
func probe(n int) []float64 {
	x := make([]float64, n)
	for j := range x {
		x[j] = 1 / float64(1+j%97)
	}
	return x
}

// baselineProduct returns a call of sparse.CSR.MulVecTo, which is the unit of solve times.
// It adds to its result, and clearing that is left out in its favour.
func (in *input) baselineProduct() func() {
	x, y := probe(in.graph.N), make([]float64, in.graph.N)
	return func() { in.baseline.MulVecTo(y, false, x) }
}

// writeMatrix writes the form that peers/peer.py describes.
func (in *input) writeMatrix(w io.Writer) error {
	raw := in.baseline.RawMatrix()
	indices := make([]int32, 0, 2+len(raw.Indptr)+len(raw.Ind))
	for _, i := range slices.Concat([]int{raw.I, len(raw.Ind)}, raw.Indptr, raw.Ind) {
		indices = append(indices, int32(i))
	}
	return errors.Join(binary.Write(w, binary.LittleEndian, indices), binary.Write(w, binary.LittleEndian, raw.Data))
}

// writeTemp writes a new file in dir and returns its path.
func writeTemp(dir, pattern string, write func(io.Writer) error) (string, error) {
	file, err := os.CreateTemp(dir, pattern)
	if err != nil {
		return "", err
	}
	buffered := bufio.NewWriter(file)
	return file.Name(), errors.Join(write(buffered), buffered.Flush(), file.Close())
}

// ReadGraph reads a graph file as the decycle command does.
func ReadGraph(ctx context.Context, path string) (*decycle.Graph, error) {
	return readWith(ctx, path, graphio.Options{})
}

func readWith(ctx context.Context, path string, opt graphio.Options) (*decycle.Graph, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	document, err := graphio.Read(ctx, path, file, opt)
	if err != nil {
		return nil, err
	}
	return document.Graph, nil
}

// named gives a generated graph the names 0, 1 and so on.
func named(g *generate.Graph) (*decycle.Graph, error) {
	names := make([]string, g.N)
	for v := range names {
		names[v] = strconv.Itoa(v)
	}
	return decycle.FromEdges(names, g.From, g.To, g.Weights)
}

// numbered drops the names of an unweighted graph.
func numbered(g *decycle.Graph) (*generate.Graph, error) {
	plain := &generate.Graph{N: g.Vertices()}
	for k := range g.Edges() {
		from, to, weight := g.Edge(k)
		if weight != 1 {
			return nil, fmt.Errorf("edge %d weighs %v in a graph that should have no weights", k, weight)
		}
		plain.From, plain.To = append(plain.From, int32(from)), append(plain.To, int32(to))
	}
	return plain, nil
}
