package pages

import "syscall"

const hugePage = 2 << 20

// adviseHuge rounds the range outwards, since only whole huge pages are granted.
// Advice never changes what memory holds, so neither the neighbours nor a refusal matter.
func adviseHuge(address, size uintptr) {
	if !huge.Load() {
		return
	}
	start, end := address&^(hugePage-1), (address+size+hugePage-1)&^(hugePage-1)
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, start, end-start, syscall.MADV_HUGEPAGE)
}

// adviseUnused rounds the range inwards, since the pages read as zeros afterwards.
func adviseUnused(address, size uintptr) {
	page := uintptr(syscall.Getpagesize())
	if start, end := (address+page-1)&^(page-1), (address+size)&^(page-1); huge.Load() && start < end {
		_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, start, end-start, syscall.MADV_DONTNEED)
	}
}
