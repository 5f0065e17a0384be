package result

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/decycle-go/decycle/internal/pages"
)

// A value is a place in a document that can be written and read. Both sides
// keep their first error, so a value need not pass errors on.
type value interface {
	write(e *encoder)
	read(d *decoder)
}

type schemaValue struct{}

func (schemaValue) write(e *encoder) { e.integer(Schema) }
func (schemaValue) read(d *decoder) {
	if schema := d.count(); schema != Schema {
		d.fail("schema %d is not supported; this version reads schema %d", schema, Schema)
	}
}

type commandValue struct{ p *Command }

func (commandValue) choices() []string {
	return []string{string(MAS), string(FVS), string(Immunize), string(MaxMAS), string(MinRho), string(Rho), string(Stabilize), string(Switching)}
}
func (v commandValue) write(e *encoder) { choice{(*string)(v.p), v.choices()}.write(e) }
func (v commandValue) read(d *decoder)  { choice{(*string)(v.p), v.choices()}.read(d) }

type text struct{ p *string }

func (v text) write(e *encoder) { e.text(*v.p) }
func (v text) read(d *decoder)  { *v.p = d.text() }

type choice struct {
	p       *string
	choices []string
}

func (v choice) check(fail func(format string, args ...any)) {
	if !slices.Contains(v.choices, *v.p) {
		fail("%q is not one of %s", *v.p, strings.Join(v.choices, ", "))
	}
}
func (v choice) write(e *encoder) { v.check(e.fail); e.text(*v.p) }
func (v choice) read(d *decoder)  { *v.p = d.text(); v.check(d.fail) }

type number struct{ p *float64 }

func (v number) write(e *encoder) { e.number(*v.p) }
func (v number) read(d *decoder)  { *v.p = d.number() }

type count struct{ p *int }

func (v count) write(e *encoder) { e.integer(*v.p) }
func (v count) read(d *decoder)  { *v.p = d.count() }

type seed struct{ p *uint64 }

func (v seed) write(e *encoder) { e.raw(strconv.FormatUint(*v.p, 10)) }
func (v seed) read(d *decoder) {
	digits := d.numeral()
	var err error
	if *v.p, err = strconv.ParseUint(string(digits), 10, 64); err != nil {
		d.fail("%s is not a whole number from 0 to 2^64-1", digits)
	}
}

type flag struct{ p *bool }

func (v flag) write(e *encoder) { e.raw(strconv.FormatBool(*v.p)) }
func (v flag) read(d *decoder)  { *v.p = d.boolean() }

// list is an array with one item a line.
type list[T any] struct {
	p    *[]T
	item func(*T) value
}

func (v list[T]) write(e *encoder) {
	e.open('[')
	for i := range *v.p {
		e.next()
		v.item(&(*v.p)[i]).write(e)
	}
	e.close(']')
}

func (v list[T]) read(d *decoder) {
	*v.p = []T{}
	d.array(func() {
		var zero T
		*v.p = append(roomy(*v.p), zero)
		v.item(&(*v.p)[len(*v.p)-1]).read(d)
	})
}

// roomy doubles a full slice. Left to itself, append copies a long one five times over.
func roomy[T any](s []T) []T {
	if len(s) < cap(s) {
		return s
	}
	return append(pages.Make[T](2*len(s) + 2)[:0], s...)
}

func names(p *[]string) value {
	return list[string]{p, func(name *string) value { return text{name} }}
}

// line is an array of names on one line.
type line struct{ p *[]string }

func nameLine(p *[]string) value { return line{p} }

func (v line) read(d *decoder) { names(v.p).read(d) }
func (v line) write(e *encoder) {
	e.raw("[")
	for i, name := range *v.p {
		if i > 0 {
			e.raw(", ")
		}
		e.text(name)
	}
	e.raw("]")
}

type pinValue struct{ p *Pin }

func pin(p *Pin) value { return pinValue{p} }

func (v pinValue) write(e *encoder) {
	e.ends(v.p.From, v.p.To)
	e.raw("}")
}

func (v pinValue) read(d *decoder) {
	d.record([]string{"from", "to"}, 2, func(key string) {
		if key == "from" {
			v.p.From = d.text()
		} else {
			v.p.To = d.text()
		}
	})
}

type elasticityValue struct{ p *Elasticity }

func elasticity(p *Elasticity) value { return elasticityValue{p} }

func (v elasticityValue) write(e *encoder) {
	e.ends(v.p.From, v.p.To)
	e.raw(`, "sensitivity": `)
	e.number(v.p.Sensitivity)
	e.raw(`, "elasticity": `)
	e.number(v.p.Elasticity)
	e.raw("}")
}

func (v elasticityValue) read(d *decoder) {
	d.record([]string{"from", "to", "sensitivity", "elasticity"}, 4, func(key string) {
		switch key {
		case "from":
			v.p.From = d.text()
		case "to":
			v.p.To = d.text()
		case "sensitivity":
			v.p.Sensitivity = d.number()
		default:
			v.p.Elasticity = d.number()
		}
	})
}

