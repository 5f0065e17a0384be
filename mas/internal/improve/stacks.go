package improve

import "github.com/decycle-go/decycle/internal/pages"

// stacks holds many stacks of vertices in one array. A stack is a chain of blocks, so that
// it is read a cache line at a time. The first slot of a block says where the block below it ends.
type stacks struct {
	ends  []int32 // of each stack in slots, or 0 if it is empty
	slots []int32
	free  int32 // the first of a chain of unused blocks, or 0
}

const blockSlots = 8

// newStacks returns so many empty stacks, with room for about so many vertices in all.
func newStacks(count, room int) stacks {
	return stacks{ends: make([]int32, count), slots: pages.Make[int32](room + blockSlots)[:blockSlots]}
}

func (s *stacks) push(stack, v int32) {
	end := s.ends[stack]
	if end%blockSlots == 0 {
		block := s.free
		if block == 0 {
			block = int32(len(s.slots))
			s.slots = append(s.slots, make([]int32, blockSlots)...)
		}
		s.free = s.slots[block]
		s.slots[block], end = end, block+1
	}
	s.slots[end], s.ends[stack] = v, end+1
}

// pop moves vertices from a stack into a buffer, until the one is empty or the other is full, and returns them.
func (s *stacks) pop(stack int32, buffer []int32) []int32 {
	end, count := s.ends[stack], 0
	for ; count < len(buffer) && end != 0; count++ {
		end--
		buffer[count] = s.slots[end]
		if block := end - 1; block%blockSlots == 0 {
			end, s.slots[block], s.free = s.slots[block], s.free, block
		}
	}
	s.ends[stack] = end
	return buffer[:count]
}
