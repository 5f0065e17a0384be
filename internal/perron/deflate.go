package perron

import (
	"context"
	"math"

	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/tuning"
)

// deflation removes the slow modes from the iterate of power iteration, by Arnoldi's method. That makes the error small in
// norm. So it finds the radius and the large entries, and may leave those that are many decades smaller to the sweeps.
type deflation struct {
	arnoldi
	power     *power
	symmetric bool
	unit      float64 // about the radius, by which the block is divided
	// The operator is this power of the block, shifted. That takes the work off the basis when there are many slow modes.
	degree         int
	running        bool // whether the basis is of this operator
	between, probe []float64

	value    float64 // the estimate of the radius, or 0
	rise     float64 // of that, as a share of it, for each of the last products
	residual float64
	pace     float64 // at which its logarithm has lately fallen, for each product
	safety   float64 // the width that is wanted, over the residual that should give it
	found    bool    // whether the residual is as small as is of use
}

const (
	// leastResidual is the least that rounding lets a restarted basis reach.
	leastResidual = 2e-15
	// firstSafety allows for the worst row being worse than the norm.
	firstSafety = 32
	// farShort is the factor on the width beyond which the small entries are at fault, and not the residual.
	farShort = 300
	// shiftShare is the shift under a power, as a share of the radius. It keeps -ρ, of a bipartite block, from tying with ρ.
	shiftShare = 0.25
)

func (d *deflation) start(b *block, p *power) {
	d.power, d.degree, d.running, d.found, d.pace = p, 1, false, false, 0
	d.value, d.residual, d.unit, d.safety = 0, 1, b.bracket.Upper, firstSafety
	// x·Az equals z·Ax if A is symmetric, and z is x with scrambled factors. Only the speed rests on the converse.
	d.between, d.probe = buffer.Resize(d.between, b.N()), buffer.Resize(d.probe, b.N())
	for i, x := range p.x {
		d.probe[i] = x * float64(uint32(i)*0x9e3779b9>>28+1)
	}
	p.multiply(b, d.between, d.probe)
	d.symmetric = tuning.On(tuning.Lanczos) && math.Abs(d.machine.Dot(p.x, d.between)/d.machine.Dot(d.probe, p.y)-1) < 1e-13
}

// run works for about so many products, and offers the block what it finds. It stops once they do not promise to be enough.
func (d *deflation) run(ctx context.Context, b *block, products int) {
	p := d.power
	for end := b.passes + products; !d.found && !b.done() && b.passes < end && ctx.Err() == nil; {
		if !d.advance(ctx, b, end, d.safety, true) {
			return
		}
		// Power steps repair the small entries, as far out as they reach.
		d.adopt()
		if b.goal.UpperOnly {
			b.estimate = d.value
		}
		p.iterate(ctx, b, 3*tuning.Window, tuning.Repair)
		p.offer(b)
		// If they fall just short, a smaller residual is the quickest way on.
		width := b.credit(p.bracket).Width()
		short := width / b.goal.widthAt(d.value)
		d.safety = 8 * short * b.goal.widthAt(d.value) / d.residual
		d.found = !p.inRange || width > 0.5 || short > farShort || !(d.residual > 8*short*leastResidual)
	}
}

// estimate goes on for long enough to give inverse iteration a good shift.
func (d *deflation) estimate(ctx context.Context, b *block) {
	const enough = 1e-5 // the error in the value is about the square of the residual
	if d.found || !d.running || !tuning.On(tuning.FirstShift) {
		return
	}
	d.forgetful = d.symmetric // a deep basis would take longer to store than to compute
	d.advance(ctx, b, b.passes+tuning.Estimate, min(d.safety, b.goal.Tolerance/enough), false)
	d.running = d.running && !d.forgetful
}

// above returns a value that is likely just above the radius, or 0. The estimates rise, and a shift that is too low costs a factorisation.
func (d *deflation) above() float64 {
	products := 144.0 // for which the rise is taken to go on
	if d.symmetric {
		products = 64
	}
	return d.value * (1 + max(min(d.residual, products*d.rise), 1e-12))
}

// advance expands the basis until the block has had so many passes, and reports whether
// the residual fell before that to the width that is wanted, over the safety factor.
func (d *deflation) advance(ctx context.Context, b *block, end int, safety float64, impatient bool) bool {
	for b.passes < end && d.unit < math.MaxFloat64 && ctx.Err() == nil {
		if d.running && d.full() {
			d.adopt()
			if !d.symmetric {
				d.degree = min(2*d.degree, tuning.HighestDegree)
			}
		}
		if !d.running {
			depth, band := tuning.Depth, tuning.Depth
			if d.symmetric {
				depth, band = tuning.LanczosDepth, 2
			} else if d.degree == 1 {
				depth = tuning.FirstDepth
			}
			d.arnoldi.start(d.power.x, depth, band)
			d.running = true
		}
		began, before := b.passes, d.residual
		d.expand(max(2, d.size/8), func(dst, z []float64) { d.apply(b, dst, z) })
		value, residual := d.ritz(Bracket{d.image(b.bracket.Lower), d.image(b.bracket.Upper)})
		value = d.preimage(value)
		d.value, d.rise, d.residual = value, math.Abs(1-d.value/value)/float64(b.passes-began), residual/float64(d.degree)
		target := max(b.goal.widthAt(value)/safety, leastResidual)
		if d.residual <= target || d.closed {
			return true
		}
		// The rate improves as modes are removed, so the first steps are not judged.
		pace := math.Log(before/d.residual) / float64(b.passes-began)
		d.pace = 0.75*d.pace + 0.25*pace
		if end > 2*tuning.Glance { // the residual also stands for long spells, so a long turn is judged as a whole
			d.pace = max(d.pace, math.Log(0.1/d.residual)/float64(b.passes))
		}
		if impatient && b.passes >= end/4 && math.Log(d.residual/target) > d.pace*float64(end-b.passes) {
			return false
		}
	}
	return false
}

// stop makes the best vector of an unfinished basis the iterate.
func (d *deflation) stop() {
	if d.running {
		d.adopt()
	}
}

// adopt ends the basis, and makes its leading vector the iterate. An entry below 0 is noise round a small true value.
func (d *deflation) adopt() {
	d.running = false
	if !d.forgetful && d.leading(d.between) {
		for i, z := range d.between {
			d.power.x[i] = max(math.Abs(z), smallest)
		}
	}
	if d.value > 0 && d.residual < 0.1 {
		d.unit = d.value
	}
}

func (d *deflation) apply(b *block, dst, z []float64) {
	if d.degree == 1 {
		d.power.multiply(b, dst, z)
		d.machine.Combine(dst, dst, 1/d.unit, 0)
		return
	}
	copy(dst, z)
	for range d.degree {
		d.power.multiply(b, d.between, dst)
		d.machine.Combine(dst, d.between, shiftShare/(1+shiftShare), 1/(d.unit*(1+shiftShare)))
	}
}

// image returns the eigenvalue of the operator for one of the block, and preimage is its inverse.
func (d *deflation) image(value float64) float64 {
	if d.degree == 1 {
		return value / d.unit
	}
	return math.Pow((value/d.unit+shiftShare)/(1+shiftShare), float64(d.degree))
}

func (d *deflation) preimage(value float64) float64 {
	if d.degree == 1 {
		return value * d.unit
	}
	return (math.Pow(value, 1/float64(d.degree))*(1+shiftShare) - shiftShare) * d.unit
}
