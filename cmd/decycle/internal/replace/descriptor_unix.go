//go:build unix

package replace

import (
	"os"
	"path/filepath"
	"strconv"

	"golang.org/x/sys/unix"
)

// descriptor returns the number of this process's descriptor that a path such as /dev/fd/3 stands for.
func descriptor(path string) (fd int, ok bool) {
	fd, err := strconv.Atoi(filepath.Base(path))
	if err != nil {
		return 0, false
	}
	folder := realFolder(path)
	own := "/proc/" + strconv.Itoa(os.Getpid())
	ofThread, _ := filepath.Match(own+"/task/*/fd", folder)
	return fd, folder == "/dev/fd" || folder == own+"/fd" || ofThread
}

// duplicate opens a descriptor that the program was started with. Opening its path
// would give a second position in the file, and the next writer would overwrite ours.
func duplicate(fd int, name string) (*os.File, error) {
	flags, flagsErr := unix.FcntlInt(uintptr(fd), unix.F_GETFD, 0)
	mode, modeErr := unix.FcntlInt(uintptr(fd), unix.F_GETFL, 0)
	// One that closes on exec was not inherited: it is the runtime's own.
	if flagsErr != nil || modeErr != nil || flags&unix.FD_CLOEXEC != 0 || mode&unix.O_ACCMODE == unix.O_RDONLY {
		return nil, unix.EBADF
	}
	twin, err := unix.Dup(fd)
	if err != nil {
		return nil, err
	}
	unix.CloseOnExec(twin)
	return os.NewFile(uintptr(twin), name), nil
}
