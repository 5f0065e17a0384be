// Package jsongraph reads and rewrites graphs in JSON: node-link data, adjacency lists and dependency-cruiser's modules.
package jsongraph

import (
	"bytes"
	"encoding/json"
	"errors"
	"regexp"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

var start = regexp.MustCompile(`^\s*(\{\s*("([^"\\\n]|\\.)*"\s*:|\}\s*$)|\[\s*(\{\s*"|\[\s*"|\]\s*$|"([^"\\\n]|\\.)*"\s*(,\s*"|\]\s*$)))`)

// Detect reports whether the text starts like JSON, other than a matrix of numbers.
func Detect(head []byte) bool { return start.Match(head) }

const shapes = `this JSON is not a graph that is read; write {"a": ["b", "c"]}, or {"nodes": [{"id": "a"}], "links": [{"source": "a", "target": "b"}]}`

type reader struct {
	*model.Builder
	text  []byte
	steps int
}

// Read reads a JSON file.
func Read(b *model.Builder) (model.Rewriter, error) {
	source, err := b.Source.All()
	if err != nil {
		return nil, err
	}
	r := &reader{Builder: b, text: source}
	// gjson is fast and gives positions, but takes valid text for granted.
	if !json.Valid(source) {
		return nil, r.syntaxError()
	}
	root := gjson.ParseBytes(source)
	root.Raw = root.Raw[:len(bytes.TrimSpace(source))]
	if l, ok := findNodeLink(root); ok {
		return r.readNodeLink(l)
	}
	if b.Columns != nil {
		b.Notef(0, "--columns does not apply to lists of dependencies, and was ignored")
	}
	if modules := member(root, "modules"); modules.IsArray() && (member(first(modules), "source").Exists() || member(root, "summary").IsObject()) {
		return r.readModules(modules)
	}
	if !root.IsObject() {
		return nil, r.faultAt(root, r.Errorf(0, "%s; a list of lists could be edges, paths or the cycles of madge --circular", shapes))
	}
	return r.readAdjacency(root)
}

func (r *reader) syntaxError() error {
	err := json.Unmarshal(r.text, new(struct{}))
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		cause := syntax.Error()
		if strings.Contains(cause, "exceeded max depth") {
			cause = "values are nested deeper than the limit of 10000"
		}
		return r.Errorf(1+text.CountLines(r.text[:max(syntax.Offset-1, 0)]), "not valid JSON: %s", cause)
	}
	return r.Errorf(0, "not valid JSON: %w", err)
}

// faultAt gives an error the line of a value. Lines are counted only then.
func (r *reader) faultAt(v gjson.Result, err error) error {
	if fault, ok := errors.AsType[*text.Error](err); ok && fault.Line == 0 {
		fault.Line = 1 + text.CountLines(r.text[:v.Index])
	}
	return err
}

// each visits the members of an object or the elements of an array, up to the first fault.
func (r *reader) each(list gjson.Result, visit func(key, value gjson.Result) error) (err error) {
	list.ForEach(func(key, value gjson.Result) bool {
		if r.steps++; r.Source.Interrupted(r.steps) {
			err = r.Source.Err()
		} else if err = visit(key, value); err != nil {
			err = r.faultAt(value, err)
		}
		return err == nil
	})
	return err
}

// member returns the last member with this name, which is the one that counts.
func member(object gjson.Result, name string) (found gjson.Result) {
	if object.IsObject() {
		object.ForEach(func(key, value gjson.Result) bool {
			if key.Str == name {
				found = value
			}
			return true
		})
	}
	return found
}

func first(list gjson.Result) (found gjson.Result) {
	if list.IsArray() {
		list.ForEach(func(_, value gjson.Result) bool { found = value; return false })
	}
	return found
}

// nameOf spells a value as a name. NetworkX writes a tuple as an array.
func nameOf(v gjson.Result) (name string, ok bool) {
	switch {
	case v.Type == gjson.String:
		return v.Str, true
	case v.IsArray():
		var compact bytes.Buffer
		_ = json.Compact(&compact, []byte(v.Raw)) // It is valid.
		return compact.String(), true
	}
	return v.Raw, v.Type == gjson.Number
}

func (r *reader) vertex(v gjson.Result, what string) (int32, error) {
	name, ok := nameOf(v)
	if !ok {
		return 0, r.Errorf(0, "expected a string or a number as %s, found %s", what, text.Quote(v.Raw))
	}
	return r.Vertex(0, []byte(name))
}

func spanOf(v gjson.Result) text.Span { return text.Span{Start: v.Index, End: v.Index + len(v.Raw)} }
