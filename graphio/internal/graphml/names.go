package graphml

import (
	"strconv"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/remedy"
)

// nodeNames collects an attribute that may name the vertices better than their ids.
// igraph writes the ids n0, n1 and so on, and the user's names in the attribute "name".
type nodeNames struct {
	attribute string
	chosen    bool // by the user
	keys      map[string]bool
	values    map[int32]string
}

func newNodeNames(columns []string) nodeNames {
	n := nodeNames{attribute: "name", keys: map[string]bool{}, values: map[int32]string{}}
	if len(columns) > 0 {
		if n.attribute, n.chosen = columns[0], true; n.attribute == "source" || n.attribute == "id" || n.attribute == "1" {
			n.attribute, n.chosen = "", false
		}
	}
	return n
}

func (n *nodeNames) declare(id, name string) {
	if n.attribute != "" && name == n.attribute {
		n.keys[id] = true
	}
}

func (n *nodeNames) set(key string, v int32, value []byte) {
	if n.keys[key] {
		n.values[v] = string(value)
	}
}

// apply sets the builder's names and returns the ids.
func (n *nodeNames) apply(b *model.Builder) (ids []string, err error) {
	ids = b.Index.Strings()
	if n.chosen {
		return ids, b.NameBy(n.attribute, ids, n.values)
	}
	b.Names = ids
	for v, id := range ids {
		if id != "n"+strconv.Itoa(v) {
			return ids, nil
		}
	}
	if len(ids) > 0 && b.Relabel(ids, n.values) == "" {
		b.Notef(0, `vertices were named by their attribute "name", not by the ids n0, n1, ... (%s uses the ids)`, remedy.Columns.Set("source,target,weight"))
	}
	return ids, nil
}
