//go:build !linux

package replace

import "os"

func copyACL(*os.File, string) bool { return true }
