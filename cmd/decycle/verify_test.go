package main

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"strings"
	"testing"
)

func TestVerifyNeedsNoFlags(t *testing.T) {
	t.Parallel()
	dir := folderWith(t, map[string]string{
		"odd.txt": "cost|head|tail\n1,5|b|a\n2|a|b\n", "signed.txt": "a b -1\nb a 2\n", "a.pins": "a b\n", "b.budgets": "b 3\n",
	})
	for input, flags := range map[string]string{
		"odd.txt":    "--separator pipe --decimal comma --header --columns tail,head,cost --pin a.pins --budgets b.budgets --side out --cycles",
		"signed.txt": "--unweighted --format edgelist --no-header",
	} {
		succeed(t, dir, "mas "+input+" --json -o result.json.gz "+flags)
		wantParts(t, succeed(t, dir, "verify result.json.gz "+input), "verified\n", "The cut is optimal")
	}
}

func TestVerifyAcceptsTheSameGraphInAnotherFormat(t *testing.T) {
	t.Parallel()
	dir := folderWith(t, map[string]string{"g.txt": lopsided, "g.dot": "digraph { c -> a [weight=0.5]; b -> c [weight=2]; a -> b [weight=3] }"})
	succeed(t, dir, "maxmas g.txt --json -o result.json")
	wantEqual(t, "verified", parseJSON(t, succeed(t, dir, "verify result.json g.dot --json"))["verified"], true)
}

func TestVerifyRejects(t *testing.T) {
	t.Parallel()
	dir := folderWith(t, map[string]string{"g.txt": lopsided, "other.txt": triangle})
	saved := succeed(t, dir, "maxmas g.txt --json")
	for name, tamper := range map[string]func(map[string]any){
		"a wrong r":    func(d map[string]any) { d["r"] = 0.25 },
		"an empty cut": func(d map[string]any) { d["cut"] = []any{} },
		"no core":      func(d map[string]any) { delete(d, "core") },
		"infeasible":   func(d map[string]any) { d["feasible"] = false },
	} {
		fields := parseJSON(t, saved)
		tamper(fields)
		text, err := json.Marshal(fields)
		must(t, err)
		o := runWithInput(t, dir, "verify - g.txt", string(text))
		wantEqual(t, "the exit code for "+name, o.exit, exitNo)
		wantParts(t, o.stdout, "not verified: ")
	}

	o := runWithInput(t, dir, "verify - other.txt --json", saved)
	if fields := parseJSON(t, o.stdout); o.exit != exitNo || fields["verified"] != false || fields["reason"] == nil {
		t.Errorf("another input: %v", o)
	}
	o = runWithInput(t, dir, "verify - g.txt", saved[:strings.Index(saved, `"order"`)])
	wantEqual(t, "the exit code for half a file", o.exit, exitTrouble)
	wantParts(t, o.stderr, "stdin:", "end of the file")
}

func TestVerifyLimitsGzip(t *testing.T) {
	t.Parallel()
	var megabyte bytes.Buffer
	packer := gzip.NewWriter(&megabyte)
	_, err := packer.Write(bytes.Repeat([]byte(" "), 1<<20))
	must(t, err)
	must(t, packer.Close())
	dir := folderWith(t, map[string]string{"g.txt": lopsided, "result.json.gz": strings.Repeat(megabyte.String(), 100)})
	o := run(t, dir, "verify result.json.gz g.txt")
	wantEqual(t, "the exit code", o.exit, exitTrouble)
	wantParts(t, o.stderr, "result.json.gz", "past the limit")
}
