package graphml

import (
	"strconv"

	"github.com/decycle-go/decycle/graphio/internal/remedy"
)

// nameAttribute returns the attribute that may name the vertices better than their ids, or "", and whether the user chose it.
// igraph writes the ids n0, n1 and so on, and the user's names in the attribute "name".
func nameAttribute(columns []string) (attribute string, chosen bool) {
	switch {
	case len(columns) == 0:
		return "name", false
	case columns[0] == "source" || columns[0] == "id" || columns[0] == "1":
		return "", false
	}
	return columns[0], true
}

// name names the vertices by their ids or by that attribute.
func (r *reader) name() error {
	r.ids = r.Index.Strings()
	if attribute, chosen := nameAttribute(r.Columns); chosen {
		return r.NameBy(attribute, r.ids, r.labels)
	}
	r.Names = r.ids
	for v, id := range r.ids {
		if id != "n"+strconv.Itoa(v) {
			return nil
		}
	}
	if len(r.ids) > 0 && r.Relabel(r.ids, r.labels) == "" {
		r.Notef(0, `vertices were named by their attribute "name", not by the ids n0, n1, ... (%s uses the ids)`, remedy.Columns.Set("source,target,weight"))
	}
	return nil
}
