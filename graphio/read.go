// Package graphio reads graphs and matrices from the files people have, and
// writes results for the next tool.
//
// [Read] detects edge lists, CSV, dense tables, Matrix Market, DOT, GraphML and
// DIMACS, plain or gzipped, in UTF-8, UTF-16 or Windows-1252. Where a file can be
// read two ways it refuses, or says in [Document.Notes] which way it took. Messages
// name the flag of the decycle command that settles the matter; each flag is a
// field of [Options].
//
// A [Document] writes itself back with only the cut changed.
package graphio

import (
	"context"
	"io"
	"slices"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/text"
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
	b, err := open(ctx, name, r, opt)
	if err != nil {
		return nil, err
	}
	d := new(Document)
	if opt.KeepSource {
		if d.source, err = b.Source.All(); err != nil {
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
	}
	d.signed, d.encoding, d.ignoredWeights, d.Notes = b.Graph, b.Source.Encoding, b.IgnoredWeights, notes(b)
	weights := b.Weights
	if opt.SignedDiagonal {
		weights = slices.Clone(weights)
		for k := range weights {
			weights[k] = max(weights[k], 0)
		}
	}
	if d.Graph, err = decycle.FromEdges(b.Names, b.From, b.To, weights); err != nil {
		return nil, b.Errorf(0, "%w", err)
	}
	return d, nil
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
	return &model.Builder{Options: options, Source: source}, nil
}

// notes returns the reader's notes, and one on the encoding if that was a guess.
func notes(b *model.Builder) []string {
	if b.Source.Encoding.Guessed() {
		b.Notef(0, "the text is not UTF-8 and was read as Windows-1252; if names look wrong, save it as UTF-8")
	}
	return b.Notes
}
