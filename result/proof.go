package result

import (
	"math"
	"strconv"
)

// Proof is what package verify needs to establish a lower bound. docs/verify.md gives its rules.
type Proof struct {
	// Unit is the weight that the steps count in.
	Unit  float64
	Steps []Step
	// PackedBytes is the size of the gzip file that the proof was read from, or 0. It is not saved.
	// It limits the work of checking, which a small file could otherwise make endless.
	PackedBytes int64
}

// Step is one use of a rule. It is saved as a list of the rule's name and its numbers.
type Step struct {
	Rule    string
	Numbers []int64
}

// itemsPerStep is the memory that a Step takes, counted in numbers.
const itemsPerStep = 5

type proofValue struct{ p *Proof }

func (v proofValue) write(e *encoder) {
	e.open('{')
	e.key("unit")
	e.number(v.p.Unit)
	e.key("steps")
	e.open('[')
	for _, step := range v.p.Steps {
		e.next()
		e.raw("[")
		e.text(step.Rule)
		for _, x := range step.Numbers {
			if e.buf = strconv.AppendInt(append(e.buf, ','), x, 10); len(e.buf) >= flushSize {
				e.flush()
			}
		}
		e.raw("]")
	}
	e.close(']')
	e.close('}')
}

func (v proofValue) read(d *decoder) {
	d.record([]string{"unit", "steps"}, 2, func(key string) {
		if key == "unit" {
			v.p.Unit = d.number()
			return
		}
		var store []int64 // shared by many steps
		d.array(func() {
			d.expect('[', "a step")
			step := Step{Rule: d.text()}
			if step.Rule == "" {
				d.fail("step %d names no rule", len(v.p.Steps)+1)
			}
			d.items += itemsPerStep
			for d.accept(',') {
				d.items++
				if len(store) == cap(store) {
					store = append(make([]int64, 0, 2*len(store)+1024), store...)
				}
				store = append(store, d.integer())
			}
			d.expect(']', "',' or ']'")
			step.Numbers, store = store[:len(store):len(store)], store[len(store):]
			v.p.Steps = append(roomy(v.p.Steps), step)
		})
	})
}

// integer reads a whole number with all its digits, of which a float64 would keep too few.
func (d *decoder) integer() int64 {
	if x, ok := d.plainInteger(); ok {
		return x
	}
	word := d.numeral()
	x, err := strconv.ParseInt(string(word), 10, 64)
	if err != nil {
		d.fail("%.40s is not a whole number in plain digits, up to %d in size", word, int64(math.MaxInt64))
	}
	return x
}
