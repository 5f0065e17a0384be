package main

import (
	"fmt"
	"testing"
)

const bowtie = "hub a\na hub\nhub b\nb c\nc hub\nd d\n"

func TestVertexOutputs(t *testing.T) {
	t.Parallel()
	dir := folderWith(t, map[string]string{"g.txt": bowtie, "g.dot": "digraph { a -> x -> a; b -> x -> b }", "signed.txt": "a b -2\nb a 0\n", "labelled.txt": "a b x\nb a y\n"})
	for args, want := range map[string]string{
		"g.txt --emit cut": "hub\nd\n", "g.txt --emit order": "a\nb\nc\n", "g.txt --emit kept": "a\nb c\n", "g.dot --emit kept": "digraph { a; b }",
	} {
		wantEqual(t, args, succeed(t, dir, "fvs "+args), want)
	}
	for _, emit := range []string{"g.txt --emit dot", "g.txt --emit tangles"} {
		wantParts(t, succeed(t, dir, "fvs "+emit), "hub [color=red", " a;")
	}
	wantParts(t, succeed(t, dir, "fvs g.dot --emit dot --plot g.png"), "x [color=red, fontcolor=red, penwidth")
	wantParts(t, contentOf(t, dir, "g.png"), "PNG")
	wantParts(t, succeed(t, dir, "fvs g.txt"), "remove 2 of 5 vertices; optimal", "hub  (breaks hub -> a -> hub)", "d  (breaks d -> d)")
	fields := parseJSON(t, succeed(t, dir, "fvs g.txt --json --cycles --no-proof"))
	wantEqual(t, "the cycles and the proof", fmt.Sprint(fields["cycles"], fields["proof"]), "[[hub a] [d]] <nil>")
	for file, flag := range map[string]string{"signed.txt": "", "labelled.txt": " --unweighted"} {
		saved := succeed(t, dir, "fvs --json "+file+flag)
		wantParts(t, runWithInput(t, dir, "verify - "+file, saved).stdout, "none weighs less than 1.")
	}
}

func TestVertexListsNameTheirFaults(t *testing.T) {
	t.Parallel()
	dir := folderWith(t, map[string]string{
		"g.txt": bowtie, "five": "hub 5\n", "six": "a 1\nhub 6\n", "minus": "hub -1\n", "odd": "a 1\nHub 2\n", "keep": "a\n\nHub\n",
	})
	for args, want := range map[string]string{
		"--costs five --costs six":        `six:2: the cost of "hub" is 6 here, but 5 at five:1`,
		"--costs minus":                   `minus:1: the cost "-1"`,
		"--costs odd":                     `odd:2: the cost of "Hub" names no vertex of the graph; did you mean "hub"?`,
		"--keep keep":                     `keep:3: "Hub" must stay, but names no vertex of the graph; did you mean "hub"?`,
		"--keep absent":                   "cannot read absent",
		"--costs five --emit cut -o five": "-o would replace five",
		"--effort fast --time 1s":         "give one of them",
	} {
		o := run(t, dir, "fvs g.txt "+args)
		wantEqual(t, "the exit code of "+args, o.exit, exitTrouble)
		wantParts(t, o.stderr, want)
	}
}
