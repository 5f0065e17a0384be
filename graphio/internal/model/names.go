package model

import (
	"strconv"
	"strings"

	"github.com/decycle-go/decycle/graphio/internal/text"
	"github.com/decycle-go/decycle/internal/pages"
)

// Names numbers vertex names in the order of their first appearance. It allocates only to grow.
type Names struct {
	// FileSize is that of the input, or 0 if it is unknown.
	FileSize int64

	text []byte // every name, end to end
	ends []int

	// byValue holds 1 + the vertex of a name that is a plain decimal number. Most large
	// files number their vertices, and this table is a tenth the size of the hash table.
	byValue []int32
	spilled bool // some such name was too large for byValue and went to the hash table

	words  hashed
	hashes []uint32 // scratch for AddAll
}

// Len returns the number of names.
func (t *Names) Len() int { return len(t.ends) }

// Bytes returns the name of a vertex, sharing storage.
func (t *Names) Bytes(v int32) []byte {
	if v == 0 {
		return t.text[:t.ends[0]]
	}
	return t.text[t.ends[v-1]:t.ends[v]]
}

// Add returns the vertex with this name, which is new if the name is.
func (t *Names) Add(name []byte) int32 {
	if value, ok := plainValue(name); ok {
		return t.addValue(value, name)
	}
	return t.addHashed(name)
}

// Key is a name within a text.
type Key struct {
	text.Span
	Value int32 // of a plain decimal number; -1 if the name is not known to be one
	hash  uint32
}

// AddAll is Add for many names at once, which lets the processor overlap their cache misses.
func (t *Names) AddAll(b []byte, keys []Key, vertices []int32) {
	byValue, missing := t.byValue, int32(0)
	for i := range keys {
		v := int32(-1)
		if value := keys[i].Value; uint(value) < uint(len(byValue)) {
			v = byValue[value] - 1
		}
		vertices[i], missing = v, missing|v
	}
	if missing >= 0 {
		return
	}
	t.words.init()
	t.hashes = t.hashes[:0]
	for i := range keys {
		if key := &keys[i]; key.Value < 0 || (t.spilled && vertices[i] < 0) {
			key.hash = t.words.hash(key.Of(b))
			t.hashes = append(t.hashes, key.hash)
		}
	}
	t.words.preload(t.hashes)
	for i, key := range keys {
		if vertices[i] >= 0 {
			continue
		}
		name := key.Of(b)
		if key.Value >= 0 {
			vertices[i] = t.addValue(uint32(key.Value), name)
		} else if value, ok := plainValue(name); ok {
			vertices[i] = t.addValue(value, name)
		} else {
			vertices[i] = t.insert(name, key.hash)
		}
	}
}

// addValue is Add for a name that spells value in decimal.
func (t *Names) addValue(value uint32, name []byte) int32 {
	if int(value) < len(t.byValue) && t.byValue[value] != 0 {
		return t.byValue[value] - 1
	}
	if int(value) >= len(t.byValue) {
		// The table may take 16 MiB, or 64 bytes a name, or a part of the file's size, however large the numbers are.
		if int64(value) >= max(1<<22, 16*int64(t.Len()), t.FileSize/64) {
			t.spilled = true
			return t.addHashed(name)
		}
		grown := pages.Make[int32](int(value) + int(value)/2 + 64)
		copy(grown, t.byValue)
		pages.Release(t.byValue)
		t.byValue = grown
	}
	var v int32
	if t.spilled {
		v = t.addHashed(name)
	} else {
		v = t.push(name)
	}
	t.byValue[value] = v + 1
	return v
}

// Find returns the vertex with this name, if there is one.
func (t *Names) Find(name []byte) (v int32, ok bool) {
	if value, plain := plainValue(name); plain && int(value) < len(t.byValue) && t.byValue[value] != 0 {
		return t.byValue[value] - 1, true
	}
	t.words.init()
	v = t.words.find(name, t.words.hash(name))
	return v, v >= 0
}

// plainValue reads up to nine digits with no leading zero: 007 is not 7.
func plainValue(name []byte) (value uint32, ok bool) {
	if len(name) == 0 || len(name) > 9 || (name[0] == '0' && len(name) > 1) {
		return 0, false
	}
	count, ok := text.ParseCount(name)
	return uint32(count), ok
}

func (t *Names) addHashed(name []byte) int32 {
	t.words.init()
	return t.insert(name, t.words.hash(name))
}

func (t *Names) insert(name []byte, hash uint32) int32 {
	v := t.words.find(name, hash)
	if v < 0 {
		v = t.push(name)
		t.words.add(name, hash, v)
	}
	return v
}

func (t *Names) push(name []byte) int32 {
	t.text = append(room(t.text, len(name)), name...)
	if full := t.ends; len(full) == cap(full) {
		t.ends = room(full, 1)
		pages.Release(full)
	}
	t.ends = append(t.ends, len(t.text))
	return int32(len(t.ends) - 1)
}

// Strings returns all names, which share one allocation.
func (t *Names) Strings() []string {
	all, start := string(t.text), 0
	names := pages.Make[string](len(t.ends))
	for v, end := range t.ends {
		names[v], start = all[start:end], end
	}
	return names
}

// Release empties the table, and gives back its memory. Nothing that Bytes returned may be read afterwards.
func (t *Names) Release() {
	pages.Release(t.text)
	pages.Release(t.ends)
	pages.Release(t.byValue)
	*t = Names{}
}

// Numbered returns the names 1 to n.
func Numbered(n int) []string {
	var all strings.Builder
	all.Grow(n * len(strconv.Itoa(n)))
	names := pages.Make[string](n)
	var digits [20]byte
	for v := range names {
		start := all.Len()
		all.Write(strconv.AppendInt(digits[:0], int64(v+1), 10))
		names[v] = all.String()[start:]
	}
	return names
}
