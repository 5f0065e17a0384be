//go:build !unix

package replace

import (
	"io/fs"
	"os"
)

func copyOwner(*os.File, fs.FileInfo) {}
