package graphio

import (
	"fmt"
	"io"
	"slices"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/graphio/internal/dot"
)

// WriteTangles is like [Document.WriteDOT], but draws only the given tangles, as [decycle.Check]
// finds them, each as a cluster with the edges inside it. A tangle's Cycle is drawn bold.
func (d *Document) WriteTangles(w io.Writer, tangles []decycle.Tangle, cut []Cut) error {
	edit, err := d.edit(cut)
	if err != nil {
		return err
	}
	clusters := make([]dot.Cluster, len(tangles))
	for i, t := range tangles {
		if slices.ContainsFunc(slices.Concat(t.Vertices, t.Cycle), func(v int32) bool { return v < 0 || int(v) >= len(edit.Names) }) {
			return fmt.Errorf("tangle %d names a vertex that the graph lacks", i)
		}
		clusters[i] = dot.Cluster(t)
	}
	return dot.ComposeClusters(w, edit, clusters)
}
