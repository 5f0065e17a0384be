package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

// TestDocumentedCommands runs every console block of the README and docs/, a page
// at a time, in a folder with a copy of testdata/. After "$ command" comes what it
// prints, in which "..." stands for any text, or alone on a line for any lines.
// An exit code other than 0 is shown as "[exit 1]".
func TestDocumentedCommands(t *testing.T) {
	t.Parallel()
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("the examples need sh")
	}
	pages, err := filepath.Glob(filepath.Join(repository, "docs", "*.md"))
	must(t, err)
	if len(consoleSteps(contentOf(t, repository, "README.md"))) == 0 {
		t.Error("the README has no console block")
	}
	for _, page := range append(pages, filepath.Join(repository, "README.md")) {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			must(t, os.CopyFS(filepath.Join(dir, "testdata"), os.DirFS(filepath.Join(repository, "testdata"))))
			for _, step := range consoleSteps(contentOf(t, "", page)) {
				script, want, _ := strings.Cut(step, "\n")
				c := exec.CommandContext(t.Context(), "sh", "-c", "exec 2>&1; "+script)
				c.Dir = dir
				o := start(t, c)()
				if o.exit != 0 {
					o.stdout += fmt.Sprintf("[exit %d]\n", o.exit)
				}
				if !outputPattern(want).MatchString(o.stdout) || o.exit != 0 && !strings.Contains(want, "[exit ") {
					t.Errorf("$ %s\n%s\nbut the page shows:\n%s", script, o.stdout, want)
				}
			}
		})
	}
}

// consoleSteps returns each command of a page with the lines after it.
func consoleSteps(page string) []string {
	var steps []string
	page = strings.ReplaceAll(page, "\r\n", "\n")
	for _, block := range regexp.MustCompile("(?ms)^```console\n(.*?)^```").FindAllStringSubmatch(page, -1) {
		steps = append(steps, regexp.MustCompile(`(?m)^\$ `).Split(block[1], -1)[1:]...)
	}
	return steps
}

func outputPattern(shown string) *regexp.Regexp {
	var pattern strings.Builder
	for line := range strings.Lines(strings.TrimRight(shown, "\n")) {
		if line = strings.TrimSuffix(line, "\n"); line == "..." {
			pattern.WriteString(`(.*\n)*`)
		} else {
			pattern.WriteString(strings.ReplaceAll(regexp.QuoteMeta(line), `\.\.\.`, `.*`) + `\n`)
		}
	}
	return regexp.MustCompile(`\A` + pattern.String() + `\z`)
}

func TestEveryFlagIsDocumented(t *testing.T) {
	page := contentOf(t, repository, "docs/commands.md")
	for _, c := range new(app).rootCommand().Commands() {
		if c.Name() != "help" {
			wantParts(t, page, "decycle "+c.Name())
		}
		c.Flags().VisitAll(func(f *pflag.Flag) {
			if !regexp.MustCompile("`--" + f.Name + "[` ]").MatchString(page) {
				t.Errorf("docs/commands.md does not describe --%s", f.Name)
			}
		})
	}
}
