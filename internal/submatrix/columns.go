package submatrix

import (
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/kernel"
)

// Columns indexes a matrix by column, in storage that it reuses.
type Columns struct {
	ptr, next []int32
	uses      []Use
}

// Use is an entry of a column: its row, and its place in the matrix.
type Use struct{ Row, Entry int32 }

// Index replaces the index by that of a.
func (c *Columns) Index(machine *kernel.Machine, a csr.Rows) {
	// Each stretch of rows has its own place in each column, so they are only as many as those places repay.
	n := a.N()
	stretches := max(1, min(machine.Workers(len(a.Col)), len(a.Col)/(2*n+1)))
	c.ptr, c.next = buffer.Resize(c.ptr, n+1), buffer.Filled(c.next, n*stretches, 0)
	each := func(visit func(first, end int32, next []int32)) {
		machine.Tasks(stretches, stretches, func(_, s int) {
			visit(int32(int64(n)*int64(s)/int64(stretches)), int32(int64(n)*int64(s+1)/int64(stretches)), c.next[s*n:][:n])
		})
	}
	each(func(first, end int32, counts []int32) {
		for i := first; i < end; i++ {
			for _, j := range a.Col[a.Start[i]:a.End[i]] {
				counts[j]++
			}
		}
	})
	at := int32(0)
	for j := range n {
		c.ptr[j] = at
		for k := j; k < len(c.next); k += n {
			c.next[k], at = at, at+c.next[k]
		}
	}
	c.ptr[n], c.uses = at, buffer.Resize(c.uses, int(at))
	each(func(first, end int32, next []int32) {
		uses := c.uses
		for i := first; i < end; i++ {
			start := a.Start[i]
			for k, j := range a.Col[start:a.End[i]] {
				uses[next[j]] = Use{i, start + int32(k)}
				next[j]++
			}
		}
	})
}

// Of returns the entries of column j.
func (c *Columns) Of(j int32) []Use { return c.uses[c.ptr[j]:c.ptr[j+1]] }
