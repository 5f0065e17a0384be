package proof

import (
	"cmp"
	"math"
	"slices"

	"github.com/decycle-go/decycle/mas/internal/digraph"
)

// caseWriter writes the tree of one part. Each row is written just before its first use.
type caseWriter struct {
	*Writer
	g       *digraph.Graph
	sources []int32 // of each edge
	goal    float64

	rows    int64
	written map[uint64]numbered // by hash
	budgets map[int32]int64
	terms   []term
}

type numbered struct {
	row    *Row
	number int64
}

type term struct{ number, amount int64 }

// Cases shows a bound on a part, with no more of its tree than that takes.
func (w *Writer) Cases(g *digraph.Graph, names []int32, root *Tree, bound float64) {
	c := caseWriter{
		Writer: w, g: g, sources: make([]int32, g.M()), goal: bound,
		written: make(map[uint64]numbered, len(root.Amounts)), budgets: map[int32]int64{},
	}
	for v := range int32(g.N()) {
		for e := g.Out.Start[v]; e < g.Out.End[v]; e++ {
			c.sources[e] = v
		}
	}
	w.list("part", names)
	c.write(root)
}

func (c *caseWriter) write(t *Tree) {
	switch {
	case t.Bound >= c.goal || (t.rest == nil && t.branches[0] == nil):
		c.pack(t)
		c.end("close")
	case t.rest != nil:
		c.write(t.rest)
	default:
		c.putEdges(t.edge)
		c.end("branch")
		c.write(t.branches[0])
		c.write(t.branches[1])
	}
}

func (c *caseWriter) putEdges(edges ...int32) {
	for _, e := range edges {
		c.put(int64(c.sources[e]))
		c.put(int64(c.g.Out.Col[e]))
	}
}

// number returns the number of a row, which it first writes if no equal row was.
func (c *caseWriter) number(r *Row) int64 {
	if known, found := c.written[r.Hash]; found && (known.row == r || known.row.equals(r)) {
		return known.number
	}
	if r.Halved == nil {
		for _, e := range r.Edges {
			if e < 0 {
				c.put(int64(c.g.Out.Col[Reverse(e)]))
			} else {
				c.put(int64(c.sources[e]))
			}
		}
		c.end("cycle")
	} else {
		numbers := make([]int64, len(r.Halved))
		for k, from := range r.Halved {
			numbers[k] = c.number(from)
		}
		c.put(int64(len(numbers)))
		for _, number := range numbers {
			c.put(number)
		}
		c.putEdges(r.Edges...)
		c.end("half")
	}
	c.written[r.Hash] = numbered{r, c.rows}
	c.rows++
	return c.rows - 1
}

func (r *Row) equals(other *Row) bool {
	if r.Need != other.Need || len(r.Edges) != len(other.Edges) {
		return false
	}
	// Equal cycles differ in where they start.
	at := max(0, slices.Index(other.Edges, r.Edges[0]))
	return slices.Equal(r.Edges[:len(r.Edges)-at], other.Edges[at:]) && slices.Equal(r.Edges[len(r.Edges)-at:], other.Edges[:at])
}

func (c *caseWriter) budget(v int32) int64 {
	if _, found := c.budgets[v]; !found {
		c.put(int64(v))
		c.end("budget")
		c.budgets[v] = c.rows
		c.rows++
	}
	return c.budgets[v]
}

// pack writes a node's packing, with its amounts rounded down to the fewest digits that it can spare.
func (c *caseWriter) pack(t *Tree) {
	shift := c.shift(t)
	c.terms, c.proof.Steps = slices.Grow(c.terms[:0], len(t.Amounts)), slices.Grow(c.proof.Steps, len(t.Amounts))
	for _, a := range t.Amounts {
		if amount := int64(math.Ldexp(a.Amount, shift)); amount > 0 {
			c.terms = append(c.terms, term{c.number(a.Row), amount})
		}
	}
	for _, p := range t.Prices {
		if amount := int64(math.Ldexp(p.Price, shift)); amount > 0 {
			c.terms = append(c.terms, term{c.budget(p.Vertex), amount})
		}
	}
	slices.SortFunc(c.terms, func(a, b term) int { return cmp.Compare(a.number, b.number) })
	c.reserve(1 + 2*len(c.terms))
	c.put(int64(shift + c.exponent))
	last := int64(-1)
	for _, t := range c.terms {
		if t.number == last {
			c.numbers[len(c.numbers)-1] += t.amount
			continue
		}
		c.put(t.number - last)
		c.put(t.amount)
		last = t.number
	}
	c.end("pack")
}

// shift returns how many binary places of the amounts to keep.
func (c *caseWriter) shift(t *Tree) int {
	// Rounding loses so many of the last place at most. The mass must stay within the most that a proof can show.
	loss, mass := 1.0, max(t.Bound, c.goal)
	for _, a := range t.Amounts {
		loss, mass = loss+float64(a.Row.Need), mass+a.Amount*float64(len(a.Row.Edges)+1)
	}
	for _, p := range t.Prices {
		members := float64(len(digraph.Ends(&c.g.In, p.Vertex)))
		loss, mass = loss+2*members, mass+p.Price*(members+1)
	}
	if !c.g.Weights().Whole {
		loss += float64(c.g.M()) // the weights are rounded too
	}
	_, lossBits := math.Frexp(loss)
	_, spareBits := math.Frexp(max(t.Spare, math.SmallestNonzeroFloat64))
	_, massBits := math.Frexp(min(mass, math.MaxFloat64))
	return min(lossBits-spareBits+1, 60-massBits)
}
