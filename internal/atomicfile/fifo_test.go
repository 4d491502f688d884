//go:build linux || darwin

package atomicfile

import (
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestAFIFOIsWrittenThroughAndNeverReplaced(t *testing.T) {
	fifo, link := filepath.Join(t.TempDir(), "fifo"), filepath.Join(t.TempDir(), "link")
	if err := syscall.Mkfifo(fifo, 0o600); err != nil {
		t.Fatal(err)
	}
	if err := os.Symlink(fifo, link); err != nil {
		t.Fatal(err)
	}
	content := strings.Repeat("more than a pipe holds ", 1<<14)
	fill := func(w io.Writer) error {
		_, err := io.WriteString(w, content)
		return err
	}
	if err := Write(fifo, fill); err == nil || !strings.Contains(err.Error(), "nothing is reading") {
		t.Fatalf("with no reader, the error is %v", err)
	}
	for _, path := range []string{fifo, link} {
		received := make(chan []byte)
		go func() {
			all, _ := os.ReadFile(fifo)
			received <- all
		}()
		if err := Write(path, fill); err != nil {
			t.Fatal(err)
		}
		if info, err := os.Stat(path); err != nil || info.Mode()&fs.ModeNamedPipe == 0 {
			t.Fatalf("%s is no longer a FIFO (%v)", path, err)
		}
		if got := <-received; string(got) != content {
			t.Errorf("the reader got %d of %d bytes", len(got), len(content))
		}
	}
	if err := Write(t.TempDir(), fill); err == nil || !strings.Contains(err.Error(), "name a file") {
		t.Errorf("for a folder, the error is %v", err)
	}
}
