package bench

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"strconv"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/verify"
)

// Sets compares the vertex sets of FVS with a list's best known, in which best_cut counts vertices. It does
// the same for MAS on each graph with its vertices split and its edges pinned. Every set has passed verify.
func Sets(ctx context.Context, w io.Writer, opt FolderOptions) error {
	opt.Each = true
	groups, err := opt.groups()
	if err != nil {
		return err
	}
	r := report{w: w}
	r.header("Graph", "Vertices", "Edges", "Best known", code("fvs"), "Bound", "Time", "Split, by "+code("mas --pin"), "Time")
	var direct, split ratios
	proven := 0
	for _, group := range groups {
		ref := group.references[0]
		g, err := ReadGraph(ctx, filepath.Join(opt.Graphs, ref.file))
		if err != nil {
			return err
		}
		set, cut, err := solveBothWays(ctx, g, ref, opt)
		if err != nil {
			return fmt.Errorf("%s: %w", ref.file, err)
		}
		direct.add(set.RemovedWeight, ref.best)
		split.add(cut.CutWeight, ref.best)
		if set.Optimal {
			proven++
		}
		r.row(ref.file, grouped(g.Vertices()), grouped(g.Edges()), grouped(int(ref.best)), grouped(len(set.Removed)), grouped(int(set.LowerBound)),
			duration(set.Elapsed.Seconds()), grouped(len(cut.Cut)), duration(cut.Elapsed.Seconds()))
	}
	r.printf("\nOver the best known, fvs has %v, and mas %v. fvs proves %d of %d optimal.\n%s.\n", direct, split, proven, len(groups), hardware())
	return r.err
}

type ratios struct{ count, total, worst float64 }

func (r *ratios) add(found, best float64) {
	ratio := max(found, 1) / max(best, 1)
	r.count, r.total, r.worst = r.count+1, r.total+ratio, max(r.worst, ratio)
}

func (r ratios) String() string {
	return fmt.Sprintf("a mean of %.4f and at worst %.4f", r.total/r.count, r.worst)
}

func solveBothWays(ctx context.Context, g *decycle.Graph, ref reference, opt FolderOptions) (*decycle.FVSResult, *decycle.MASResult, error) {
	set, err := decycle.FVS(ctx, g, decycle.FVSOptions{Engine: opt.Engine, Time: opt.Time, Proof: true})
	if err != nil {
		return nil, nil, err
	}
	if _, err := verify.Check(ctx, set.Document(), g); err != nil {
		return nil, nil, err
	}
	halves, pins, err := splitVertices(g)
	if err != nil {
		return nil, nil, err
	}
	cut, err := checkedMAS(ctx, halves, decycle.MASOptions{Constraints: decycle.Constraints{Pins: pins}, Engine: opt.Engine, Time: opt.Time})
	if err != nil {
		return nil, nil, err
	}
	var s score
	_, err = verify.Check(ctx, cut.Document(), halves)
	asCut := &decycle.MASResult{Ordering: decycle.Ordering{CutWeight: set.RemovedWeight}, LowerBound: set.LowerBound}
	return set, cut, cmp.Or(err, s.add(cut, ref), s.add(asCut, ref))
}

// splitVertices returns the graph whose least cut within the pins is a least vertex set of g.
func splitVertices(g *decycle.Graph) (halves *decycle.Graph, pins []decycle.Pin, err error) {
	var b decycle.Builder
	for v := range g.Vertices() {
		b.AddEdge(strconv.Itoa(2*v), strconv.Itoa(2*v+1), 1)
	}
	for k := range g.Edges() {
		from, to, _ := g.Edge(k)
		pins = append(pins, decycle.Pin{From: strconv.Itoa(2*from + 1), To: strconv.Itoa(2 * to)})
		b.AddEdge(pins[k].From, pins[k].To, 1)
	}
	halves, err = b.Graph()
	return halves, pins, err
}
