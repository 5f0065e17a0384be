package depends

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

var escaper = strings.NewReplacer(" ", `\ `, "#", `\#`, ":", `\:`, ";", `\;`, "|", `\|`, ",", `\,`, "%", `\%`, "$", "$$")

// spellTarget keeps a last & from joining the colon after it.
func spellTarget(name string) string {
	if strings.HasSuffix(name, "&") {
		return escaper.Replace(name) + " "
	}
	return escaper.Replace(name)
}

// rewriteRules removes a prerequisite that any target loses. What must stay or turn goes into new
// rules at the end, so that every recipe keeps its targets and the first rule stays the default.
func rewriteRules(p *text.Patch, e *model.Edit) error {
	if e.Reweighs() {
		return model.ErrNoWeights
	}
	changed := slices.ContainsFunc(e.Actions, func(a model.Action) bool { return a != model.Keep })
	if i := slices.IndexFunc(e.Names, func(name string) bool { return strings.Contains(name, "=") }); changed && i >= 0 {
		return fmt.Errorf("%w: once rules change, make could take the name %s for an assignment", model.ErrCannotHold, text.Quote(e.Names[i]))
	}
	type newRule struct {
		from, to int32
		mark     string
	}
	var moved []newRule
	colons, k := make(map[string]string), 0
	s := ruleScanner{Builder: model.Rereader(p), text: p.Text, line: 1}
	err := s.scan(func(r *rule) error {
		for _, target := range r.targets {
			colons[string(withoutDot(target.name))] = r.colon
		}
		for _, w := range r.prerequisites {
			first := k
			k += len(r.targets)
			if !slices.ContainsFunc(e.Actions[first:k], func(a model.Action) bool { return a != model.Keep }) {
				continue
			}
			p.Replace(withPadding(p.Text, w.at), "")
			for j := first; j < k; j++ {
				switch {
				case e.Actions[j] == model.Reverse:
					moved = append(moved, newRule{e.To[j], e.From[j], " "})
				case e.Actions[j] == model.Keep && w.orderOnly:
					moved = append(moved, newRule{e.From[j], e.To[j], " | "})
				case e.Actions[j] == model.Keep:
					moved = append(moved, newRule{e.From[j], e.To[j], " "})
				}
			}
		}
		return nil
	})
	colonOf := func(v int32) string { return colons[string(withoutDot([]byte(e.Names[v])))] }
	var added []string
	for _, r := range moved {
		added = append(added, spellTarget(e.Names[r.from])+cmp.Or(colonOf(r.from), ":")+r.mark+escaper.Replace(e.Names[r.to]))
	}
	for v, named := range e.Touched() {
		if !named && colonOf(int32(v)) == "" {
			added = append(added, spellTarget(e.Names[v])+":")
		}
	}
	if len(added) > 0 && bytes.HasSuffix(bytes.TrimRight(p.Text, "\r\n"), []byte(`\`)) {
		added = append([]string{""}, added...) // The last line asks to be continued.
	}
	p.AppendLines(added)
	return err
}

// withPadding adds the comma after a word, and the blank before it if one follows too.
func withPadding(b []byte, at text.Span) text.Span {
	if at.End < len(b) && b[at.End] == ',' {
		at.End++
	}
	if b[at.Start-1] == ' ' && (at.End == len(b) || b[at.End] <= ' ') && !bytes.HasSuffix(b[:at.Start-1], []byte(`\`)) {
		at.Start--
	}
	return at
}
