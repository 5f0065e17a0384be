package result

import "slices"

// A field is one member of a JSON object that is kept in a T. One table of
// fields drives both writing and reading, so that they cannot disagree. A name
// stands twice where commands differ in whether they must have it.
type field[T any] struct {
	name string
	// commands are those that may have the field; nil means all.
	commands []Command
	// written says whether a value has the field; nil means always.
	written func(*T) bool
	// optional lets a reader accept the field's absence where it would be written.
	optional bool
	value    func(*T) value
}

func (f *field[T]) belongsTo(c Command) bool {
	return f.commands == nil || slices.Contains(f.commands, c)
}

func (f *field[T]) isWritten(c Command, x *T) bool {
	return f.belongsTo(c) && (f.written == nil || f.written(x))
}

// headerFields are those that every document has, after its schema.
func headerFields() []field[Document] {
	type doc = Document
	return []field[doc]{
		{name: "schema", value: func(*doc) value { return schemaValue{} }},
		{name: "command", value: func(d *doc) value { return commandValue{&d.Command} }},
		{name: "vertices", value: func(d *doc) value { return count{&d.Vertices} }},
		{name: "edges", value: func(d *doc) value { return count{&d.Edges} }},
		{name: "fingerprint", value: func(d *doc) value { return text{&d.Fingerprint} }},
		{name: "options", value: func(d *doc) value { return object[Options]{&d.Options, optionFields()} }},
		{name: "kernel", value: func(d *doc) value { return text{&d.Kernel} }},
		{name: "seconds", value: func(d *doc) value { return number{&d.Seconds} }},
		{name: "feasible", value: func(d *doc) value { return flag{&d.Feasible} }},
	}
}

// answerFields are those that depend on the command: single values first, so
// that the head of a long file tells the answer.
func answerFields() []field[Document] {
	type doc = Document
	var (
		mas       = []Command{MAS, FVS}
		acyclic   = []Command{MAS, MaxMAS}
		peeled    = []Command{MaxMAS, Switching}
		ordered   = []Command{MAS, FVS, MaxMAS, Switching}
		radius    = []Command{Rho, MinRho, Stabilize, Immunize}
		stabilize = []Command{Stabilize}
		immunize  = []Command{Immunize}
		bounded   = []Command{MAS, FVS, Immunize}
		searches  = []Command{MAS, FVS, Stabilize, Immunize}
		cutting   = []Command{MAS, MaxMAS, MinRho, Stabilize, Switching}
	)
	solved := func(d *doc) bool { return d.Feasible }
	searched := func(d *doc) bool { return d.Feasible && d.Options.isSearch(d.Command) }
	spectral := func(d *doc) bool { return d.Options.Method == MethodSpectral || slices.Contains(radius, d.Command) }
	hasCore := func(d *doc) bool { return !d.Feasible || slices.Contains(peeled, d.Command) }

	fields := []field[doc]{
		{"r", peeled, solved, false, func(d *doc) value { return number{&d.R} }},
		{"cut_weight", acyclic, solved, false, func(d *doc) value { return number{&d.CutWeight} }},
		{"gamma", acyclic, solved, false, func(d *doc) value { return number{&d.Gamma} }},
		{"removed_weight", []Command{FVS, Immunize}, solved, false, func(d *doc) value { return number{&d.RemovedWeight} }},
		{"lower_bound", bounded, searched, false, func(d *doc) value { return number{&d.LowerBound} }},
		{"optimal", searches, searched, false, func(d *doc) value { return flag{&d.Optimal} }},
		{"interrupted", slices.Concat(mas, radius), func(d *doc) bool { return d.Interrupted }, true, func(d *doc) value { return flag{&d.Interrupted} }},
		{"distance", stabilize, solved, false, func(d *doc) value { return number{&d.Distance} }},
		{"distance_lower", stabilize, func(d *doc) bool { return d.DistanceLower != nil }, true, func(d *doc) value { return number{ensure(&d.DistanceLower)} }},
		{"margin", stabilize, solved, false, func(d *doc) value { return number{&d.Margin} }},
		{"rho", radius, solved, false, func(d *doc) value { return number{&d.Rho} }},
		{"rho_lower", radius, solved, false, func(d *doc) value { return number{&d.RhoLower} }},
		{"rho_upper", radius, solved, false, func(d *doc) value { return number{&d.RhoUpper} }},
		{"converged", radius, solved, false, func(d *doc) value { return flag{&d.Converged} }},
		{"steps", nil, spectral, true, func(d *doc) value { return count{&d.Steps} }},
		{"core", nil, hasCore, false, func(d *doc) value { return names(&d.Core) }},
		{"basic_set", []Command{Rho}, solved, false, func(d *doc) value { return names(&d.BasicSet) }},
		{"removed", []Command{FVS}, solved, false, func(d *doc) value { return names(&d.Removed) }},
		{"shares", immunize, solved, false, func(d *doc) value { return budgets{&d.Shares} }},
		{"elasticities", []Command{Rho}, func(d *doc) bool { return d.Elasticities != nil }, true, func(d *doc) value { return list[Elasticity]{&d.Elasticities, elasticity} }},
		{"order", ordered, solved, false, func(d *doc) value { return names(&d.Order) }},
		{"order", []Command{Stabilize, Immunize}, func(d *doc) bool { return d.Order != nil }, true, func(d *doc) value { return names(&d.Order) }},
		{"cut", cutting, solved, false, func(d *doc) value { return cuts{&d.Cut, (1 - d.Gamma) * float64(d.Edges)} }},
		{"cycles", mas, func(d *doc) bool { return d.Cycles != nil }, true, func(d *doc) value { return list[[]string]{&d.Cycles, nameLine} }},
		{"proof", searches, func(d *doc) bool { return d.Proof != nil }, true, func(d *doc) value { return proofValue{ensure(&d.Proof)} }},
	}
	return slices.Concat(fields,
		vectorFields("vector", radius, func(d *doc) bool { return d.Feasible || len(d.Vector) > 0 }, func(d *doc) *Vector { return &d.Vector }),
		vectorFields("upper_vector", radius, solved, func(d *doc) *Vector { return &d.UpperVector }),
		vectorFields("distance_vector", stabilize, func(d *doc) bool { return len(d.DistanceVector) > 0 }, func(d *doc) *Vector { return &d.DistanceVector }),
		vectorFields("margin_vector", stabilize, func(d *doc) bool { return len(d.MarginVector) > 0 }, func(d *doc) *Vector { return &d.MarginVector }),
	)
}

