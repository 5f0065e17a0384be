package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/cmd/decycle/internal/terminal"
	"github.com/decycle-go/decycle/result"
)

func (a *app) checkCommand() *cobra.Command {
	c := &cobra.Command{
		Use:        "check GRAPH",
		Short:      "Fail if there is a cycle, and show where",
		SuggestFor: []string{"cycles", "lint", "tangles"},
		Long: `Exit with 1 if the graph has a cycle, and list each tangle (a set of vertices that
all reach one another) with a shortest cycle. To freeze today's cycles and forbid
new ones, save a cut once and give it to --allow.`,
		Example: `  decycle check deps.txt
  decycle mas deps.txt --emit cut -o known.txt
  decycle check deps.txt --allow known.txt --strict
  decycle check imports.json --group 2 --skip kind=dev
  decycle check deps.txt --emit tangles | dot -Tsvg -o tangles.svg`,
	}
	section{c, constraintFlags}.file("allow", "", "overlook the edges in `FILE`, as mas --emit cut writes them", collect(&a.flags.pinFiles))
	var strict bool
	section{c, constraintFlags}.toggle(&strict, "strict", "also fail if an allowed edge is gone or lies on no cycle, so that the list can only shrink")
	a.flags.addOutput(c).choice(&a.flags.emit, "emit", "write only `WHAT`: tangles (a drawing of the parts with a cycle)", emitTangles)
	a.flags.addIgnoreWeights(c)
	return a.define(c, 1, 1, func(ctx context.Context, files []string) error { return a.check(ctx, files, strict) })
}

func (a *app) check(ctx context.Context, files []string, strict bool) error {
	f := &a.flags
	if !isStdout(f.output) && isAnyOf(f.output, files) {
		return usagef("-o would replace %s, which is being checked", f.output)
	}
	f.read.Absolute = true // A cycle does not depend on signs.
	in, err := a.readAllowed(ctx, files[0])
	if err != nil {
		return err
	}
	a.noteSigns(in.input)
	a.progress.Show("checking")
	res, err := decycle.Check(ctx, in.Graph, decycle.CheckOptions{Engine: f.engine, Allow: in.constraints.Pins})
	if err != nil {
		return err
	}
	stale := staleEdges(in, res)
	isReport := !f.json && f.emit == "" && isStdout(f.output)
	if !strict || !isReport {
		a.noteStale(stale)
	}
	if !strict {
		stale = nil
	}
	write := a.checkReport(in.input, res, stale).writeTo
	switch {
	case f.json:
		write = func(w io.Writer) error { return writeCheck(w, in.Graph, res, stale) }
	case f.emit != "":
		a.noteOtherFormat(f.output, in.input)
		write = func(w io.Writer) error { return in.WriteTangles(w, res.Tangles, wholeEdges(res.Allowed)) }
	}
	passes := len(res.Tangles) == 0 && len(stale) == 0
	if !passes && (f.emit != "" || !isStdout(f.output)) {
		a.say("%s", checkHeadline(res, stale))
	}
	if err := a.write(ctx, f.output, write); err != nil {
		return err
	}
	if err := a.results.Commit(); err != nil || passes {
		return err
	}
	return errNo
}

// readAllowed reads a graph and, in place of pins, the allowed edges, which keep the names that the file gives them.
func (a *app) readAllowed(ctx context.Context, path string) (*constrained, error) {
	in, err := a.readGraph(ctx, path)
	if err != nil {
		return nil, err
	}
	c := &constrained{input: in}
	for _, path := range a.flags.pinFiles {
		name, edges, err := a.readEdgeNames(ctx, path, in.Graph)
		if err != nil {
			return nil, err
		}
		c.addPins(name, edges)
	}
	return c, nil
}

// A staleEdge is an allowed edge that excuses no cycle.
type staleEdge struct {
	From  string `json:"from"`
	To    string `json:"to"`
	Gone  bool   `json:"gone"`
	place fileLine
}

func (e staleEdge) String() string {
	if e.Gone {
		return fmt.Sprintf("%s: the graph has no edge %s", terminal.Safe(e.place.String()), arrow(e.From, e.To))
	}
	return fmt.Sprintf("%s: %s lies on no cycle", terminal.Safe(e.place.String()), arrow(e.From, e.To))
}

func staleEdges(in *constrained, res *decycle.CheckResult) (stale []staleEdge) {
	for n, i := range slices.Concat(res.Unused, res.Needless) {
		edge := in.constraints.Pins[i]
		stale = append(stale, staleEdge{From: edge.From, To: edge.To, Gone: n < len(res.Unused), place: in.pinLines[i]})
	}
	return stale
}

