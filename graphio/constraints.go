package graphio

import (
	"context"
	"io"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/graphio/internal/table"
)

// Pin is an edge that must stay, with its line in the file.
type Pin struct {
	From, To string
	Line     int
}

// Budget is the weight that a vertex may lose, with its line in the file.
type Budget struct {
	Vertex string
	Amount float64
	Line   int
}

// ReadPins reads rows of "from to", in any of the ways that an edge list may be
// saved. The graph only helps to tell names from separators and headers: pins that
// it lacks are returned like the rest. Notes are as in [Document].
func ReadPins(ctx context.Context, name string, r io.Reader, g *decycle.Graph) (pins []Pin, notes []string, err error) {
	return readList(ctx, name, r, g, table.ReadPins, func(e table.Item) Pin { return Pin{e.Name, e.Target, e.Line} })
}

// ReadBudgets reads rows of "vertex budget" like [ReadPins]. It refuses two different budgets for one vertex.
func ReadBudgets(ctx context.Context, name string, r io.Reader, g *decycle.Graph) (budgets []Budget, notes []string, err error) {
	return readAmounts(ctx, name, r, g, "budget")
}

// Cost is what it costs to remove a vertex, with its line in the file.
type Cost = Budget

// ReadCosts reads rows of "vertex cost" like [ReadBudgets].
func ReadCosts(ctx context.Context, name string, r io.Reader, g *decycle.Graph) (costs []Cost, notes []string, err error) {
	return readAmounts(ctx, name, r, g, "cost")
}

// Vertex is a vertex with its line in the file.
type Vertex struct {
	Name string
	Line int
}

// ReadVertices reads one name a line, as [WriteOrder] writes them. The graph serves as in [ReadPins].
func ReadVertices(ctx context.Context, name string, r io.Reader, g *decycle.Graph) (vertices []Vertex, notes []string, err error) {
	return readList(ctx, name, r, g, table.ReadVertices, func(e table.Item) Vertex { return Vertex{e.Name, e.Line} })
}

func readAmounts(ctx context.Context, name string, r io.Reader, g *decycle.Graph, kind string) ([]Budget, []string, error) {
	read := func(l *table.VertexList) error { return table.ReadAmounts(l, kind) }
	return readList(ctx, name, r, g, read, func(e table.Item) Budget { return Budget{e.Name, e.Amount, e.Line} })
}

func readList[T any](ctx context.Context, name string, r io.Reader, g *decycle.Graph, read func(*table.VertexList) error, convert func(table.Item) T) (items []T, notes []string, err error) {
	b, err := open(ctx, name, r, Options{})
	if err != nil {
		return nil, nil, err
	}
	if b.Source.Binary() {
		return nil, nil, b.Errorf(0, "this is a NumPy file; the list must be text")
	}
	list := &table.VertexList{Builder: b, Known: g}
	if err := read(list); err != nil {
		return nil, nil, err
	}
	for _, item := range list.Items {
		items = append(items, convert(item))
	}
	return items, finalNotes(b), nil
}
