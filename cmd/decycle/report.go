package main

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/cmd/decycle/internal/terminal"
	"github.com/decycle-go/decycle/result"
)

// shown is the most items that a report lists of any kind.
const shown = 10

// report is the text for people.
type report struct{ text strings.Builder }

func (r *report) line(format string, args ...any) { fmt.Fprintf(&r.text, format+"\n", args...) }

func (r *report) writeTo(w io.Writer) error {
	_, err := io.WriteString(w, r.text.String())
	return err
}

// list writes the first of count items under a heading, and says where the rest are.
func (r *report) list(heading string, count int, rest string, item func(i int) string) {
	if count == 0 {
		return
	}
	r.line("\n%s", heading)
	for i := range min(count, shown) {
		r.line("  %s", item(i))
	}
	if count > shown {
		r.line("  and %s more (%s)", terminal.Count(count-shown), rest)
	}
}

const restOfCut = "--emit cut lists all"

// footer says what was solved and how.
func (r *report) footer(vertices, edges int, stats decycle.Stats) {
	steps := ""
	if stats.Steps > 1 {
		steps = fmt.Sprintf(" with %s eigenvectors", terminal.Count(stats.Steps))
	}
	r.line("\n%s, %s; solved in %s%s", plural(vertices, "vertex", "vertices"), plural(edges, "edge", "edges"), elapsed(stats.Elapsed), steps)
}

// describeInputs says how each file was read, so that a misreading is seen at once.
func (a *app) describeInputs(r *report) {
	for _, in := range a.inputs {
		text := fmt.Sprintf("read %s as %s", terminal.Name(in.name), in.Format)
		if in.Layout != "" {
			text += " (" + in.Layout + ")"
		}
		source := in.Graph.Source()
		if source.Edges() > 0 {
			first := namedEdge(source, 0)
			text += "; first edge: " + arrow(first.From, first.To)
			if first.Weight != 1 {
				text += ", weight " + terminal.Number(first.Weight)
			}
		}
		r.line("%s", text)
		switch {
		case a.flags.isGrouped():
			r.line("grouped its %s into %s, and left out %s of its %s", plural(source.Vertices(), "vertex", "vertices"), terminal.Count(in.Graph.Vertices()),
				terminal.Count(source.Edges()-in.Graph.Edges()), plural(source.Edges(), "edge", "edges"))
		case source != in.Graph:
			r.line("skipped %s of its %s", terminal.Count(source.Edges()-in.Graph.Edges()), plural(source.Edges(), "edge", "edges"))
		}
	}
}

// gapAdvice ends the opening of a report whose answer is not proven optimal.
const gapAdvice = "to narrow the gap, search for longer with --time, as in --time 5m"

// cycleText writes out a cycle, back to where it starts.
func cycleText(cycle []string) string { return pathText(slices.Concat(cycle, cycle[:1])) }

// bracket states how far a radius is proven.
func (r *report) bracket(name string, radius decycle.Radius) {
	if radius.Lower == radius.Upper {
		return
	}
	if !radius.Converged {
		r.line("the iteration DID NOT CONVERGE; only this bracket is certain:")
	}
	r.line("%v <= %s <= %v", radius.Lower, name, radius.Upper)
}

func elapsed(d time.Duration) string {
	if d < time.Second {
		return fmt.Sprintf("%.1f ms", d.Seconds()*1000)
	}
	return fmt.Sprintf("%.2f s", d.Seconds())
}

func plural(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return terminal.Count(n) + " " + many
}

func arrow(from, to string) string { return terminal.Name(from) + " -> " + terminal.Name(to) }

func entry(row, column string) string {
	return "(" + terminal.Name(row) + ", " + terminal.Name(column) + ")"
}

// change words a lowered weight, with every digit if fewer would show no change.
func change(before, after float64) string {
	if from, to := terminal.Number(before), terminal.Number(after); from != to {
		return "from " + from + " to " + to
	}
	return fmt.Sprintf("from %v to %v", before, after)
}

// someNames lists the first few of some vertices.
func someNames(g *decycle.Graph, vertices []int32) string {
	const few = 5
	listed := vertices
	if len(vertices) > few+1 {
		listed = vertices[:few]
	}
	var names []string
	for _, name := range g.Names(listed) {
		names = append(names, terminal.Name(name))
	}
	if more := len(vertices) - len(listed); more > 0 {
		names = append(names, terminal.Count(more)+" more")
	}
	return enumerate(names, "and")
}

// pathText writes out a path, leaving out the middle of a long one.
func pathText(path []string) string {
	const head, tail = shown - 3, 2
	var names []string
	for i, name := range path {
		if len(path) <= shown || i < head || i >= len(path)-tail {
			names = append(names, terminal.Name(name))
		} else if i == head {
			names = append(names, fmt.Sprintf("(%s more)", terminal.Count(len(path)-head-tail)))
		}
	}
	return strings.Join(names, " -> ")
}

// direction words the side on which budgets count.
func (f *flags) direction() string {
	if f.side == result.SideOut {
		return "outgoing"
	}
	return "incoming"
}

func (a *app) explainInfeasible(e *decycle.InfeasibleError) *report {
	r := new(report)
	const rest = "--json names all"
	switch {
	case len(e.PinCycle) > 0:
		r.line("no solution: the pinned edges form a cycle, so one of them must be unpinned")
		r.line("\n  %s", cycleText(e.PinCycle))
	case len(e.KeptCycle) > 0:
		r.line("no solution: the vertices that must stay form a cycle, so one of them must be let go")
		r.line("\n  %s", cycleText(e.KeptCycle))
	case e.Excess != nil:
		r.excess(e)
	case len(e.Diagonals) > 0:
		r.line("no solution: every diagonal entry must be negative; --decay D sets the others to -D")
		r.list("not negative:", len(e.Diagonals), rest, func(i int) string {
			d := e.Diagonals[i]
			return fmt.Sprintf("%s: %s is %s", terminal.Name(a.sources[d.Mode]), entry(d.Vertex, d.Vertex), terminal.Number(d.Value))
		})
	default:
		r.line("no solution: the constraints allow too little to be cut")
		heading := fmt.Sprintf("one of these %s vertices must lose all its %s edges within the group, and none can:", terminal.Count(len(e.Shortfalls)), a.flags.direction())
		if len(e.Shortfalls) == 1 {
			heading = "a loop must always be cut:"
		}
		r.list(heading, len(e.Shortfalls), rest, func(i int) string {
			s := e.Shortfalls[i]
			if s.Pin != nil {
				return fmt.Sprintf("%s would lose the pinned edge %s", terminal.Name(s.Vertex), arrow(s.Pin.From, s.Pin.To))
			}
			return fmt.Sprintf("%s would lose %s, but its budget is %s: short by %s",
				terminal.Name(s.Vertex), terminal.Number(s.Loss), terminal.Number(s.Budget), terminal.Number(s.Loss-s.Budget))
		})
	}
	return r
}
