// Package result defines the JSON document in which an answer is saved, with
// the options it was solved under and the certificate that proves it.
//
// Vertices appear by name and edges run as in the input: matrix entry (a, b) is
// the edge a → b. A name may hold any bytes. Those that are not UTF-8 are
// written as the escapes \udc80 to \udcff, as Python's surrogateescape does.
package result

// Schema is the version of the document that this package reads and writes.
const Schema = 1

// Command is the question that a document answers.
type Command string

// The commands whose answers can be saved.
const (
	MAS       Command = "mas"
	FVS       Command = "fvs"
	Immunize  Command = "immunize"
	MaxMAS    Command = "maxmas"
	MinRho    Command = "minrho"
	Rho       Command = "rho"
	Stabilize Command = "stabilize"
	Switching Command = "switching"
)

// The values of [Options.Method], [Options.Side] and [Options.Norm].
const (
	MethodPeel     = "peel"
	MethodSearch   = "search"
	MethodSpectral = "spectral"

	SideIn  = "in"
	SideOut = "out"

	NormRows      = "inf"
	NormColumns   = "1"
	NormTotal     = "total"
	NormFrobenius = "frobenius"
)

// Document is one answer. Fields that its command does not have are zero, and
// are not written. An infeasible answer has only the first group and Core, and
// for stabilize and immunize a Vector that proves the radius of what must stay
// to be above the target.
type Document struct {
	Command     Command
	Vertices    int
	Edges       int    // over all modes, for switching
	Fingerprint string // see [Fingerprint]
	Feasible    bool
	Kernel      string
	Seconds     float64 // from the loaded graph to the answer
	Options     Options

	// Order lists every vertex once; an edge is kept exactly when it points
	// forward (mas, maxmas, switching). At a target of 0, stabilize and immunize
	// have it too, since Proof names vertices by their places in it.
	Order []string
	// Cut lists what was removed (all but rho, fvs and immunize).
	Cut []Cut
	// Cycles is nil, or holds for each entry of Cut a cycle that it breaks: the
	// edge's source, its target, and so on up to the vertex before the source (mas).
	Cycles [][]string
	// CutWeight is the total removed, and Gamma the share of weight kept (mas, maxmas).
	CutWeight, Gamma float64
	// LowerBound is a weight below which no cut exists (mas by search, fvs, immunize).
	LowerBound float64
	// Proof, unless nil, establishes LowerBound, or DistanceLower at a target of 0.
	Proof *Proof
	// Optimal says that the cost meets its bound: LowerBound, or DistanceLower in
	// the total and Frobenius norms.
	Optimal bool
	// Interrupted says that the solver was stopped early. The bounds still hold.
	Interrupted bool
	// Removed lists the vertices that go, and RemovedWeight is what they cost (fvs). Order then lists
	// the others, the bound is one on that cost, and each of Cycles starts with its entry of Removed.
	Removed       []string
	RemovedWeight float64
	// Shares lists the vertices whose row is scaled by 1 − share, without zeros
	// (immunize). RemovedWeight is the sum of each share times its vertex's cost.
	Shares []Share
	// R is the most that a vertex with no budget of its own loses (maxmas, switching).
	R float64
	// Core proves R least, or that no solution exists. For infeasible switching
	// it lists the vertices whose diagonal entry is not negative in some mode.
	Core []string
	// Steps counts the leading eigenvectors computed (spectral solves).
	Steps int

	// Rho is the spectral radius of what remains, or with Options.Hurwitz its
	// spectral abscissa. RhoLower and RhoUpper bracket it (rho, minrho, stabilize, immunize).
	Rho, RhoLower, RhoUpper float64
	// Converged says that the bracket has closed to a relative 1e-10.
	Converged bool
	// Vector proves RhoLower, and UpperVector proves RhoUpper.
	// The product at a vertex sums over the edges into it. With side "out", in
	// any norm but "1" and for immunize, it sums over the edges out of it, which is
	// its row of the input.
	Vector, UpperVector Vector
	// BasicSet is the strongly connected component that attains Rho (rho).
	BasicSet []string
	// Elasticities is nil, or says how Rho follows each edge, largest first (rho).
	Elasticities []Elasticity

	// Distance is a change to a row that reaches the target (stabilize). No change
	// below DistanceLower does, as DistanceVector proves. Converged needs the two to
	// meet. A nil DistanceLower stands for Distance. In the total and Frobenius
	// norms Distance measures the whole change, DistanceLower may be 0, and
	// Converged speaks of the radius alone.
	Distance       float64
	DistanceLower  *float64
	DistanceVector Vector
	// Margin is, for a matrix that was stable, the least change that would reach
	// the target. MarginVector proves it.
	Margin       float64
	MarginVector Vector
}

