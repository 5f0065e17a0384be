package result_test

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/graphio"
	"github.com/decycle-go/decycle/result"
	"github.com/decycle-go/decycle/verify"
)

// A sample is a result that decycle once saved. Users have such files too, so
// never regenerate one to make a test pass.
type sample struct {
	name   string
	inputs []string
}

func samples() []sample {
	return []sample{
		{"mas", []string{"graph.txt"}},
		{"maxmas", []string{"graph.txt"}},
		{"infeasible", []string{"graph.txt"}},
		{"minrho", []string{"graph.txt"}},
		{"rho", []string{"fading.txt"}},
		{"stabilize", []string{"graph.txt"}},
		{"margin", []string{"mode1.txt"}},
		{"switching", []string{"mode1.txt", "mode2.txt"}},
	}
}

func sampleFile(t testing.TB, name string) []byte {
	t.Helper()
	content, err := os.ReadFile(filepath.Join("testdata", "schema1", name))
	if err != nil {
		t.Fatal(err)
	}
	return content
}

func (s sample) text(t testing.TB) []byte { return sampleFile(t, s.name+".json") }

func readGraph(t *testing.T, name string, content []byte) *decycle.Graph {
	t.Helper()
	in, err := graphio.Read(t.Context(), name, bytes.NewReader(content), graphio.Options{SignedDiagonal: true})
	if err != nil {
		t.Fatal(err)
	}
	return in.Graph
}

func TestSavedResultsStillOpenAndVerify(t *testing.T) {
	for _, s := range samples() {
		t.Run(s.name, func(t *testing.T) {
			d, err := result.Read(bytes.NewReader(s.text(t)))
			if err != nil {
				t.Fatal(err)
			}
			var inputs []*decycle.Graph
			for _, name := range s.inputs {
				inputs = append(inputs, readGraph(t, name, sampleFile(t, name)))
			}
			if _, err := verify.Check(t.Context(), d, inputs...); err != nil {
				t.Error(err)
			}
			if again := write(t, d); !bytes.Equal(again, s.text(t)) {
				t.Errorf("it is now written as:\n%s", again)
			}
		})
	}
}

func TestFingerprint(t *testing.T) {
	of := func(unweighted bool, modes ...string) string {
		var graphs []result.Graph
		for _, text := range modes {
			graphs = append(graphs, readGraph(t, "g.txt", []byte(strings.ReplaceAll(text, ";", "\n"))))
		}
		return result.Fingerprint(unweighted, graphs...)
	}
	const base = "a b 2;b c 0;c a 1"
	if of(false, base) != of(false, "c a;b c -0;a b 2.0") || of(true, base) != of(false, "a b;b c;c a") {
		t.Error("one graph has two fingerprints")
	}
	seen := map[string]string{}
	for _, text := range []string{
		base, base + ";d", base + ";a b 2", base + ";c a 1", "b a 2;b c 0;c a 1", "a b 1;b c 0;c a 2", "a c 2;b b 0;c a 1",
		"a b 2.0000000000000004;b c 0;c a 1", "A b 2;b c 0;c A 1", base + "|a b", "a b|" + base,
	} {
		sum := of(false, strings.Split(text, "|")...)
		if other, ok := seen[sum]; ok {
			t.Errorf("%q and %q have one fingerprint", text, other)
		}
		seen[sum] = text
	}
}
