package ball

import (
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/wide"
)

// Proof is a vector on one component. It takes no room on the others, since there may be millions.
type Proof struct {
	vertices []int32
	values   []wide.Float
}

func (p *Proof) set(vertices []int32, values []wide.Float) {
	p.vertices, p.values = append(p.vertices[:0], vertices...), append(p.values[:0], values...)
}

// SetUnit makes p 1 on the given vertices of the whole matrix, and 0 elsewhere.
func (p *Proof) SetUnit(vertices ...int32) {
	p.vertices, p.values = append(p.vertices[:0], vertices...), buffer.Filled(p.values, len(vertices), wide.One())
}

// Spread returns the vector on all n vertices, with largest entry 1.
func (p *Proof) Spread(n int) []wide.Float {
	x := make([]wide.Float, n)
	for k, v := range p.vertices {
		x[v] = p.values[k]
	}
	wide.Normalize(x)
	return x
}

// Ones returns the witness of n vertices that are each a block.
func Ones(n int) []wide.Float { return buffer.Filled([]wide.Float(nil), n, wide.One()) }
