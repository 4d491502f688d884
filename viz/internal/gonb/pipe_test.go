//go:build linux || darwin

package gonb

import (
	"encoding/gob"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

// kernelMessage has the shape of the kernel's own type.
type kernelMessage struct {
	Data      map[kernelMIME]any
	Metadata  map[string]any
	DisplayID string
}

type kernelMIME string

func newFIFO(t *testing.T) (path string, reader *os.File) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "pipe")
	if err := unix.Mkfifo(path, 0o600); err != nil {
		t.Fatal(err)
	}
	reader, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = reader.Close() })
	return path, reader
}

func TestSendReturnsOnlyAfterDispatch(t *testing.T) {
	path, reader := newFIFO(t)
	wantEachDispatched(t, path, reader)
}

// On macOS a FIFO is a pair of sockets, and FIONREAD on the writing end, which counts what
// that end could read, is always 0. A pair of sockets does the same on Linux.
func TestSendWaitsWhereThePipeDoesNotTellHowFullItIs(t *testing.T) {
	ends, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_STREAM, 0)
	if err != nil {
		t.Fatal(err)
	}
	const macOSBuffer = 8192
	if err := unix.SetsockoptInt(ends[0], unix.SOL_SOCKET, unix.SO_SNDBUF, macOSBuffer); err != nil {
		t.Fatal(err)
	}
	writer, reader := os.NewFile(uintptr(ends[0]), "writer"), os.NewFile(uintptr(ends[1]), "reader")
	t.Cleanup(func() { _, _ = writer.Close(), reader.Close() })
	pipe := &Pipe{path: t.TempDir(), file: writer, isFIFO: true}
	pipe.encoder = gob.NewEncoder(&pipe.pending)
	pipes.Store(pipe.path, pipe)
	wantEachDispatched(t, pipe.path, reader)
}

func TestAChildLeavesThePipeToItsParent(t *testing.T) {
	const roleVariable = "NMFKIT_TEST_ROLE"
	runAs := func(role string, env ...string) {
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env = append(append(os.Environ(), roleVariable+"="+role), env...)
		if out, err := child.CombinedOutput(); err != nil {
			t.Errorf("the %s: %v\n%s", role, err, out)
		}
	}
	switch os.Getenv(roleVariable) {
	case "":
		path, _ := newFIFO(t)
		runAs("cell", "GONB_PIPE="+path)
	case "cell":
		runAs("child") // Before the cell has displayed anything.
		if Kernel() == nil {
			t.Error("the cell has lost its kernel")
		}
	default:
		if Kernel() != nil {
			t.Error("the child would write to the cell's pipe")
		}
	}
}

func wantEachDispatched(t *testing.T, path string, reader *os.File) {
	t.Helper()
	var dispatched atomic.Int64
	go func() {
		for decoder := gob.NewDecoder(reader); ; {
			var m kernelMessage
			if decoder.Decode(&m) != nil {
				return
			}
			time.Sleep(3 * time.Millisecond) // A slow kernel.
			if png, _ := m.Data["image/png"].([]byte); m.DisplayID == "id" && m.Data["text/plain"] == "text" {
				dispatched.Add(int64(len(png)))
			}
		}
	}()
	t.Setenv("GONB_PIPE", path)
	var sent int64
	for i := range 20 {
		size := 1 << (1 + i)
		if err := Kernel().Send(Output{map[MIME]any{"image/png": make([]byte, size), "text/plain": "text"}, "id"}); err != nil {
			t.Fatal(err)
		}
		sent += int64(size)
		if dispatched.Load() != sent {
			t.Fatalf("after output %d, %d of %d bytes are dispatched", i, dispatched.Load(), sent)
		}
	}
}

func TestSendGivesUpOnAKernelThatDoesNotRead(t *testing.T) {
	defer func(usual time.Duration) { patience = usual }(patience)
	patience = 50 * time.Millisecond
	stalled, _ := newFIFO(t)
	for _, path := range []string{stalled, filepath.Join(t.TempDir(), "absent")} {
		pipe := &Pipe{path: path}
		for range 2 {
			if err := pipe.Send(Output{DisplayID: "x"}); err == nil || !strings.Contains(err.Error(), "GONB_PIPE") {
				t.Errorf("%s: got %v", path, err)
			}
		}
	}
}

func TestNoKernelOutsideANotebook(t *testing.T) {
	t.Setenv("GONB_PIPE", "")
	if Kernel() != nil {
		t.Error("found a kernel")
	}
}
