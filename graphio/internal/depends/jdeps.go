package depends

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// jdepsLine matches what only jdeps writes: an archive after a target, a missing one, or a target below its source.
var jdepsLine = regexp.MustCompile(`(?m)^(\S+ -> not found|   \S+ +-> \S+ +[^\s\d#{.+-].*|   \S+ +-> \S+ +\S+\.jar|   \S+ \(.+\)\n +-> \S.*)$`)

// DetectJdeps reports whether the text is the output of jdeps.
func DetectJdeps(head []byte) bool {
	return bytes.Contains(head, []byte("-> ")) && jdepsLine.Match(lineFeeds(head))
}

func lineFeeds(b []byte) []byte {
	return bytes.ReplaceAll(bytes.ReplaceAll(b, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
}

// dependence is a line of jdeps with an arrow.
type dependence struct {
	*text.Line
	from, to []byte
	arrow    int  // its position among the words
	summary  bool // it is between archives
}

// ReadJdeps reads the dependences between packages or classes, or those between archives if there are no others.
func ReadJdeps(b *model.Builder) (model.Rewriter, error) {
	detailed := false
	err := scanJdeps(b, func(d dependence) error {
		if !d.summary && !detailed {
			detailed, b.Graph, b.Index = true, model.Graph{}, model.Names{}
			b.Notef(d.Number, "read as the output of jdeps: the last column is an archive, and the lines between archives were skipped")
		}
		if d.summary == detailed {
			return nil
		}
		from, err := b.Vertex(d.Number, d.from)
		if err != nil || d.to == nil {
			return err
		}
		to, err := b.Vertex(d.Number, d.to)
		if err != nil {
			return err
		}
		if len(d.Words) > d.arrow+2 {
			b.Attribute(len(b.From), []byte("archive"), bytes.TrimSpace(d.Text[d.Words[d.arrow+2].Start:]))
		}
		return b.Edge(d.Number, from, to, 1)
	})
	return func(p *text.Patch, e *model.Edit) error { return rewriteJdeps(p, e, detailed) }, err
}

var (
	// jdepsRemark matches warnings, and the lines that describe a module.
	jdepsRemark = regexp.MustCompile(`^(\S+$|Warning: |Error: | +\[\S+\]$| +(requires|qualified) )`)
	// jdepsSource matches the line above the targets of a source, as Java 8 writes it.
	jdepsSource = regexp.MustCompile(`^ +\S+( \(.+\))?$`)
)

func scanJdeps(b *model.Builder, visit func(dependence) error) error {
	var source []byte
	for line := range b.Source.Lines() {
		d := dependence{Line: line, summary: line.Words[0].Start == 0}
		switch words := len(line.Words); {
		case words > 1 && string(line.Word(0)) == "->" && source != nil:
			d.from, d.to, d.summary = source, line.Word(1), false
		case words > 2 && string(line.Word(1)) == "->":
			if d.from, d.to, d.arrow = line.Word(0), line.Word(2), 1; string(line.Text[line.Words[2].Start:line.Words[words-1].End]) == "not found" {
				d.to = nil
			}
		case jdepsRemark.Match(line.Text):
			continue
		case jdepsSource.Match(line.Text):
			source = bytes.Clone(line.Word(0))
			d.from = source
		default:
			return b.Errorf(line.Number, "expected a line of jdeps such as \"a -> b archive\", found %s", text.Quote(line.Text))
		}
		if err := visit(d); err != nil {
			return err
		}
	}
	return b.Source.Err()
}

func rewriteJdeps(p *text.Patch, e *model.Edit, detailed bool) error {
	if e.Reweighs() {
		return model.ErrNoWeights
	}
	var reversed []int
	listed := make(map[string]bool) // on a line without an edge
	archives, k := make([]string, len(e.Names)), -1
	err := scanJdeps(model.Rereader(p), func(d dependence) error {
		if d.summary == detailed {
			return nil
		}
		if d.to == nil {
			listed[string(d.from)] = true
			return nil
		}
		if k++; len(d.Words) > d.arrow+2 {
			archives[e.To[k]] = " " + string(d.Text[d.Words[d.arrow+2].Start:])
		}
		if e.Actions[k] != model.Keep {
			p.Replace(d.Span, "")
		}
		if e.Actions[k] == model.Reverse {
			reversed = append(reversed, k)
		}
		return nil
	})
	var added []string
	for _, k := range reversed {
		if from, to := e.Names[e.To[k]], e.Names[e.From[k]]; detailed {
			added = append(added, fmt.Sprintf("   %-50s -> %-50s%s", from, to, cmp.Or(archives[e.From[k]], " not found")))
		} else {
			added = append(added, from+" -> "+to)
		}
	}
	for v, named := range e.Touched() {
		if named = named || listed[e.Names[v]]; !named && detailed {
			added = append(added, "   "+e.Names[v])
		} else if !named {
			added = append(added, e.Names[v]+" -> not found")
		}
	}
	p.AppendLines(added)
	return err
}
