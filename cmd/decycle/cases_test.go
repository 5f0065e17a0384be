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

// A knownCase is a line of testdata/cases/*/expected.jsonl. testdata/README.md explains the keys.
type knownCase struct {
	Args         string
	Exit         int
	Fields       map[string]any
	Between      map[string][2]float64
	Elasticities [][3]any
	Cut          [][2]string
	Order        []string
	OrRefused    refusal `json:"or_refused"`
	Error        []string
	Why          string
}

// A refusal says whether exit 2 is right too. It is saved as true, or as text that the message must hold.
type refusal struct {
	allowed bool
	text    string
}

func (r *refusal) UnmarshalJSON(value []byte) error {
	if json.Unmarshal(value, &r.allowed) == nil {
		return nil
	}
	r.allowed = true
	return json.Unmarshal(value, &r.text)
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
	words := strings.Fields(c.Args)
	command, files := words[0], words[1:]
	if firstFlag := slices.IndexFunc(files, func(w string) bool { return strings.HasPrefix(w, "--") }); firstFlag >= 0 {
		files = files[:firstFlag]
	}
	o := run(t, dir, c.Args+" --json")
	if c.OrRefused.allowed && o.exit == exitTrouble {
		c.Exit, c.Error = exitTrouble, []string{files[0], c.OrRefused.text}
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
	c.checkValues(t, fields)
	c.checkLists(t, fields)

	// These two commands give a verdict, which is not a result that can be verified in turn.
	if command != "check" && command != "verify" {
		if checked := runWithInput(t, dir, "verify - "+strings.Join(files, " "), o.stdout); checked.exit != exitSolved {
			t.Errorf("the result does not verify: %v", checked)
		}
	}
	if report := run(t, dir, c.Args); report.exit != c.Exit || report.stdout == "" || strings.Contains(report.stdout, "%!") {
		t.Errorf("the report: %v", report)
	}
}

func (c knownCase) checkValues(t *testing.T, fields map[string]any) {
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
	for name, limits := range c.Between {
		if got, ok := fields[name].(float64); !ok || got < limits[0] || got > limits[1] {
			t.Errorf("%s: %s = %v, want from %v to %v", c.Why, name, fields[name], limits[0], limits[1])
		}
	}
}

func (c knownCase) checkLists(t *testing.T, fields map[string]any) {
	if c.Cut != nil {
		var got, want []any
		for _, edge := range objectsIn(fields["cut"]) {
			got = append(got, [2]any{edge["from"], edge["to"]})
		}
		for _, edge := range c.Cut {
			want = append(want, edge)
		}
		if !matches(got, want) {
			t.Errorf("%s: cut = %v, want %v", c.Why, got, want)
		}
	}
	if c.Elasticities != nil {
		got := objectsIn(fields["elasticities"])
		wantEqual(t, c.Why+": the number of elasticities", len(got), len(c.Elasticities))
		for _, want := range c.Elasticities {
			isWanted := func(edge map[string]any) bool {
				return edge["from"] == want[0] && edge["to"] == want[1] && matches(edge["elasticity"], want[2])
			}
			if !slices.ContainsFunc(got, isWanted) {
				t.Errorf("%s: %v is missing from the elasticities %v", c.Why, want, got)
			}
		}
	}
	if c.Order != nil {
		wantEqual(t, c.Why+": the order", fmt.Sprint(fields["order"]), fmt.Sprint(c.Order))
	}
}

// objectsIn returns the items of a JSON list of objects, and none for any other value.
func objectsIn(list any) []map[string]any {
	items, _ := list.([]any)
	objects := make([]map[string]any, len(items))
	for i, item := range items {
		objects[i], _ = item.(map[string]any)
	}
	return objects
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
