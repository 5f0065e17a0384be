package peel

import (
	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/scc"
)

// pins tracks the pinned edges within components. The zero value has none.
type pins struct {
	outgoing csr.Rows
	entering []int32 // for each vertex, those whose source is not yet placed
}

func newPins(a csr.Rows, limits constraint.Set, components *scc.Partition) (pins, error) {
	if limits.Pinned == nil {
		return pins{}, nil
	}
	var from, to []int32
	entering := make([]int32, a.N())
	for i := range int32(a.N()) {
		for k := a.Start[i]; k < a.End[i]; k++ {
			if limits.Pinned[k] && components.Of(a.Col[k]) == components.Of(i) {
				from, to = append(from, a.Col[k]), append(to, i)
				entering[i]++
			}
		}
	}
	outgoing, err := csr.FromEntries(a.N(), from, to, nil)
	if err != nil {
		return pins{}, err
	}
	return pins{outgoing.Rows(), entering}, nil
}

// hold reports whether a pinned edge keeps v from going next.
func (p *pins) hold(v int32) bool { return p.entering != nil && p.entering[v] > 0 }

// release drops the pinned edges out of v.
func (p *pins) release(v int32) {
	if p.entering != nil {
		for _, i := range p.outgoing.Row(v) {
			p.entering[i]--
		}
	}
}
