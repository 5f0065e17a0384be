package main

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// A knownCase is a line of testdata/cases/*/expected.jsonl.
type knownCase struct {
	Args      string
	Exit      int
	Fields    map[string]any
	Cut       [][2]string
	Order     []string
	OrRefused bool `json:"or_refused"`
	Error     []string
	Why       string
}

func TestKnownCases(t *testing.T) {
	lists, err := filepath.Glob(filepath.Join(repository, "testdata/cases/*/expected.jsonl"))
	if err != nil || len(lists) == 0 {
		t.Fatalf("no cases found: %v", err)
	}
	for _, list := range lists {
		dir := filepath.Dir(list)
		decoder := json.NewDecoder(strings.NewReader(contentOf(t, dir, "expected.jsonl")))
		decoder.DisallowUnknownFields()
		for decoder.More() {
			var c knownCase
			must(t, decoder.Decode(&c))
			t.Run(filepath.Base(dir)+"/"+c.Args, func(t *testing.T) {
				t.Parallel()
				c.check(t, dir)
			})
		}
	}
}

func (c knownCase) check(t *testing.T, dir string) {
	o := run(t, dir, c.Args+" --json")
	if c.OrRefused && o.exit == exitTrouble {
		c.Exit, c.Error = exitTrouble, strings.Fields(c.Args)[1:2]
	}
	if o.exit != c.Exit {
		t.Fatalf("%s: want exit %d, got %v", c.Why, c.Exit, o)
	}
	wantParts(t, o.stderr, c.Error...)
	if c.Exit == exitTrouble {
		wantEqual(t, "standard output", o.stdout, "")
		return
	}
	fields := parseJSON(t, o.stdout)
	for _, name := range []string{"schema", "command", "vertices", "edges", "feasible", "kernel", "seconds"} {
		if fields[name] == nil {
			t.Errorf("the result has no %q", name)
		}
	}
	for name, want := range c.Fields {
		if !matches(fields[name], want) {
			t.Errorf("%s: %s = %v, want %v", c.Why, name, fields[name], want)
		}
	}
	if c.Cut != nil {
		var got, want []any
		for _, edge := range fields["cut"].([]any) {
			got = append(got, [2]any{edge.(map[string]any)["from"], edge.(map[string]any)["to"]})
		}
		for _, edge := range c.Cut {
			want = append(want, edge)
		}
		if !matches(got, want) {
			t.Errorf("%s: cut = %v, want %v", c.Why, got, want)
		}
	}
	if c.Order != nil {
		wantEqual(t, c.Why+": the order", fmt.Sprint(fields["order"]), fmt.Sprint(c.Order))
	}

	words := strings.Fields(c.Args)[1:]
	if firstFlag := slices.IndexFunc(words, func(w string) bool { return strings.HasPrefix(w, "--") }); firstFlag >= 0 {
		words = words[:firstFlag]
	}
	if checked := runWithInput(t, dir, "verify - "+strings.Join(words, " "), o.stdout); checked.exit != exitSolved && fields["command"] != "check" {
		t.Errorf("the result does not verify: %v", checked)
	}
	if report := run(t, dir, c.Args); report.exit != c.Exit || report.stdout == "" || strings.Contains(report.stdout, "%!") {
		t.Errorf("the report: %v", report)
	}
}

func parseJSON(t *testing.T, text string) map[string]any {
	t.Helper()
	var fields map[string]any
	if err := json.Unmarshal([]byte(text), &fields); err != nil {
		t.Fatalf("%v in:\n%.2000s", err, text)
	}
	return fields
}

// matches compares numbers to a relative 1e-8, and lists in any order.
func matches(got, want any) bool {
	switch want := want.(type) {
	case float64:
		got, ok := got.(float64)
		return ok && math.Abs(got-want) <= 1e-8*math.Abs(want)
	case map[string]any:
		got, ok := got.(map[string]any)
		return ok && maps.EqualFunc(got, want, matches)
	case []any:
		got, ok := got.([]any)
		return ok && slices.Equal(sortedText(got), sortedText(want))
	}
	return got == want
}

func sortedText(items []any) []string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = fmt.Sprintf("%q", item)
	}
	slices.Sort(texts)
	return texts
}
