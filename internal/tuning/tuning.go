// Package tuning holds the numbers that trade one kind of work for another in the spectral engine, and a switch
// for each of its techniques. They change how long a solve takes and never what it proves. Numbers that follow
// from rounding stay beside the code that they protect.
//
// To measure what a technique is worth, build or test without it:
//
//	go build -ldflags '-X github.com/decycle-go/decycle/internal/tuning.off=lanczos,hold' ./cmd/decycle
package tuning

import (
	"slices"
	"strings"
)

// A pass reads each entry of the matrix once, as a product does.
const (
	Window   = 4   // steps of power iteration over which its rate is judged
	Patience = 32  // further steps that it may promise to need; Arnoldi's method is quicker beyond that
	Repair   = 100 // the same after Arnoldi's method, when the alternative is to set up sweeps
	Glance   = 80  // passes that a method gets before the shape of the block is looked at
	Estimate = 160 // passes for the first shift of inverse iteration, which run while the block is ordered

	FirstTurn = 512     // passes that each method then gets; each later turn is four times as long
	ShortTurn = 256     // the only turn, where a caller has another way on
	LastTurn  = 1 << 16 // the longest
	MostWork  = 2e11    // the most entries that a late turn may read: a few minutes

	FirstDepth    = 20      // vectors in the first basis of Arnoldi's method, which most networks never fill
	Depth         = 40      // in later ones
	LanczosDepth  = 400     // for a symmetric block, whose steps do not grow dearer with the basis
	BasisFloats   = 1 << 25 // the most memory for a basis: 256 MB
	HighestDegree = 8       // products in one step of Arnoldi's method, which double with each restart

	Cycles = 48 // steps of Bi-CGSTAB in one round, with or without coarser levels

	SmallBlock     = 24     // rows up to which elimination beats iteration even when it fills in
	WorkPerPass    = 16     // multiplications for each entry that a factorisation makes in the time of a pass
	WorkPerLevel   = 200    // and those that it may take for each level of a breadth-first search
	DearestFactors = 30_000 // the most multiplications for each entry that one may take
	DegreeRise     = 8      // how far degrees are expected to rise yet, while an order is judged early

	Loosest     = 0.005 // the tolerance of the first eigenvector for a budget
	Sharpening  = 1000  // how much finer than its last gain the next one is; a digit costs far less than a step
	DeepGraph   = 40    // levels beyond which three products are too few for a first vector
	Reconsider  = 600   // passes without factors after which a loop orders its core all the same
	UpdateCost  = 32    // entries of a product that take as long as one of a row update
	NearbyShare = 8     // a proof on a submatrix takes at most one row in so many
	SpareBlock  = 1000  // passes for a block that does not set the distance
)

// Technique names something that the engine can do without.
type Technique string

// The techniques. docs/method.md says what each is worth.
const (
	Lanczos     Technique = "lanczos"     // a recurrence of three terms for symmetric blocks
	Deflation   Technique = "deflation"   // long turns of Arnoldi's method, before the sweeps
	Aggregation Technique = "aggregation" // coarser levels under the sweeps
	FirstShift  Technique = "shift"       // a Krylov estimate as the first shift of inverse iteration
	Leaps       Technique = "leaps"       // shifts below the upper bound
	SoftShifts  Technique = "soft"        // shifts a little above it, while the budget is far off
	WideFactors Technique = "wide"        // factors in numbers that cannot overflow
	UpperOnly   Technique = "upper"       // small entries left too large, while the bound is falling
	SmoothStart Technique = "start"       // a first vector from the uncut matrix
	Damping     Technique = "damping"     // geometric means of v and Xv between steps
	Relaxation  Technique = "relaxation"  // worklist relaxation between steps
	Hold        Technique = "hold"        // tied blocks keep their entries
	Nearby      Technique = "nearby"      // proofs on a submatrix
	LateFactors Technique = "late"        // turning to factors when steps without them prove dear
	HalfSteps   Technique = "half"        // long moves of the budget go half way, where rows are slow to turn
	Fallback    Technique = "fallback"    // the vector from the lower end, when the budget falls
	Secant      Technique = "secant"      // a rough slope is corrected by the last two budgets
	Recheck     Technique = "recheck"     // a row is first checked in plain floats
	Bins        Technique = "bins"        // long rows are narrowed by counting
)

// off lists techniques, with commas. Only the linker sets it.
var off string

// On reports whether a technique is in use.
func On(t Technique) bool { return off == "" || !slices.Contains(strings.Split(off, ","), string(t)) }
