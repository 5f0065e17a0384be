package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/cmd/decycle/internal/terminal"
	"github.com/decycle-go/decycle/graphio"
	"github.com/decycle-go/decycle/result"
)

// An answer is a result in every form that it can be written in. Only the one asked for is computed.
type answer struct {
	headline string
	details  func(r *report) error
	document func() (*result.Document, error)
	order    func() []string
	edits    []edit // one for each input
	plot     func(w io.Writer) error
}

// An edit is what a result does to one input.
type edit struct {
	*input
	removed func() []decycle.Edge
	// writeCut, if set, takes the place of a list of the removed edges.
	writeCut  func(w io.Writer, format graphio.Format) error
	marks     func() []graphio.Cut
	writeKept func(w io.Writer) error
	// couplings, if set, gives the graph whose cycles matter, with its vertices numbered as in the input.
	couplings func() (*decycle.Graph, error)
}

// documentOf adapts a result's Document method.
func documentOf(document func() *result.Document) func() (*result.Document, error) {
	return func() (*result.Document, error) { return document(), nil }
}

// plotOf draws a result that has one input.
func plotOf(e edit, order []int32) func(io.Writer) error {
	return func(w io.Writer) error { return graphio.WritePlot(w, e.Graph, order, e.marks()) }
}

// deliver writes an answer as the flags say. Files change only if all of it could be written.
func (a *app) deliver(ctx context.Context, ans *answer) error {
	f := &a.flags
	if f.emit != emitOrder {
		releaseMemory()
	}
	if f.plot != "" {
		if err := a.write(ctx, f.plot, ans.plot); err != nil {
			return err
		}
	}
	var err error
	switch {
	case f.json:
		err = a.writeDocument(ctx, ans.document)
	case f.emit == emitOrder:
		err = a.write(ctx, f.output, func(w io.Writer) error {
			return graphio.WriteOrder(w, ans.order(), listFormat(f.output, graphio.EdgeList))
		})
	case f.emit != "":
		err = a.writeEdits(ctx, ans.edits)
	default:
		err = a.writeReport(ctx, ans)
	}
	if err != nil {
		return err
	}
	if err := a.results.Commit(); err != nil {
		return err
	}
	if !isStdout(f.output) && terminal.Is(os.Stderr) {
		a.say("%s", ans.headline)
	}
	return nil
}

// releaseMemory gives back what a large solve has finished with, so that the output does not add to its peak.
func releaseMemory() {
	const worthwhile = 64 << 20
	var stats runtime.MemStats
	if runtime.ReadMemStats(&stats); stats.HeapSys > worthwhile {
		debug.FreeOSMemory()
	}
}

func (a *app) writeDocument(ctx context.Context, document func() (*result.Document, error)) error {
	d, err := document()
	if err != nil {
		return err
	}
	a.flags.recordReading(&d.Options)
	return a.write(ctx, a.flags.output, d.Write)
}

func (a *app) writeReport(ctx context.Context, ans *answer) error {
	r := new(report)
	r.line("%s", ans.headline)
	if err := ans.details(r); err != nil {
		return err
	}
	a.describeInputs(r)
	if ext := extension(a.flags.output); ext != "" && ext != ".txt" && ext != ".log" {
		a.say("note: %s gets the report for people; for data, add --json or --emit", a.flags.output)
	}
	return a.write(ctx, a.flags.output, r.writeTo)
}

func (a *app) writeEdits(ctx context.Context, edits []edit) error {
	paths := a.destinations(a.sources[:len(edits)])
	if len(edits) > 1 && isStdout(a.flags.output) && a.flags.emit == emitKept {
		a.say("note: the %d modes follow one another; -o writes a file for each", len(edits))
	}
	for i, e := range edits {
		path := paths[min(i, len(paths)-1)]
		a.noteOtherFormat(path, e.input)
		err := a.write(ctx, path, func(w io.Writer) error {
			if len(edits) > len(paths) {
				a.separateMode(w, i, e)
			}
			return a.writeEdit(ctx, w, e, path)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// separateMode starts one of several modes that share a stream.
func (a *app) separateMode(w io.Writer, mode int, e edit) {
	if mode > 0 {
		fmt.Fprintln(w)
	}
	if a.flags.emit == emitCut {
		fmt.Fprintf(w, "# mode %d: %s\n", mode+1, terminal.Name(e.name))
	}
}

func (a *app) writeEdit(ctx context.Context, w io.Writer, e edit, path string) error {
	switch a.flags.emit {
	case emitKept:
		return suggestList(e.input, e.writeKept(w))
	case emitCut:
		if e.writeCut != nil {
			return e.writeCut(w, listFormat(path, e.Format))
		}
		if a.flags.isGrouped() {
			return graphio.WriteCut(w, sourceCut(e.Graph, e.marks()), listFormat(path, e.Format))
		}
		return graphio.WriteCut(w, e.removed(), listFormat(path, e.Format))
	case emitTangles:
		return a.writeTangles(ctx, w, e)
	}
	return e.WriteDOT(w, e.marks())
}

// refuse passes a solver's error on, unless it proves that no solution exists: that is an answer too.
func (a *app) refuse(ctx context.Context, err error) error {
	proof, ok := errors.AsType[*decycle.InfeasibleError](err)
	if !ok {
		return err
	}
	f := &a.flags
	r := a.explainInfeasible(proof)
	if !f.json && f.emit == "" && isStdout(f.output) {
		r.line("")
		a.describeInputs(r)
		return orNo(a.write(ctx, f.output, r.writeTo))
	}
	a.say("%s", strings.TrimSpace(r.text.String()))
	if !f.json || !isStdout(f.output) && isAnyOf(f.output, a.sources) {
		return errNo
	}
	if err := a.writeDocument(ctx, documentOf(proof.Document)); err != nil {
		return err
	}
	return orNo(a.results.Commit())
}

// orNo returns the error from writing a negative answer, or else errNo.
func orNo(err error) error {
	if err != nil {
		return err
	}
	return errNo
}
