// Package gonb speaks the display protocol of the GoNB kernel.
package gonb

import (
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strconv"
	"strings"
	"sync"
	"time"
)

// MIME names a form of an output, such as "text/html".
type MIME string

// Output is one output of a cell. The kernel matches its fields by name. It is
// a type of our own, and is never registered with gob, so that it can share the
// pipe with GoNB's own client.
type Output struct {
	// Data holds strings, and []byte for "image/png".
	Data map[MIME]any
	// DisplayID, if the kernel has seen it before, replaces that output.
	DisplayID string
}

// patience bounds each wait for the kernel.
var patience = 10 * time.Second

// Pipe is the connection to a kernel. It stays open for the life of the
// process, because the kernel stops reading at the first end of file.
type Pipe struct {
	path string

	mu       sync.Mutex
	file     *os.File
	pending  bytes.Buffer
	encoder  *gob.Encoder
	isFIFO   bool
	paddings uint64
	broken   error
}

var pipes sync.Map // From path to *Pipe.

// ownerVariable holds the id of the process that may write to a pipe, and that pipe's path.
// A child inherits GONB_PIPE, but a second stream of gob on it, or its end of file, would end
// the cell's displays. GONB_PIPE itself must stay, for GoNB's own client.
const ownerVariable = "NMFKIT_GONB_OWNER"

// The pipe is claimed at the start, since a cell may run a child before it displays anything.
func init() { Kernel() }

// Kernel returns the pipe to the kernel that runs this process. It is nil outside a
// notebook, and in a child of the cell's process.
func Kernel() *Pipe {
	path := os.Getenv("GONB_PIPE")
	if path == "" {
		return nil
	}
	self := strconv.Itoa(os.Getpid())
	owner, owned, _ := strings.Cut(os.Getenv(ownerVariable), ":")
	if owned != path {
		_ = os.Setenv(ownerVariable, self+":"+path) // It came from the environment, so it is valid there.
	} else if owner != self {
		return nil
	}
	pipe, _ := pipes.LoadOrStore(path, &Pipe{path: path})
	return pipe.(*Pipe)
}

// Send returns once the kernel has dispatched the output: it drops whatever is
// still on its way when the process ends. After one failure, every call fails at once.
func (p *Pipe) Send(out Output) error { return p.deliver(out, true) }

// Post is Send without the wait, for an output that a later one will replace.
func (p *Pipe) Post(out Output) error { return p.deliver(out, false) }

func (p *Pipe) deliver(out Output, wait bool) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.broken != nil {
		return p.broken
	}
	done := make(chan error, 1)
	go func() { done <- p.write(out, wait) }() // Opening and writing can block for good.
	var err error
	select {
	case err = <-done:
	case <-time.After(patience):
		err = errNotReading
	}
	if err != nil {
		p.broken = fmt.Errorf("viz: cannot display through GONB_PIPE (%s): %w; restart the kernel, or unset the variable", p.path, err)
	}
	return p.broken
}

var errNotReading = errors.New("the kernel is not reading")

func (p *Pipe) write(out Output, wait bool) error {
	if p.file == nil {
		if err := p.open(); err != nil {
			return err
		}
	}
	p.pending.Reset()
	if err := p.encoder.Encode(out); err != nil {
		return err
	}
	// The kernel decodes and dispatches in one loop. So a write of more padding than the
	// pipe and the kernel's buffer can hold ends only after the output has been dispatched.
	// Unlike asking how full the pipe is, which macOS does not tell a writer, that works anywhere.
	if wait && p.isFIFO {
		p.paddings++
		p.pending.Write(padding(p.paddings))
	}
	_, err := p.file.Write(p.pending.Bytes())
	return err
}

func (p *Pipe) open() (err error) {
	p.file, err = os.OpenFile(p.path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	info, err := p.file.Stat()
	if err != nil {
		return err
	}
	p.encoder, p.isFIFO = gob.NewEncoder(&p.pending), info.Mode()&fs.ModeNamedPipe != 0
	return nil
}

// padding returns a gob message that shows nothing: it defines a struct type with a long
// name, under an id that nothing else uses.
func padding(serial uint64) []byte {
	const (
		firstID = 1 << 24
		// A pipe holds 16 pages on Linux, and less on macOS. The kernel reads 4 KiB ahead.
		pages = 20
	)
	size := pages * os.Getpagesize()
	body := appendUint(nil, (firstID+serial-1)<<1|1) // The id, negated.
	body = append(body, 3, 1, 1)                     // The fields StructT, CommonType and Name.
	body = appendUint(body, uint64(size))
	body = append(body, make([]byte, size+3)...) // The name, and the ends of three structs.
	return append(appendUint(nil, uint64(len(body))), body...)
}

// appendUint appends gob's form of a number that is 128 or more.
func appendUint(message []byte, v uint64) []byte {
	digits := bytes.TrimLeft(binary.BigEndian.AppendUint64(nil, v), "\x00")
	return append(append(message, byte(-len(digits))), digits...)
}
