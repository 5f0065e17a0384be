//go:build unix

package replace

import (
	"io/fs"
	"os"
	"syscall"
)

// copyOwner keeps as much of the old file's ownership as this user may give.
func copyOwner(f *os.File, old fs.FileInfo) {
	if stat, ok := old.Sys().(*syscall.Stat_t); ok && f.Chown(int(stat.Uid), int(stat.Gid)) != nil {
		_ = f.Chown(-1, int(stat.Gid))
	}
}