// Options are the constraints and choices that a document was solved under.
type Options struct {
	Method     string   // mas, maxmas
	Side       string   // mas, maxmas, minrho; rho, where "" means in
	Unweighted bool     // mas, maxmas, minrho, rho
	Budget     *float64 // for vertices without their own; nil when there is none
	Budgets    []Budget
	Pins       []Pin
	WholeEdges bool // minrho, stabilize

	Effort      string  // searches: mas, fvs, immunize, and stabilize in the total and Frobenius norms
	TimeSeconds float64 // 0 when no time was set
	Seed        uint64  // searches

	Costs []Cost   // fvs, immunize
	Keep  []string // fvs, immunize
	Whole bool     // immunize: each share is 0 or 1

	Norm    string  // stabilize, switching
	Target  float64 // stabilize, immunize
	Hurwitz bool    // stabilize, rho
	Decay   float64 // switching: diagonal entries that were not negative became -Decay; 0 when not given

	Relative   bool     // stabilize: a change counts as a share of its entry
	Spend      *float64 // stabilize, immunize: the cost allowed, and Target is then the radius that it reached
	Undirected bool     // stabilize, immunize, rho: each edge goes both ways, and is listed and paid for once

	// These are what the reader of the input was told, if anything.
	Format, Separator, Decimal string
	Columns                    []string
	Header                     *bool
	Absolute                   bool   // negative weights were read by their size
	JQ                         string // the program that made rows of a JSON input

	// These chose the graph from what was read. Skip and PinIf hold conditions
	// of the form KEY=VALUE, and Pins lists the edges that PinIf found.
	Group       string
	Skip, PinIf []string
}

// Budget is what one vertex may lose.
type Budget struct {
	Vertex string
	Amount float64
}

// Cost is what it costs to remove one vertex.
type Cost = Budget

// Share is the part of one vertex that is immunized, from 0 to 1.
type Share = Budget

// Elasticity says how the radius ρ follows the weight w of one edge.
type Elasticity struct {
	From, To    string
	Sensitivity float64 // ∂ρ/∂w
	Elasticity  float64 // Sensitivity × w/ρ
}

// Pin protects every edge from one vertex to another.
type Pin struct{ From, To string }

// Cut is an edge that was removed or reduced. Parallel edges are each listed,
// except by stabilize, which lists their sum as one matrix entry and, with
// Options.Hurwitz, may list a diagonal entry that the input leaves at 0.
type Cut struct {
	From, To string
	Weight   float64 // the amount removed
	// Kept is exactly what remains, which subtracting Weight gives only to
	// rounding (minrho, stabilize).
	Kept float64
	Mode int // counted from 1 (switching)
	// Origin is the input's own edge, where From and To name groups. It is nil
	// otherwise, and for stabilize, whose entries are sums of edges.
	Origin *Pin
}

// Vector lists the entries that are not zero, each name once.
type Vector []Entry

// Entry is the number Value × 2^Exp, since true entries can be far too small
// for a float64. Exp is 0 for all but those.
type Entry struct {
	Name  string
	Value float64
	Exp   int32
}
