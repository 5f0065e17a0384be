package jsongraph

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"

	"github.com/itchyny/gojq"
	"github.com/tidwall/gjson"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/table"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// A jqValue is nil, a bool, a number, a string, a []jqValue or a map[string]jqValue, as gojq has them.
type jqValue = any

// readThrough runs a jq program on each of the file's values, and reads what it yields as the rows of a table.
// Compiled without options, a program can reach no file, no module and no environment variable.
func (r *reader) readThrough(program string, roots []gjson.Result) error {
	query, err := gojq.Parse(program)
	if err != nil {
		return r.Errorf(0, "the jq program is not valid: %w", err)
	}
	code, err := gojq.Compile(query)
	if err != nil {
		return r.Errorf(0, "the jq program is not valid: %w", err)
	}
	r.places = make(map[string]int)
	for _, key := range objectKey.FindAllStringSubmatch(program, -1) {
		r.place(key[1])
	}
	inputs := make([]jqValue, len(roots))
	for i, root := range roots {
		if inputs[i] = r.decode(root); r.Source.Err() != nil {
			return r.Source.Err()
		}
	}
	records := func(visit func([]table.Cell) error) error {
		for _, input := range inputs {
			if err := r.run(code, input, visit); err != nil {
				return err
			}
		}
		return nil
	}
	// A program may expand the file as far as a group in DOT may.
	r.kind, err = table.ReadRecords(r.Builder, records, r.kind, min(model.MaxExpansion+len(r.text), model.MaxEdges))
	return err
}

// objectKey matches a key of an object that a program builds.
var objectKey = regexp.MustCompile(`[{,]\s*[$"]?(\w+)`)

// place remembers where the name of a member first occurs. gojq's objects have no order,
// but a table's columns do: in home, away, score1, score2, only that ties a score to its side.
func (r *reader) place(name string) {
	if len(r.places) < table.MostNames && r.places[name] == 0 {
		r.places[name] = len(r.places) - table.MostNames // below the 0 of a name without a place
	}
}

func (r *reader) compareNames(a, b string) int {
	return cmp.Or(cmp.Compare(r.places[a], r.places[b]), cmp.Compare(a, b))
}

func (r *reader) run(code *gojq.Code, input jqValue, visit func([]table.Cell) error) error {
	results := code.RunWithContext(r.Source.Context(), input)
	for result, ok := results.Next(); ok; result, ok = results.Next() {
		var record []table.Cell
		switch result := result.(type) {
		case error:
			return r.explain(result)
		case []jqValue:
			for _, value := range result {
				record = append(record, cellOf("", value))
			}
		case map[string]jqValue:
			for _, name := range slices.SortedFunc(maps.Keys(result), r.compareNames) {
				record = append(record, cellOf(cmp.Or(name, `""`), result[name]))
			}
		default:
			return r.Errorf(0, "found %s where [from, to], [from, to, weight] or an object should be", text.Quote(gojq.Preview(result)))
		}
		if err := visit(record); err != nil {
			return err
		}
	}
	return nil
}

// explain words the error that stopped a program. It is nil for a plain halt.
func (r *reader) explain(err error) error {
	if halt, ok := errors.AsType[*gojq.HaltError](err); r.Source.Err() != nil || (ok && halt.Value() == nil) {
		return r.Source.Err()
	}
	if raised, ok := errors.AsType[gojq.ValueError](err); ok && r.JQ == "" {
		return r.Errorf(0, "%v", raised.Value()) // A tool's program words its own refusals.
	}
	return r.Errorf(0, "the jq program stopped: %.300q", err.Error())
}

func cellOf(name string, value jqValue) table.Cell {
	cell := table.Cell{Name: name}
	switch value := value.(type) {
	case nil:
	case map[string]jqValue:
		cell.Kind = table.Nested
	case []jqValue:
		cell.Kind = table.List
		for _, item := range value {
			if inner := cellOf("", item); inner.Kind == table.Scalar {
				cell.Items = append(cell.Items, inner.Text)
			} else {
				cell.Kind = table.Nested
			}
		}
	case string:
		cell.Kind, cell.Text = table.Scalar, value
	case float64:
		cell.Kind, cell.Text = table.Scalar, text.FormatFloat(value)
	default:
		cell.Kind, cell.Text = table.Scalar, fmt.Sprint(value)
	}
	return cell
}

// decode keeps the spelling of numbers and the bytes of strings, since either may be a name.
func (r *reader) decode(v gjson.Result) jqValue {
	switch {
	case v.IsObject():
		object := map[string]jqValue{}
		_ = r.each(v, func(key, value gjson.Result) error { // The source keeps the only error, which is an interrupt.
			r.place(key.Str)
			object[stringOf(key)] = r.decode(value)
			return nil
		})
		return object
	case v.IsArray():
		array := []jqValue{}
		_ = r.each(v, func(_, value gjson.Result) error {
			array = append(array, r.decode(value))
			return nil
		})
		return array
	case v.Type == gjson.String:
		return stringOf(v)
	case v.Type == gjson.Number:
		return json.Number(v.Raw)
	}
	return v.Value()
}
