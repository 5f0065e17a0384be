package doubt

import (
	"bytes"
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/remedy"
	"github.com/decycle-go/decycle/graphio/internal/text"
	"github.com/decycle-go/decycle/scc"
)

// This file looks at the names of a whole graph for signs that its table was misread.

// CheckHollow refuses a hollow graph that comes with a second sign of a misreading:
// the reader's suspicion, or names that hide a cycle by a suffix, a folder or brackets.
func (x *Examiner) CheckHollow(suspicion error) error {
	roles := x.Roles()
	if roles == nil {
		return nil
	}
	if suspicion != nil {
		return suspicion
	}
	if long, short := x.hiddenCycle(roles); long != short {
		return x.Errorf(0, "no vertex is both a source and a target, but there is a cycle if %s is %s; spell each vertex one way, or name the columns if they are two",
			text.Quote(x.Index.Bytes(long)), text.Quote(x.Index.Bytes(short)))
	}
	return nil
}

// hiddenCycle returns a name and its stem, if joining all such closes a cycle, and otherwise two that are equal.
func (x *Examiner) hiddenCycle(roles []uint8) (long, short int32) {
	const fairSample = 4096 // The first names show the habits of what wrote them.
	var stems []int32
	for v, joined := int32(0), false; int(v) < len(roles); v++ {
		if stems = append(stems, x.stem(v, roles)); stems[v] != v {
			joined = true
		}
		if !joined && (v == fairSample || int(v) == len(roles)-1) {
			return 0, 0
		}
	}
	var from, to []int32
	own, joins := make(map[int32]bool), 0
	for k := range x.From {
		if u, v := stems[x.From[k]], stems[x.To[k]]; u == v {
			own[x.To[k]] = true
		} else {
			from, to = append(from, u), append(to, v)
		}
	}
	for v, stem := range stems {
		if int(stem) != v {
			joins++
		}
	}
	joined, err := csr.FromEntries(len(roles), to, from, nil)
	// Where most names have an edge to their own longer form, as main has to main.h, those are two things.
	if err != nil || 2*len(own) > joins {
		return 0, 0
	}
	components := scc.Find(joined.Rows())
	for v, stem := range stems {
		if int(stem) != v && components.Cyclic(joined.Rows(), components.Of(stem)) {
			return int32(v), stem
		}
	}
	return 0, 0
}

// stem returns the vertex of the other role whose name is this one's less a suffix, folders or brackets, or else v.
func (x *Examiner) stem(v int32, roles []uint8) int32 {
	const mostTries = 8
	name := x.Index.Bytes(v)
	find := func(part []byte) (int32, bool) {
		u, ok := x.Index.Find(part)
		return u, ok && roles[u]|roles[v] == model.Source|model.Target
	}
	for end, tries := len(name), 0; end > 0 && tries < mostTries; {
		r, size := utf8.DecodeLastRune(name[:end])
		if end -= size; !unicode.IsLetter(r) && !unicode.IsDigit(r) {
			if u, ok := find(name[:end]); ok {
				return u
			}
			tries++
		}
	}
	for rest, tries := bytes.Trim(name, `()[]{}<>'"`), 0; len(rest) > 0 && tries < mostTries; tries++ {
		if u, ok := find(rest); ok {
			return u
		}
		_, rest, _ = bytes.Cut(rest, []byte("/"))
	}
	return v
}

// CheckLists refuses a table whose cells each list several targets, as "b, c" and the formula "b & !c" do. It need not be hollow.
func (x *Examiner) CheckLists() error {
	const typed = 20_000 // A larger table was not typed into a spreadsheet.
	if x.Index.Len() > typed {
		return nil
	}
	lists := make(map[int32][][]byte)
	example, parts, known := int32(-1), 0, 0
	for v := range int32(x.Index.Len()) {
		items := splitList(x.Index.Bytes(v))
		// Between blanks, "a !b" is as likely an implication between literals.
		if items == nil || (len(items) == 1 && x.Delimiter != ',') {
			continue
		}
		lists[v], parts = items, parts+len(items)
		for _, part := range items {
			if _, ok := x.Index.Find(part); ok {
				example, known = v, known+1
			}
		}
	}
	if 2*known <= parts {
		return nil
	}
	for k, from := range x.From {
		// Such a name is a vertex if it has targets, or if its own parts lead to it, as in a lattice of sets.
		if lists[from] != nil || slices.ContainsFunc(lists[x.To[k]], func(part []byte) bool { return bytes.Equal(part, x.Index.Bytes(from)) }) {
			return nil
		}
	}
	return x.Errorf(0, "%s looks like a list of vertices or a Boolean formula; write one edge a row, or name the columns with %s if it is one name",
		text.Quote(x.Index.Bytes(example)), remedy.Columns)
}

// splitList returns the items of a name such as "b, c" or "!b", or nil if it is no list.
func splitList(name []byte) [][]byte {
	i := bytes.IndexAny(name, ",;|&")
	if i < 0 && !bytes.HasPrefix(name, []byte("!")) {
		return nil
	}
	items := [][]byte{name}
	if i >= 0 {
		items = bytes.Split(name, name[i:i+1])
	}
	for k, item := range items {
		if items[k] = bytes.Trim(item, " \t!()"); len(items[k]) == 0 {
			return nil
		}
	}
	return items
}
