package bench

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/decycle-go/decycle/bench/generate"
	"github.com/decycle-go/decycle/graphio"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/lu"
)

// A job is a line of the table: a run on a matrix, with its answer or NaN.
type job struct {
	file, work string
	answer     float64
	kind       string // jobs of one kind are averaged together
}

// readTable reads a file of values separated by tabs.
func readTable(path string) ([][]string, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	table := csv.NewReader(file)
	table.Comma = '\t'
	lines, err := table.ReadAll()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return lines, nil
}

func readJobs(path string) (jobs []job, err error) {
	lines, err := readTable(path)
	if err != nil {
		return nil, err
	}
	if len(lines) < 2 || len(lines[0]) < 3 || !slices.Equal(lines[0][:3], []string{"file", "args", "answer"}) {
		return nil, fmt.Errorf("%s: expected the columns file, args and answer, and a job below them", path)
	}
	for k, line := range lines[1:] {
		j := job{file: line[0], work: line[1], answer: math.NaN()}
		if column := slices.Index(lines[0], "kind"); column >= 0 {
			j.kind = line[column]
		}
		if line[2] != "" {
			if j.answer, err = strconv.ParseFloat(line[2], 64); err != nil {
				return nil, fmt.Errorf("%s:%d: the answer %q is not a number", path, k+2, line[2])
			}
		}
		jobs = append(jobs, j)
	}
	return jobs, nil
}

var errNoJobs = &missingError{"the table of jobs", "name it with --jobs"}

// matrix reads a file beside the table of jobs.
func (l *lab) matrix(ctx context.Context, file string) (*input, error) {
	if l.Jobs == "" {
		return nil, errNoJobs
	}
	path, name := filepath.Join(filepath.Dir(l.Jobs), file), strings.Split(filepath.Base(file), ".")[0]
	if in := l.inputs[path]; in != nil {
		return in, nil
	}
	g, err := readWith(ctx, path, graphio.Options{PreferMatrix: true, SignedDiagonal: true})
	if err != nil {
		return nil, err
	}
	plain := &generate.Graph{N: g.Vertices()}
	for k := range g.Edges() {
		from, to, weight := g.Edge(k)
		plain.From, plain.To, plain.Weights = append(plain.From, int32(from)), append(plain.To, int32(to)), append(plain.Weights, weight)
	}
	in, err := newInput(source{name, func() *generate.Graph { return plain }})
	if err == nil {
		in.textPath, l.inputs[path] = path, in
	}
	return in, err
}