type cuts struct {
	p *[]Cut
	// likely is the number of items that the fields read so far suggest.
	likely float64
}

func (v cuts) write(e *encoder) {
	e.open('[')
	for _, c := range *v.p {
		e.next()
		e.ends(c.From, c.To)
		e.raw(`, "weight": `)
		e.number(c.Weight)
		if c.Kept != 0 || e.command == MinRho || e.command == Stabilize {
			e.raw(`, "kept": `)
			e.number(c.Kept)
		}
		if c.Mode != 0 {
			e.raw(`, "mode": `)
			e.integer(c.Mode)
		}
		if c.Origin != nil {
			e.raw(`, "origin": `)
			pin(c.Origin).write(e)
		}
		e.raw("}")
	}
	e.close(']')
}

func (v cuts) read(d *decoder) {
	keys := []string{"from", "to", "weight", "kept", "mode", "origin"}
	*v.p = []Cut{}
	d.array(func() {
		var c Cut
		d.record(keys, 3, func(key string) {
			switch key {
			case "from":
				c.From = d.text()
			case "to":
				c.To = d.text()
			case "weight":
				c.Weight = d.number()
			case "kept":
				c.Kept = d.number()
			case "origin":
				pin(ensure(&c.Origin)).read(d)
			default:
				c.Mode = d.count()
			}
		})
		// The guess saves copying a long list, and is trusted only once a fair part of it is there.
		if have := float64(len(*v.p)); len(*v.p) == cap(*v.p) && have < v.likely && v.likely < 64*have {
			*v.p = append(pages.Make[Cut](int(v.likely + have))[:0], *v.p...)
		}
		*v.p = append(roomy(*v.p), c)
	})
}

type budgets struct{ p *[]Budget }

func (v budgets) write(e *encoder) {
	e.open('{')
	for _, b := range *v.p {
		e.key(b.Vertex)
		e.number(b.Amount)
	}
	e.close('}')
}

func (v budgets) read(d *decoder) {
	d.distinctMembers(map[string]bool{}, func(name string) { *v.p = append(*v.p, Budget{name, d.number()}) })
}

// entries is the ordinary or the tiny part of a vector.
type entries struct {
	p    *Vector
	tiny bool
}

// tinyExponent puts the least ordinary entry near 1e-290, so that a reader can
// still multiply it by a weight without falling into the denormals.
const tinyExponent = -963

func (x Entry) isTiny() bool {
	_, exp := math.Frexp(x.Value)
	return x.Value != 0 && exp+int(x.Exp) <= tinyExponent
}

func (v entries) write(e *encoder) {
	e.open('{')
	for _, x := range *v.p {
		if x.isTiny() != v.tiny {
			continue
		}
		e.key(x.Name)
		if v.tiny {
			e.text(formatTiny(x))
		} else {
			e.number(math.Ldexp(x.Value, int(x.Exp)))
		}
	}
	e.close('}')
}

func (v entries) read(d *decoder) {
	seen := map[string]bool{}
	for _, x := range *v.p {
		seen[x.Name] = true
	}
	d.distinctMembers(seen, func(name string) {
		x := Entry{Name: name}
		if v.tiny {
			numeral := d.text()
			var ok bool
			if x.Value, x.Exp, ok = parseTiny(numeral); !ok {
				d.fail("%q is not a number such as \"0x1.8p-1200\"", numeral)
			}
		} else {
			x.Value = d.number()
		}
		*v.p = append(*v.p, x)
	})
}

// formatTiny writes a hexadecimal floating-point number whose exponent has no bound.
func formatTiny(x Entry) string {
	frac, exp := math.Frexp(x.Value)
	mantissa, _, _ := strings.Cut(strconv.FormatFloat(2*frac, 'x', -1, 64), "p")
	return mantissa + "p" + strconv.Itoa(exp-1+int(x.Exp))
}

func parseTiny(numeral string) (value float64, exp int32, ok bool) {
	mantissa, exponent, _ := strings.Cut(numeral, "p")
	value, mantissaErr := strconv.ParseFloat(mantissa+"p0", 64)
	wide, exponentErr := strconv.ParseInt(exponent, 10, 32)
	return value, int32(wide), mantissaErr == nil && exponentErr == nil
}

// object is a JSON object described by a table of fields.
type object[T any] struct {
	p      *T
	fields []field[T]
}

func (v object[T]) write(e *encoder) {
	e.open('{')
	for _, f := range v.fields {
		if f.isWritten(e.command, v.p) {
			e.field = f.name
			e.key(f.name)
			f.value(v.p).write(e)
		}
	}
	e.close('}')
}

// read notes the line of each field in the decoder. Which fields belong is
// checked at the end, since the command may come last.
func (v object[T]) read(d *decoder) {
	outer := d.field
	d.distinctMembers(map[string]bool{}, func(name string) {
		i := slices.IndexFunc(v.fields, func(f field[T]) bool { return f.name == name })
		if i < 0 {
			d.fail("unknown field %q", name)
			return
		}
		d.lines[name], d.field = d.line, name
		v.fields[i].value(v.p).read(d)
		d.field = outer
	})
}
