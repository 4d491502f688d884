//go:build unix

package atomicfile

import (
	"errors"
	"os"
	"syscall"
	"time"
)

// maxWaitForReader is how long a FIFO may be without a reader, which may just be starting.
const maxWaitForReader = time.Second

// openWithoutWaiting fails with ENXIO on a FIFO that has no reader, where a plain open
// would block for good. Writes to the file do block.
func openWithoutWaiting(path string) (*os.File, error) {
	const flags = syscall.O_WRONLY | syscall.O_NONBLOCK | syscall.O_CLOEXEC | syscall.O_NOCTTY
	fd, err := syscall.Open(path, flags, 0)
	for began := time.Now(); errors.Is(err, syscall.ENXIO) && time.Since(began) < maxWaitForReader; {
		time.Sleep(maxWaitForReader / 100)
		fd, err = syscall.Open(path, flags, 0)
	}
	if err != nil {
		return nil, err
	}
	if err := syscall.SetNonblock(fd, false); err != nil {
		return nil, errors.Join(err, syscall.Close(fd))
	}
	return os.NewFile(uintptr(fd), path), nil
}
