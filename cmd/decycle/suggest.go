package main

import (
	"fmt"
	"strings"

	"github.com/decycle-go/decycle"
)

// suggestVertex returns "; did you mean ...?" if a name is no vertex but resembles one, and otherwise "".
func suggestVertex(g *decycle.Graph, name string) string {
	if _, exists := g.Vertex(name); exists {
		return ""
	}
	wanted := foldName(name)
	best, least := -1, min(len(wanted)/4, 2)+1
	work := 1 << 28 // about a second, since a hint is not worth a long wait
	for v := 0; v < g.Vertices() && least > 0 && work > len(wanted)*len(wanted); v++ {
		other := foldName(g.Name(v))
		if work -= len(other); strings.HasPrefix(other, wanted+"@") {
			other = wanted // a module, named without its version
		}
		if max(len(other)-len(wanted), len(wanted)-len(other)) >= least {
			continue
		}
		work -= len(other) * len(wanted)
		if distance := editDistance(other, wanted); distance < least {
			best, least = v, distance
		}
	}
	if best < 0 {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", g.Name(best))
}

// foldName ignores case, and the kind and number of blanks.
func foldName(name string) string { return strings.ToLower(strings.Join(strings.Fields(name), " ")) }

// editDistance counts the insertions, deletions and substitutions that turn a into b.
func editDistance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0]++
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
