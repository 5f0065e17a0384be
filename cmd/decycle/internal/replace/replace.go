// Package replace writes files so that each is either whole and new, or as it was.
package replace

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
)

// Set is a group of files that are written beside their destinations, and then
// put in place together. The zero value is ready to use.
type Set struct {
	mu    sync.Mutex // Abort may come from a signal handler
	files []*file
}

type file struct {
	*os.File
	name   string // as the user gave it
	target string // what to rename it to; empty for a device or a pipe
}

// Create starts the new content of the file at path. A symbolic link is followed,
// and an existing file lends its permissions, access control list and owner. A device,
// a pipe or an open descriptor cannot be replaced, so it is written to as it is.
// The caller must not close the file.
func (s *Set) Create(path string) (*os.File, error) {
	f, err := create(path)
	if err != nil {
		return nil, Blame(path, err)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.files = append(s.files, f)
	return f.File, nil
}

// Check reports why a file could not be replaced, so that a long run can fail at its start.
func Check(path string) error {
	_, isOpen := descriptor(followLinks(path))
	if info, err := os.Stat(path); err == nil && isDevice(info) && !isOpen {
		return nil // Opening a pipe would wait for its reader, and closing it would end the reading.
	}
	var s Set
	defer s.Abort()
	_, err := s.Create(path)
	return err
}

// IsStream reports whether a path names a device, a pipe or an open descriptor, which is written to as it is.
func IsStream(path string) bool {
	info, err := os.Stat(path)
	return err == nil && isDevice(info) || isInUse(followLinks(path))
}

func isDevice(info fs.FileInfo) bool { return !info.Mode().IsRegular() && !info.IsDir() }

// isInUse reports whether a path, such as the one behind /dev/stderr, stands for a file
// that some process has open. Replacing that would cut off whoever else writes to it.
func isInUse(path string) bool {
	folder := realFolder(path)
	return folder == "/dev/fd" || strings.HasPrefix(folder, "/proc/")
}

// realFolder returns the folder that holds a path, without links: /proc/self/cwd is an ordinary one.
func realFolder(path string) string {
	folder, _ := filepath.Split(path)
	if wd, err := os.Getwd(); err == nil && !filepath.IsAbs(folder) {
		folder = wd + string(filepath.Separator) + folder
	}
	folder, _ = filepath.EvalSymlinks(folder) // One that is missing is reported when the file is opened.
	return folder
}

func create(path string) (*file, error) {
	target := followLinks(path)
	if fd, ok := descriptor(target); ok {
		open, err := duplicate(fd, path)
		return &file{File: open, name: path}, err
	}
	old, err := os.Stat(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	permissions := fs.FileMode(0o666) // less the umask
	if old != nil {
		// Opening also refuses a folder, or a file that the user has protected.
		existing, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
		if err != nil {
			return nil, err
		}
		if isDevice(old) || isInUse(target) {
			return &file{File: existing, name: path}, nil
		}
		if err := existing.Close(); err != nil {
			return nil, err
		}
		permissions = 0o600
	}
	folder, _ := filepath.Split(target)
	temporary, err := os.OpenFile(folder+".decycle-"+rand.Text()[:12]+".tmp", os.O_WRONLY|os.O_CREATE|os.O_EXCL, permissions)
	if err != nil {
		return nil, err
	}
	if old != nil {
		copyOwner(temporary, old)
		permissions = old.Mode().Perm()
		if !copyACL(temporary, target) {
			permissions &^= 0o070 // These bits were the list's mask, not the group's rights.
		}
		_ = temporary.Chmod(permissions) // Some file systems have no permissions.
	}
	return &file{temporary, path, target}, nil
}

// followLinks returns the file that path leads to, which need not exist. It does
// not clean paths, since "link/.." is not the folder that holds the link.
func followLinks(path string) string {
	const limit = 255 // against a loop
	for range limit {
		next, err := os.Readlink(path)
		if err != nil || isInUse(path) {
			break
		}
		if folder, _ := filepath.Split(path); !filepath.IsAbs(next) {
			next = folder + next
		}
		path = next
	}
	return path
}

// Commit puts the files in place, once all of them are safely on the disk.
func (s *Set) Commit() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, f := range s.files {
		if f.target != "" {
			if err := f.Sync(); err != nil {
				return Blame(f.name, err)
			}
		}
		if err := f.Close(); err != nil {
			return Blame(f.name, err)
		}
	}
	for ; len(s.files) > 0; s.files = s.files[1:] {
		if f := s.files[0]; f.target != "" {
			if err := os.Rename(f.Name(), f.target); err != nil {
				return Blame(f.name, err)
			}
		}
	}
	return nil
}

// Abort removes the files that have not been put in place.
func (s *Set) Abort() {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, f := range s.files {
		_ = f.Close() // Its content no longer matters.
		if f.target != "" {
			_ = os.Remove(f.Name()) // There is nothing else to try.
		}
	}
	s.files = nil
}

// Blame makes an error name the file that the user asked for, not a temporary one.
func Blame(name string, err error) error {
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	} else if inner, ok := errors.AsType[*os.LinkError](err); ok {
		err = inner.Err
	}
	return &fs.PathError{Op: "cannot write", Path: name, Err: err}
}
