// Package jsongraph reads graphs in JSON. Node-link data, adjacency lists and dependency-cruiser's modules
// are read in place, so that they can be rewritten. All else goes through a jq program, and is read as a table.
package jsongraph

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/remedy"
	"github.com/decycle-go/decycle/graphio/internal/table"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

var start = regexp.MustCompile(`^\s*([{\[][ \t]*([\r\n]|$)|\{\s*("([^"\\\n]|\\.)*("\s*:|"?\s*$)|\}\s*$)|\[\s*(\{\s*("|$)|\[\s*"|\]\s*$|"([^"\\\n]|\\.)*"\s*(,\s*"|\]\s*$)))`)

// Detect reports whether the text starts like JSON, whole or not.
func Detect(head []byte) bool { return start.Match(head) }

// shapes ends the refusal of JSON that is no graph.
func (r *reader) shapes() string {
	const known = `{"a": ["b", "c"]} or {"nodes": [{"id": "a"}], "links": [{"source": "a", "target": "b"}]}`
	return r.Phrase("this JSON is not a graph that is read; write %s, or give %s a program that yields [from, to]", known, remedy.JQ)
}

type reader struct {
	*model.Builder
	text   []byte
	kind   table.Kind // of the table that a program yields
	steps  int
	places map[string]int // orders the names of members, in the program and then in the file
	// counted is how far lines have been counted, and lines how many end before there.
	counted, lines int
}

// Read reads a JSON file, as games if the kind says so, and returns the kind that it read.
// What was read through a program has no rewriter.
func Read(b *model.Builder, kind table.Kind) (table.Kind, model.Rewriter, error) {
	source, err := b.Source.All()
	if err != nil {
		return kind, nil, err
	}
	r := &reader{Builder: b, text: source, kind: kind}
	roots, err := r.split()
	if err != nil {
		return kind, nil, err
	}
	name, program := r.chooseProgram(roots)
	if program == "" {
		rewrite, err := r.readInPlace(roots[0])
		return table.Unknown, rewrite, err
	}
	err = r.readThrough(program, roots)
	if name != "" {
		b.Layout = name
	}
	return r.kind, nil, err
}

// split returns the values of the text, of which go list and JSON Lines have many.
func (r *reader) split() (roots []gjson.Result, err error) {
	// gjson is fast and gives positions, but takes valid text for granted.
	if json.Valid(r.text) {
		root := gjson.ParseBytes(r.text)
		root.Raw = root.Raw[:len(bytes.TrimSpace(r.text))]
		return []gjson.Result{root}, nil
	}
	decoder := json.NewDecoder(bytes.NewReader(r.text))
	for r.Source.Err() == nil {
		var raw json.RawMessage
		at := int(decoder.InputOffset())
		if err := decoder.Decode(&raw); errors.Is(err, io.EOF) && len(roots) > 0 {
			return roots, nil
		} else if err != nil {
			return nil, r.syntaxError(at)
		}
		roots = append(roots, gjson.ParseBytes(raw))
	}
	return nil, r.Source.Err()
}

// chooseProgram returns the jq program that makes rows of the values, with its tool's name if
// it has one, or no program for a shape that is read in place.
func (r *reader) chooseProgram(roots []gjson.Result) (name, program string) {
	root := roots[0]
	if r.JQ != "" {
		return "", r.JQ
	}
	if t, ok := findTool(root); ok {
		return t.name, t.program
	}
	switch {
	case len(roots) > 1:
		return "", "."
	case first(root).IsObject() && !r.areLinks(root), root.IsArray() && r.kind == table.Games:
		return "", ".[]"
	case r.areColumns(root):
		return "", `. as $columns | range(first(.[]) | length) as $row | $columns | map_values(.[$row])`
	}
	return "", ""
}

// areColumns recognises a table by its columns, as pandas' to_dict("list") gives it. The lists are of one length,
// and the user names them, or their names are known ones that are no list's targets.
func (r *reader) areColumns(root gjson.Result) bool {
	var names []string
	length := -1
	isTable := root.IsObject()
	root.ForEach(func(key, list gjson.Result) bool {
		n := int(list.Get("#").Num)
		isTable = isTable && list.IsArray() && (length < 0 || n == length) && len(names) < 100 && !first(list).IsObject() && !first(list).IsArray()
		names, length = append(names, key.Str), n
		return isTable
	})
	if !isTable || length < 1 {
		return false
	}
	if r.kind == table.Games || (r.Columns != nil && slices.Contains(names, r.Columns[0])) {
		return true
	}
	isTarget := func(name string) bool {
		quoted := []byte(strconv.Quote(name))
		return bytes.Count(r.text, quoted) > 1
	}
	return table.NamesEnds(names) && !slices.ContainsFunc(names, isTarget)
}

