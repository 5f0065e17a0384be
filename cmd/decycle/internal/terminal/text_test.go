package terminal

import (
	"strings"
	"testing"
)

func TestText(t *testing.T) {
	for _, c := range [][2]string{
		{Name("golang.org/x/é"), "golang.org/x/é"},
		{Name(""), `""`},
		{Name("a b"), `"a b"`},
		{Name("a\nb\xff\u202e"), `"a\nb\xff\u202e"`},
		{Name(strings.Repeat("é", 500)), `"` + strings.Repeat("é", longestName) + `"...`},
		{Safe("\"é\"\r\x1b[2J\x9b\nnext"), `"é"\r\x1b[2J\x9b` + "\nnext"},
		{Count(999), "999"},
		{Count(1234567), "1,234,567"},
		{Number(-100000), "-100,000"},
		{Number(0.1 + 0.25), "0.35"},
		{Number(1e-12), "1e-12"},
		{Number(1e17), "1e+17"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %s, want %s", c[0], c[1])
		}
	}
}
