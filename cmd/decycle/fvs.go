package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/cmd/decycle/internal/terminal"
	"github.com/decycle-go/decycle/graphio"
	"github.com/decycle-go/decycle/result"
)

func (a *app) fvsCommand() *cobra.Command {
	c := &cobra.Command{
		Use:        "fvs GRAPH",
		Short:      "Remove the fewest or cheapest vertices that leave no cycle",
		SuggestFor: []string{"dfvs", "vertices", "nodes"},
		Long: `Find the vertices, as few or as cheap as possible, that must go to leave no cycle:
a minimum feedback vertex set. The weights of edges do not matter. The problem is
NP-hard, so the answer comes with a lower bound, and says when it is optimal. With
--json it holds a proof of that bound, which verify checks. Ctrl-C writes the best
set so far.`,
		Example: `  decycle fvs waits.txt
  decycle fvs waits.txt --costs work-lost.txt --keep system.txt --emit cut
  decycle fvs circuit.dot --time 10s --json -o result.json`,
	}
	var (
		opt                decycle.FVSOptions
		allCycles, noProof bool
	)
	addSearch(section{c, solvingFlags}, &opt.Effort, &opt.Time, &opt.Seed)
	s := section{c, constraintFlags}
	s.file("costs", "", "read `FILE` with lines of \"vertex cost\"; any other vertex costs 1", collect(&a.flags.costFiles))
	s.file("keep", "", "keep the vertices in `FILE`, one a line", collect(&a.flags.keepFiles))
	s = a.flags.addOutput(c, emitCut, emitKept, emitOrder, emitDOT)
	s.toggle(&allCycles, "cycles", "with --json, give each removed vertex a short cycle that it breaks")
	s.toggle(&noProof, "no-proof", "with --json, leave out the proof of the lower bound")
	a.flags.addIgnoreWeights(c)
	return a.define(c, 1, 1, func(ctx context.Context, files []string) error {
		opt.Engine, opt.Proof = a.flags.engine, a.flags.json && !noProof
		return a.fvs(ctx, files[0], opt, allCycles)
	})
}

func (a *app) fvs(ctx context.Context, path string, opt decycle.FVSOptions, allCycles bool) error {
	a.flags.read.Absolute = true // A cycle does not depend on signs.
	in, err := a.readCosted(ctx, path)
	if err != nil {
		return err
	}
	a.noteSigns(in.input)
	opt.Costs, opt.Keep = in.costs, in.keep
	opt.Progress = func(cost, bound float64) {
		a.progress.Show("removed %s, bound %s (Ctrl-C stops and keeps this set)", terminal.Number(cost), terminal.Number(bound))
	}
	a.progress.Show("solving")
	res, err := decycle.FVS(ctx, in.Graph, opt)
	if err != nil {
		return a.refuse(ctx, in.locate(err))
	}

	// The result is written even after an interrupt. A second one still ends the program.
	finishing := context.WithoutCancel(ctx)
	ans := vertexAnswer(in, res)
	ans.details = func(r *report) error { return r.removedVertices(finishing, in, res) }
	ans.document = func() (*result.Document, error) {
		d := res.Document()
		if !allCycles {
			return d, nil
		}
		a.progress.Show("finding a cycle for each of %s", plural(len(res.Removed), "vertex", "vertices"))
		cycles, err := res.Cycles(ctx, res.Removed)
		return d, a.nameCycles(d, in.Graph, cycles, err)
	}
	if err := a.deliver(finishing, ans); err != nil {
		return err
	}
	return ctx.Err()
}

func vertexAnswer(in *costed, res *decycle.FVSResult) *answer {
	g := in.Graph
	e := edit{
		input: &input{in.Without(res.Removed), in.name},
		writeCut: func(w io.Writer, format graphio.Format) error {
			return graphio.WriteOrder(w, g.Names(res.Removed), format)
		},
		marks: func() []graphio.Cut { return wholeEdges(res.Edges()) },
	}
	e.writeKept = func(w io.Writer) error { return e.WriteKept(w, nil) }
	headline, less := fmt.Sprintf("remove %s of %s", terminal.Count(len(res.Removed)), plural(g.Vertices(), "vertex", "vertices")), "removes fewer"
	if len(in.costs) > 0 {
		headline, less = headline+", costing "+terminal.Number(res.RemovedWeight), "costs less"
	}
	switch {
	case len(res.Removed) == 0:
		headline = "the graph has no cycle; nothing is removed"
	case res.Optimal:
		headline += "; optimal: no solution " + less
	default:
		headline += fmt.Sprintf("; no solution %s than %s", less, terminal.Number(res.LowerBound))
	}
	return &answer{
		headline: headline, edits: []edit{e}, plot: plotOf(e, slices.Concat(res.Order, res.Removed)),
		order: func() []string { return g.Names(res.Order) },
	}
}

// removedVertices lists the first removed vertices, each with a cycle that it breaks.
func (r *report) removedVertices(ctx context.Context, in *costed, res *decycle.FVSResult) error {
	if res.Interrupted {
		r.line("the search was interrupted; this is its best set so far")
	} else if !res.Optimal {
		r.line(gapAdvice)
	}
	cycles, err := res.Cycles(ctx, res.Removed[:min(len(res.Removed), shown)])
	if err != nil {
		return err
	}
	r.list("removed vertices, each with a cycle that it breaks:", len(res.Removed), restOfCut, func(i int) string {
		names := in.Graph.Names(cycles[i])
		text := terminal.Name(names[0])
		if cost, given := in.costs[names[0]]; given {
			text += ", cost " + terminal.Number(cost)
		}
		return text + "  (breaks " + cycleText(names) + ")"
	})
	r.footer(in.Graph.Vertices(), in.Graph.Edges(), res.Stats)
	return nil
}

// costed is a graph with its costs and the vertices that must stay, and the lines that they came from.
type costed struct {
	*input
	costs                map[string]float64
	keep                 []string
	costLines, keepLines map[string]fileLine
}

func (a *app) readCosted(ctx context.Context, path string) (*costed, error) {
	in, err := a.readGraph(ctx, path)
	if err != nil {
		return nil, err
	}
	c := &costed{input: in, costs: map[string]float64{}, costLines: map[string]fileLine{}, keepLines: map[string]fileLine{}}
	for _, path := range a.flags.costFiles {
		err := a.readFile(ctx, path, func(name string, file io.Reader) error {
			costs, notes, err := graphio.ReadCosts(ctx, name, file, in.Graph)
			a.note(notes)
			return cmp.Or(err, mergeAmounts(c.costs, c.costLines, "cost", name, costs))
		})
		if err != nil {
			return nil, err
		}
	}
	for _, path := range a.flags.keepFiles {
		err := a.readFile(ctx, path, func(name string, file io.Reader) error {
			vertices, notes, err := graphio.ReadVertices(ctx, name, file, in.Graph)
			a.note(notes)
			for _, v := range vertices {
				c.keep, c.keepLines[v.Name] = append(c.keep, v.Name), fileLine{name, v.Line}
			}
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return c, nil
}

// locate adds to an error about a vertex the line that it came from.
func (c *costed) locate(err error) error {
	bad, ok := errors.AsType[*decycle.VertexError](err)
	if !ok {
		return err
	}
	line := c.costLines[bad.Vertex]
	if bad.Kept {
		line = c.keepLines[bad.Vertex]
	}
	return fmt.Errorf("%v: %w%s", line, err, suggestVertex(c.Graph, bad.Vertex))
}
