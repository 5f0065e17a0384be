package graphio

import (
	"fmt"
	"io"
	"math"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/graphio/internal/model"
)

// Matrix returns the document as a new matrix. Entry (a, b) is the edge from
// vertex a to vertex b of the graph, and parallel edges are separate entries.
func (d *Document) Matrix() (*csr.Matrix, error) {
	g := d.chosen()
	return csr.FromEntries(len(g.Names), g.From, g.To, g.Weights)
}

// Loop is a diagonal entry that the input did not have.
type Loop struct {
	Vertex int
	Weight float64
}

// WriteWeights is like [Document.WriteKept], but gives edge k the weight kept[k] and adds
// loops. An edge whose weight falls to 0 goes, and only loops may be negative. Weights
// that did not change keep their spelling, and the others read back exactly.
func (d *Document) WriteWeights(w io.Writer, kept []float64, loops []Loop) error {
	g := d.chosen()
	if len(kept) != len(g.From) {
		return fmt.Errorf("%d weights for %d edges", len(kept), len(g.From))
	}
	edit, looped := model.NewEdit(g), make([]bool, len(g.Names))
	for k, weight := range kept {
		isLoop := g.From[k] == g.To[k]
		if !isFinite(weight) || (weight < 0 && !isLoop) {
			return fmt.Errorf("edge %d cannot weigh %v", k, weight)
		}
		if weight != g.Weight(k) {
			edit.SetLeft(k, weight)
		}
		looped[g.From[k]] = looped[g.From[k]] || isLoop
	}
	for _, loop := range loops {
		if loop.Vertex < 0 || loop.Vertex >= len(looped) || looped[loop.Vertex] || !isFinite(loop.Weight) {
			return fmt.Errorf("vertex %d cannot gain a loop of weight %v", loop.Vertex, loop.Weight)
		}
		if looped[loop.Vertex] = true; loop.Weight != 0 {
			edit.Loops = append(edit.Loops, model.Loop{Vertex: int32(loop.Vertex), Weight: loop.Weight})
		}
	}
	return d.writeBack(w, edit)
}

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// CutFor returns the edges that weigh less in kept, which has a weight for each edge.
// A loop that falls below 0 counts as gone, and one that was negative as unchanged.
func (d *Document) CutFor(kept []float64) []Cut {
	var cut []Cut
	for k, weight := range kept[:min(len(kept), d.Graph.Edges())] {
		if left := max(weight, 0); left < d.edges.Weight(d.Graph.Origin(k)) {
			cut = append(cut, Cut{k, left})
		}
	}
	return cut
}
