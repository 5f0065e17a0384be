package decycle

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/peel"
	"github.com/decycle-go/decycle/result"
)

// SwitchingOptions are the options of [Switching]. The zero value is a good default.
type SwitchingOptions struct {
	Engine
	// Norm says whether the loss of each row or of each column is bounded. In
	// dx/dt = Ax, row i holds the couplings that drive x[i].
	Norm Norm
	// Decay, if set, replaces each diagonal entry that is not negative by -Decay.
	Decay float64
}

// SwitchingResult is the answer of [Switching]. Vertices are numbered as in the first mode.
type SwitchingResult struct {
	Stats
	// Order lists every vertex once. It makes every stable mode upper triangular.
	Order []int32
	// R is the most that any row of any mode loses. No order has less.
	R float64
	// Core proves it: each of its vertices has a weight of R within the core, in some mode.
	Core []int32
	// Cut lists, for each mode, the edges that are removed from it.
	Cut [][]int32
	// Decayed lists the diagonal entries that became -Decay, as they were.
	Decayed []Diagonal

	run *run
}

// ModeError reports a mode that cannot be used.
type ModeError struct {
	Mode int // the index among the modes
	Err  error
}

func (e *ModeError) Error() string { return fmt.Sprintf("mode %d: %v", e.Mode+1, e.Err) }

// Unwrap returns the cause.
func (e *ModeError) Unwrap() error { return e.Err }

// Switching cuts couplings from the modes of a positive linear switching system,
// dx/dt = A(t)x, until together they form no cycle. With negative diagonals that
// makes it stable under any switching, whatever the sizes of the couplings that
// remain. The most that a row of a mode loses is as small as it can be.
//
// Each mode is a [*Graph] or anything that [FromMatrix] takes, and their vertices
// are matched by name. If a diagonal entry is not negative and there is no Decay,
// the error is an [*InfeasibleError].
func Switching(ctx context.Context, modes []mat.Matrix, opt SwitchingOptions) (*SwitchingResult, error) {
	graphs, err := modeGraphs(modes)
	if err != nil {
		return nil, err
	}
	run, err := begin(result.Switching, opt.Engine, graphs...)
	if err != nil {
		return nil, err
	}
	side, norm, err := opt.Norm.side()
	if err != nil {
		return nil, err
	}
	if !isAmount(opt.Decay) {
		return nil, fmt.Errorf("the decay is %v; it must be finite and not negative", opt.Decay)
	}
	run.options = result.Options{Norm: norm, Decay: opt.Decay}

	r := &SwitchingResult{run: run}
	couplings := make([]coupling, len(graphs))
	matrices := make([]*csr.Matrix, len(graphs))
	for m, g := range graphs {
		if couplings[m], err = couplingOf(g, graphs[0]); err != nil {
			return nil, &ModeError{m, err}
		}
		if matrices[m], err = couplings[m].matrix(g.Vertices(), side); err != nil {
			return nil, &ModeError{m, err}
		}
		r.Decayed = appendUndamped(r.Decayed, m, g)
	}
	if len(r.Decayed) > 0 && opt.Decay == 0 {
		return nil, undampedError(run, r.Decayed)
	}
	peeled, err := peel.SolveModes(ctx, matrices, opt.Threads)
	if err != nil {
		return nil, err
	}
	r.Order, r.R, r.Core = peeled.Order, peeled.R, peeled.Core
	if side == Out {
		slices.Reverse(r.Order)
	}
	position := positions(r.Order)
	for _, c := range couplings {
		cut := backwardEdges(run.machine, position, c.from, c.to)
		for i, k := range cut {
			cut[i] = c.edge[k]
		}
		r.Cut = append(r.Cut, cut)
	}
	r.Stats = run.finish(0)
	return r, nil
}