func (r *reader) readInPlace(root gjson.Result) (model.Rewriter, error) {
	if r.kind == table.Games || len(r.Columns) > 3 {
		return nil, r.Errorf(0, "games in JSON are a list of records; give %s a program that yields them", remedy.JQ)
	}
	r.Unweighted = r.Unweighted || len(r.Columns) == 2
	if l, ok := findNodeLink(root); ok {
		return r.readNodeLink(l)
	}
	if !root.IsObject() {
		return nil, r.faultAt(root, r.Errorf(0, "%s; a list of lists could be edges (%s if so), paths or the cycles of madge --circular", r.shapes(), remedy.JQ.Set(".[]")))
	}
	if r.Columns != nil && (len(r.Columns) > 2 || !r.namesUsualEnds()) {
		return nil, r.Errorf(0, "%s names %s, but this JSON is no list of records; give %s a program that yields them", remedy.Columns, text.Quote(strings.Join(r.Columns, ",")), remedy.JQ)
	}
	if modules := member(root, "modules"); modules.IsArray() && (member(first(modules), "source").Exists() || member(root, "summary").IsObject()) {
		return r.readModules(modules)
	}
	return r.readAdjacency(root)
}

// namesUsualEnds reports whether the user's columns only say that edges run from their source to their target.
func (r *reader) namesUsualEnds() bool {
	ends := [2]string(r.Columns)
	return ends == [2]string{"1", "2"} || slices.Contains(endNames, ends)
}

// lineOf returns the line of a value if lines are wanted. Values must be asked about in order.
func (r *reader) lineOf(v gjson.Result) int {
	if !r.KeepLines {
		return 0
	}
	r.lines += text.CountLines(r.text[r.counted:v.Index])
	r.counted = v.Index
	return r.lines + 1
}

// describe tests the conditions on the members of the object that gives edge k.
func (r *reader) describe(k int, object gjson.Result) {
	if len(r.Conditions) == 0 || !object.IsObject() {
		return
	}
	object.ForEach(func(key, value gjson.Result) bool {
		name := []byte(stringOf(key))
		if key.Str == nestedMembers && value.IsObject() {
			r.describe(k, value)
			return true
		}
		r.Attribute(k, name, []byte(textOf(value)))
		for _, item := range value.Array() {
			r.Item(k, name, []byte(textOf(item)))
		}
		return true
	})
}

// syntaxError says what is wrong with the value that starts at a position.
func (r *reader) syntaxError(at int) error {
	err := json.Unmarshal(r.text[at:], new(struct{}))
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		cause := syntax.Error()
		if strings.Contains(cause, "exceeded max depth") {
			cause = "values are nested deeper than the limit of 10000"
		}
		return r.Errorf(1+text.CountLines(r.text[:max(at+int(syntax.Offset)-1, 0)]), "not valid JSON: %s", cause)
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

// escape matches an escape in a string. It takes a pair of surrogates as one, and captures a lone one.
var escape = regexp.MustCompile(`(?i)\\ud[89ab]..\\ud[c-f]..|\\u(d[89a-f]..)|\\.`)

// stringOf returns the text of a string. gjson turns every lone surrogate into U+FFFD, which would join different
// names. Those from \udc80 to \udcff stand for bytes that are not UTF-8, as in Python; the others stay as they are spelled.
func stringOf(v gjson.Result) string {
	if !strings.Contains(v.Str, "\ufffd") {
		return v.Str
	}
	var decoded strings.Builder
	raw, done := v.Raw[1:len(v.Raw)-1], 0
	unquote := func(part string) string { return gjson.Parse(`"` + part + `"`).Str }
	for _, at := range escape.FindAllStringSubmatchIndex(raw, -1) {
		if at[2] < 0 {
			continue
		}
		decoded.WriteString(unquote(raw[done:at[0]]))
		unit, _ := strconv.ParseUint(raw[at[2]:at[3]], 16, 16) // The text is valid JSON.
		if unit >= 0xdc80 && unit <= 0xdcff {
			decoded.WriteByte(byte(unit))
		} else {
			decoded.WriteString(strings.ToLower(raw[at[0]:at[1]]))
		}
		done = at[1]
	}
	return decoded.String() + unquote(raw[done:])
}

// textOf returns a string's text, and any other value as it is spelled.
func textOf(v gjson.Result) string {
	if v.Type == gjson.String {
		return stringOf(v)
	}
	return v.Raw
}

// nameOf spells a value as a name. NetworkX writes a tuple as an array.
func nameOf(v gjson.Result) (name string, ok bool) {
	switch {
	case v.Type == gjson.String:
		return stringOf(v), true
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
