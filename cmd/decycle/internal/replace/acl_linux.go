package replace

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// copyACL gives f the POSIX access control list of the file at old, or none if that has
// none, whatever f inherited from its folder. It reports whether that succeeded.
func copyACL(f *os.File, old string) bool {
	const attribute, largest = "system.posix_acl_access", 64 << 10
	absent := func(err error) bool { return errors.Is(err, unix.ENODATA) || errors.Is(err, unix.ENOTSUP) }
	list := make([]byte, largest)
	size, err := unix.Getxattr(old, attribute, list)
	if absent(err) {
		err = unix.Fremovexattr(int(f.Fd()), attribute)
		return err == nil || absent(err)
	}
	return err == nil && unix.Fsetxattr(int(f.Fd()), attribute, list[:size], 0) == nil
}
