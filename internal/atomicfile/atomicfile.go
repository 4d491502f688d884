// Package atomicfile writes a file whole or not at all.
package atomicfile

import (
	"bufio"
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
)

const prefix, suffix = ".nmfkit-", ".tmp"

// IsTemporary reports whether a file's name is that of a Write which has not ended.
func IsTemporary(name string) bool {
	return strings.HasPrefix(name, prefix) && strings.HasSuffix(name, suffix)
}

// Write calls fill on a temporary file beside path, and renames it to path if
// all went well. Otherwise whatever was at path stays as it was.
//
// A FIFO or a character device, such as /dev/stdout, is written through and never
// replaced. Anything else that is not a regular file is refused.
func Write(path string, fill func(w io.Writer) error) error {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return writeThrough(path, info.Mode(), fill)
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target // Keep a link a link.
	}
	temp := filepath.Join(filepath.Dir(path), prefix+rand.Text()+suffix)
	f, err := os.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return fmt.Errorf("cannot write %s: %w: check that its folder exists and is writable", path, errors.Unwrap(err))
	}
	defer func() { _ = os.Remove(temp) }() // Already gone after the rename.
	if old, err := os.Stat(path); err == nil {
		_ = f.Chmod(old.Mode().Perm()) // Not every file system has modes.
	}
	buffered := bufio.NewWriterSize(f, 1<<16)
	if err := fill(buffered); err != nil {
		_ = f.Close()
		return err
	}
	if err = errors.Join(buffered.Flush(), f.Sync(), f.Close()); err == nil {
		err = os.Rename(temp, path)
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}

// writeThrough sends the content once it is complete, so a reader gets none of a failed one.
func writeThrough(path string, mode fs.FileMode, fill func(w io.Writer) error) error {
	if mode&(fs.ModeNamedPipe|fs.ModeCharDevice) == 0 {
		return fmt.Errorf("cannot write %s: it is a folder, a disk or a socket: name a file", path)
	}
	var content bytes.Buffer
	if err := fill(&content); err != nil {
		return err
	}
	f, err := openWithoutWaiting(path)
	if errors.Is(err, syscall.ENXIO) && mode&fs.ModeNamedPipe != 0 {
		return fmt.Errorf("cannot write %s: it is a FIFO that nothing is reading: start the reader first, or name a file", path)
	}
	if err == nil {
		_, err = content.WriteTo(f)
		err = errors.Join(err, f.Close())
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}
