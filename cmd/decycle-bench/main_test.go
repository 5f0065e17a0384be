package main

import (
	"strings"
	"testing"
)

func run(t *testing.T, line string) (string, error) {
	t.Helper()
	var out strings.Builder
	root := newRoot()
	root.SetOut(&out)
	root.SetArgs(strings.Fields(line))
	err := root.ExecuteContext(t.Context())
	return out.String(), err
}

func TestGenerateWritesEdgeLists(t *testing.T) {
	for line, want := range map[string][2]int{
		"generate small-world -n 100 -k 6":       {300, 2},
		"generate random -n 10":                  {100, 2},
		"generate random -n 10 -m 25 --weighted": {25, 3},
	} {
		text, err := run(t, line)
		if edges := strings.Count(text, "\n"); err != nil || edges != want[0] || len(strings.Fields(text)) != edges*want[1] {
			t.Errorf("%s wrote %d lines, want %d of %d fields; error %v", line, edges, want[0], want[1], err)
		}
	}
}

func TestBadUsageIsNamed(t *testing.T) {
	for line, want := range map[string]string{
		"generate torus":                "torus",
		"generate table1 -n -4":         "-n -4",
		"generate table1 -k 4":          "only for small-world",
		"generate small-world -p 1.5":   "from 0 to 1",
		"generate table2 -n 1000000":    "the limit is",
		"tables --count 0":              "must be positive",
		"tables --kernel sse9":          "sse9",
		"reference --graphs absent-dir": "reference.tsv",
		"peers --rows speed":            "threads-product",
	} {
		if _, err := run(t, line); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave the error %v, want one with %q", line, err, want)
		}
	}
}
