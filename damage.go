package decycle

import (
	"github.com/decycle-go/decycle/internal/damage"
	"github.com/decycle-go/decycle/result"
)

// damageOptions returns the options of a search for the least total change, and records them for the document.
func (r *run) damageOptions(e Engine, spend *float64, given Effort, seed uint64) (damage.Options, error) {
	name, effort, err := given.resolve()
	r.options.Effort, r.options.Seed = string(name), seed
	if spend != nil {
		r.options.Spend = new(*spend)
	}
	return damage.Options{Target: r.options.Target, Spend: r.options.Spend, Effort: effort, Seed: seed, Engine: e.options()}, err
}

// An acyclicProof proves the lower bound at a target of 0, where no cycle may be left.
// It names vertices by their places in an order.
type acyclicProof struct {
	order []int32
	proof *result.Proof
}

// addTo does nothing for a nil proof.
func (p *acyclicProof) addTo(d *result.Document, g *Graph) {
	if p != nil {
		d.Order, d.Proof = g.Names(p.order), p.proof
	}
}
