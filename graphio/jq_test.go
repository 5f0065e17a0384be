package graphio_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/decycle-go/decycle/graphio"
)

func jq(program string) options { return options{JQ: program} }

var recordFiles = []reading{
	{why: "pairs, triples and lone names", input: `[["a", 7], [7, "a", 1.50], ["x"]]`, opt: jq(".[]"), want: "a>7 7>a=1.5 x"},
	{why: "numbers keep their spelling", input: `[[1.0, 12345678901234567890]]`, opt: jq(".[]"), want: "1.0>12345678901234567890"},
	{why: "names that would be doubted in a table", input: `[["#a", "b, c"], ["", "b"], ["c", "nan"]]`, opt: jq(".[]"), want: "#a>b, c >b c>nan"},
	{why: "a list of targets", input: `{"a": {"needs": ["b", "c"]}, "d": {"needs": []}}`, opt: jq("to_entries[] | [.key, .value.needs]"), want: "a>b a>c d"},
	{why: "a weight that comes late", input: `{}`, opt: jq(`(range(300) | {from: "a"}), {from: "a", to: "b", weight: 2}`), want: "a>b=2"},
	{why: "JSON Lines", input: "{\"src\": \"a\", \"dst\": \"b\"}\n{\"src\": \"b\", \"dst\": \"a\", \"w\": 2}\n", want: "a>b b>a=2"},
	{why: "numbered targets in a list", input: `[{"id": 1, "deps": [2, 3]}, {"id": 2, "deps": [1]}]`, opt: columns("id,deps"), want: "1>2 1>3 2>1"},
	{why: "chosen columns", input: `{"x": ["a"], "y": ["b"], "n": [3]}`, opt: columns("y,x,n"), want: "b>a=3"},
	{why: "lists under the names of ends", input: `{"source": ["target"], "target": ["source"]}`, want: "source>target target>source"},
	{why: "games", input: `[{"home": "a", "away": "b", "home_goals": 0, "away_goals": 2}]`, want: "b>a", note: asGames},
	{why: "games in arrays", input: `[["a", "b", 0, 2], ["a", "c", 1, 0]]`, opt: options{JQ: ".[]", Format: graphio.Games}, want: "b>a a>c", note: asGames},
	{why: "no environment", input: `{}`, opt: jq(`["a", (env | length), 2]`), want: "a>0=2"},
	{why: "no modules", input: `{}`, opt: jq(`import "a" as a; [1, 2]`), err: "not valid"},
	{why: "unknown members", input: `[{"x": "a", "y": "b"}]`, err: `"x y" do not say which`},
	{why: "a member that is missing", input: `[{"x": "a", "y": "b"}]`, opt: columns("x,z"), err: `"z"`},
	{why: "a misspelled member", input: `[{"x": "a", "y": "b"}]`, opt: jq(".[] | [.x, .z]"), err: "every target is null"},
	{why: "a list for a source", input: `[["a", "b"], [["a"], "b"]]`, opt: jq(".[]"), err: "in: record 2"},
	{why: "an object for a target", input: `[{"src": "a", "dst": {"id": "b"}}]`, err: "where a name should be"},
	{why: "all pairs in one list", input: `[["a", "b"], ["b", "a"]]`, opt: jq("."), err: "where a name should be"},
	{why: "a path", input: `[["a", "b", "c", "a"]]`, opt: jq(".[]"), err: "4 fields"},
	{why: "a bad weight", input: `[["a", "b", -1]]`, opt: jq(".[]"), err: "record 1: the weight"},
	{why: "a bare name", input: `["a"]`, opt: jq(".[]"), err: "where [from, to]"},
	{why: "a faulty program", input: `{}`, opt: jq(".["), err: "not valid"},
	{why: "a program that fails", input: `{}`, opt: jq(`error("a\u001b")`), err: `a\x1b`},
	{why: "not JSON", input: "a b\n", opt: jq("."), err: "in:1: not valid JSON"},
	{why: "a faulty later value", input: "{\"src\": 1, \"dst\": 2}\n{\"src\" 1}\n", err: "in:2: not valid JSON"},
	{why: "too much", input: `{}`, opt: jq(`[range(10000)] as $all | repeat([1, $all])`), err: "more edges than the limit"},
}

