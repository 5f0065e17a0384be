// Package buffer resizes scratch slices, so that repeated solves stop allocating.
package buffer

import "github.com/decycle-go/decycle/internal/pages"

// Resize returns s with length n, in new storage only if s is too small. The contents are unspecified.
func Resize[T any](s []T, n int) []T {
	if n <= cap(s) {
		return s[:n]
	}
	return pages.Make[T](max(n, cap(s)+cap(s)/2))[:n]
}

// Filled returns s resized to n copies of value.
func Filled[T any](s []T, n int, value T) []T {
	s = Resize(s, n)
	for i := range s {
		s[i] = value
	}
	return s
}
