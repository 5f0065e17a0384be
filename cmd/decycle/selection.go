package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/cmd/decycle/internal/terminal"
	"github.com/decycle-go/decycle/graphio"
	"github.com/decycle-go/decycle/result"
	"github.com/decycle-go/decycle/verify"
)

// This file holds what the commands share of --group, --skip and --pin-if. The solvers see only
// the chosen graph; the user's files and the edges to cut are in the terms of the input.

// addSelection adds the flags that choose the graph, and --pin-if to a command that has --pin.
func (f *flags) addSelection(c *cobra.Command) {
	s := section{c, graphFlags}
	s.value("group", "solve between groups, such as packages; the `RULE` is a number of leading parts of a name, or a regular expression", func(rule string) error {
		f.read.Group = rule
		_, err := decycle.ParseGroup(rule)
		return err
	})
	s.value("skip", "leave out the edges with a column, attribute or member `KEY=VALUE`; may be repeated", condition(&f.read.Skip))
	if c.Flags().Lookup("pin") != nil {
		section{c, constraintFlags}.value("pin-if", "keep the edges with `KEY=VALUE`; may be repeated", condition(&f.read.PinIf))
	}
}

func condition(list *[]string) parsed {
	return func(text string) error {
		if strings.Index(text, "=") < 1 {
			return errors.New("must be KEY=VALUE, such as kind=dev")
		}
		*list = append(*list, text)
		return nil
	}
}

func (f *flags) isGrouped() bool { return f.read.Group != "" }

// sourceEdge returns an edge of a chosen graph as the file has it.
func sourceEdge(g *decycle.Graph, k int) decycle.Edge {
	return namedEdge(g.Source(), int32(g.Origin(k)))
}

func ends(e decycle.Edge) decycle.Pin { return decycle.Pin{From: e.From, To: e.To} }

// sourceCut returns what a cut removes from each of the file's own edges.
func sourceCut(g *decycle.Graph, marks []graphio.Cut) []decycle.Edge {
	edges := make([]decycle.Edge, len(marks))
	for i, mark := range marks {
		edges[i] = sourceEdge(g, mark.Edge)
		edges[i].Weight -= mark.Left
	}
	return edges
}

// choosePins renames the pins that name an edge of the file as the chosen graph names it. Those of edges
// that were left out go, since nothing can cut them. Any other pin stays, and may name two groups.
func choosePins(g *decycle.Graph, pins []graphio.Pin) []graphio.Pin {
	source := g.Source()
	if source == g {
		return pins
	}
	const absent, leftOut = -2, -1
	edgeOf := make(map[decycle.Pin]int, len(pins))
	for _, pin := range pins {
		edgeOf[decycle.Pin{From: pin.From, To: pin.To}] = absent
	}
	find := func(e decycle.Edge, k int) {
		if _, isPinned := edgeOf[ends(e)]; isPinned {
			edgeOf[ends(e)] = k
		}
	}
	for k := range source.Edges() {
		find(namedEdge(source, int32(k)), leftOut)
	}
	for k := range g.Edges() {
		find(sourceEdge(g, k), k)
	}
	var chosen []graphio.Pin
	for _, pin := range pins {
		k := edgeOf[decycle.Pin{From: pin.From, To: pin.To}]
		if k >= 0 {
			e := namedEdge(g, int32(k))
			pin.From, pin.To = e.From, e.To
		}
		if k != leftOut {
			chosen = append(chosen, pin)
		}
	}
	return chosen
}

// sourceEdges lists the first of some edges between groups as the file has them, on lines of their own.
func sourceEdges(in *input, edges []int32, rest string) string {
	var lines strings.Builder
	for _, k := range edges[:min(len(edges), shown)] {
		e := sourceEdge(in.Graph, int(k))
		lines.WriteString("\n    " + arrow(e.From, e.To))
		if line := in.Line(int(k)); line > 0 {
			fmt.Fprintf(&lines, "  (line %d)", line)
		}
	}
	if len(edges) > shown {
		fmt.Fprintf(&lines, "\n    and %s more%s", terminal.Count(len(edges)-shown), rest)
	}
	return lines.String()
}

// checkSelection checks what a result says of the input beyond the chosen graph: that it
// lists the pins that its conditions give, and that each origin is an edge between its groups.
func checkSelection(doc *result.Document, inputs []*input) error {
	listed := make(map[result.Pin]bool)
	for _, pin := range doc.Options.Pins {
		listed[pin] = true
	}
	for _, pin := range inputs[0].Pins {
		if !listed[result.Pin{From: pin.From, To: pin.To}] {
			return &verify.Error{Field: "options", Reason: fmt.Sprintf("pin_if holds for %q -> %q, which is not among the pins", pin.From, pin.To)}
		}
	}
	if !slices.ContainsFunc(doc.Cut, func(c result.Cut) bool { return c.Origin != nil }) {
		return nil
	}
	type crossing struct {
		groups, origin decycle.Pin
		mode           int
	}
	unused := make(map[crossing]int)
	for mode, in := range inputs {
		for k := range in.Graph.Edges() {
			unused[crossing{ends(namedEdge(in.Graph, int32(k))), ends(sourceEdge(in.Graph, k)), mode}]++
		}
	}
	for _, c := range doc.Cut {
		if c.Origin == nil {
			return &verify.Error{Field: "cut", Reason: fmt.Sprintf("%q -> %q has no origin, unlike other entries", c.From, c.To)}
		}
		edge := crossing{decycle.Pin{From: c.From, To: c.To}, decycle.Pin(*c.Origin), max(c.Mode-1, 0)}
		if unused[edge] == 0 {
			return &verify.Error{Field: "cut", Reason: fmt.Sprintf("the origin %q -> %q is no edge from %q to %q, or is listed too often", c.Origin.From, c.Origin.To, c.From, c.To)}
		}
		unused[edge]--
	}
	return nil
}
