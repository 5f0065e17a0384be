package decycle

import (
	"fmt"
	"slices"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/assemble"
	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/result"
)

// A problem is a graph and its constraints as the solvers take them: row v of
// the matrix holds the edges whose loss is vertex v's.
type problem struct {
	*run
	side   Side
	matrix *csr.Matrix // nil until fill
	set    constraint.Set
}

func newProblem(command result.Command, g *Graph, c Constraints, e Engine) (*problem, error) {
	r, err := begin(command, e, g)
	if err != nil {
		return nil, err
	}
	return r.pose(c)
}

func (r *run) pose(c Constraints) (*problem, error) {
	p, err := r.outline(c)
	if err != nil {
		return nil, err
	}
	return p, p.fill()
}

// outline returns a problem that has its matrix only if pins need it.
func (r *run) outline(c Constraints) (*problem, error) {
	g := r.graph()
	r.options.Unweighted = c.Unweighted
	switch c.Side {
	case In:
		r.options.Side = result.SideIn
	case Out:
		r.options.Side = result.SideOut
	default:
		return nil, fmt.Errorf("the side is %d; it must be In or Out", c.Side)
	}
	if !c.Unweighted && !r.options.Hurwitz {
		if err := g.checkLoops(); err != nil {
			return nil, err
		}
	}
	p := &problem{run: r, side: c.Side}
	return p, p.constrain(c)
}

// fill gives the problem its matrix.
func (p *problem) fill() (err error) {
	if p.matrix == nil {
		row, col := p.graph().oriented(p.side)
		p.matrix, err = p.assemble(row, col, p.weights())
	}
	return err
}

// assemble is [csr.FromEntries] for the graph's own edges, on the run's threads.
func (r *run) assemble(row, col []int32, val []float64) (*csr.Matrix, error) {
	m := assemble.FromEntries(r.machine, r.graph().Vertices(), row, col, val)
	return csr.New(m.Ptr, m.Col, m.Val)
}

// assembleSorted also sorts each row by column.
func (r *run) assembleSorted(row, col []int32, val []float64) (*csr.Matrix, error) {
	if inOrder(row, col) || inOrder(col, row) { // as most files of matrices are
		return r.assemble(row, col, val)
	}
	m := assemble.FromEntries(r.machine, r.graph().Vertices(), col, row, val)
	m = assemble.Transpose(r.machine, m.Ptr[1:], m.Col, m.Val)
	return csr.New(m.Ptr, m.Col, m.Val)
}

// inOrder reports whether pairs are sorted by their first index, and then by their second.
func inOrder(first, second []int32) bool {
	last := int64(-1)
	for k, i := range first {
		pair := int64(i)<<32 | int64(second[k])
		if pair < last {
			return false
		}
		last = pair
	}
	return true
}

// oriented returns for each edge the vertex that loses it, and its other end.
func (g *Graph) oriented(side Side) (row, col []int32) {
	if side == Out {
		return g.from, g.to
	}
	return g.to, g.from
}

// weights returns the edge weights in force, or nil if all are 1.
func (r *run) weights() []float64 {
	if r.options.Unweighted {
		return nil
	}
	return r.graph().weights
}

// byEdge rearranges values, one for each stored entry of the matrix, into one for each edge.
func (p *problem) byEdge(byEntry []float64) []float64 {
	next := slices.Clone(p.matrix.Rows().Start)
	row, _ := p.graph().oriented(p.side)
	values := pages.Make[float64](len(row))
	for k, i := range row {
		values[k] = byEntry[next[i]]
		next[i]++
	}
	return values
}
