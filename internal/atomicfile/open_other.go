//go:build !unix

package atomicfile

import "os"

func openWithoutWaiting(path string) (*os.File, error) { return os.OpenFile(path, os.O_WRONLY, 0) }
