package graphio_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/decycle-go/decycle/graphio"
)

// randomFile spells random edges by a format that may use a source, a target and a weight.
func randomFile(head, line, tail string, edges int) []byte {
	rng := rand.New(rand.NewPCG(1, 2))
	file := []byte(head)
	for range edges {
		file = fmt.Appendf(file, line, 1+rng.IntN(edges/10), 1+rng.IntN(edges/10), 100*rng.Float64())
	}
	return append(file, tail...)
}

func BenchmarkRead(b *testing.B) {
	const million = 1_000_000
	for _, c := range []struct {
		name, head, line, tail string
		edges                  int
	}{
		{"words", "", "pkg-%[1]d pkg-%[2]d\n", "", 2000},
		{"words", "", "pkg-%[1]d pkg-%[2]d\n", "", 150_000},
		{"numbers", "", "%[1]d %[2]d\n", "", million},
		{"numbers", "", "%[1]d %[2]d\n", "", 10 * million},
		{"words", "", "pkg-%[1]d pkg-%[2]d\n", "", million},
		{"words", "", "pkg-%[1]d pkg-%[2]d\n", "", 10 * million},
		{"weights", "", "%d %d %.4f\n", "", million},
		{"quoted", "from,to,weight\n", "\"v %d\",\"v %d\",%v\n", "", million},
		{"networkx", "", "%d %d {'weight': %v}\n", "", million},
		{"mtx", coordinate + "real general\n100000 100000 1000000\n", "%d %d %v\n", "", million},
		{"dot", "digraph {\n", "  v%d -> v%d [weight=%.4f];\n", "}\n", million},
		{"json", `{"links": [`, "{\"source\": %d, \"target\": %d, \"weight\": %.4f},\n", `{"source": 1, "target": 1}]}`, million},
		{"pajek", "*Vertices 100000\n*Arcs\n", "%d %d %.4f\n", "", million},
		{"rules", "", "v%[1]d: v%[2]d\n", "", million},
		{"games", "home,away,home_score,away_score\n", "v%d,v%d,%.0f,50\n", "", million},
		{"graphml", "<graphml>" + weightKey + "<graph>\n", "<edge source='%d' target='%d'><data key='w'>%.4f</data></edge>\n", "</graph></graphml>", million},
	} {
		b.Run(fmt.Sprintf("format=%s/edges=%d", c.name, c.edges), func(b *testing.B) {
			file := randomFile(c.head, c.line, c.tail, c.edges)
			b.SetBytes(int64(len(file)))
			b.ReportAllocs()
			for b.Loop() {
				if _, err := graphio.Read(b.Context(), "in", bytes.NewReader(file), options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// BenchmarkSelect reads a million imports between 100,000 files, whole and then skipped or grouped.
func BenchmarkSelect(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 3))
	path := func() string { v := rng.IntN(100_000); return fmt.Sprintf("src/pkg%d/file%d.ts", v%300, v) }
	files := map[string][]byte{"kinds": []byte("from,to,kind\n")}
	for k := range 1_000_000 {
		files["paths"] = fmt.Appendf(files["paths"], "%s %s\n", path(), path())
		files["kinds"] = fmt.Appendf(files["kinds"], "%s,%s,%s\n", path(), path(), []string{"dev", "run", "run"}[k%3])
		files["numbers"] = fmt.Appendf(files["numbers"], "%d %d %d\n", rng.IntN(100_000), rng.IntN(100_000), 1+k%3)
	}
	for _, c := range []struct {
		file, choice string
		opt          options
	}{
		{"paths", "whole", options{}},
		{"paths", "parts", options{Group: "2"}},
		{"paths", "pattern", options{Group: "^.*/"}},
		{"kinds", "whole", options{}},
		{"kinds", "skip", skipping("kind=dev")},
		{"numbers", "whole", options{}},
		{"numbers", "skip", skipping("3=2")},
		{"numbers", "pattern", options{Group: "^.."}},
	} {
		b.Run(fmt.Sprintf("file=%s/choice=%s", c.file, c.choice), func(b *testing.B) {
			for b.Loop() {
				if _, err := graphio.Read(b.Context(), "in", bytes.NewReader(files[c.file]), c.opt); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
