package graphio

import (
	"errors"
	"fmt"
	"image/png"
	"io"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/graphio/internal/plot"
)

var errNilGraph = errors.New("the graph is nil")

// WritePlot draws the adjacency matrix as a PNG, twice: as the graph numbers its
// vertices, and in the given order, where every kept edge lies above the diagonal.
// With a nil order, the second picture shows what the cut leaves.
func WritePlot(w io.Writer, g *decycle.Graph, order []int32, cut []Cut) error {
	if g == nil {
		return errNilGraph
	}
	picture := plot.Picture{Graph: g, Cut: make([]plot.Mark, g.Edges())}
	for _, c := range cut {
		if c.Edge < 0 || c.Edge >= g.Edges() {
			return fmt.Errorf("the cut names edge %d of %d", c.Edge, g.Edges())
		}
		if picture.Cut[c.Edge] = plot.Cut; c.Left != 0 {
			picture.Cut[c.Edge] = plot.Reduced
		}
	}
	if order != nil {
		seen := make([]bool, g.Vertices())
		for _, v := range order {
			if v < 0 || int(v) >= len(seen) || seen[v] {
				return fmt.Errorf("the order repeats vertex %d, or the graph lacks it", v)
			}
			seen[v] = true
		}
		if picture.Order = order; len(order) != len(seen) {
			return fmt.Errorf("the order has %d of the %d vertices", len(order), len(seen))
		}
	}
	image, err := picture.Draw()
	if err != nil {
		return err
	}
	return png.Encode(w, image)
}
