package bench

import (
	"context"
	"fmt"
	"io"
	"runtime"
	"time"

	"github.com/decycle-go/decycle/bench/generate"
	"github.com/decycle-go/decycle/bisect"
	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/eigen"
	"github.com/decycle-go/decycle/mas"
	"github.com/decycle-go/decycle/peel"
)

// A family is a kind of graph at several numbers of vertices.
type family struct {
	name   string
	sizes  []int
	source func(n int) source
}

func families() []family {
	paper := []int{50, 100, 250, 500, 1000, 2500, 5000, 10_000}
	sparse := []int{100, 1000, 10_000, 100_000, 1_000_000}
	return []family{
		{"table1", paper, table1},
		{"table2", paper, table2},
		{"table3", paper, table3},
		{"small-world", sparse[:4], smallWorld},
		{"random", sparse, func(n int) source { return random(10 * n) }},
	}
}

// effort counts the leading eigenvectors and matrix products of a solve.
type effort struct{ steps, products int }

type solver struct {
	name string
	run  func(context.Context, *csr.Matrix, eigen.Options) (effort, error)
}

func solvers() []solver {
	return []solver{
		{"spectral", func(ctx context.Context, a *csr.Matrix, opt eigen.Options) (effort, error) {
			solved, err := bisect.MaxMAS(ctx, a, constraint.Set{}, bisect.Options{Options: opt})
			if err != nil {
				return effort{}, err
			}
			return effort{solved.Steps, solved.Products}, nil
		}},
		{"rho", func(ctx context.Context, a *csr.Matrix, opt eigen.Options) (effort, error) {
			solved, err := eigen.Leading(ctx, a, opt)
			if err != nil {
				return effort{}, err
			}
			if !solved.Converged {
				return effort{}, errNotConverged
			}
			return effort{1, solved.Products}, nil
		}},
		{"peel", func(ctx context.Context, a *csr.Matrix, opt eigen.Options) (effort, error) {
			_, err := peel.Solve(ctx, a, constraint.Set{}, opt.Threads)
			return effort{}, err
		}},
		{"fast", func(ctx context.Context, a *csr.Matrix, opt eigen.Options) (effort, error) {
			_, err := mas.Search(ctx, a, constraint.Set{}, mas.Options{Effort: mas.Fast, Threads: opt.Threads})
			if err != nil {
				return effort{}, err
			}
			return effort{}, ctx.Err()
		}},
	}
}

// ScalingOptions are the options of [Scaling].
type ScalingOptions struct {
	eigen.Options
	// Count is the number of lines for each measurement; benchstat wants at least 6.
	Count int
	// MaxVertices, if positive, leaves out the larger graphs.
	MaxVertices int
}

// Scaling times four solvers on each family of graphs, from the edge list in memory to
// the answer. It writes the format of "go test -bench", with the steps, the products, and
// the bytes allocated for each edge.
func Scaling(ctx context.Context, w io.Writer, opt ScalingOptions) error {
	if opt.Count < 1 {
		return fmt.Errorf("the count is %d; it must be positive", opt.Count)
	}
	r := report{w: w}
	r.printf("goos: %s\ngoarch: %s\ncpu: %s\n", runtime.GOOS, runtime.GOARCH, cpuName())
	for _, f := range families() {
		for _, n := range f.sizes {
			if opt.MaxVertices > 0 && n > opt.MaxVertices {
				break
			}
			g := f.source(n).make()
			for _, s := range solvers() {
				for range opt.Count {
					figures, err := measureSolver(ctx, s, g, opt.Options)
					if err != nil {
						return fmt.Errorf("%s on %s, n = %d: %w", s.name, f.name, n, err)
					}
					r.printf("BenchmarkScaling/solver=%s/family=%s/n=%d/edges=%d %s\n", s.name, f.name, n, len(g.From), figures)
				}
			}
		}
	}
	return r.err
}

// measureSolver returns a benchmark line without its name.
func measureSolver(ctx context.Context, s solver, g *generate.Graph, opt eigen.Options) (string, error) {
	const enough = 100 * time.Millisecond
	var before, after runtime.MemStats
	var work effort
	runtime.GC()
	runtime.ReadMemStats(&before)
	runs, start := 0, time.Now()
	for ; runs == 0 || time.Since(start) < enough; runs++ {
		a, err := g.Matrix()
		if err == nil {
			work, err = s.run(ctx, a, opt)
		}
		if err != nil {
			return "", err
		}
	}
	took := time.Since(start)
	runtime.ReadMemStats(&after)
	allocated := float64(after.TotalAlloc-before.TotalAlloc) / float64(runs*len(g.From))
	line := fmt.Sprintf("%d %d ns/op %.1f B/edge", runs, took.Nanoseconds()/int64(runs), allocated)
	if work != (effort{}) {
		line += fmt.Sprintf(" %d steps/op %d products/op", work.steps, work.products)
	}
	return line, nil
}
