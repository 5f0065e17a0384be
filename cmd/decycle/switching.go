package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/mat"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/cmd/decycle/internal/terminal"
	"github.com/decycle-go/decycle/graphio"
)

func (a *app) switchingCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "switching MODE...",
		Short: "Cut couplings until some modes are stable under any switching",
		Long: `Each MODE is a matrix A of the positive system dx/dt = A x. Cut couplings until the
modes together form no cycle, which makes the system stable under any switching.
The most that a row of a mode loses, r, is as small as it can be.

With any --emit but order, each mode gets a file. -o stable.mtx names them
stable-1.mtx, stable-2.mtx and so on; -o FOLDER keeps the names of the inputs.`,
		Example: `  decycle switching day.mtx night.mtx
  decycle switching day.mtx night.mtx --decay 0.1 --emit kept -o stable.mtx`,
	}
	var decay *float64
	s := section{c, solvingFlags}
	s.value("decay", "set diagonal entries that are not negative to -`D`", number(&decay, "a finite number above 0", func(x float64) bool { return x > 0 }))
	a.flags.addNorm(s)
	a.flags.addOutput(c, emitCut, emitKept, emitOrder, emitDOT)
	return a.define(c, 1, 0, func(ctx context.Context, files []string) error {
		opt := decycle.SwitchingOptions{Engine: a.flags.engine, Norm: a.flags.matrixNorm()}
		if decay != nil {
			opt.Decay = *decay
		}
		return a.switching(ctx, files, opt)
	})
}

func (a *app) switching(ctx context.Context, paths []string, opt decycle.SwitchingOptions) error {
	a.flags.read.PreferMatrix, a.flags.read.SignedDiagonal = true, true
	inputs, err := a.readGraphs(ctx, paths)
	if err != nil {
		return err
	}
	modes := make([]mat.Matrix, len(inputs))
	for m, in := range inputs {
		modes[m] = in.Graph
	}
	a.progress.Show("solving")
	res, err := decycle.Switching(ctx, modes, opt)
	if bad, ok := errors.AsType[*decycle.ModeError](err); ok {
		return fmt.Errorf("%s: %w (%s)", inputs[bad.Mode].name, bad.Err, inputs[0].name)
	}
	if err != nil {
		return a.refuse(ctx, err)
	}
	ans := &answer{
		headline: "r = " + terminal.Number(res.R),
		document: documentOf(res.Document),
		order:    func() []string { return inputs[0].Graph.Names(res.Order) },
		plot:     func(w io.Writer) error { return plotModes(w, inputs, res) },
		details:  func(r *report) error { r.switched(inputs, res, opt); return nil },
	}
	stable := sync.OnceValue(res.Stable)
	for m, in := range inputs {
		e := rewrite(in, func() *decycle.Graph { return stable()[m] }, removal(in, res.Cut[m]).removed)
		e.couplings = func() (*decycle.Graph, error) {
			union, _, err := unite(inputs, m, res.Cut)
			return union, err
		}
		ans.edits = append(ans.edits, e)
	}
	return a.deliver(ctx, ans)
}

func (r *report) switched(inputs []*input, res *decycle.SwitchingResult, opt decycle.SwitchingOptions) {
	first, edges, cut := inputs[0].Graph, 0, 0
	for m, in := range inputs {
		edges += in.Graph.Edges()
		cut += len(res.Cut[m])
	}
	if cut == 0 {
		r.line("the couplings form no cycle, so none is cut")
	} else {
		r.line("cut %s; r is the most weight that a %s of any mode loses", plural(cut, "coupling", "couplings"), lineOf(opt.Norm))
	}
	if len(res.Decayed) > 0 {
		r.line("set %s to %s", plural(len(res.Decayed), "diagonal entry", "diagonal entries"), terminal.Number(-opt.Decay))
	}
	r.line("the result is stable under any switching (--emit kept writes the modes)")
	r.core(first, res.Core)
	for m, in := range inputs {
		r.list("cut from "+terminal.Name(in.name)+":", len(res.Cut[m]), restOfCut, func(i int) string {
			e := namedEdge(in.Graph, res.Cut[m][i])
			return entry(e.From, e.To) + "  " + terminal.Number(e.Weight)
		})
	}
	r.footer(first.Vertices(), edges, res.Stats)
}

// plotModes draws the couplings of all modes as one graph.
func plotModes(w io.Writer, inputs []*input, res *decycle.SwitchingResult) error {
	g, marks, err := unite(inputs, 0, res.Cut)
	if err != nil {
		return err
	}
	return graphio.WritePlot(w, g, res.Order, marks)
}

// unite returns the couplings of all modes, with vertices numbered as in one of them, and marks those that are cut.
func unite(inputs []*input, like int, cuts [][]int32) (*decycle.Graph, []graphio.Cut, error) {
	var union decycle.Builder
	for v := range inputs[like].Graph.Vertices() {
		union.AddVertex(inputs[like].Graph.Name(v))
	}
	var marks []graphio.Cut
	added := 0
	for m, in := range inputs {
		cut := cuts[m]
		for k := range int32(in.Graph.Edges()) {
			e := namedEdge(in.Graph, k)
			if e.From == e.To || e.Weight == 0 {
				continue
			}
			if len(cut) > 0 && cut[0] == k {
				cut, marks = cut[1:], append(marks, graphio.Cut{Edge: added})
			}
			union.AddEdge(e.From, e.To, e.Weight)
			added++
		}
	}
	g, err := union.Graph()
	return g, marks, err
}
