package pajek

import (
	"fmt"
	"strings"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// rewrite changes arcs in place. One that its list or matrix cannot hold goes under *Arcs, at the end.
func rewrite(p *text.Patch, e *model.Edit) error {
	s := &scanner{Builder: model.Rereader(p), labels: map[int32]string{}}
	var added []string
	add := func(from, to int32, weight float64) {
		added = append(added, fmt.Sprintf("%d %d %s", from+1, to+1, text.FormatFloat(weight)))
	}
	k, heading := -1, "*Arcs"
	err := s.scan(func(a arc) error {
		k++
		if s.undirected {
			heading = "*Edges"
		}
		word, weight := a.word.Shift(a.Span.Start), e.After(k)
		switch action := e.Actions[k]; {
		case s.section == "*arcs" && action == model.Drop:
			p.Replace(a.Span, "")
		case s.section == "*arcs" && action == model.Reverse:
			p.Swap(a.At(0), a.At(1))
		case a.word.End == 0 && e.Reweighs():
			p.Insert(a.At(1).End, " "+text.FormatFloat(weight))
		case action == model.Keep:
		case s.section != "*arcslist" && action != model.Reverse:
			p.Replace(word, text.FormatFloat(weight))
		case s.section == "*matrix":
			added = append(added, fmt.Sprintf("%d %d %s", a.to+1, a.from+1, word.Of(p.Text)))
			p.Replace(word, "0")
		default:
			p.Replace(text.Span{Start: word.Start - 1, End: word.End}, "")
			if action == model.Reverse {
				add(a.to, a.from, weight)
			}
			if action == model.Reweigh {
				add(a.from, a.to, weight)
			}
		}
		return nil
	})
	for _, loop := range e.Loops {
		add(loop.Vertex, loop.Vertex, loop.Weight)
	}
	if len(added) > 0 && !strings.EqualFold(s.endSection, heading) {
		added = append([]string{heading}, added...)
	}
	if ending := text.Ending(p.Text); s.end == len(p.Text) {
		p.AppendLines(added)
	} else if len(added) > 0 {
		p.Insert(s.end, strings.Join(added, ending)+ending)
	}
	return err
}
