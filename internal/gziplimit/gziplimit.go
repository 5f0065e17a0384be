// Package gziplimit limits how far gzip may expand an input. Deflate can reach
// 1,032 times, which would let a small file fill memory.
package gziplimit

import "fmt"

// Gzip may expand freely up to freeBytes, and mostTimes beyond.
const (
	freeBytes = 64 << 20
	mostTimes = 100
)

// Check returns an error if so many bytes of text are too many for the bytes of the file read so far.
func Check(text, file int64) error {
	if text > max(freeBytes, mostTimes*file) {
		return fmt.Errorf("gzip expands past the limit of %d times its size; unpack the file first if that is meant", mostTimes)
	}
	return nil
}
