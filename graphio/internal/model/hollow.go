package model

// IsHollow reports whether no vertex is both a source and a target, as in nearly every file that was misread.
func (b *Builder) IsHollow() bool { return b.Roles() != nil }

// The roles of a vertex.
const (
	Source = 1 << iota
	Target
)

// Roles returns the role of each vertex in a hollow graph, and nil for any other.
func (b *Builder) Roles() []uint8 {
	roles := make([]uint8, b.Index.Len())
	for k, from := range b.From {
		roles[from] |= Source
		if roles[b.To[k]] |= Target; roles[from] == Source|Target || roles[b.To[k]] == Source|Target {
			return nil
		}
	}
	return roles
}
