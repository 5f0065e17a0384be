package model

import (
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/decycle-go/decycle/graphio/internal/text"
)

// Numbers that are too large for the table at first fit it later, and must keep their vertex.
func TestNamesAgreeWithAMap(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var names Names
	want := make(map[string]int32)
	for range 5000 {
		var batch []byte
		keys, vertices := make([]Key, 100), make([]int32, 100)
		for i := range keys {
			value := rng.Int32N(5_000_000)
			keys[i] = Key{Span: text.Span{Start: len(batch)}, Value: -1}
			if prefix := rng.IntN(8); prefix < 2 {
				batch = append(batch, "0v"[prefix])
			} else if prefix > 2 {
				keys[i].Value = value
			}
			batch = strconv.AppendInt(batch, int64(value), 10)
			keys[i].End = len(batch)
		}
		names.AddAll(batch, keys, vertices)
		for i, key := range keys {
			name := key.Of(batch)
			if _, seen := want[string(name)]; !seen {
				want[string(name)] = int32(len(want))
			}
			if found, _ := names.Find(name); vertices[i] != want[string(name)] || found != vertices[i] || names.Add(name) != found {
				t.Fatalf("%s is vertex %d, found as %d; want %d", name, vertices[i], found, want[string(name)])
			}
		}
	}
	for v, name := range names.Strings() {
		if want[name] != int32(v) {
			t.Fatalf("vertex %d is named %s", v, name)
		}
	}
}
