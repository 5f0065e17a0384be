package main

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"reflect"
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
	start, _, _ := strings.Cut(saved, `"order"`)
	o = runWithInput(t, dir, "verify - g.txt", start)
	wantEqual(t, "the exit code for half a file", o.exit, exitTrouble)
	wantParts(t, o.stderr, "stdin:", "end of the file")
}

func TestVerifyChecksTheLowerBound(t *testing.T) {
	t.Parallel()
	dir := folderWith(t, map[string]string{"g.txt": "a b 2\nb c 3\nc a 1\n"})
	saved, bare := succeed(t, dir, "mas g.txt --json"), succeed(t, dir, "mas g.txt --json --no-proof")
	verdictOn := func(text string) map[string]any {
		return parseJSON(t, runWithInput(t, dir, "verify - g.txt --json", text).stdout)
	}
	wantEqual(t, "the bound established", verdictOn(saved)["lower_bound"], 1.0)
	if v := verdictOn(bare); v["verified"] != true || v["lower_bound"] != nil {
		t.Errorf("without a proof: %v", v)
	}
	with, without := parseJSON(t, saved), parseJSON(t, bare)
	delete(with, "proof")
	if with["seconds"] = without["seconds"]; !reflect.DeepEqual(with, without) {
		t.Errorf("--no-proof turns %v into %v", with, without)
	}

	poor := parseJSON(t, saved)
	poor["order"], poor["cut"] = []string{"b", "c", "a"}, []any{map[string]any{"from": "a", "to": "b", "weight": 2}}
	poor["cut_weight"], poor["lower_bound"], poor["gamma"] = 2, 2, 4.0/6
	forged, err := json.Marshal(poor)
	must(t, err)
	for text, reason := range map[string]string{
		string(forged): "proof: it shows only",
		strings.Replace(saved, `["component",`, `["component",x`, 1): "the proof is damaged",
	} {
		o := runWithInput(t, dir, "verify - g.txt", text)
		wantEqual(t, "the exit code", o.exit, exitNo)
		wantParts(t, o.stdout, reason)
	}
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

func TestVerifySaysWhatItAssumed(t *testing.T) {
	t.Parallel()
	dir := folderWith(t, map[string]string{"g.txt": "a|b|-2\nb|a|1\n", "a.pins": "b a\n", "b.budgets": "b 3\n"})
	saved := succeed(t, dir, "mas g.txt --json --separator pipe --no-header --absolute --pin a.pins --budgets b.budgets --budget 7")
	want := []any{
		`Pinned edges: "b" -> "a".`, "A vertex with no budget of its own may lose 7.", `Vertices with budgets of their own: "b" 3.`,
		"The input was read with --separator pipe --no-header --absolute.",
	}
	if got := parseJSON(t, runWithInput(t, dir, "verify - g.txt --json", saved).stdout)["assumed"]; !matches(got, want) {
		t.Errorf("assumed = %q", got)
	}
	wantParts(t, runWithInput(t, dir, "verify - g.txt", saved).stdout, `assumed: Pinned edges: "b" -> "a".`)
}

func TestStrictFailsOnlyOnAnUncheckedClaim(t *testing.T) {
	t.Parallel()
	dir := folderWith(t, map[string]string{"g.txt": lopsided, "chain.txt": "a b\nb c\n"})
	for args, exit := range map[string]int{
		"mas g.txt": exitSolved, "mas g.txt --no-proof": exitNo, "fvs g.txt --no-proof": exitNo,
		"mas g.txt --method spectral": exitSolved, "mas chain.txt --no-proof": exitSolved, "stabilize g.txt": exitSolved,
	} {
		o := runWithInput(t, dir, "verify - --strict --json "+strings.Fields(args)[1], succeed(t, dir, args+" --json"))
		wantEqual(t, "the exit code for "+args, o.exit, exit)
		wantEqual(t, "verified for "+args, parseJSON(t, o.stdout)["verified"], any(exit == exitSolved))
	}
}
