package bench

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
)

// PeerOptions are the options of [Peers].
type PeerOptions struct {
	// Rows selects from [PeerRows]. None means all.
	Rows []string
	// Runs is how many times a measurement is taken, or 5 if it is 0. Slow ones are taken less often.
	Runs int
	// Quick leaves out the graph of ten million edges.
	Quick bool
	// Decycle is the decycle command.
	Decycle string
	// Reader is a command that calls [ReadGraph] on the file named after it.
	Reader []string
	// Python has SciPy and igraph. If it is empty, the usual places are tried.
	Python string
	// Graphs is the folder that holds networks/Wiki-Vote.txt.gz and circuits/s38584.txt.gz.
	Graphs string
	// Jobs is a table of runs, with the columns file, args and answer. Its folder holds the matrices.
	Jobs string
}

// largest is the number of edges in the largest input.
const largest = 10_000_000

type peerRow struct {
	name    string
	measure func(*lab, context.Context) error
}

func peerRows() []peerRow {
	return []peerRow{
		{"product", (*lab).products},
		{"product-peers", (*lab).productPeers},
		{"spectral", (*lab).spectral},
		{"stabilize", (*lab).stabilize},
		{"rho", (*lab).radius},
		{"rho-circuit", (*lab).circuitRadius},
		{"jobs", (*lab).jobs},
		{"rho-real", (*lab).realRadius},
		{"rho-networks", (*lab).networkRadius},
		{"factor", (*lab).factorisations},
		{"slow", (*lab).slowCases},
		{"grid-growth", (*lab).gridGrowth},
		{"scc", (*lab).components},
		{"scc-update", (*lab).componentUpdates},
		{"file", (*lab).fileToOrder},
		{"fast", (*lab).fastEffort},
		{"threads-product", (*lab).threadedProduct},
		{"threads", (*lab).threadedSolves},
		{"growth", (*lab).growth},
		{"memory", (*lab).memory},
	}
}

// PeerRows lists the groups of rows that [Peers] can measure.
func PeerRows() []string {
	var names []string
	for _, row := range peerRows() {
		names = append(names, row.name)
	}
	return names
}

// Peers times decycle beside james-bowman/sparse, gonum, Eigen, Spectra, SciPy and igraph on the
// same inputs, and checks that the answers agree. It names the tools that it lacks and
// leaves out their rows.
func Peers(ctx context.Context, w io.Writer, opt PeerOptions) error {
	for _, name := range opt.Rows {
		if !slices.Contains(PeerRows(), name) {
			return fmt.Errorf("no rows are named %q; there are %s", name, strings.Join(PeerRows(), ", "))
		}
	}
	if opt.Runs < 0 {
		return fmt.Errorf("the number of runs is %d; it must be positive", opt.Runs)
	}
	opt.Runs = cmp.Or(opt.Runs, 5)
	l, err := newLab(w, opt)
	if err != nil {
		return err
	}
	defer l.close()
	l.startTable()
	for _, row := range peerRows() {
		if len(opt.Rows) > 0 && !slices.Contains(opt.Rows, row.name) {
			continue
		}
		if err := cmp.Or(l.tolerate(row.measure(l, ctx)), ctx.Err(), l.err); err != nil {
			return fmt.Errorf("%s: %w", row.name, err)
		}
	}
	l.printf("\n%d of %d targets met, and all answers agree.\nTimes are the best of several rounds, or the median round where two decycle solves are compared.\n", l.met, l.met+l.missed)
	l.summarize()
	return l.err
}

// summarize names the machine, the peers and whatever was missing.
func (l *lab) summarize() {
	setting := []string{hardware()}
	for _, name := range slices.Sorted(maps.Keys(l.tools)) {
		if t := l.tools[name]; t.err == nil {
			setting = append(setting, t.version)
		}
	}
	l.printf("%s.\n", strings.Join(setting, ", "))
	slices.Sort(l.missing)
	for _, lack := range slices.Compact(l.missing) {
		l.printf("\nRows were left out because %s.\n", lack)
	}
}
