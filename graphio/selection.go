package graphio

import (
	"slices"
	"strings"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// choose is the step between any reader and the solvers: it skips, groups and pins as the options say.
func (d *Document) choose(b *model.Builder, opt Options) (err error) {
	if err := checkConditions(b); err != nil {
		return err
	}
	skips, pins := b.Conditions[:len(opt.Skip)], b.Conditions[len(opt.Skip):]
	selection := decycle.Selection{Undirected: opt.Undirected}
	if len(skips) > 0 {
		selection.Skip = func(k int) bool { return anyHolds(skips, k) }
	}
	if d.grouped = opt.Group != ""; d.grouped {
		if selection.Group, err = decycle.ParseGroup(opt.Group); err != nil {
			return err
		}
	}
	if d.grouped || len(skips) > 0 {
		d.Graph = d.Graph.Select(selection)
	}
	if d.grouped && d.Graph.Edges() == 0 && len(b.From) > 0 {
		b.Notef(0, "no edge runs from one group to another; the first group is %s", text.Quote(d.Graph.Name(0)))
	}
	pinned := make(map[[2]int]bool)
	for k := 0; len(pins) > 0 && k < d.Graph.Edges(); k++ {
		from, to, _ := d.Graph.Edge(k)
		if anyHolds(pins, d.Graph.Origin(k)) && !pinned[[2]int{from, to}] {
			pinned[[2]int{from, to}] = true
			d.Pins = append(d.Pins, Pin{d.Graph.Name(from), d.Graph.Name(to), d.Line(k)})
		}
	}
	return nil
}

func anyHolds(conditions []*model.Condition, k int) bool {
	return slices.ContainsFunc(conditions, func(c *model.Condition) bool { return c.Holds(k) })
}

// checkConditions refuses a key that no edge has, and notes a value that none has.
func checkConditions(b *model.Builder) error {
	for _, c := range b.Conditions {
		switch {
		case len(b.From) == 0 || c.Met():
		case c.Known:
			b.Notef(0, "no edge has the value %s for %s", text.Quote(c.Value), text.Quote(c.Key))
		case len(b.Keys) == 0:
			return b.Errorf(0, "no edge has the key %s, since the edges of this file have no named columns or attributes", text.Quote(c.Key))
		default:
			keys := make([]string, len(b.Keys))
			for i, key := range b.Keys {
				keys[i] = text.Quote(key)
			}
			return b.Errorf(0, "no edge has the key %s; the keys are %s", text.Quote(c.Key), strings.Join(keys, ", "))
		}
	}
	return nil
}

// Line returns the line of the file that gives edge k of the graph. It is 0 where no
// one line does, and if the file was read with neither Options.Group nor Options.PinIf.
func (d *Document) Line(k int) int {
	if d.edges.Lines == nil {
		return 0
	}
	return int(d.edges.Lines[d.Graph.Origin(k)])
}

// chosen returns the edges of d.Graph, which are the file's unless some were skipped or grouped.
func (d *Document) chosen() *model.Graph {
	if d.Graph == d.Graph.Source() {
		return &d.edges
	}
	g := &model.Graph{Names: make([]string, d.Graph.Vertices())}
	for v := range g.Names {
		g.Names[v] = d.Graph.Name(v)
	}
	for k := range d.Graph.Edges() {
		from, to, weight := d.Graph.Edge(k)
		g.From, g.To = append(g.From, int32(from)), append(g.To, int32(to))
		if d.edges.Weights != nil {
			g.Weights = append(g.Weights, weight)
		}
	}
	return g
}

// inFile turns an edit of d.Graph into one of the file, in which all other edges stay.
func (d *Document) inFile(chosen *model.Edit) *model.Edit {
	if chosen.Graph == &d.edges {
		return chosen
	}
	edit := model.NewEdit(&d.edges)
	for k, action := range chosen.Actions {
		if action == model.Reweigh {
			edit.SetLeft(d.Graph.Origin(k), chosen.Left[k])
		}
		edit.Actions[d.Graph.Origin(k)] = action
	}
	if !d.grouped {
		edit.Loops = chosen.Loops
		edit.Remove(d.without)
	}
	return edit
}
