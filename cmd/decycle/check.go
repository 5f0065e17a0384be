package main

import (
	"context"
	"encoding/json"
	"io"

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
  decycle check deps.txt --allow known.txt
  decycle check deps.txt --emit tangles | dot -Tsvg -o tangles.svg`,
	}
	section{c, constraintFlags}.file("allow", "", "overlook the edges in `FILE`, as mas --emit cut writes them", collect(&a.flags.pinFiles))
	a.flags.addOutput(c).choice(&a.flags.emit, "emit", "write only `WHAT`: tangles (a drawing of the parts with a cycle)", emitTangles)
	a.flags.addIgnoreWeights(c)
	return a.define(c, 1, 1, a.check)
}

func (a *app) check(ctx context.Context, files []string) error {
	f := &a.flags
	if !isStdout(f.output) && isAnyOf(f.output, files) {
		return usagef("-o would replace %s, which is being checked", f.output)
	}
	f.read.Absolute = true // A cycle does not depend on signs.
	in, err := a.readConstrained(ctx, files[0])
	if err != nil {
		return err
	}
	a.progress.Show("checking")
	res, err := decycle.Check(ctx, in.Graph, decycle.CheckOptions{Engine: f.engine, Allow: in.constraints.Pins})
	if err != nil {
		return err
	}
	a.noteUnused(in, res.Unused)
	write := checkReport(in.Graph, res).writeTo
	switch {
	case f.json:
		write = func(w io.Writer) error { return writeCheck(w, in.Graph, res) }
	case f.emit != "":
		a.noteOtherFormat(f.output, in.input)
		write = func(w io.Writer) error { return in.WriteTangles(w, res.Tangles, wholeEdges(res.Allowed)) }
	}
	if len(res.Tangles) > 0 && (f.emit != "" || !isStdout(f.output)) {
		a.say("%s", checkHeadline(res))
	}
	if err := a.write(ctx, f.output, write); err != nil {
		return err
	}
	if err := a.results.Commit(); err != nil || len(res.Tangles) == 0 {
		return err
	}
	return errNo
}

// noteUnused does not fail the check, since removing an allowed edge is progress.
func (a *app) noteUnused(in *constrained, unused []int) {
	for _, i := range unused[:min(len(unused), shown)] {
		edge := in.constraints.Pins[i]
		a.say("note: %v: the graph has no edge %s, so this line can go", in.pinLines[i], arrow(edge.From, edge.To))
	}
	if len(unused) > shown {
		a.say("note: the same holds for %s", plural(len(unused)-shown, "more line", "more lines"))
	}
}

func checkHeadline(res *decycle.CheckResult) string {
	headline := "no cycle"
	if len(res.Tangles) > 0 {
		headline = "cycles in " + plural(len(res.Tangles), "tangle", "tangles")
	}
	if len(res.Allowed) > 0 {
		headline += ", apart from " + plural(len(res.Allowed), "allowed edge", "allowed edges")
	}
	return headline
}

// checkReport lists every tangle and the whole of each cycle, since a build log is all that its reader has.
func checkReport(g *decycle.Graph, res *decycle.CheckResult) *report {
	r := new(report)
	r.line("%s", checkHeadline(res))
	for i, t := range res.Tangles {
		r.line("\ntangle %d, of %s: %s", i+1, plural(len(t.Vertices), "vertex", "vertices"), someNames(g, t.Vertices))
		r.text.WriteString("  shortest cycle: ")
		for _, name := range g.Names(t.Cycle) {
			r.text.WriteString(terminal.Name(name) + " -> ")
		}
		r.line("%s", terminal.Name(g.Name(int(t.Cycle[0]))))
	}
	r.footer(g.Vertices(), g.Edges(), res.Stats)
	return r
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

func writeCheck(w io.Writer, g *decycle.Graph, res *decycle.CheckResult) error {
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
	}{heading{result.Schema, "check", g.Vertices(), g.Edges(), res.Kernel, res.Elapsed.Seconds(), acyclic}, acyclic, len(res.Allowed), components})
}
