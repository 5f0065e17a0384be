// Package model is what every format reads into and writes from: options, a graph
// under construction, and the edits to make to its file.
package model

import (
	"errors"
	"fmt"
	"slices"

	"github.com/decycle-go/decycle/graphio/internal/remedy"
	"github.com/decycle-go/decycle/graphio/internal/text"
	"github.com/decycle-go/decycle/internal/pages"
)

// Limits on a graph, the same in every format.
const (
	MaxVertices = 200_000_000
	MaxEdges    = 1_000_000_000
	MaxName     = 64 << 10 // bytes
	MaxDepth    = 1000     // subgraphs in DOT, elements in GraphML, lists in GML
	// MaxExpansion bounds the edges that groups such as {a b} -> {c d} stand for in one file.
	MaxExpansion = 10_000_000
	// MaxUnused bounds the vertices that a header may declare beyond two for each
	// entry really present, so that a claim alone cannot take much memory.
	MaxUnused = 5_000_000
)

// Options are the user's choices, as graphio.Options documents them.
type Options struct {
	Columns            []string
	Header, NoHeader   bool
	Separator, Decimal byte // 0 to detect; a space stands for any blanks
	Unweighted         bool
	Absolute           bool
	Undirected         bool
	SignedDiagonal     bool
	PreferMatrix       bool
	KeepSource         bool
	JQ                 string
	KeepLines          bool
	Conditions         []*Condition
}

// WeightAttribute returns the name of the edge attribute that holds weights.
func (o *Options) WeightAttribute() string {
	if len(o.Columns) == 3 {
		return o.Columns[2]
	}
	return "weight"
}

// Graph is a graph as its file gives it.
type Graph struct {
	Names    []string
	From, To []int32
	Weights  []float64 // nil while every edge weighs 1
	Lines    []int32   // of each edge, with Options.KeepLines; 0 where it has none
}

// Weight returns the weight of edge k.
func (g *Graph) Weight(k int) float64 {
	if g.Weights == nil {
		return 1
	}
	return g.Weights[k]
}

// Builder gathers a graph from a source and checks weights and limits.
type Builder struct {
	Graph
	Options
	Source *text.Source
	// Index names the vertices, unless the reader sets Names itself.
	Index Names
	Notes []string
	// Layout says in words which columns or attributes were read.
	Layout string
	// Keys are some names of the edges' attributes, gathered while a condition has met none of its own.
	Keys []string
	// IgnoredWeights is set when the file has weights that Unweighted left unread.
	IgnoredWeights bool
}

// Errorf returns a fault at a line of the source.
func (b *Builder) Errorf(line int, format string, args ...any) error {
	return b.Source.Errorf(line, format, args...)
}

// Phrase returns a part of a message, with the remedies among its arguments worded.
func (b *Builder) Phrase(format string, args ...any) string {
	return b.Source.Causef(format, args...).Error()
}

// Notef records how something that could be read two ways was taken.
func (b *Builder) Notef(line int, format string, args ...any) {
	b.Notes = append(b.Notes, b.Errorf(line, format, args...).Error())
}

// Vertex returns the vertex with this name, adding it if it is new.
func (b *Builder) Vertex(line int, name []byte) (int32, error) {
	if len(name) > MaxName {
		return 0, b.CheckName(line, name)
	}
	v := b.Index.Add(name)
	if v >= MaxVertices {
		return 0, b.Errorf(line, "more vertices than the limit of %d", MaxVertices)
	}
	return v, nil
}

// CheckName refuses a name or a label that is too long.
func (b *Builder) CheckName(line int, name []byte) error {
	if len(name) > MaxName {
		return b.Errorf(line, "the name %s is longer than the limit of %d bytes", text.Quote(name), MaxName)
	}
	return nil
}

// ErrNegative reads on from the text of a weight, like the errors of text.ParseFloat.
var ErrNegative = errors.New("is negative")

// Allows reports whether an edge, which may be a loop, may have this weight.
func (b *Builder) Allows(weight float64, loop bool) bool {
	return weight >= 0 || b.Unweighted || b.Absolute || (loop && b.SignedDiagonal)
}

// ParseWeight reads the weight of an edge. Its ends go by their numbers from 1, unless the index names them.
func (b *Builder) ParseWeight(line int, from, to int32, spelled []byte) (float64, error) {
	if b.Unweighted {
		b.IgnoredWeights = true
		return 1, nil
	}
	weight, err := text.ParseFloat(spelled)
	switch err = b.CheckSign(weight, from == to, err); {
	case err == nil:
		return weight, nil
	case b.Index.Len() == 0:
		return 0, b.WeightError(line, fmt.Append(nil, from+1), fmt.Append(nil, to+1), spelled, err)
	}
	return 0, b.WeightError(line, b.Index.Bytes(from), b.Index.Bytes(to), spelled, err)
}

// CheckSign returns the fault from parsing a weight, or else ErrNegative if the edge may not have that weight.
func (b *Builder) CheckSign(weight float64, loop bool, parsing error) error {
	if parsing == nil && !b.Allows(weight, loop) {
		return ErrNegative
	}
	return parsing
}

// WeightError reports a weight that cannot be used.
func (b *Builder) WeightError(line int, from, to, spelled []byte, cause error) error {
	return b.Errorf(line, "the weight %s of %s -> %s %w%s", text.Quote(spelled), text.Quote(from), text.Quote(to),
		cause, b.Remedy(cause, slices.Equal(from, to)))
}

