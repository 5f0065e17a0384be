package bound

import (
	"math"

	"github.com/decycle-go/decycle/mas/internal/digraph"
)

// budget is the row which says that the shares of a vertex's budget that its cut edges use add up to 1 at most.
// Its price comes off the bound, and each edge may carry its share of the price more.
type budget struct {
	vertex      int32
	price, step float64
	// left is the share that the decisions leave.
	left float64
}

func (p *program) share(v, e int32) float64 { return p.g.Out.Val[e] / p.g.Budgets[v] }

// addBudgets gives a row to each vertex that could exceed its budget. Prices go by vertex, and may be nil.
func (p *program) addBudgets(prices []float64) {
	for v := range int32(len(p.g.Budgets)) {
		b, total, rate := budget{vertex: v, left: 1, step: p.ceiling}, 0.0, 0.0
		if digraph.IsPin(p.g.Budgets[v]) {
			continue
		}
		for _, e := range p.edgesInto(v) {
			switch share := p.share(v, e); p.column[e] {
			case kept:
			case cut:
				b.left -= share
			default:
				c := p.use(e, 0)
				total, rate = total+share, rate+share*share*p.columns[c].rate
			}
		}
		if total <= b.left {
			continue
		}
		if rate > 0 {
			b.step = min(1/rate, math.MaxFloat64)
		}
		if prices != nil {
			p.setPrice(&b, prices[v])
		}
		p.budgets = append(p.budgets, b)
	}
}

// reprice moves a budget's price toward making the lengths just fit it.
func (p *program) reprice(b *budget) {
	excess := -b.left
	for _, e := range p.edgesInto(b.vertex) {
		if c := p.column[e]; c >= 0 {
			excess += p.share(b.vertex, e) * clamp(p.columns[c].level)
		}
	}
	if price := positive(b.price + excess*b.step); price != b.price {
		p.setPrice(b, price)
	}
}

func (p *program) setPrice(b *budget, price float64) {
	for _, e := range p.edgesInto(b.vertex) {
		if c := p.column[e]; c >= 0 {
			p.columns[c].level -= (price - b.price) * p.share(b.vertex, e) * p.columns[c].rate
		}
	}
	b.price = price
}
