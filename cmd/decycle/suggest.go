package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/graphio"
)

// flagFor words an option of the readers as the flag that sets it.
func flagFor(r graphio.Remedy) string {
	switch {
	case r.Option == "Header" && r.Value == "HeaderAbsent":
		return "--no-header"
	case r.Option == "Header":
		return "--header"
	case r.Option == "SignedDiagonal":
		return "--hurwitz"
	case r.Option == "JQ" && r.Value != "":
		return "--jq '" + r.Value + "'"
	}
	return strings.TrimSpace("--" + strings.ToLower(r.Option) + " " + r.Value)
}

// suggestList adds to a refusal of --emit kept what can be written instead.
func suggestList(in *input, err error) error {
	switch {
	case !errors.Is(err, graphio.ErrCannotHold):
		return err
	case in.Format == graphio.Games || in.Format == graphio.PrefLib:
		return fmt.Errorf("%w; --emit order gives the ranking, and --emit cut what it overrules", err)
	}
	return fmt.Errorf("%w; use --emit cut", err)
}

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
