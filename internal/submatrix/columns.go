package submatrix

import (
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/buffer"
)

// Columns indexes a matrix by column, in storage that it reuses.
type Columns struct {
	ptr  []int32
	uses []Use
}

// Use is an entry of a column: its row, and its place in the matrix.
type Use struct{ Row, Entry int32 }

// Index replaces the index by that of a.
func (c *Columns) Index(a csr.Rows) {
	n := int32(a.N())
	c.ptr = buffer.Filled(c.ptr, int(n)+2, 0)
	for i := range n {
		for _, j := range a.Row(i) {
			c.ptr[j+2]++
		}
	}
	for j := range n {
		c.ptr[j+2] += c.ptr[j+1]
	}
	c.uses = buffer.Resize(c.uses, int(c.ptr[n+1]))
	for i := range n {
		for k := a.Start[i]; k < a.End[i]; k++ {
			next := &c.ptr[a.Col[k]+1]
			c.uses[*next] = Use{i, k}
			*next++
		}
	}
}

// Of returns the entries of column j.
func (c *Columns) Of(j int32) []Use { return c.uses[c.ptr[j]:c.ptr[j+1]] }
