package graphio

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/graphio/internal/dot"
	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// Document is a file that has been read. Its methods do not change it.
type Document struct {
	// Graph holds the vertices and edges in the order of the file. With Options.Skip or Options.Group it is what
	// they leave, and its Source is the whole file. The methods take vertices and edges by their numbers in Graph.
	Graph *decycle.Graph
	// Format is the format that was read.
	Format Format
	// Layout says in words which columns, members or attributes were read. It is empty if there was no choice.
	Layout string
	// Pins are the edges of Graph that meet Options.PinIf, each pair of ends once.
	Pins []Pin
	// Negatives counts the negative weights that Options.Absolute took by their size.
	Negatives int
	// Notes say how anything that could be read two ways was taken. Show them to the user.
	Notes []string

	edges          model.Graph // of the file
	grouped        bool
	signed         []float64 // the weights of the file, if Options.Absolute changed any
	ignoredWeights bool
	source         []byte
	encoding       text.Encoding
	rewrite        model.Rewriter // nil unless the source was kept
	mark           model.Rewriter // likewise, and only for DOT
	without        []int32
}

// Cut is an edge that goes, wholly or in part.
type Cut struct {
	// Edge is the index of the edge in the graph.
	Edge int
	// Left is the weight that remains. With 0 the edge goes.
	Left float64
}

// Without returns a view of the document in which some vertices go, with all their edges, besides any cut. A drawing marks
// them. [Document.WriteKept] leaves them without edges where the file declares them, as a matrix does, and otherwise out.
func (d *Document) Without(vertices []int32) *Document {
	view := *d
	view.without = vertices
	return &view
}

// edit returns the edit for a cut and for the vertices that go.
func (d *Document) edit(cut []Cut) (*model.Edit, error) {
	edit, err := editFor(d.chosen(), cut)
	if err != nil || len(d.without) == 0 {
		return edit, err
	}
	if slices.Min(d.without) < 0 || int(slices.Max(d.without)) >= len(edit.Names) {
		return nil, fmt.Errorf("a vertex that goes is not among the %d of the graph", len(edit.Names))
	}
	edit.Remove(d.without)
	for k, from := range edit.From {
		if edit.Removes(from) || edit.Removes(edit.To[k]) {
			edit.Actions[k] = model.Drop
		}
	}
	return edit, nil
}

// WriteKept writes the input again, in its own format and encoding but not
// compressed, with only the cut changed. It needs Options.KeepSource.
func (d *Document) WriteKept(w io.Writer, cut []Cut) error {
	edit, err := d.edit(cut)
	if err != nil {
		return err
	}
	return d.writeBack(w, edit)
}

// WriteReversed is like [Document.WriteKept], but turns the cut edges round.
// Cut loops are dropped. Where the format holds one edge for each pair of
// vertices, a reversed edge adds its weight to the opposite one.
func (d *Document) WriteReversed(w io.Writer, cut []Cut) error {
	edit, err := d.edit(cut)
	if err != nil {
		return err
	}
	for _, c := range cut {
		if c.Left != 0 {
			return fmt.Errorf("edge %d is cut in part, so it cannot be reversed", c.Edge)
		}
		if from, to := edit.From[c.Edge], edit.To[c.Edge]; from != to && !edit.Removes(from) && !edit.Removes(to) {
			edit.Actions[c.Edge] = model.Reverse
		}
	}
	return d.writeBack(w, edit)
}

// WriteDOT writes the graph for Graphviz, with cut edges red and dashed and reduced
// ones orange. A DOT input that was read with Options.KeepSource keeps its own
// attributes and clusters, and is written in its own encoding unless that is UTF-16.
// With Options.Group, the groups are drawn.
func (d *Document) WriteDOT(w io.Writer, cut []Cut) error {
	edit, err := d.edit(cut)
	if err != nil {
		return err
	}
	if d.mark == nil || d.grouped {
		return dot.Compose(w, edit)
	}
	return d.patch(w, d.mark, d.inFile(edit), d.encoding.Narrow())
}

func editFor(g *model.Graph, cut []Cut) (*model.Edit, error) {
	edit := model.NewEdit(g)
	for _, c := range cut {
		if c.Edge < 0 || c.Edge >= len(g.From) {
			return nil, fmt.Errorf("the cut names edge %d of %d", c.Edge, len(g.From))
		}
		if c.Left != 0 && !(c.Left > 0 && c.Left <= g.Weight(c.Edge)) {
			return nil, fmt.Errorf("the cut leaves %v of edge %d, which weighs %v", c.Left, c.Edge, g.Weight(c.Edge))
		}
		edit.SetLeft(c.Edge, c.Left)
	}
	return edit, nil
}

// ErrCannotHold is the cause of a refusal to write a cut back into its file. [WriteCut] can list any cut.
var ErrCannotHold = model.ErrCannotHold

// Writable returns nil if the document can be written back, and otherwise the reason why not.
func (d *Document) Writable() error {
	switch {
	case d.Format == Games:
		return fmt.Errorf("%w: a game that was played cannot be taken back", ErrCannotHold)
	case d.Format == PrefLib:
		return fmt.Errorf("%w: no preference can be taken off a ballot", ErrCannotHold)
	case d.rewrite == nil && d.source != nil:
		return fmt.Errorf("%w: it was read through a jq program, which cannot be run backwards", ErrCannotHold)
	case d.rewrite == nil:
		return errors.New("the document was read without Options.KeepSource, so it cannot be written back")
	}
	return nil
}

func (d *Document) writeBack(w io.Writer, edit *model.Edit) error {
	if err := d.Writable(); err != nil {
		return err
	}
	if d.grouped && len(edit.Loops) > 0 {
		return fmt.Errorf("%w: a group gains a diagonal entry, which is no edge of the file", ErrCannotHold)
	}
	edit = d.inFile(edit)
	if d.signed != nil {
		edit.Graph = &model.Graph{Names: d.edges.Names, From: d.edges.From, To: d.edges.To, Weights: d.signed}
		for k, left := range edit.Left {
			if d.signed[k] != d.edges.Weights[k] {
				edit.Left[k] = -left
			}
		}
	}
	if d.ignoredWeights && edit.Reweighs() {
		return fmt.Errorf("%w: some edges are cut in part, and what is left of them cannot stand beside the weights that were not read", ErrCannotHold)
	}
	return d.patch(w, d.rewrite, edit, d.encoding)
}

func (d *Document) patch(w io.Writer, rewrite model.Rewriter, edit *model.Edit, encoding text.Encoding) error {
	p := &text.Patch{Text: d.source}
	if err := rewrite(p, edit); err != nil {
		return err
	}
	return p.Write(w, encoding)
}
