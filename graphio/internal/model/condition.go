package model

import "slices"

// Condition is KEY=VALUE, with the edges for which it holds.
type Condition struct {
	Key, Value string
	// Known is set once some edge is found to have the key.
	Known bool
	holds []bool // for each edge, up to the last for which it ever held
}

// Holds reports whether the condition holds for edge k.
func (c *Condition) Holds(k int) bool { return k < len(c.holds) && c.holds[k] }

// Met reports whether it holds for any edge.
func (c *Condition) Met() bool { return slices.Contains(c.holds, true) }

// Test gives edge k a value for the key, in place of any that it had.
func (c *Condition) Test(k int, value []byte) {
	c.Known = true
	matches := string(value) == c.Value
	for matches && len(c.holds) <= k {
		c.holds = append(c.holds, false)
	}
	if k < len(c.holds) {
		c.holds[k] = matches
	}
}

// Attribute tests the conditions on an attribute of edge k, which replaces any earlier one of that name.
func (b *Builder) Attribute(k int, key, value []byte) { b.test(k, key, value, true) }

// Item is like Attribute for one item of a list, which adds to the earlier ones.
func (b *Builder) Item(k int, key, value []byte) { b.test(k, key, value, false) }

func (b *Builder) test(k int, key, value []byte, replaces bool) {
	for _, c := range b.Conditions {
		if c.Key == string(key) && (replaces || !c.Holds(k)) {
			c.Test(k, value)
		} else if !c.Known {
			b.NoteKey(key)
		}
	}
}

// NoteKey remembers a key that edges have, to show to a user who asks for another.
func (b *Builder) NoteKey(key []byte) {
	const most = 30
	if len(b.Keys) < most && !slices.ContainsFunc(b.Keys, func(known string) bool { return known == string(key) }) {
		b.Keys = append(b.Keys, string(key))
	}
}
