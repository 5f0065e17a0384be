package bench

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"math"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/result"
	"github.com/decycle-go/decycle/verify"
)

// checkedMAS solves a graph and recounts the cut from the order.
func checkedMAS(ctx context.Context, g *decycle.Graph, opt decycle.MASOptions) (*decycle.MASResult, error) {
	solved, err := decycle.MAS(ctx, g, opt)
	if err != nil {
		return nil, err
	}
	if solved.Interrupted {
		return nil, context.Cause(ctx)
	}
	place := make([]int, g.Vertices())
	for at, v := range solved.Order {
		place[v] = at + 1
	}
	cut := 0.0
	for k := range g.Edges() {
		// A vertex that the order lacks has place 0, and loses its edges.
		if from, to, weight := g.Edge(k); place[from] == 0 || place[from] >= place[to] {
			cut += weight
		}
	}
	if !agree(cut, solved.CutWeight, 1e-9) {
		return nil, disagreement("the cut", solved.CutWeight, "a recount", cut)
	}
	return solved, nil
}

// A score totals one effort over a group of graphs.
type score struct {
	cut, bound, slowest         float64
	reached, proven, aboveEades int
	// largest is the most bytes of a saved result, and slowestCheck the most seconds to read and verify one.
	largest      int
	slowestCheck float64
}

// check saves a result, reads it back, and verifies it with its proof.
func (s *score) check(ctx context.Context, solved *decycle.MASResult, g *decycle.Graph) error {
	var file bytes.Buffer
	if err := solved.Document().Write(&file); err != nil {
		return err
	}
	size, start := file.Len(), time.Now()
	doc, err := result.Read(&file)
	if err != nil {
		return err
	}
	_, err = verify.Check(ctx, doc, g)
	s.largest, s.slowestCheck = max(s.largest, size), max(s.slowestCheck, time.Since(start).Seconds())
	return err
}

func (s *score) add(solved *decycle.MASResult, ref reference) error {
	const slack = 1 + referenceDigits
	if solved.LowerBound > ref.best*slack {
		return fmt.Errorf("the bound %v exceeds the known cut %v", solved.LowerBound, ref.best)
	}
	if ref.proven && solved.CutWeight*slack < ref.best {
		return fmt.Errorf("the cut %v is below the proven optimum %v", solved.CutWeight, ref.best)
	}
	s.cut, s.bound, s.slowest = s.cut+solved.CutWeight, s.bound+solved.LowerBound, max(s.slowest, solved.Elapsed.Seconds())
	if solved.CutWeight <= ref.best*slack {
		s.reached++
	}
	if solved.Optimal {
		s.proven++
	}
	if solved.CutWeight > ref.eades*slack {
		s.aboveEades++
	}
	return nil
}

// Cuts runs the search on a folder of graphs, and writes its total cuts and bounds
// relative to the total of the best known cuts. Every bound has passed verify.
// It leaves out a subfolder named vertices, whose best cuts count vertices.
func Cuts(ctx context.Context, w io.Writer, opt FolderOptions) error {
	groups, err := opt.groups()
	if err != nil {
		return err
	}
	groups = slices.DeleteFunc(groups, func(g group) bool { return path.Dir(g.references[0].file) == "vertices" })
	efforts := []decycle.MASOptions{{Effort: decycle.FastEffort}, {Effort: decycle.DefaultEffort}}
	headings := []string{"Graphs", "Count", "igraph", "Fast", "Fast above igraph", "Default", "Best known reached", "Bound", "Proven optimal", "Slowest"}
	if opt.Time > 0 {
		efforts = append(efforts, decycle.MASOptions{Time: opt.Time})
		headings = append(headings, code("--time "+opt.Time.String()), "Best known reached")
	}
	headings = append(headings, "Largest result", "Slowest verify")
	if opt.Time > 0 {
		headings = append(headings, "Proven optimal in "+opt.Time.String())
	}
	r := report{w: w}
	r.header(headings...)
	for _, group := range groups {
		scores := make([]score, len(efforts))
		var eades, best float64
		for _, ref := range group.references {
			if err := scoreGraph(ctx, opt, ref, efforts, scores); err != nil {
				return fmt.Errorf("%s: %w", ref.file, err)
			}
			eades, best = eades+ref.eades, best+ref.best
		}
		relative := func(total float64) string {
			if total == best {
				return "1.0000" // also when both are 0
			}
			return strconv.FormatFloat(total/best, 'f', 4, 64)
		}
		fast, usual := scores[0], scores[1]
		cells := []string{
			group.name, strconv.Itoa(len(group.references)), relative(eades), relative(fast.cut), strconv.Itoa(fast.aboveEades),
			relative(usual.cut), strconv.Itoa(usual.reached), relative(usual.bound), strconv.Itoa(usual.proven), duration(usual.slowest),
		}
		for _, timed := range scores[2:] {
			cells = append(cells, relative(timed.cut), strconv.Itoa(timed.reached))
		}
		cells = append(cells, fmt.Sprintf("%.2f MB", float64(usual.largest)/1e6), duration(usual.slowestCheck))
		for _, timed := range scores[2:] {
			cells = append(cells, strconv.Itoa(timed.proven))
		}
		if math.IsNaN(eades) {
			cells[2], cells[4] = "", ""
		}
		r.row(cells...)
	}
	r.printf("\nCuts and bounds are totals, relative to the total of the best known cuts; whole numbers count graphs.\n%s.\n", hardware())
	return r.err
}

func scoreGraph(ctx context.Context, opt FolderOptions, ref reference, efforts []decycle.MASOptions, scores []score) error {
	g, err := ReadGraph(ctx, filepath.Join(opt.Graphs, ref.file))
	if err != nil {
		return err
	}
	for e, effort := range efforts {
		effort.Engine, effort.Proof = opt.Engine, true
		solved, err := checkedMAS(ctx, g, effort)
		if err != nil {
			return err
		}
		if err := scores[e].add(solved, ref); err != nil {
			return err
		}
		if err := scores[e].check(ctx, solved, g); err != nil {
			return err
		}
	}
	return nil
}
