// Package graphio reads graphs and matrices from the files people have, and
// writes results for the next tool.
//
// [Read] detects the [Formats], plain or gzipped, in UTF-8, UTF-16 or Windows-1252. Where a
// file can be read two ways it refuses, or says in [Document.Notes] which way it took. Messages
// name the field of [Options] that settles the matter.
//
// A [Document] writes itself back with only the cut changed.
package graphio

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/graphio/internal/depends"
	"github.com/decycle-go/decycle/graphio/internal/dimacs"
	"github.com/decycle-go/decycle/graphio/internal/dot"
	"github.com/decycle-go/decycle/graphio/internal/gml"
	"github.com/decycle-go/decycle/graphio/internal/graphml"
	"github.com/decycle-go/decycle/graphio/internal/jsongraph"
	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/mtx"
	"github.com/decycle-go/decycle/graphio/internal/numpy"
	"github.com/decycle-go/decycle/graphio/internal/pajek"
	"github.com/decycle-go/decycle/graphio/internal/preflib"
	"github.com/decycle-go/decycle/graphio/internal/remedy"
	"github.com/decycle-go/decycle/graphio/internal/table"
	"github.com/decycle-go/decycle/graphio/internal/text"
	"github.com/decycle-go/decycle/internal/phase"
)

// Error is a fault in an input. It has the fields File, Line (0 when the fault is
// not on one line) and Err, and prints as "file:line: cause".
type Error = text.Error

// Read reads one graph or matrix. The name is used in messages, and its extension
// helps when the content leaves the format open. Reading is fastest when r is
// the file itself, whose size foretells the number of edges.
func Read(ctx context.Context, name string, r io.Reader, opt Options) (*Document, error) {
	format, err := ParseFormat(string(opt.Format))
	if err != nil {
		return nil, err
	}
	if opt.JQ != "" && format != Games {
		if format = cmp.Or(format, JSON); format != JSON {
			return nil, fmt.Errorf("%s reads JSON, not %s", opt.word(remedy.JQ), format)
		}
	}
	phase.Enter(ctx, phase.Reading)
	defer phase.Leave(ctx)
	b, err := open(ctx, name, r, opt)
	if err != nil {
		return nil, err
	}
	if b.Source.Binary() && format != "" && format != NumPy && format != Dense {
		return nil, b.Errorf(0, "this is a NumPy file, not %s", format)
	} else if b.Source.Binary() {
		format = NumPy
	}
	d := new(Document)
	if opt.KeepSource {
		if d.source, err = b.Source.All(); err != nil {
			return nil, err
		}
	}
	if format == "" {
		if format, err = detect(b); err != nil {
			return nil, err
		}
	}
	if err := d.parse(b, format); err != nil {
		return nil, err
	}
	if b.Names == nil {
		b.Names = b.Index.Strings()
	}
	if !opt.KeepSource {
		d.rewrite, d.mark = nil, nil
		b.Index.Release()
	}
	if opt.Absolute {
		d.takeSizes(b)
	}
	d.edges, d.encoding, d.ignoredWeights, d.Layout = b.Graph, b.Source.Encoding, b.IgnoredWeights, b.Layout
	if d.Graph, err = decycle.FromMetzler(b.Names, b.From, b.To, b.Weights); err != nil {
		return nil, b.Errorf(0, "%w", err)
	}
	if err := d.choose(b, opt); err != nil {
		return nil, err
	}
	d.Notes = finalNotes(b)
	return d, nil
}

// readers holds those that need nothing but the builder.
var readers = map[Format]func(*model.Builder) (model.Rewriter, error){
	Dense: table.ReadLiteral, MatrixMarket: mtx.Read, GraphML: graphml.Read, DIMACS: dimacs.Read, GML: gml.Read,
	Pajek: pajek.Read, NumPy: numpy.Read, Pairs: depends.ReadPairs, Rules: depends.ReadRules, Jdeps: depends.ReadJdeps,
}

