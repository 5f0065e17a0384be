package main

import (
	"fmt"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/decycle-go/decycle/result"
)

// Each folder in testdata/released has the results that a release wrote for the lines of its commands.txt.
func TestReleasedResults(t *testing.T) {
	lists, err := filepath.Glob(filepath.Join(repository, "testdata/released/*/commands.txt"))
	if err != nil || len(lists) == 0 {
		t.Fatalf("no releases found: %v", err)
	}
	for _, list := range lists {
		dir := filepath.Dir(list)
		for i, line := range strings.Split(strings.TrimSpace(contentOf(t, dir, "commands.txt")), "\n") {
			name := fmt.Sprintf("%02d-%s.json", i+1, strings.Fields(line)[0])
			t.Run(filepath.Base(dir)+"/"+name, func(t *testing.T) {
				t.Parallel()
				saved := contentOf(t, dir, name)
				wantOpensWhole(t, saved)
				inputs, _, _ := strings.Cut(line, " --")
				succeed(t, dir, "verify "+name+" "+strings.Join(strings.Fields(inputs)[1:], " "))
				wantSameAnswer(t, parseJSON(t, run(t, dir, line+" --json").stdout), parseJSON(t, saved))
			})
		}
	}
}

func wantOpensWhole(t *testing.T, saved string) {
	doc, err := result.Read(strings.NewReader(saved))
	must(t, err)
	var again strings.Builder
	must(t, doc.Write(&again))
	if !reflect.DeepEqual(parseJSON(t, again.String()), parseJSON(t, saved)) {
		t.Errorf("read and written again, the result is:\n%s", &again)
	}
}

// wantSameAnswer asks for every field that the release wrote, and the same value where only one is right.
func wantSameAnswer(t *testing.T, got, saved map[string]any) {
	unique := []string{"schema", "command", "vertices", "edges", "fingerprint", "feasible", "r", "rho", "distance", "margin", "converged"}
	for name, want := range saved {
		if got[name] == nil || (slices.Contains(unique, name) && !matches(got[name], want)) {
			t.Errorf("%s = %v, and was %v", name, got[name], want)
		}
	}
	if !reflect.DeepEqual(got["options"], saved["options"]) {
		t.Errorf("options = %v, and were %v", got["options"], saved["options"])
	}
}
