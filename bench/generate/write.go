package generate

import (
	"bufio"
	"io"
	"strconv"
)

// WriteEdgeList writes a line "from to" for each edge, with its weight if the graph has weights.
// Vertices without an edge do not appear.
func (g *Graph) WriteEdgeList(w io.Writer) error {
	out := bufio.NewWriterSize(w, 1<<16)
	for k, from := range g.From {
		line := strconv.AppendInt(out.AvailableBuffer(), int64(from), 10)
		line = strconv.AppendInt(append(line, ' '), int64(g.To[k]), 10)
		if g.Weights != nil {
			line = strconv.AppendFloat(append(line, ' '), g.Weights[k], 'g', -1, 64)
		}
		if _, err := out.Write(append(line, '\n')); err != nil {
			return err
		}
	}
	return out.Flush()
}
