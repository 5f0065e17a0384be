package pages

import "syscall"

const hugePage = 2 << 20

// adviseHuge rounds the range outwards, since only whole huge pages are granted.
// Advice never changes what memory holds, so neither the neighbours nor a refusal matter.
func adviseHuge(address, size uintptr) {
	if !huge.Load() || isEarly(address, size) {
		return
	}
	start, end := address&^(hugePage-1), (address+size+hugePage-1)&^(hugePage-1)
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, start, end-start, syscall.MADV_HUGEPAGE)
}

// populate maps a range without changing what it holds. It goes a page at a
// time, since the rest of the program cannot map memory during a call.
func populate(address, size uintptr) {
	const populateWrite = 23 // MADV_POPULATE_WRITE; a kernel before 5.14 refuses it, which does no harm
	for page := address &^ (hugePage - 1); page < address+size && huge.Load(); page += hugePage {
		_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, page, hugePage, populateWrite)
	}
}

// adviseUnused rounds the range inwards, since the pages read as zeros afterwards.
func adviseUnused(address, size uintptr) {
	page := uintptr(syscall.Getpagesize())
	if start, end := (address+page-1)&^(page-1), (address+size)&^(page-1); huge.Load() && start < end {
		_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, start, end-start, syscall.MADV_DONTNEED)
	}
}
