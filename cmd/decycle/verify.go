package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/cmd/decycle/internal/terminal"
	"github.com/decycle-go/decycle/result"
	"github.com/decycle-go/decycle/verify"
)

func (a *app) verifyCommand() *cobra.Command {
	c := &cobra.Command{
		Use:        "verify RESULT.json INPUT...",
		Short:      "Check a saved result against its input",
		SuggestFor: []string{"check", "validate"},
		Long: `Check that a result saved with --json is valid for this input, and that its
certificate shows that nothing better exists. The checks share no code with the
solvers. The result holds its own constraints and options, so no flags are needed.`,
		Example: `  decycle maxmas deps.txt --json -o result.json
  decycle verify result.json deps.txt
  decycle switching day.mtx night.mtx --json | decycle verify - day.mtx night.mtx`,
	}
	a.flags.addOutput(c)
	return a.define(c, 2, 0, a.verify)
}

// verdict is what verify writes with --json. Feasible repeats the result's own claim.
type verdict struct {
	heading
	Verified   bool     `json:"verified"`
	LowerBound *float64 `json:"lower_bound,omitempty"`
	Reason     string   `json:"reason,omitempty"`
	Checked    []string `json:"checked"`
	Unchecked  []string `json:"unchecked"`
}

func (a *app) verify(ctx context.Context, files []string) error {
	if !isStdout(a.flags.output) && isAnyOf(a.flags.output, files) {
		return usagef("-o would replace %s, which is being checked", a.flags.output)
	}
	v := &verdict{heading: heading{Schema: result.Schema, Command: "verify", Kernel: "generic"}, Checked: []string{}, Unchecked: []string{}}
	err := a.judge(ctx, v, files[0], files[1:])
	_, isWrong := errors.AsType[*verify.Error](err)
	switch {
	case isWrong || isFlawed(err):
		v.Reason = err.Error()
	case err != nil:
		return err
	}
	v.Verified = err == nil

	write := v.writeReport
	if a.flags.json {
		write = v.writeJSON
	}
	if !v.Verified && (a.flags.json || !isStdout(a.flags.output)) {
		a.say("not verified: %s", v.Reason)
	}
	if err := a.write(ctx, a.flags.output, write); err != nil {
		return err
	}
	if err := a.results.Commit(); err != nil || v.Verified {
		return err
	}
	return errNo
}

// isFlawed reports whether an error in reading a result is a verdict on its answer.
func isFlawed(err error) bool {
	_, isIncomplete := errors.AsType[*result.IncompleteError](err)
	_, isDamaged := errors.AsType[*result.ProofError](err)
	return isIncomplete || isDamaged
}

func (a *app) judge(ctx context.Context, v *verdict, resultPath string, paths []string) error {
	doc, err := a.readResult(ctx, resultPath)
	if err != nil {
		return err
	}
	if doc.Command != result.Switching && len(paths) > 1 {
		return usagef("a result of %s has one input, but %d were given", doc.Command, len(paths))
	}
	a.flags.readAs(doc)
	inputs, err := a.readGraphs(ctx, paths)
	if err != nil {
		return err
	}
	graphs := make([]*decycle.Graph, len(inputs))
	for i, in := range inputs {
		graphs[i] = in.Graph
		v.Edges += in.Graph.Edges()
	}
	a.progress.Show("checking")
	started := time.Now()
	findings, err := verify.Check(ctx, doc, graphs...)
	v.Vertices, v.Feasible, v.Seconds = graphs[0].Vertices(), doc.Feasible, time.Since(started).Seconds()
	if err != nil {
		return err
	}
	v.LowerBound = findings.LowerBound
	v.Checked, v.Unchecked = append(v.Checked, findings.Checked...), append(v.Unchecked, findings.Unchecked...)
	return nil
}

func (a *app) readResult(ctx context.Context, path string) (*result.Document, error) {
	var doc *result.Document
	err := a.readFile(ctx, path, func(name string, file io.Reader) error {
		content, err := unpacked(file)
		if err == nil {
			doc, err = result.Read(content)
		}
		if err == nil || isFlawed(err) {
			return err
		}
		if bad, ok := errors.AsType[*result.FormatError](err); ok {
			return fmt.Errorf("%s:%d: %s (the first file must be one saved with --json)", name, bad.Line, bad.Reason)
		}
		return cannotRead(name, err)
	})
	if err != nil {
		return nil, err
	}
	return doc, nil
}

func (v *verdict) writeJSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(v)
}

func (v *verdict) writeReport(w io.Writer) error {
	r := new(report)
	if v.Verified {
		r.line("verified")
	} else {
		r.line("not verified: %s", terminal.Safe(v.Reason))
	}
	for _, finding := range v.Checked {
		r.line("  %s", terminal.Safe(finding))
	}
	for _, finding := range v.Unchecked {
		r.line("  note: %s", terminal.Safe(finding))
	}
	return r.writeTo(w)
}
