package graphio

import (
	"fmt"
	"io"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/graphio/internal/model"
)

// Matrix returns the document as a new matrix. Entry (a, b) is the edge from
// vertex a to vertex b of the graph, and parallel edges are separate entries.
func (d *Document) Matrix() (*csr.Matrix, error) {
	return csr.FromEntries(len(d.signed.Names), d.signed.From, d.signed.To, d.signed.Weights)
}

// WriteMatrix writes the input again with the entries of m, which is numbered like
// [Document.Matrix]. Entries that did not change keep their spelling, and the others
// read back exactly. Only the diagonal may gain entries. It needs Options.KeepSource.
func (d *Document) WriteMatrix(w io.Writer, m *csr.Matrix) error {
	edit, err := d.editTo(m)
	if err != nil {
		return err
	}
	return d.writeBack(w, edit)
}

// CutTo returns the edges that weigh less in m, which is numbered like [Document.Matrix].
func (d *Document) CutTo(m *csr.Matrix) ([]Cut, error) {
	edit, err := d.editTo(m)
	if err != nil {
		return nil, err
	}
	var cut []Cut
	for k := range edit.Actions {
		if left := max(edit.After(k), 0); left < edit.Weight(k) {
			cut = append(cut, Cut{k, left})
		}
	}
	return cut, nil
}

// cell compares one entry of the document with the same entry of another matrix.
type cell struct {
	before, after float64
	edges         int // parallel edges in the document that are still to be edited
	changed       bool
}

func (d *Document) editTo(m *csr.Matrix) (*model.Edit, error) {
	g, n := &d.signed, len(d.signed.Names)
	if m.N() != n {
		return nil, fmt.Errorf("the matrix has %d rows, but the document has %d", m.N(), n)
	}
	edit, rows, cells := model.NewEdit(g), m.Rows(), make([]cell, n)
	first, next := edgesBySource(g)
	for i := range int32(n) {
		for k := rows.Start[i]; k < rows.End[i]; k++ {
			cells[rows.Col[k]].after += rows.Value(k)
		}
		for k := first[i]; k >= 0; k = next[k] {
			c := &cells[g.To[k]]
			c.before += g.Weight(int(k))
			c.edges++
			c.changed = c.before != c.after
		}
		for _, j := range rows.Row(i) {
			if j != i && (cells[j].after < 0 || (cells[j].edges == 0 && cells[j].after != 0)) {
				return nil, fmt.Errorf("entry (%d, %d) is new or negative, which only a diagonal entry may be", i+1, j+1)
			}
		}
		if c := cells[i]; c.edges == 0 && c.after != 0 {
			edit.Loops = append(edit.Loops, model.Loop{Vertex: i, Weight: c.after})
		}
		for k := first[i]; k >= 0; k = next[k] {
			cells[g.To[k]].spendOn(edit, int(k))
		}
		for _, j := range rows.Row(i) {
			cells[j] = cell{}
		}
	}
	return edit, nil
}

// spendOn gives edge k its part of the entry: earlier parallel edges stay whole
// while the entry lasts, and the last takes what remains.
func (c *cell) spendOn(edit *model.Edit, k int) {
	c.edges--
	if weight := edit.Weight(k); c.changed {
		left := c.after
		if c.edges > 0 {
			left = max(min(weight, c.after), 0)
		}
		if c.after -= left; left != weight {
			edit.SetLeft(k, left)
		}
	}
	if c.edges == 0 {
		*c = cell{}
	}
}

// edgesBySource links the edges that leave each vertex, in order. Each list ends with -1.
func edgesBySource(g *model.Graph) (first, next []int32) {
	first, next = make([]int32, len(g.Names)), make([]int32, len(g.From))
	for v := range first {
		first[v] = -1
	}
	for k := len(next) - 1; k >= 0; k-- {
		next[k], first[g.From[k]] = first[g.From[k]], int32(k)
	}
	return first, next
}
