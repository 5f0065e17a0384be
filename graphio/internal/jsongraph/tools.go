package jsongraph

import (
	"slices"
	"strings"

	"github.com/tidwall/gjson"
)

// A tool is a program whose JSON is read through jq.
type tool struct {
	name string
	// marks are members that the file's first value must all have. "a.b" is b inside a, * is the first member, and "a|b" is either.
	marks []string
	// program yields objects with a source, a target or a list of them, and where the tool tells it a kind.
	program string
}

// defineNames defines a jq function that maps the id of each of some packages to a name for people:
// its name, or if others share that its name and version, or else its id.
const defineNames = `def names(id; version):
	map({id: id, name: (.name // id), long: "\(.name)@\(version)"} | select(.id)) | unique_by(.id)
	| [group_by(.name)[] | if length == 1 then {(.[0].id): .[0].name}
		else group_by(.long)[] | if length == 1 then {(.[0].id): .[0].long} else .[] | {(.id): .id} end end]
	| add // {};
`

var tools = []tool{
	{"CycloneDX", []string{"bomFormat"}, defineNames + `
		[.metadata.component, .components[]? | values | recurse(.components[]?)] as $all
		| ($all | names(."bom-ref"; .version)) as $name
		| ($all | map({(."bom-ref" // empty): .scope}) | add) as $scope
		| {source: $name[], target: []},
		  ((.dependencies // error("the bill of materials does not list dependencies"))[]
		   | ($name[.ref] // .ref) as $source
		   | (.dependsOn // [])[] | {$source, target: ($name[.] // .), kind: ($scope[.] // "required")})`},

	// SPDX may give one dependency from both sides, and has many relationships that are no dependencies.
	{"SPDX", []string{"spdxVersion"}, defineNames + `
		([.packages[]?] | names(.SPDXID; .versionInfo)) as $name
		| {source: $name[], target: []},
		  ([(.relationships // error("the bill of materials does not list relationships"))[]
		    | select(.relatedSpdxElement | IN("NONE", "NOASSERTION") | not)
		    | [.spdxElementId, .relatedSpdxElement | $name[.] // .] as [$a, $b]
		    | .relationshipType as $type
		    | if $type | IN("DEPENDS_ON", "HAS_PREREQUISITE", "STATIC_LINK", "DYNAMIC_LINK") then {source: $a, target: $b}
		      elif $type | endswith("DEPENDENCY_OF") or . == "PREREQUISITE_FOR" then {source: $b, target: $a}
		      else empty end
		    | .relationshipType = $type
		    | .kind = if $type | endswith("_DEPENDENCY_OF") then $type | rtrimstr("_DEPENDENCY_OF") | ascii_downcase else "normal" end
		   ] | unique_by([.source, .target, .kind])[])`},

	// A package is found as Node finds it: in the nearest node_modules folder on the way up.
	{"npm lock file", []string{"lockfileVersion"}, `
		(.packages // error("version 1 of the lock file is not read; run npm install --lockfile-version 3")) as $all
		| (.name // ".") as $root
		| def upwards: if . == "" then "" else . + "/", (split("/")[:-1] | join("/") | upwards) end;
		  def find($name): first(upwards + "node_modules/" + $name | select($all[.])) | if $all[.].link then $all[.].resolved else . end;
		  def isPackage: $all[.] and ($all[.].link | not);
		  def name: if . == "" then (if $root, "node_modules/" + $root | isPackage then "." else empty end) // $root
		            elif ltrimstr("node_modules/") | isPackage then . else ltrimstr("node_modules/") end;
		  $all | keys[] | select(isPackage) | . as $path | name as $source
		| {$source, target: []},
		  (["dependencies", "normal"], ["devDependencies", "dev"], ["optionalDependencies", "optional"], ["peerDependencies", "peer"]
		   | . as [$member, $kind] | ($all[$path][$member] // {} | keys[]) as $wanted
		   | {$source, target: ($path | find($wanted) | name), $kind})`},

	{"Nx", []string{"graph.nodes", "graph.dependencies"}, `.graph
		| {source: (.nodes | keys[]), target: []}, (.dependencies[][] | {source, target, type, kind: .type})`},

	// The imports of tests are left out, since Go lets two packages each use the other in their tests.
	{"go list", []string{"ImportPath"}, `{source: .ImportPath, target: (.Imports // [])}`},

	{"pydeps", []string{"*.bacon|*.imports|*.imported_by"}, `to_entries[] | {source: .key, target: (.value.imports // [])}`},

	// With --no-deps there is no resolved graph, and dependencies go by name. Early versions give no kinds.
	{"cargo metadata", []string{"target_directory|resolve.nodes"}, defineNames + `
		(.packages | names(.id; .version)) as $name
		| {source: $name[], target: []},
		  if .resolve then .resolve.nodes[] | $name[.id] as $source
		    | (.deps // [{pkg: .dependencies[]}])[] | ($name[.pkg] // .pkg) as $target
		    | {$source, $target, kind: ([(.dep_kinds // [{}])[] | .kind // "normal"] | unique[])}
		  else .packages[] | $name[.id] as $source | .dependencies[] | {$source, target: .name, kind: (.kind // "normal")} end`},
}

// findTool returns the tool that wrote a value. Lists of targets are no tool's, whatever their sources are called.
func findTool(root gjson.Result) (tool, bool) {
	// Tools write few members. Looking at only those spares a large graph a search for each mark.
	const few = 50
	members, count := make(map[string]gjson.Result), 0
	root.ForEach(func(key, value gjson.Result) bool {
		if count++; count == 1 {
			members["*"] = value
		}
		members[key.Str] = value
		return root.IsObject() && count < few
	})
	has := func(mark string) bool {
		outer, inner, isNested := strings.Cut(mark, ".")
		if isNested {
			return member(members[outer], inner).Exists()
		}
		return members[outer].Exists() && !members[outer].IsArray()
	}
	lacks := func(mark string) bool { return !slices.ContainsFunc(strings.Split(mark, "|"), has) }
	at := slices.IndexFunc(tools, func(t tool) bool { return root.IsObject() && !slices.ContainsFunc(t.marks, lacks) })
	if at < 0 {
		return tool{}, false
	}
	return tools[at], true
}