func (a *app) noteStale(stale []staleEdge) {
	for _, edge := range stale[:min(len(stale), shown)] {
		a.say("note: %v, so this line can go", edge)
	}
	if len(stale) > shown {
		a.say("note: the same holds for %s", plural(len(stale)-shown, "more line", "more lines"))
	}
}

func checkHeadline(res *decycle.CheckResult, stale []staleEdge) string {
	headline := "no cycle"
	if len(res.Tangles) > 0 {
		headline = "cycles in " + plural(len(res.Tangles), "tangle", "tangles")
	}
	if len(res.Allowed) > 0 {
		headline += ", apart from " + plural(len(res.Allowed), "allowed edge", "allowed edges")
	}
	if len(stale) > 0 {
		headline += "; " + plural(len(stale), "allowed edge is", "allowed edges are") + " no longer needed"
	}
	return headline
}

// checkReport lists every tangle, the whole of each cycle and every stale edge, since a build log is all that its reader has.
func (a *app) checkReport(in *input, res *decycle.CheckResult, stale []staleEdge) *report {
	r, g := new(report), in.Graph
	r.line("%s", checkHeadline(res, stale))
	one, many, steps := "vertex", "vertices", map[[2]int32][]int32(nil)
	if a.flags.isGrouped() {
		one, many, steps = "group", "groups", cycleSteps(g, res)
	}
	if len(res.Tangles) > 0 {
		r.line("a tangle is a set of %s that all reach one another", many)
	}
	for i, t := range res.Tangles {
		r.line("\ntangle %d, of %s: %s", i+1, plural(len(t.Vertices), one, many), someNames(g, t.Vertices))
		r.text.WriteString("  shortest cycle: ")
		for _, name := range g.Names(t.Cycle) {
			r.text.WriteString(terminal.Name(name) + " -> ")
		}
		r.line("%s", terminal.Name(g.Name(int(t.Cycle[0]))))
		for j := 0; steps != nil && j < len(t.Cycle); j++ {
			from, to := t.Cycle[j], t.Cycle[(j+1)%len(t.Cycle)]
			edges := steps[[2]int32{from, to}]
			r.line("  %s, %s%s", arrow(g.Name(int(from)), g.Name(int(to))), plural(len(edges), "edge", "edges"), sourceEdges(in, edges, ""))
		}
	}
	if len(res.Tangles) > 0 {
		r.line("\nnext, 'decycle mas' on the same input finds the fewest edges to cut")
		r.line("to forbid only new cycles, save those with --emit cut -o known.txt, and check with --allow known.txt")
	}
	if len(stale) > 0 {
		r.line("\nremove these lines, so that their cycles cannot return:")
	}
	for _, edge := range stale {
		r.line("  %v", edge)
	}
	r.footer(g.Vertices(), g.Edges(), res.Stats)
	a.describeInputs(r)
	return r
}

// cycleSteps returns, for each step of each tangle's cycle, the edges that make it and are not allowed.
func cycleSteps(g *decycle.Graph, res *decycle.CheckResult) map[[2]int32][]int32 {
	steps := make(map[[2]int32][]int32)
	for _, t := range res.Tangles {
		for j, from := range t.Cycle {
			steps[[2]int32{from, t.Cycle[(j+1)%len(t.Cycle)]}] = nil
		}
	}
	for k := range int32(g.Edges()) {
		from, to, _ := g.Edge(int(k))
		step := [2]int32{int32(from), int32(to)}
		_, isAllowed := slices.BinarySearch(res.Allowed, k)
		if edges, isStep := steps[step]; isStep && !isAllowed {
			steps[step] = append(edges, k)
		}
	}
	return steps
}

// heading starts the JSON of the commands that save no result to verify.
type heading struct {
	Schema   int     `json:"schema"`
	Command  string  `json:"command"`
	Vertices int     `json:"vertices"`
	Edges    int     `json:"edges"`
	Kernel   string  `json:"kernel"`
	Seconds  float64 `json:"seconds"`
	Feasible bool    `json:"feasible"`
}

func writeCheck(w io.Writer, g *decycle.Graph, res *decycle.CheckResult, stale []staleEdge) error {
	type component struct {
		Vertices []string `json:"vertices"`
		Cycle    []string `json:"cycle"`
	}
	components := make([]component, len(res.Tangles))
	for i, t := range res.Tangles {
		components[i] = component{g.Names(t.Vertices), g.Names(t.Cycle)}
	}
	acyclic := len(components) == 0
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(struct {
		heading
		Acyclic    bool        `json:"acyclic"`
		Allowed    int         `json:"allowed"`
		Components []component `json:"components"`
		Stale      []staleEdge `json:"stale,omitempty"`
	}{heading{result.Schema, "check", g.Vertices(), g.Edges(), res.Kernel, res.Elapsed.Seconds(), acyclic}, acyclic, len(res.Allowed), components, stale})
}