func TestRecords(t *testing.T) { checkReadings(t, recordFiles) }

func TestEndlessProgramStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	opt := jq("def forever: forever; forever")
	opt.Progress = func(int64) { time.AfterFunc(20*time.Millisecond, cancel) }
	if _, err := graphio.Read(ctx, "in", strings.NewReader("{}"), opt); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// These are the files that testdata/tools/packages.sh wrote.
func TestJSONOfPackageTools(t *testing.T) {
	const all, root = "cart>price price>cart price>tax", " shop>cart shop>price shop>tax"
	for _, c := range []struct{ file, skip, want string }{
		{"npm.lock.json", "", all + " shop"},
		{"npm.lock.json", "kind=dev", "cart>price price>tax shop"},
		{"npm.cyclonedx.json", "", all + root},
		{"npm.spdx.json", "", all + root},
		{"npm.spdx.json", "kind=dev", "cart>price price>tax" + root},
		{"nx.json", "", all},
		{"nx.json", "kind=static", "cart price tax"},
		{"cargo.json", "", all},
		{"cargo.json", "kind=dev", "cart>price price>tax"},
		{"cargo.no-deps.json", "kind=dev", "cart>price price>tax"},
		{"go-list.json", "", "shop/cart>shop/price shop/price>shop/cart shop/price>shop/tax"},
	} {
		doc := read(t, "-", load(t, "testdata", "tools", c.file), options{Skip: strings.Fields(c.skip), KeepSource: true})
		if got := slices.Sorted(strings.FieldsSeq(describe(doc.Graph))); strings.Join(got, " ") != c.want {
			t.Errorf("%s without %q: got %v, want %s", c.file, c.skip, got, c.want)
		}
		if err := doc.Writable(); err == nil || !strings.Contains(err.Error(), "jq program") {
			t.Errorf("%s: writing it back gives %v", c.file, err)
		}
	}
	checkReadings(t, []reading{
		{why: "the nearest package", want: "app>a app>b a>a/node_modules/b a/node_modules/b>a", input: `{"name": "app", "lockfileVersion": 3, "packages": {
			"": {"dependencies": {"a": "1", "b": "1"}, "optionalDependencies": {"absent": "1"}}, "node_modules/b": {},
			"node_modules/a": {"dependencies": {"b": "2"}}, "node_modules/a/node_modules/b": {"peerDependencies": {"a": "1"}}}}`},
		{why: "two versions of one name", want: "a@1>a@2", input: `{"bomFormat": "CycloneDX", "specVersion": "1.6", "dependencies": [{"ref": "x", "dependsOn": ["y"]}],
			"components": [{"bom-ref": "x", "name": "a", "version": "1", "components": [{"bom-ref": "y", "name": "a", "version": "2"}]}]}`},
		{why: "one dependency from both sides", want: "a>b", input: `{"spdxVersion": "SPDX-2.3", "relationships": [
			{"spdxElementId": "a", "relationshipType": "DEPENDS_ON", "relatedSpdxElement": "b"},
			{"spdxElementId": "b", "relationshipType": "DEPENDENCY_OF", "relatedSpdxElement": "a"},
			{"spdxElementId": "b", "relationshipType": "DEPENDS_ON", "relatedSpdxElement": "NONE"}]}`},
		{why: "a bill without dependencies", input: `{"bomFormat": "CycloneDX", "specVersion": "1.6", "components": []}`, err: "does not list dependencies"},
		{why: "an early lock file", input: `{"lockfileVersion": 1, "dependencies": {}}`, err: "--lockfile-version 3"},
		{why: "a vertex named like a mark", input: `{"ImportPath": ["a"], "a": []}`, want: "ImportPath>a"},
	})
}
