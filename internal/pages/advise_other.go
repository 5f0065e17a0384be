//go:build !linux

package pages

func adviseHuge(_, _ uintptr) {}

func adviseUnused(_, _ uintptr) {}
