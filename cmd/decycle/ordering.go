package main

import (
	"fmt"
	"io"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/cmd/decycle/internal/terminal"
	"github.com/decycle-go/decycle/graphio"
)

const alreadyAcyclic = "the graph has no cycle; nothing is cut"

// orderingAnswer starts the answer of mas or maxmas.
func (a *app) orderingAnswer(in *input, o *decycle.Ordering) *answer {
	e := removal(in, o.Cut)
	if a.flags.reverse {
		e.writeKept = func(w io.Writer) error { return in.WriteReversed(w, wholeEdges(o.Cut)) }
	}
	return &answer{order: func() []string { return in.Graph.Names(o.Order) }, edits: []edit{e}, plot: plotOf(e, o.Order)}
}

// removal is the edit that takes out whole edges.
func removal(in *input, cut []int32) edit {
	return edit{
		input:     in,
		removed:   func() []decycle.Edge { return in.Graph.EdgeList(cut) },
		marks:     func() []graphio.Cut { return wholeEdges(cut) },
		writeKept: func(w io.Writer) error { return in.WriteKept(w, wholeEdges(cut)) },
	}
}

func namedEdge(g *decycle.Graph, k int32) decycle.Edge { return g.EdgeList([]int32{k})[0] }

func wholeEdges(cut []int32) []graphio.Cut {
	marks := make([]graphio.Cut, len(cut))
	for i, k := range cut {
		marks[i].Edge = int(k)
	}
	return marks
}

func isWeighted(g *decycle.Graph) bool {
	for k := range g.Edges() {
		if _, _, weight := g.Edge(k); weight != 1 {
			return true
		}
	}
	return false
}

// cutSize says how much an ordering cuts.
func cutSize(g *decycle.Graph, o *decycle.Ordering, weighted bool) string {
	size := fmt.Sprintf("cut %s of %s", terminal.Count(len(o.Cut)), plural(g.Edges(), "edge", "edges"))
	if weighted {
		size += fmt.Sprintf(", weighing %s (%.3g%% of the total)", terminal.Number(o.CutWeight), 100*(1-o.Gamma))
	}
	return size
}
