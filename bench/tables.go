package bench

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/bench/generate"
)

// gammaSlack is how far a mean γ may fall below the published one. The paper does not
// give its generators exactly, and γ depends on which of the optimal orders is found.
const gammaSlack = 0.025

// A column is one column of Tables 1 to 5 of Cvetković and Protasov, with its published means.
type column struct {
	table, n, k           int
	p                     float64
	seconds, steps, gamma float64
}

func publishedColumns() []column {
	return []column{
		{1, 50, 0, 0, 0.36, 17, 0.644},
		{1, 250, 0, 0, 8.1, 34.6, 0.621},
		{1, 500, 0, 0, 66.42, 38.5, 0.615},
		{1, 1000, 0, 0, 622.43, 44.7, 0.616},
		{1, 1500, 0, 0, 2860.79, 50.3, 0.616},
		{2, 50, 0, 0, 0.35, 18.9, 0.6},
		{2, 250, 0, 0, 6.56, 32.1, 0.592},
		{2, 500, 0, 0, 61.06, 41.8, 0.592},
		{2, 1000, 0, 0, 605.73, 43.1, 0.593},
		{2, 1500, 0, 0, 2614.02, 43.7, 0.592},
		{3, 50, 25, 0.1, 0.39, 13.6, 0.61},
		{3, 250, 25, 0.1, 27.39, 43, 0.617},
		{3, 500, 25, 0.1, 169.79, 53.8, 0.618},
		{3, 1000, 25, 0.1, 1607.81, 73.4, 0.627},
		{4, 500, 5, 0.1, 76.07, 69.8, 0.79},
		{4, 500, 10, 0.1, 76.98, 39.2, 0.672},
		{4, 500, 25, 0.1, 126.63, 55, 0.621},
		{4, 500, 100, 0.1, 138.15, 37.6, 0.544},
		{4, 500, 250, 0.1, 119.65, 30.6, 0.523},
		{5, 500, 25, 0.02, 167.51, 71, 0.613},
		{5, 500, 25, 0.3, 80.54, 25.6, 0.62},
		{5, 500, 25, 0.6, 73.94, 22.6, 0.623},
	}
}

func (c column) graph(seed uint64) *generate.Graph {
	switch c.table {
	case 1:
		return generate.Table1(c.n, seed)
	case 2:
		return generate.Table2(c.n, seed)
	}
	return generate.SmallWorld(c.n, c.k, c.p, seed)
}

// varied names the parameter that the column's table varies.
func (c column) varied() string {
	switch c.table {
	case 4:
		return fmt.Sprint("k = ", c.k)
	case 5:
		return fmt.Sprint("p = ", c.p)
	}
	return fmt.Sprint("n = ", c.n)
}

// TableOptions are the options of [Tables] and [SearchTables].
type TableOptions struct {
	decycle.Engine
	// Graphs is the number of graphs for each column, with seeds from 1. The paper has 20.
	Graphs int
	// Tables selects from 1 to 5. None means all.
	Tables []int
	// MaxVertices, if positive, leaves out the larger columns.
	MaxVertices int
	// Python is as in [PeerOptions].
	Python string
}

func (opt TableOptions) columns() ([]column, error) {
	if opt.Graphs < 1 {
		return nil, fmt.Errorf("the number of graphs is %d; it must be positive", opt.Graphs)
	}
	columns := slices.DeleteFunc(publishedColumns(), func(c column) bool {
		return len(opt.Tables) > 0 && !slices.Contains(opt.Tables, c.table) || opt.MaxVertices > 0 && c.n > opt.MaxVertices
	})
	if len(columns) == 0 {
		return nil, errors.New("no column is selected; the tables are 1 to 5, with 50 to 1500 vertices")
	}
	return columns, nil
}

func share(v float64) string { return strconv.FormatFloat(v, 'f', 3, 64) }

// solveVerified returns a solution whose order and cut have been rechecked.
func solveVerified(ctx context.Context, g *generate.Graph, opt decycle.MASOptions) (*decycle.MASResult, error) {
	graph, err := named(g)
	if err != nil {
		return nil, err
	}
	return checkedMAS(ctx, graph, opt)
}

// Tables reruns the paper's tables with Algorithm 2, and writes the means beside the published ones.
func Tables(ctx context.Context, w io.Writer, opt TableOptions) error {
	columns, err := opt.columns()
	if err != nil {
		return err
	}
	r := report{w: w}
	r.header("Table", "Column", "γ", "Published", "Steps", "Published", "Time", "Published")
	near := 0
	for _, c := range columns {
		var gamma, steps, seconds float64
		for seed := range uint64(opt.Graphs) {
			solved, err := solveVerified(ctx, c.graph(seed+1), decycle.MASOptions{Engine: opt.Engine, Method: decycle.Spectral})
			if err != nil {
				return fmt.Errorf("table %d, %s, seed %d: %w", c.table, c.varied(), seed+1, err)
			}
			gamma, steps, seconds = gamma+solved.Gamma, steps+float64(solved.Steps), seconds+solved.Elapsed.Seconds()
		}
		graphs := float64(opt.Graphs)
		r.row(strconv.Itoa(c.table), c.varied(), share(gamma/graphs), share(c.gamma),
			fmt.Sprintf("%.1f", steps/graphs), fmt.Sprintf("%.1f", c.steps),
			duration(seconds/graphs), fmt.Sprint(c.seconds, " s"))
		if gamma/graphs >= c.gamma-gammaSlack {
			near++
		}
	}
	r.printf("\nMeans over %d graphs. In %d of %d columns, γ is at most %v below the published one. %s.\n", opt.Graphs, near, len(columns), gammaSlack, hardware())
	return r.err
}

// SearchTables compares the share of edges that the default search keeps on the
// paper's graphs with that of Algorithm 2 and of igraph's Eades heuristic.
func SearchTables(ctx context.Context, w io.Writer, opt TableOptions) error {
	columns, err := opt.columns()
	if err != nil {
		return err
	}
	l, err := newLab(w, PeerOptions{Runs: 1, Python: opt.Python})
	if err != nil {
		return err
	}
	defer l.close()
	l.header("Table", "Column", "γ, Algorithm 2", "γ, Eades", "γ, search")
	best := 0
	for _, c := range columns {
		var spectral, eades, search float64
		for seed := range uint64(opt.Graphs) {
			in := &input{graph: c.graph(seed + 1)}
			for method, mean := range map[decycle.Method]*float64{decycle.Spectral: &spectral, decycle.Search: &search} {
				solved, err := solveVerified(ctx, in.graph, decycle.MASOptions{Engine: opt.Engine, Method: method})
				if err != nil {
					return fmt.Errorf("table %d, %s, seed %d: %w", c.table, c.varied(), seed+1, err)
				}
				*mean += solved.Gamma / float64(opt.Graphs)
			}
			cut, err := l.askPeer(ctx, igraph, "eades", in)
			if err != nil {
				return err
			}
			eades += (1 - cut.Answer/in.edges()) / float64(opt.Graphs)
		}
		l.row(strconv.Itoa(c.table), c.varied(), share(spectral), share(eades), share(search))
		if search > max(spectral, eades) {
			best++
		}
	}
	l.printf("\nMeans over %d graphs. The search keeps most in %d of %d columns. ", opt.Graphs, best, len(columns))
	l.summarize()
	return l.err
}
