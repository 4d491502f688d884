//go:build unix

package main

import (
	"errors"
	"os"
	"syscall"
)

// openPipe makes a named pipe and opens both ends. The reader sees no EOF until
// w is closed, whether or not the cell ever opens the pipe.
func openPipe(path string) (r, w *os.File, err error) {
	if err := syscall.Mkfifo(path, 0o600); err != nil {
		return nil, nil, &os.PathError{Op: "mkfifo", Path: path, Err: err}
	}
	opened := make(chan error, 1) // Opening one end waits for the other.
	go func() {
		var err error
		w, err = os.OpenFile(path, os.O_WRONLY, 0)
		opened <- err
	}()
	r, err = os.Open(path)
	if err != nil {
		return nil, nil, err
	}
	if err := <-opened; err != nil {
		return nil, nil, errors.Join(err, r.Close())
	}
	return r, w, nil
}
