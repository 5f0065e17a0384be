package jsongraph

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/remedy"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// adjacency is a file that gives each source a list of its targets.
type adjacency struct {
	sources gjson.Result // the object or array that holds them
	lists   []targets
	// source and target spell a new item of sources, and of a list.
	source, target string
	spelled        map[int32]string // the names that are not strings
}

type targets struct {
	list      gjson.Result
	vertex    int32
	firstEdge int
}

// readAdjacency reads {"a": ["b", "c"]}, as madge writes.
func (r *reader) readAdjacency(root gjson.Result) (model.Rewriter, error) {
	a := &adjacency{sources: root, source: "%s: [%s]", target: "%s", spelled: map[int32]string{}}
	err := r.each(root, func(key, list gjson.Result) error {
		if !list.IsArray() || first(list).IsObject() || first(list).IsArray() {
			return r.Errorf(0, "%s is not a list of names, so %s", text.Quote(key.Str), r.shapes())
		}
		return r.readTargets(a, key, list, func(v gjson.Result) gjson.Result { return v })
	})
	r.Layout = "lists of targets"
	return a.rewrite, cmp.Or(err, r.doubtColumns(a))
}

// doubtColumns looks for a table by its columns, which gives lists of one length whose names are no targets.
// It refuses a matrix, which is a square of numbers under names that are not numbers.
func (r *reader) doubtColumns(a *adjacency) error {
	if len(a.lists) < 2 || !r.IsHollow() {
		return nil
	}
	rows, numbered := a.lists[1].firstEdge, false
	for i, l := range a.lists {
		if l.firstEdge != i*rows {
			return nil
		}
		_, isCount := text.ParseCount(r.Index.Bytes(l.vertex))
		numbered = numbered || isCount
	}
	switch {
	case numbered:
	case rows == len(a.lists) && len(a.spelled) == r.Index.Len()-rows:
		return r.Errorf(0, "these lists look like the columns of a table, not the targets of each vertex; save it as CSV")
	case rows > 2 && len(a.lists) < 4 && len(r.From) == rows*len(a.lists):
		columns := remedy.Columns.Set("%s,%s", r.Index.Bytes(a.lists[0].vertex), r.Index.Bytes(a.lists[1].vertex))
		r.Notef(0, "each list was read as the targets of its name (%s if the lists are the columns of a table)", columns)
	}
	return nil
}

// readModules reads the output of dependency-cruiser.
func (r *reader) readModules(modules gjson.Result) (model.Rewriter, error) {
	a := &adjacency{sources: modules, source: `{"source": %s, "dependencies": [%s], "valid": true}`, spelled: map[int32]string{}}
	a.target = `{"module": %s, "resolved": %[1]s, "moduleSystem": "es6", "dependencyTypes": ["unknown"], "dynamic": false, "exoticallyRequired": false, ` +
		`"coreModule": false, "followable": true, "couldNotResolve": false, "circular": false, "valid": true}`
	r.Layout = "dependency-cruiser"
	return a.rewrite, r.each(modules, func(_, module gjson.Result) error {
		list := member(module, "dependencies")
		if !list.IsArray() {
			return r.Errorf(0, "this module has no list of dependencies")
		}
		return r.readTargets(a, member(module, "source"), list, func(v gjson.Result) gjson.Result { return member(v, "resolved") })
	})
}

func (r *reader) readTargets(a *adjacency, source, list gjson.Result, nameIn func(gjson.Result) gjson.Result) error {
	from, err := r.vertex(source, "the source")
	if err != nil {
		return err
	}
	a.lists = append(a.lists, targets{list, from, len(r.From)})
	return r.each(list, func(_, item gjson.Result) error {
		name := nameIn(item)
		to, err := r.vertex(name, "a target")
		if err != nil {
			return err
		}
		if name.Type != gjson.String {
			a.spelled[to] = name.Raw
		}
		r.describe(len(r.From), item)
		return r.Edge(r.lineOf(item), from, to, 1)
	})
}

func (a *adjacency) rewrite(p *text.Patch, e *model.Edit) error {
	if e.Reweighs() {
		return model.ErrNoWeights
	}
	gained, listed := make([][]string, len(e.Names)), make([]bool, len(e.Names))
	for k, action := range e.Actions {
		if from, to := e.From[k], e.To[k]; action == model.Reverse {
			gained[to] = append(gained[to], fmt.Sprintf(a.target, cmp.Or(a.spelled[from], enquote(e.Names[from]))))
		}
	}
	for _, l := range a.lists {
		editList(p, l.list, func(i int) bool { return e.Actions[l.firstEdge+i] == model.Keep }, gained[l.vertex])
		gained[l.vertex], listed[l.vertex] = nil, true
	}
	var added []string
	for v, named := range e.Touched() {
		if !listed[v] && (!named || gained[v] != nil) {
			added = append(added, fmt.Sprintf(a.source, enquote(e.Names[v]), strings.Join(gained[v], ", ")))
		}
	}
	editList(p, a.sources, nil, added)
	return nil
}
