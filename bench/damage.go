package bench

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"github.com/decycle-go/decycle/bench/generate"
	"github.com/decycle-go/decycle/result"
)

// A damageJob is a least total change, with the best cost and the best bound that are known. The bound may be 0.
type damageJob struct {
	file, work  string
	best, bound float64
}

// Damage runs the table opt.Jobs of least total changes, if there is one, and then ten million power-law edges, unless opt.Quick.
func Damage(ctx context.Context, w io.Writer, opt PeerOptions) error {
	opt.Runs = max(1, opt.Runs)
	l, err := newLab(w, opt)
	if err != nil {
		return err
	}
	defer l.close()
	if opt.Jobs != "" {
		if err := l.damageTable(ctx); err != nil {
			return err
		}
	}
	if !opt.Quick {
		if err := l.tolerate(l.damageAtScale(ctx, largest)); err != nil {
			return err
		}
	}
	l.printf("\n%d of %d targets met, and every result verifies.\n", l.met, l.met+l.missed)
	l.summarize()
	return l.err
}

func readDamageJobs(path string) (jobs []damageJob, err error) {
	lines, err := readTable(path)
	if err != nil {
		return nil, err
	}
	var columns []int
	for _, name := range []string{"file", "args", "best", "bound"} {
		if len(lines) < 2 || !slices.Contains(lines[0], name) {
			return nil, fmt.Errorf("%s: expected the columns file, args, best and bound, and a job below them", path)
		}
		columns = append(columns, slices.Index(lines[0], name))
	}
	for k, line := range lines[1:] {
		best, bestErr := strconv.ParseFloat(line[columns[2]], 64)
		bound, boundErr := strconv.ParseFloat(cmp.Or(line[columns[3]], "0"), 64)
		if bestErr != nil || boundErr != nil || !(best > 0) {
			return nil, fmt.Errorf("%s:%d: best must be a positive number, and bound a number or empty", path, k+2)
		}
		jobs = append(jobs, damageJob{line[columns[0]], line[columns[1]], best, bound})
	}
	return jobs, nil
}

func (l *lab) damageTable(ctx context.Context) error {
	jobs, err := readDamageJobs(l.Jobs)
	if err != nil {
		return err
	}
	l.header("Matrix", "Work", "Cost", "Over the best known", "Over its bound", "Products", "Result")
	var ratios, products []float64
	for _, j := range jobs {
		in, err := l.matrix(ctx, j.file)
		if err != nil {
			return err
		}
		d, err := l.verifiedResult(ctx, j.work, in)
		if err != nil {
			return fmt.Errorf("%s %s: %w", j.file, j.work, err)
		}
		cost := d.Distance + d.RemovedWeight
		ratios, products = append(ratios, cost/j.best), append(products, d.Seconds/fastest(2*l.Runs, in.baselineProduct())[0])
		met, overBound := cost <= 1.02*j.best, ""
		if d.Options.Undirected && d.DistanceLower != nil {
			bound := *d.DistanceLower
			overBound = fmt.Sprintf("%.4f", cost/bound)
			met = met && (d.Options.WholeEdges && bound >= 0.998*j.bound || !d.Options.WholeEdges && cost <= 1.002*bound)
		}
		l.tally(met)
		l.row(in.name, code(j.work), fmt.Sprintf("%.6g", cost), fmt.Sprintf("%.4f", cost/j.best), overBound, figure(products[len(products)-1]), verdict(met))
	}
	ratio, work := stat.GeometricMean(ratios, nil), stat.GeometricMean(products, nil)
	met := ratio <= 1 && work <= 3000
	l.tally(met)
	l.row("geometric mean", strconv.Itoa(len(jobs))+" jobs", "", fmt.Sprintf("%.4f", ratio), "", figure(work), verdict(met))
	l.printf("\n")
	return nil
}

// verifiedResult returns the result of a work, once it verifies, with the least seconds of several runs.
func (l *lab) verifiedResult(ctx context.Context, work string, in *input) (*result.Document, error) {
	if err := l.verify(ctx, work, in); err != nil {
		return nil, err
	}
	saved, err := os.Open(filepath.Join(l.dir, "result.json"))
	if err != nil {
		return nil, err
	}
	defer saved.Close()
	d, err := result.Read(saved)
	for run := 1; err == nil && run < l.Runs; run++ {
		var seconds float64
		seconds, err = l.trial(ctx, work, in, new(answer))()
		d.Seconds = min(d.Seconds, seconds)
	}
	return d, err
}

// damageAtScale halves the radius of a power-law graph.
func (l *lab) damageAtScale(ctx context.Context, edges int) error {
	in, err := l.input(source{"power law, " + grouped(edges) + " edges", func() *generate.Graph { return generate.PowerLaw(edges/10, edges, seed) }})
	if err != nil {
		return err
	}
	var before answer
	if _, err := l.trial(ctx, rhoWork, in, &before)(); err != nil {
		return err
	}
	l.Runs = 1
	work := fmt.Sprintf("%s --norm total --target %.6g", stabilizeWork, before.Rho/2)
	d, err := l.verifiedResult(ctx, work, in)
	if err != nil {
		return err
	}
	l.startTable()
	l.inProducts(work, in, d.Seconds, 3000, 0)
	command, err := l.commandLine(work, in, "--emit", "cut", "-o", filepath.Join(l.dir, "cut.txt"))
	if err != nil {
		return err
	}
	_, peak, err := l.wholeProcess(ctx, command)
	if err == nil {
		l.record("its peak of memory", in.name, "", "", peak/float64(edges), "bytes an edge", atMost(100))
	}
	return err
}
