package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/cmd/decycle/internal/terminal"
	"github.com/decycle-go/decycle/graphio"
)

// A bundle is the cut edges from one vertex to another, which a report shows once.
type bundle struct {
	from, to string
	edges    []int32
	weight   float64
}

// bundles returns the first bundles of a cut or, with heaviestFirst, the heaviest.
func bundles(g *decycle.Graph, cut []int32, heaviestFirst bool) []*bundle {
	var list []*bundle
	byEnds := make(map[[2]int]*bundle)
	for _, k := range cut {
		from, to, weight := g.Edge(int(k))
		b := byEnds[[2]int{from, to}]
		if b == nil && (heaviestFirst || len(list) < shown) {
			b = &bundle{from: g.Name(from), to: g.Name(to)}
			byEnds[[2]int{from, to}], list = b, append(list, b)
		}
		if b != nil {
			b.edges, b.weight = append(b.edges, k), b.weight+weight
		}
	}
	if heaviestFirst {
		slices.SortStableFunc(list, func(a, b *bundle) int { return cmp.Compare(b.weight, a.weight) })
	}
	return list[:min(len(list), shown)]
}

// listBundles writes some bundles under a heading, and counts the edges of the cut that are in none of them.
func (r *report) listBundles(heading string, list []*bundle, cut int, item func(i int) string) {
	r.list(heading, len(list), restOfCut, item)
	for _, b := range list {
		cut -= len(b.edges)
	}
	if cut > 0 {
		r.line("  and %s more (%s)", terminal.Count(cut), restOfCut)
	}
}

// reportCut lists the cut of an ordering, in the words that suit its input.
func (a *app) reportCut(ctx context.Context, r *report, in *input, o *decycle.Ordering, weighted bool) error {
	grouped := a.flags.isGrouped()
	if !grouped && len(o.Order) > 0 && (in.Format == graphio.Games || in.Format == graphio.PrefLib) {
		r.ranking(in, o)
		return nil
	}
	list := bundles(in.Graph, o.Cut, grouped)
	if len(list) == 0 {
		return nil
	}
	firsts := make([]int32, len(list))
	for i, b := range list {
		firsts[i] = b.edges[0]
	}
	cycles, err := o.Cycles(ctx, firsts)
	if err != nil {
		return err
	}
	heading := "cut edges, each with a cycle that it breaks:"
	if grouped {
		heading = "cuts between groups, each with a cycle that it breaks and the edges to remove:"
	}
	r.listBundles(heading, list, len(o.Cut), func(i int) string {
		b := list[i]
		text := arrow(b.from, b.to)
		if grouped || len(b.edges) > 1 {
			text += ", " + plural(len(b.edges), "edge", "edges")
		}
		if weighted {
			text += ", weight " + terminal.Number(b.weight)
		}
		if len(cycles[i]) > 1 {
			text += "  (breaks " + cycleText(in.Graph.Names(cycles[i])) + ")"
		}
		if grouped {
			text += sourceEdges(in, b.edges, " ("+restOfCut+")")
		}
		return text
	})
	return nil
}

// ranking gives the order of teams or candidates, and then the results that speak against it.
func (r *report) ranking(in *input, o *decycle.Ordering) {
	const places = 40 // enough for a league
	r.line("\nranking, best first:")
	for i, name := range in.Graph.Names(o.Order[:min(len(o.Order), places)]) {
		r.line("%4d. %s", i+1, terminal.Name(name))
	}
	if len(o.Order) > places {
		r.line("  and %s more (--emit order lists all)", terminal.Count(len(o.Order)-places))
	}
	list := bundles(in.Graph, o.Cut, true)
	if in.Format == graphio.PrefLib {
		r.listBundles("preferences that the ranking overrules:", list, len(o.Cut), func(i int) string {
			return fmt.Sprintf("%s above %s, by %s", terminal.Name(list[i].from), terminal.Name(list[i].to), plural(int(list[i].weight), "voter", "voters"))
		})
		return
	}
	r.listBundles("upsets, in which the lower ranked won:", list, len(o.Cut), func(i int) string {
		text := terminal.Name(list[i].from) + " beat " + terminal.Name(list[i].to)
		if times := len(list[i].edges); times > 1 {
			text += ", " + terminal.Count(times) + " times"
		}
		return text
	})
}
