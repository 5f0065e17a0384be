package graphio

import (
	"context"
	"errors"
	"io"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/mtx"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

func (d *Document) parse(b *model.Builder, format Format) (err error) {
	if format == MatrixMarket || mtx.Detect(b.Source.Window()) {
		d.Format = MatrixMarket
		d.rewrite, err = mtx.Read(b)
		return err
	}
	d.Format = EdgeList
	d.rewrite = func(*text.Patch, *model.Edit) error { return errors.ErrUnsupported }
	for line := range b.Source.Lines() {
		if c := line.Word(0)[0]; c == '#' || c == '%' {
			continue
		}
		from := b.Index.Add(line.Word(0))
		if len(line.Words) == 1 {
			continue
		}
		to, weight := b.Index.Add(line.Word(1)), 1.0
		if len(line.Words) > 2 {
			if weight, err = b.ParseWeight(line.Number, from, to, line.Word(2)); err != nil {
				return err
			}
		}
		if err := b.Edge(line.Number, from, to, weight); err != nil {
			return err
		}
	}
	return b.Source.Err()
}

// Pin is an edge that must stay.
type Pin struct {
	From, To string
	Line     int
}

// Budget is the weight that a vertex may lose.
type Budget struct {
	Vertex string
	Amount float64
	Line   int
}

// ReadPins reads lines of "from to".
func ReadPins(ctx context.Context, name string, r io.Reader, _ *decycle.Graph) (pins []Pin, notes []string, err error) {
	s, err := text.Open(ctx, name, r, nil)
	if err != nil {
		return nil, nil, err
	}
	for line := range s.Lines() {
		if len(line.Words) != 2 {
			return nil, nil, s.Errorf(line.Number, "expected two fields")
		}
		pins = append(pins, Pin{string(line.Word(0)), string(line.Word(1)), line.Number})
	}
	return pins, nil, s.Err()
}

// ReadBudgets reads lines of "vertex budget".
func ReadBudgets(ctx context.Context, name string, r io.Reader, g *decycle.Graph) (budgets []Budget, notes []string, err error) {
	pairs, _, err := ReadPins(ctx, name, r, g)
	for _, p := range pairs {
		amount, err := text.ParseFloat([]byte(p.To))
		if err != nil {
			return nil, nil, &Error{File: name, Line: p.Line, Err: err}
		}
		budgets = append(budgets, Budget{p.From, amount, p.Line})
	}
	return budgets, nil, err
}

// WriteDOT draws the graph with the cut marked.
func (d *Document) WriteDOT(io.Writer, []Cut) error { return errors.ErrUnsupported }

// WritePlot draws the adjacency matrix before and after.
func WritePlot(io.Writer, *decycle.Graph, []int32, []Cut) error { return errors.ErrUnsupported }
