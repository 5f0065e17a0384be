package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/cmd/decycle/internal/terminal"
	"github.com/decycle-go/decycle/result"
	"github.com/decycle-go/decycle/verify"
)

func (a *app) verifyCommand() *cobra.Command {
	var strict bool
	c := &cobra.Command{
		Use:        "verify RESULT.json INPUT...",
		Short:      "Check a saved result against its input",
		SuggestFor: []string{"check", "validate"},
		Long: `Check that a result saved with --json is valid for this input, and that its
certificate shows that nothing better exists. The checks share no code with the
solvers. The result holds its own constraints and options, so no flags are needed;
the report lists them as assumed.`,
		Example: `  decycle maxmas deps.txt --json -o result.json
  decycle verify result.json deps.txt
  decycle switching day.mtx night.mtx --json | decycle verify - day.mtx night.mtx`,
	}
	a.flags.addOutput(c)
	section{c, outputFlags}.toggle(&strict, "strict", "also exit 1 if any claim was left unchecked")
	return a.define(c, 2, 0, func(ctx context.Context, files []string) error { return a.verify(ctx, files, strict) })
}

// verdict is what verify writes with --json. Feasible repeats the result's own claim.
type verdict struct {
	heading
	Verified   bool     `json:"verified"`
	LowerBound *float64 `json:"lower_bound,omitempty"`
	Reason     string   `json:"reason,omitempty"`
	Checked    []string `json:"checked"`
	Unchecked  []string `json:"unchecked"`
	Assumed    []string `json:"assumed"`
}

func (a *app) verify(ctx context.Context, files []string, strict bool) error {
	if !isStdout(a.flags.output) && isAnyOf(a.flags.output, files) {
		return usagef("-o would replace %s, which is being checked", a.flags.output)
	}
	v := &verdict{heading: heading{Schema: result.Schema, Command: "verify", Kernel: "generic"}, Checked: []string{}, Unchecked: []string{}, Assumed: []string{}}
	err := a.judge(ctx, v, files[0], files[1:])
	_, isWrong := errors.AsType[*verify.Error](err)
	switch {
	case isWrong || isFlawed(err):
		v.Reason = err.Error()
	case err != nil:
		return err
	case strict && len(v.Unchecked) > 0:
		v.Reason = "--strict allows no unchecked claim. " + v.Unchecked[0]
	default:
		v.Verified = true
	}

	r := v.report()
	if len(a.inputs) > 0 {
		r.line("")
		a.describeInputs(r)
	}
	write := r.writeTo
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
	if err := checkSelection(doc, inputs); err != nil {
		return err
	}
	v.LowerBound = findings.LowerBound
	v.Checked, v.Unchecked = append(v.Checked, findings.Checked...), append(v.Unchecked, findings.Unchecked...)
	v.Assumed = append(v.Assumed, findings.Assumed...)
	if flags := readingFlags(doc); flags != "" {
		v.Assumed = append(v.Assumed, "The input was read with"+flags+".")
	}
	return nil
}

// readingFlags spells the flags with which a result's input was read, each after a blank.
func readingFlags(doc *result.Document) string {
	o := &doc.Options
	var flags strings.Builder
	withValues := func(name string, values ...string) {
		for _, value := range values {
			if value != "" {
				fmt.Fprintf(&flags, " --%s %s", name, value)
			}
		}
	}
	toggle := func(name string, given bool) {
		if given {
			flags.WriteString(" --" + name)
		}
	}
	withValues("format", o.Format)
	withValues("separator", o.Separator)
	withValues("decimal", o.Decimal)
	withValues("columns", strings.Join(o.Columns, ","))
	withValues("jq", o.JQ)
	withValues("group", o.Group)
	withValues("skip", o.Skip...)
	withValues("pin-if", o.PinIf...)
	toggle("header", o.Header != nil && *o.Header)
	toggle("no-header", o.Header != nil && !*o.Header)
	toggle("absolute", o.Absolute && doc.Command != result.FVS) // which ignores signs unasked
	return flags.String()
}

func (a *app) readResult(ctx context.Context, path string) (*result.Document, error) {
	var doc *result.Document
	err := a.readFile(ctx, path, func(name string, file io.Reader) (err error) {
		doc, err = result.Read(file)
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

func (v *verdict) report() *report {
	r := new(report)
	if v.Verified {
		r.line("verified")
	} else {
		r.line("not verified: %s", terminal.Safe(v.Reason))
	}
	for _, finding := range v.Checked {
		r.line("  %s", terminal.Safe(finding))
	}
	for _, assumption := range v.Assumed {
		r.line("  assumed: %s", terminal.Safe(assumption))
	}
	for _, finding := range v.Unchecked {
		r.line("  note: %s", terminal.Safe(finding))
	}
	return r
}
