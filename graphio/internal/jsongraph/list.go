package jsongraph

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/tidwall/gjson"

	"github.com/decycle-go/decycle/graphio/internal/text"
)

// editList drops the items of an array or an object that keep refuses, and adds others at its end.
func editList(p *text.Patch, list gjson.Result, keep func(i int) bool, added []string) {
	var items []text.Span
	list.ForEach(func(key, value gjson.Result) bool {
		item := spanOf(value)
		if list.IsObject() {
			item.Start = key.Index
		}
		items = append(items, item)
		return true
	})
	inside := text.Span{Start: list.Index + 1, End: spanOf(list).End - 1}
	gap, anyKept := " ", false
	for i, item := range items {
		before := p.Text[:item.Start]
		if indent := before[len(bytes.TrimRight(before, " \t\r\n")):]; i == 0 && len(indent) > 0 {
			gap = string(indent)
		}
		switch {
		case keep == nil || keep(i):
			anyKept = true
		case anyKept:
			p.Replace(text.Span{Start: items[i-1].End, End: item.End}, "")
		case i+1 < len(items):
			p.Replace(text.Span{Start: item.Start, End: items[i+1].Start}, "")
		case len(added) > 0:
			p.Replace(item, "")
		default:
			p.Replace(text.Span{Start: inside.Start, End: items[0].Start}, "")
			p.Replace(text.Span{Start: item.Start, End: inside.End}, "")
		}
	}
	if len(added) == 0 {
		return
	}
	end, joined := inside.Start, strings.Join(added, ","+gap)
	if len(items) > 0 {
		end = items[len(items)-1].End
	}
	if anyKept {
		joined = "," + gap + joined
	}
	p.Insert(end, joined)
}

// enquote writes ASCII only, which every encoding of the file can hold.
func enquote(s string) string {
	var b strings.Builder
	for i, r := range s {
		if r == utf8.RuneError && !strings.HasPrefix(s[i:], "\ufffd") {
			fmt.Fprintf(&b, `\udc%02x`, s[i]) // as stringOf reads it
			continue
		}
		if r >= ' ' && r <= '~' && r != '"' && r != '\\' {
			b.WriteRune(r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			fmt.Fprintf(&b, `\u%04x`, unit)
		}
	}
	return `"` + b.String() + `"`
}
