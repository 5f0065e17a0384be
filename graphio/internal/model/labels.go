package model

import (
	"github.com/decycle-go/decycle/graphio/internal/remedy"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// NameAttribute returns the attribute of vertices by which the user names them, as with the columns label,label, or "".
func (o *Options) NameAttribute() string {
	if len(o.Columns) > 1 && o.Columns[0] == o.Columns[1] {
		return o.Columns[0]
	}
	return ""
}

// Relabel names the vertices by their labels, if each has one of its own. Otherwise it
// leaves them their ids, and says which is the first that has none.
func (b *Builder) Relabel(ids []string, labels map[int32]string) (lacking string) {
	b.Names = ids
	names, seen := make([]string, len(ids)), make(map[string]bool, len(labels))
	for v, id := range ids {
		label, ok := labels[int32(v)]
		if !ok || seen[label] || len(label) > MaxName {
			return text.Quote(id)
		}
		names[v], seen[label] = label, true
	}
	b.Names = names
	return ""
}

// NameBy is Relabel for an attribute that the user chose, and so fails where a vertex lacks it.
func (b *Builder) NameBy(attribute string, ids []string, labels map[int32]string) error {
	if lacking := b.Relabel(ids, labels); lacking != "" {
		return b.Errorf(0, "%s names vertices by %s, but node %s has no such attribute of its own (source,target uses the ids)", remedy.Columns, text.Quote(attribute), lacking)
	}
	return nil
}

// CheckWeightAttribute fails if the user chose an attribute that no edge has. Where the
// usual one is missing, it notes another that holds numbers, if there is one.
func (b *Builder) CheckWeightAttribute(found bool, numeric string) error {
	switch {
	case b.Unweighted || len(b.From) == 0:
	case found:
		b.Layout = "weights in " + text.Quote(b.WeightAttribute())
	case len(b.Columns) == 3:
		return b.Errorf(0, "%s names %s, but no edge has that attribute", remedy.Columns, text.Quote(b.Columns[2]))
	case numeric != "":
		b.Notef(0, "the edge attribute %s was not taken as the weights (%s takes it)", text.Quote(numeric), remedy.Columns.Set("source,target,NAME"))
	}
	return nil
}
