package bench

import (
	"strings"
	"testing"
)

func TestCutsReadsAShortList(t *testing.T) {
	opt := folderWith(t, "file\tbest_cut\tproven\ntiny/clique.txt\t3\tyes\nvertices/absent.txt\t1\tyes\n")
	opt.List = "reference.tsv"
	var out strings.Builder
	if err := Cuts(t.Context(), &out, opt); err != nil {
		t.Fatal(err)
	}
	expectText(t, out.String(), "| tiny | 1 |  | 1.0000 |  | 1.0000 | 1 | 1.0000 | 1 |")
}
