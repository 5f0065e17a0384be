package graphml

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// hint is a graph or a node with parse.* attributes, by which a reader may size its arrays.
type hint struct {
	tag, whole text.Span
	isNode     bool
	vertex     int32
}

// tally is what an edit does to the edges of one graph element.
type tally struct{ before, dropped, reversed int }

// renewHints makes the parse.* attributes true of the edited graph.
func (w *writer) renewHints(e *model.Edit) {
	if len(w.hints) == 0 || (len(e.Loops) == 0 && !slices.ContainsFunc(e.Actions, func(a model.Action) bool { return a == model.Drop || a == model.Reverse })) {
		return
	}
	in, out, tallies := make([]int, len(e.Names)), make([]int, len(e.Names)), map[int]tally{}
	for k, action := range e.Actions {
		from, to, t := e.From[k], e.To[k], tallies[w.edges[k].graph]
		if t.before++; action == model.Reverse {
			from, to, t.reversed = to, from, t.reversed+1
		}
		if action == model.Drop {
			t.dropped++
		} else {
			out[from]++
			in[to]++
		}
		tallies[w.edges[k].graph] = t
	}
	for _, loop := range e.Loops {
		out[loop.Vertex]++
		in[loop.Vertex]++
	}
	mostIn, mostOut := slices.Max(in), slices.Max(out)
	for _, h := range w.hints {
		switch {
		case w.wasMoved(h, e):
		case h.isNode:
			w.setHint(h, "parse.indegree", strconv.Itoa(in[h.vertex]))
			w.setHint(h, "parse.outdegree", strconv.Itoa(out[h.vertex]))
		default:
			w.setHint(h, "parse.maxindegree", strconv.Itoa(mostIn))
			w.setHint(h, "parse.maxoutdegree", strconv.Itoa(mostOut))
			w.renewGraph(h, tallies[h.tag.Start], e)
		}
	}
}

// wasMoved reports whether a hint lay in an edge that was dropped, and so cannot be patched in place.
func (w *writer) wasMoved(h hint, e *model.Edit) bool {
	k := w.edgeAfter(h.tag.Start) - 1
	return k >= 0 && h.tag.Start < w.edges[k].end && e.Actions[k] == model.Drop
}

func (w *writer) edgeAfter(position int) int {
	k, _ := slices.BinarySearchFunc(w.edges, position, func(place edgePlace, at int) int { return cmp.Compare(place.tag.Start, at) })
	return k
}

func (w *writer) renewGraph(h hint, own tally, e *model.Edit) {
	loops, nodes := 0, w.newNodes[h.tag.Start]
	if h.tag == w.graphTag {
		loops = len(e.Loops)
	}
	if declared, ok := w.count(h, "parse.edges"); ok {
		dropped := own.dropped
		if declared > own.before { // It counts the edges of nested graphs too.
			within := e.Actions[w.edgeAfter(h.whole.Start):w.edgeAfter(h.whole.End)]
			dropped = len(within) - len(slices.DeleteFunc(slices.Clone(within), func(a model.Action) bool { return a == model.Drop }))
		}
		w.setHint(h, "parse.edges", strconv.Itoa(max(declared-dropped+loops, 0)))
	}
	if declared, ok := w.count(h, "parse.nodes"); ok && nodes > 0 {
		w.setHint(h, "parse.nodes", strconv.Itoa(declared+nodes))
	}
	if own.dropped+loops > 0 {
		w.setHint(h, "parse.edgeids", "free")
	}
	if nodes > 0 {
		w.setHint(h, "parse.nodeids", "free")
	}
	if _, order, _ := w.attribute(h.tag, "parse.order"); nodes > 0 || (own.reversed+loops > 0 && string(order.Of(w.Text)) == "adjacencylist") {
		w.setHint(h, "parse.order", "free")
	}
}

func (w *writer) count(h hint, name string) (int, bool) {
	_, value, _ := w.attribute(h.tag, name)
	n, err := strconv.Atoi(string(value.Of(w.Text)))
	return n, err == nil
}

func (w *writer) setHint(h hint, name, value string) {
	if _, at, ok := w.attribute(h.tag, name); ok {
		w.Replace(at, value)
	}
}
