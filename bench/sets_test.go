package bench

import (
	"strings"
	"testing"
)

func TestSetsCountsVertices(t *testing.T) {
	opt := folderWith(t, "file\tbest_cut\tproven\ntiny/clique.txt\t2\tyes\n")
	opt.List = "reference.tsv"
	var out strings.Builder
	if err := Sets(t.Context(), &out, opt); err != nil {
		t.Fatal(err)
	}
	expectText(t, out.String(), "| 2 | 2 | 2 |")
	expectText(t, out.String(), "fvs proves 1 of 1 optimal")
}
