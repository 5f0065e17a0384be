package vertices

import "slices"

// set holds vertices in no order. A short list is searched, and a long one gets an index at its first search,
// since a map for each vertex would take several times the memory of the graph.
type set struct {
	members []int32
	places  map[int32]int32 // in members, or nil
}

// longestSearched is about the length at which a search of the list costs as much as one of a map.
const longestSearched = 64

// place returns where v is among the members, or -1.
func (s *set) place(v int32) int {
	if s.places == nil {
		if len(s.members) <= longestSearched {
			return slices.Index(s.members, v)
		}
		s.places = make(map[int32]int32, len(s.members))
		for k, member := range s.members {
			s.places[member] = int32(k)
		}
	}
	if k, found := s.places[v]; found {
		return int(k)
	}
	return -1
}

func (s *set) has(v int32) bool { return s.place(v) >= 0 }

// add reports whether v is new.
func (s *set) add(v int32) bool {
	if s.has(v) {
		return false
	}
	s.addNew(v)
	return true
}

// addNew adds a vertex that is not a member.
func (s *set) addNew(v int32) {
	if s.places != nil {
		s.places[v] = int32(len(s.members))
	}
	s.members = append(s.members, v)
}

func (s *set) remove(v int32) {
	k := s.place(v)
	if k < 0 {
		return
	}
	last := len(s.members) - 1
	moved := s.members[last]
	s.members[k] = moved
	s.members = s.members[:last]
	if s.places != nil {
		s.places[moved] = int32(k)
		delete(s.places, v)
	}
}

func (s *set) equals(other *set) bool {
	return len(s.members) == len(other.members) && !slices.ContainsFunc(s.members, func(v int32) bool { return !other.has(v) })
}