// vectorFields returns the field for a vector's ordinary entries and its companion for the tiny ones.
func vectorFields(name string, commands []Command, written func(*Document) bool, vector func(*Document) *Vector) []field[Document] {
	hasTiny := func(d *Document) bool { return slices.ContainsFunc(*vector(d), Entry.isTiny) }
	return []field[Document]{
		{name, commands, written, false, func(d *Document) value { return entries{vector(d), false} }},
		{name + "_tiny", commands, hasTiny, true, func(d *Document) value { return entries{vector(d), true} }},
	}
}

func optionFields() []field[Options] {
	type opt = Options
	var (
		acyclic  = []Command{MAS, FVS, MaxMAS}
		budgeted = []Command{MAS, MaxMAS, MinRho}
		graph    = []Command{MAS, FVS, MaxMAS, MinRho, Rho}
		mas      = []Command{MAS, FVS}
		vertices = []Command{FVS, Immunize}
		targeted = []Command{Stabilize, Immunize}
		searches = slices.Concat(mas, targeted)
	)
	searched := func(o *opt) bool { return o.Method == MethodSearch }
	side := func(o *opt) value { return choice{&o.Side, []string{SideIn, SideOut}} }
	return []field[opt]{
		{"method", acyclic, nil, false, func(o *opt) value { return choice{&o.Method, []string{MethodPeel, MethodSearch, MethodSpectral}} }},
		{"side", budgeted, nil, false, side},
		{"side", []Command{Rho}, func(o *opt) bool { return o.Side != "" }, true, side},
		{"unweighted", graph, nil, true, func(o *opt) value { return flag{&o.Unweighted} }},
		{"whole_edges", []Command{MinRho}, nil, true, func(o *opt) value { return flag{&o.WholeEdges} }},
		{"whole_edges", []Command{Stabilize}, func(o *opt) bool { return o.WholeEdges }, true, func(o *opt) value { return flag{&o.WholeEdges} }},
		{"whole", []Command{Immunize}, nil, true, func(o *opt) value { return flag{&o.Whole} }},
		{"budget", budgeted, func(o *opt) bool { return o.Budget != nil }, true, func(o *opt) value { return number{ensure(&o.Budget)} }},
		{"budgets", budgeted, func(o *opt) bool { return len(o.Budgets) > 0 }, true, func(o *opt) value { return budgets{&o.Budgets} }},
		{"pins", []Command{MAS, MaxMAS, MinRho, Stabilize}, func(o *opt) bool { return len(o.Pins) > 0 }, true, func(o *opt) value { return list[Pin]{&o.Pins, pin} }},
		{"costs", vertices, func(o *opt) bool { return len(o.Costs) > 0 }, true, func(o *opt) value { return budgets{&o.Costs} }},
		{"keep", vertices, func(o *opt) bool { return len(o.Keep) > 0 }, true, func(o *opt) value { return names(&o.Keep) }},
		{"effort", searches, func(o *opt) bool { return o.Effort != "" }, true, func(o *opt) value { return text{&o.Effort} }},
		{"time_seconds", []Command{MAS, FVS, Rho, MinRho, Stabilize, Immunize}, func(o *opt) bool { return o.TimeSeconds != 0 }, true, func(o *opt) value { return number{&o.TimeSeconds} }},
		{"seed", mas, searched, true, func(o *opt) value { return seed{&o.Seed} }},
		{"seed", targeted, func(o *opt) bool { return o.Seed != 0 }, true, func(o *opt) value { return seed{&o.Seed} }},
		{"norm", []Command{Stabilize, Switching}, nil, false, func(o *opt) value {
			return choice{&o.Norm, []string{NormRows, NormColumns, NormTotal, NormFrobenius}}
		}},
		{"relative", []Command{Stabilize}, func(o *opt) bool { return o.Relative }, true, func(o *opt) value { return flag{&o.Relative} }},
		{"undirected", []Command{Rho, Stabilize, Immunize}, func(o *opt) bool { return o.Undirected }, true, func(o *opt) value { return flag{&o.Undirected} }},
		{"spend", targeted, func(o *opt) bool { return o.Spend != nil }, true, func(o *opt) value { return number{ensure(&o.Spend)} }},
		{"target", targeted, nil, false, func(o *opt) value { return number{&o.Target} }},
		{"hurwitz", []Command{Stabilize}, nil, true, func(o *opt) value { return flag{&o.Hurwitz} }},
		{"hurwitz", []Command{Rho}, func(o *opt) bool { return o.Hurwitz }, true, func(o *opt) value { return flag{&o.Hurwitz} }},
		{"decay", []Command{Switching}, func(o *opt) bool { return o.Decay != 0 }, true, func(o *opt) value { return number{&o.Decay} }},
		{"format", nil, func(o *opt) bool { return o.Format != "" }, true, func(o *opt) value { return text{&o.Format} }},
		{"separator", nil, func(o *opt) bool { return o.Separator != "" }, true, func(o *opt) value { return text{&o.Separator} }},
		{"decimal", nil, func(o *opt) bool { return o.Decimal != "" }, true, func(o *opt) value { return text{&o.Decimal} }},
		{"columns", nil, func(o *opt) bool { return len(o.Columns) > 0 }, true, func(o *opt) value { return line{&o.Columns} }},
		{"absolute", graph, func(o *opt) bool { return o.Absolute }, true, func(o *opt) value { return flag{&o.Absolute} }},
		{"jq", nil, func(o *opt) bool { return o.JQ != "" }, true, func(o *opt) value { return text{&o.JQ} }},
		{"group", nil, func(o *opt) bool { return o.Group != "" }, true, func(o *opt) value { return text{&o.Group} }},
		{"skip", nil, func(o *opt) bool { return len(o.Skip) > 0 }, true, func(o *opt) value { return line{&o.Skip} }},
		{"pin_if", nil, func(o *opt) bool { return len(o.PinIf) > 0 }, true, func(o *opt) value { return line{&o.PinIf} }},
		{"header", nil, func(o *opt) bool { return o.Header != nil }, true, func(o *opt) value { return flag{ensure(&o.Header)} }},
	}
}

// isSearch says whether the answer comes from a search, whose cost may be above its bound.
func (o *Options) isSearch(c Command) bool {
	return o.Method == MethodSearch || c == Immunize || o.Norm == NormTotal || o.Norm == NormFrobenius
}

// ensure returns *p, first pointing it at a zero value if it is nil.
func ensure[T any](p **T) *T {
	if *p == nil {
		*p = new(T)
	}
	return *p
}
