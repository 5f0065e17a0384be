package graphml

import (
	"strconv"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/text"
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
	if b.Names = ids; !n.chosen && len(n.values) == 0 {
		return ids, nil
	}
	names, seen := make([]string, len(ids)), make(map[string]bool, len(ids))
	for v, id := range ids {
		name, ok := n.values[int32(v)]
		usable := ok && !seen[name] && len(name) <= model.MaxName
		if !usable && n.chosen {
			return nil, b.Errorf(0, "--columns names vertices by %s, but node %s has no such attribute of its own (source,target uses the ids)", text.Quote(n.attribute), text.Quote(id))
		}
		if !usable || (!n.chosen && id != "n"+strconv.Itoa(v)) {
			return ids, nil
		}
		names[v], seen[name] = name, true
	}
	if b.Names = names; !n.chosen {
		b.Notef(0, `vertices were named by their attribute "name", not by the ids n0, n1, ... (--columns source,target,weight uses the ids)`)
	}
	return ids, nil
}