// EntryError reports a matrix entry that cannot be used. Rows and columns count from 0.
func (b *Builder) EntryError(line int, row, column int32, spelled []byte, cause error, diagonal bool) error {
	advice := ""
	if errors.Is(cause, ErrNegative) {
		advice = b.Remedy(cause, diagonal)
	}
	return b.Errorf(line, "entry (%d, %d), %s, %w%s", row+1, column+1, text.Quote(spelled), cause, advice)
}

// Remedy names the option that gets past a weight, to end a message with.
func (b *Builder) Remedy(cause error, loop bool) string {
	switch negative := errors.Is(cause, ErrNegative); {
	case negative && b.SignedDiagonal:
		return "; only the diagonal may be"
	case negative && b.PreferMatrix && loop:
		return b.Phrase(" (%s allows that on the diagonal)", remedy.SignedDiagonal)
	case b.PreferMatrix:
		return ""
	case negative:
		return b.Phrase(" (%s counts it by its size, %s ignores weights)", remedy.Absolute, remedy.Unweighted)
	case errors.Is(cause, text.ErrNotNumber):
		return b.Phrase(" (%s chooses what is read, %s ignores weights)", remedy.Columns, remedy.Unweighted)
	}
	return b.Phrase(" (%s ignores weights)", remedy.Unweighted)
}

// Entry adds a matrix entry, which is an edge unless it is 0.
func (b *Builder) Entry(line int, row, column int32, value float64) error {
	if value == 0 {
		return nil
	}
	if b.Unweighted && value != 1 {
		value, b.IgnoredWeights = 1, true
	}
	return b.Edge(line, row, column, value)
}

// Edge adds an edge whose weight has been checked.
func (b *Builder) Edge(line int, from, to int32, weight float64) error {
	if len(b.From) == cap(b.From) {
		if err := b.Reserve(line, 1); err != nil {
			return err
		}
	}
	b.From, b.To = append(b.From, from), append(b.To, to)
	if b.KeepLines {
		b.Lines = append(b.Lines, int32(line))
	}
	if b.Weights != nil {
		b.Weights = append(b.Weights, weight)
	} else if weight != 1 {
		b.SetWeight(len(b.From)-1, weight)
	}
	return nil
}

// Edges adds an edge for each weight, one a line from the given line on. Its ends are two neighbours in vertices.
func (b *Builder) Edges(line int, vertices []int32, weights []float64) error {
	if b.Index.Len() > MaxVertices {
		return b.Errorf(line, "more vertices than the limit of %d", MaxVertices)
	}
	if err := b.Reserve(line, len(weights)); err != nil {
		return err
	}
	first := len(b.From)
	b.From, b.To = b.From[:first+len(weights)], b.To[:first+len(weights)]
	if b.Weights != nil {
		b.Weights = b.Weights[:len(b.From)]
	}
	for i := 0; b.KeepLines && i < len(weights); i++ {
		b.Lines = append(b.Lines, int32(line+i))
	}
	from, to := b.From[first:], b.To[first:]
	for i, weight := range weights {
		from[i], to[i] = vertices[2*i], vertices[2*i+1]
		if weight != 1 || b.Weights != nil {
			b.SetWeight(first+i, weight)
		}
	}
	return nil
}

// SetWeight changes the weight of edge k.
func (b *Builder) SetWeight(k int, weight float64) {
	if b.Weights == nil {
		if weight == 1 {
			return
		}
		b.Weights = pages.Make[float64](cap(b.From))[:len(b.From)]
		for i := range b.Weights {
			b.Weights[i] = 1
		}
	}
	b.Weights[k] = weight
}

// Reserve makes room for more edges. Once a fair sample is in, the share of the
// file that it took foretells the total, which saves copies and their garbage.
func (b *Builder) Reserve(line, more int) error {
	const fairSample, boldest = 1 << 15, 1024
	need := len(b.From) + more
	if need <= cap(b.From) {
		return nil
	}
	if need > MaxEdges {
		return b.Errorf(line, "more edges than the limit of %d", MaxEdges)
	}
	size := 2 * need
	if share := b.Source.Share(); share > 0 && need > fairSample {
		size = int(min(float64(need)*min(max(1.05/share, 1.25), boldest), MaxEdges))
	}
	b.Resize(min(size, MaxEdges))
	return nil
}

// Resize makes room for just so many edges in all.
func (b *Builder) Resize(size int) {
	b.From, b.To = resized(b.From, size), resized(b.To, size)
	if b.KeepLines {
		b.Lines = resized(b.Lines, size)
	}
	if b.Weights != nil {
		b.Weights = resized(b.Weights, size)
	}
}

func resized[T byte | int | int32 | float64](s []T, capacity int) []T {
	return append(pages.Make[T](capacity)[:0], s...)
}

// CheckClaim refuses a header that declares more than the limits allow.
func (b *Builder) CheckClaim(line int, vertices, edges int64) error {
	switch {
	case vertices > MaxVertices:
		return b.Errorf(line, "%d vertices are declared; the limit is %d", vertices, MaxVertices)
	case edges > MaxEdges:
		return b.Errorf(line, "%d entries are declared; the limit is %d", edges, MaxEdges)
	case vertices > 2*edges+MaxUnused:
		return b.Errorf(line, "%d vertices are declared for %d entries; the limit is %d vertices that no entry can touch", vertices, edges, MaxUnused)
	}
	return nil
}