func (d *Document) parse(b *model.Builder, format Format) (err error) {
	tables := []Format{table.Unknown: "", table.EdgeList: EdgeList, table.CSV: CSV, table.Dense: Dense, table.Games: Games}
	if b.JQ == "" && (format == Dense || format == JSON) && table.IsLiteral(b.Source.Window()) {
		format = Dense
	} else if format == JSON || (format == Games && (b.JQ != "" || jsongraph.Detect(b.Source.Window()))) {
		return d.parseJSON(b, format)
	} else if kind := slices.Index(tables, format); kind >= 0 {
		found, rewrite, err := table.Read(b, table.Kind(kind))
		d.Format, d.rewrite = tables[found], rewrite
		return err
	}
	if len(b.Columns) > 3 {
		return b.Errorf(0, "%s takes a source, a target and optionally a weight; four columns are for a table of games", remedy.Columns)
	}
	followTableOptions(b, format)
	switch d.Format = format; format {
	case DOT:
		d.rewrite, d.mark, err = dot.Read(b)
	case PrefLib:
		err = preflib.Read(b)
	default:
		d.rewrite, err = readers[format](b)
	}
	return err
}

func (d *Document) parseJSON(b *model.Builder, format Format) (err error) {
	noteTableOptions(b, JSON)
	kind := table.Unknown
	if format == Games {
		kind = table.Games
	}
	d.Format = JSON
	if kind, d.rewrite, err = jsongraph.Read(b, kind); kind == table.Games {
		d.Format = Games
	}
	return err
}

// takeSizes replaces negative weights by their sizes, and keeps the weights as they were.
func (d *Document) takeSizes(b *model.Builder) {
	for k, weight := range b.Weights {
		if weight < 0 && (!b.SignedDiagonal || b.From[k] != b.To[k]) {
			if d.signed == nil {
				d.signed = slices.Clone(b.Weights)
			}
			b.Weights[k] = -weight
			d.Negatives++
		}
	}
}

// followTableOptions notes the options that a format other than a table cannot follow.
// It does not refuse them, since they may be meant for another of several inputs.
func followTableOptions(b *model.Builder, format Format) {
	noteTableOptions(b, format)
	switch {
	case len(b.Columns) == 0:
		return
	case !slices.Contains([]Format{DOT, GraphML, DIMACS, GML}, format):
		b.Notef(0, "%s does not apply to %s, and was ignored", remedy.Columns, format)
		return
	case slices.Contains([]string{"2", "to", "target", "head"}, strings.ToLower(b.Columns[0])):
		b.Notef(0, "%s cannot turn the edges of %s round; they run as the file says", remedy.Columns, format)
	}
	b.Unweighted = b.Unweighted || len(b.Columns) == 2
}

func noteTableOptions(b *model.Builder, format Format) {
	if b.Header || b.NoHeader || b.Separator != 0 || b.Decimal != 0 {
		b.Notef(0, "%s, %s, %s and %s are for tables, and do not apply to %s", remedy.Header, remedy.NoHeader, remedy.Separator, remedy.Decimal, format)
	}
}

func open(ctx context.Context, name string, r io.Reader, opt Options) (*model.Builder, error) {
	options, err := opt.resolve()
	if err != nil {
		return nil, err
	}
	source, err := text.Open(ctx, name, r, opt.Progress)
	if err != nil {
		return nil, err
	}
	source.Word = opt.Word
	return &model.Builder{Options: options, Source: source, Index: model.Names{FileSize: source.FileSize()}}, nil
}

// finalNotes returns the reader's notes, and one on the encoding if that was a guess.
func finalNotes(b *model.Builder) []string {
	if b.Source.Encoding.Guessed() {
		b.Notef(0, "the text is not UTF-8 and was read as Windows-1252; if names look wrong, save it as UTF-8")
	}
	return b.Notes
}