// eachMatrix calls measure on each of the named matrices that lies beside the table of jobs.
func (l *lab) eachMatrix(ctx context.Context, names []string, measure func(in *input) error) error {
	for _, name := range names {
		in, err := l.matrix(ctx, name+".mtx.gz")
		if errors.Is(err, fs.ErrNotExist) {
			err = &missingError{name + ".mtx.gz", "put it beside the table of jobs"}
		} else if err == nil {
			err = measure(in)
		}
		if err := l.tolerate(err); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return nil
}

func (l *lab) jobs(ctx context.Context) error {
	if l.Jobs == "" {
		return errNoJobs
	}
	jobs, err := readJobs(l.Jobs)
	if err != nil {
		return err
	}
	byKind := map[string][]float64{}
	for _, j := range jobs {
		products, err := l.runJob(ctx, j)
		if err != nil {
			return fmt.Errorf("%s %s: %w", j.file, j.work, err)
		}
		byKind[j.kind] = append(byKind[j.kind], products)
	}
	for _, kind := range slices.Sorted(maps.Keys(byKind)) {
		most := 1500.0
		if kind == "" {
			most = 3000
		}
		name := strings.TrimSpace(fmt.Sprint(len(byKind[kind]), " ", kind)) + " jobs"
		l.record("geometric mean", name, "", "", stat.GeometricMean(byKind[kind], nil), "products", atMost(most))
	}
	return nil
}

func (l *lab) runJob(ctx context.Context, j job) (products float64, err error) {
	in, err := l.matrix(ctx, j.file)
	if err != nil {
		return 0, err
	}
	ours, err := l.provedAnswer(ctx, j.work, in)
	if err != nil {
		return 0, err
	}
	if strings.HasPrefix(j.work, stabilizeWork) {
		ours.Rho = ours.Distance
	}
	if !math.IsNaN(j.answer) && !agree(ours.Rho, j.answer, 1e-7) {
		return 0, disagreement("the answer", ours.Rho, "the table", j.answer)
	}
	return l.inProducts(j.work, in, ours.Seconds, 10_000, 0.05), nil
}

func (l *lab) realRadius(ctx context.Context) error {
	var ratios, tunedRatios []float64
	names := []string{"4elt", "philadelphia", "austin", "watt_2", "adder_dcop_05", "geometric", "rough200", "orsirr_1", "cryg2500", "heat450"}
	err := l.eachMatrix(ctx, names, func(in *input) error {
		work := rhoWork
		if slices.Min(in.graph.Weights) < 0 {
			work += " --hurwitz"
		}
		ours, err := l.provedAnswer(ctx, work, in)
		if err != nil {
			return err
		}
		theirs, err := l.askPeer(ctx, sciPy, "radius_by_default_basis", in)
		if err != nil {
			return err
		}
		tuned, err := l.askPeer(ctx, sciPy, "radius_by_any_mode", in)
		if err != nil {
			return err
		}
		ratios, tunedRatios = append(ratios, theirs.Seconds/ours.Seconds), append(tunedRatios, tuned.Seconds/ours.Seconds)
		return l.raceEigs(work, in, ours, theirs, 0.5)
	})
	if len(ratios) > 0 {
		l.record("geometric mean", strconv.Itoa(len(ratios))+" matrices", "", "", stat.GeometricMean(ratios, nil), "times as fast", atLeast(2))
		l.record("the same, at SciPy's best basis size", strconv.Itoa(len(ratios))+" matrices", "", "", stat.GeometricMean(tunedRatios, nil), "times as fast", target{})
	}
	return err
}

// networkRadius races rho on real networks, and on two shapes that are built to mix slowly.
func (l *lab) networkRadius(ctx context.Context) error {
	names := []string{"enron", "enronlaw", "facebook", "deezerhu", "hepth", "bitcoinotc", "useeio", "commutengm", "pegase13659", "blocks", "tendrils"}
	for _, peer := range []struct {
		name, call  string
		least, mean target
	}{{sciPy, "`eigs` ", atLeast(0.33), atLeast(1.5)}, {spectra, "", target{}, target{}}} {
		var ratios []float64
		err := l.eachMatrix(ctx, names, func(in *input) error {
			theirs, err := l.askPeer(ctx, peer.name, "radius_by_two_bases", in)
			if err != nil {
				return err
			}
			ours, err := l.provedAnswer(ctx, rhoWork, in)
			if err != nil {
				return err
			}
			if !agree(ours.Rho, theirs.Answer, 1e-7) {
				return disagreement("the radius", ours.Rho, peer.name, theirs.Answer)
			}
			ratios = append(ratios, theirs.Seconds/ours.Seconds)
			l.race(code(rhoWork), in, ours.Seconds, fmt.Sprintf("%s %s(%s)", peer.name, peer.call, theirs.Detail), theirs.Seconds, peer.least)
			return nil
		})
		if err != nil {
			return err
		}
		if len(ratios) > 0 {
			l.record("geometric mean", strconv.Itoa(len(ratios))+" matrices", "", peer.name, stat.GeometricMean(ratios, nil), "times as fast", peer.mean)
		}
	}
	return nil
}

// factorisations times the LU of sI - A, where s is 1 more than the largest row sum.
func (l *lab) factorisations(ctx context.Context) error {
	machine, err := kernel.Select("", 0)
	if err != nil {
		return err
	}
	return l.eachMatrix(ctx, []string{"4elt", "heat450"}, func(in *input) error {
		theirs, err := l.askPeer(ctx, sciPy, "factor", in)
		if err != nil {
			return err
		}
		a, x := in.matrix.Rows(), slices.Repeat([]float64{1}, in.graph.N)
		shift := make([]float64, len(x))
		machine.MulRows(shift, x, kernel.Rows(a))
		shift = slices.Repeat([]float64{slices.Max(shift) + 1}, len(x))
		var solver *lu.Solver
		whole := func(factorisations int) {
			solver = lu.New(machine)
			solver.Order(ctx, a, lu.Cost{Fill: math.Inf(1), Work: math.Inf(1)}, factorisations)
			solver.Factor(ctx, shift, a.Val)
		}
		first := fastest(2*l.Runs, func() { whole(1) })[0]
		whole(30)
		again := fastest(2*l.Runs, func() { solver.Factor(ctx, shift, a.Val) })[0]
		if solver.Solve(x); !agree(floats.Sum(x), theirs.Answer, 1e-9) {
			return disagreement("the sum of a solution", floats.Sum(x), sciPy, theirs.Answer)
		}
		peer := fmt.Sprintf("SciPy `splu` (%s)", theirs.Detail)
		l.race("sparse LU, with its analysis", in, first, peer, theirs.Seconds, atLeast(3))
		l.race("sparse LU, numbers only", in, again, peer, theirs.Seconds, atLeast(8))
		return nil
	})
}
