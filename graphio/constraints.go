package graphio

import (
	"context"
	"io"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/table"
	"github.com/decycle-go/decycle/graphio/internal/text"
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
	b, err := openList(ctx, name, r)
	if err != nil {
		return nil, nil, err
	}
	err = table.ReadPins(b, vertexTest(g), func(line int, from, to string) { pins = append(pins, Pin{from, to, line}) })
	if err != nil {
		return nil, nil, err
	}
	return pins, finalNotes(b), nil
}

// ReadBudgets reads rows of "vertex budget" like [ReadPins]. It refuses two different budgets for one vertex.
func ReadBudgets(ctx context.Context, name string, r io.Reader, g *decycle.Graph) (budgets []Budget, notes []string, err error) {
	b, err := openList(ctx, name, r)
	if err != nil {
		return nil, nil, err
	}
	given := make(map[string]int)
	err = table.ReadBudgets(b, vertexTest(g), func(line int, vertex string, amount float64) error {
		if i, ok := given[vertex]; !ok {
			given[vertex], budgets = len(budgets), append(budgets, Budget{vertex, amount, line})
		} else if budgets[i].Amount != amount {
			return b.Errorf(line, "%s has another budget on line %d", text.Quote(vertex), budgets[i].Line)
		}
		return nil
	})
	if err != nil {
		return nil, nil, err
	}
	return budgets, finalNotes(b), nil
}

func openList(ctx context.Context, name string, r io.Reader) (*model.Builder, error) {
	b, err := open(ctx, name, r, Options{})
	if err == nil && b.Source.Binary() {
		return nil, b.Errorf(0, "this is a NumPy file; the list must be text")
	}
	return b, err
}

func vertexTest(g *decycle.Graph) func(string) bool {
	return func(name string) bool {
		if g == nil {
			return false
		}
		_, ok := g.Vertex(name)
		return ok
	}
}
