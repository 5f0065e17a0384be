package bench

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestDamageJudgesEachJob(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds the command")
	}
	dir := t.TempDir()
	opt := PeerOptions{Decycle: filepath.Join(dir, "decycle.exe"), Jobs: filepath.Join(dir, "jobs.tsv"), Quick: true}
	if printed, err := exec.CommandContext(t.Context(), "go", "build", "-o", opt.Decycle, "../cmd/decycle").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, printed)
	}
	// One way round, a pair of weight 2 must lose 1.5 to reach a radius of 1. Both ways it must lose 1.
	for name, content := range map[string]string{
		"pair.txt": "a b 2\nb a 2\n",
		"jobs.tsv": "file\targs\tbest\tbound\n" +
			"pair.txt\tstabilize --norm total\t1.5\t\n" +
			"pair.txt\tstabilize --norm total --undirected\t1\t1\n" +
			"pair.txt\timmunize --whole\t0.5\t\n",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	var out strings.Builder
	if err := Damage(t.Context(), &out, opt); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"| 1.5 | 1.0000 |  |", "| 1 | 1.0000 | 1.0000 |", "| 1 | 2.0000 |", "2 of 4 targets met"} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("%q is missing from:\n%s", want, out.String())
		}
	}
}