func modeGraphs(modes []mat.Matrix) ([]*Graph, error) {
	if len(modes) == 0 {
		return nil, errors.New("a switching system needs at least one mode")
	}
	graphs, named := make([]*Graph, len(modes)), []int(nil)
	for m, a := range modes {
		g, err := FromMatrix(a)
		if err != nil {
			return nil, &ModeError{m, err}
		}
		if graphs[m] = g; graphBehind(a) != nil {
			named = append(named, m)
		}
		if n := graphs[0].Vertices(); g.Vertices() != n {
			return nil, &ModeError{m, fmt.Errorf("it is %d×%[1]d, but the first mode is %d×%[2]d", g.Vertices(), n)}
		}
	}
	// One transposed graph among plain matrices has only positions to be matched by.
	if len(named) == 1 && len(modes) > 1 {
		if m := named[0]; graphs[m] != graphBehind(modes[m]) {
			graphs[m].names = graphs[(m+1)%len(modes)].names
		}
	}
	return graphs, nil
}

// coupling holds the entries of a mode that are off the diagonal and not zero.
type coupling struct {
	from, to []int32 // numbered as in the first mode
	weights  []float64
	edge     []int32 // the number of each in its mode
}

func couplingOf(g, first *Graph) (coupling, error) {
	var c coupling
	number := make([]int32, g.Vertices())
	for v, name := range g.names {
		same, ok := v, true
		if name != first.names[v] {
			same, ok = first.Vertex(name)
		}
		if !ok {
			return c, fmt.Errorf("its vertex %q is not in the first mode", name)
		}
		number[v] = int32(same)
	}
	for k := range g.from {
		if from, to, w := g.Edge(k); from != to && w != 0 {
			c.from, c.to = append(c.from, number[from]), append(c.to, number[to])
			c.weights, c.edge = append(c.weights, w), append(c.edge, int32(k))
		}
	}
	return c, nil
}

func (c coupling) matrix(n int, side Side) (*csr.Matrix, error) {
	if side == Out {
		return csr.FromEntries(n, c.from, c.to, c.weights)
	}
	return csr.FromEntries(n, c.to, c.from, c.weights)
}

// appendUndamped appends the diagonal entries of a mode that are not negative.
func appendUndamped(undamped []Diagonal, mode int, g *Graph) []Diagonal {
	diagonal := make([]float64, g.Vertices())
	for k := range g.from {
		if from, to, w := g.Edge(k); from == to {
			diagonal[from] += w
		}
	}
	for v, value := range diagonal {
		if value >= 0 {
			undamped = append(undamped, Diagonal{mode, g.names[v], value})
		}
	}
	return undamped
}

func undampedError(run *run, undamped []Diagonal) *InfeasibleError {
	core := make([]int32, len(undamped))
	for i, d := range undamped {
		v, _ := run.graph().Vertex(d.Vertex)
		core[i] = int32(v)
	}
	slices.Sort(core)
	run.finish(0)
	return &InfeasibleError{Core: slices.Compact(core), Diagonals: undamped, run: run}
}

// Stable returns the modes after the cut. Each is a [mat.Matrix], and
// [Graph.Sparse] converts it. As a graph, it has the vertices and edges of its
// input with the weights that remain, and then a loop for each diagonal entry
// that fell from an unstored 0.
func (r *SwitchingResult) Stable() []*Graph {
	changes := make([][]Change, len(r.Cut))
	for _, d := range r.Decayed {
		v, _ := r.run.inputs[d.Mode].Vertex(d.Vertex)
		changes[d.Mode] = append(changes[d.Mode], Change{int32(v), int32(v), d.Value, -r.run.options.Decay})
	}
	modes := make([]*Graph, len(r.Cut))
	for m, g := range r.run.inputs {
		weights := g.copyWeights()
		for _, k := range r.Cut[m] {
			weights[k] = 0
		}
		modes[m] = g.applyChanges(weights, changes[m])
	}
	return modes
}

// Document returns the result in the form that is saved and verified.
func (r *SwitchingResult) Document() *result.Document {
	d := r.run.document()
	d.Order, d.R, d.Core = r.run.graph().Names(r.Order), r.R, r.run.graph().Names(r.Core)
	d.Cut = []result.Cut{}
	for m, g := range r.run.inputs {
		for i, e := range g.EdgeList(r.Cut[m]) {
			d.Cut = append(d.Cut, result.Cut{From: e.From, To: e.To, Weight: e.Weight, Mode: m + 1, Origin: g.cutOrigin(r.Cut[m][i])})
		}
	}
	return d
}
