package matfile

import (
	"bufio"
	"fmt"
	"io"

	"github.com/klauspost/compress/zlib"

	"github.com/nmfkit/nmfkit/internal/packed"
)

// maxDeflateRatio is the most by which deflate can shrink its input.
const maxDeflateRatio = 1032

// source is a part of the file that may be compressed. Nothing of it is kept in memory,
// so a variable costs only the time to decompress it, and only if it is read.
type source struct {
	section    *io.SectionReader
	compressed bool
}

// maxSize bounds the content.
func (s source) maxSize() int {
	if s.compressed {
		return maxDeflateRatio * int(s.section.Size())
	}
	return int(s.section.Size())
}

// stream reads a source forwards. The first error sticks, and later reads give zeros.
type stream struct {
	source
	reader *bufio.Reader
	at     int
	err    error
}

func (s source) open(at int) *stream {
	opened := &stream{source: s, reader: bufio.NewReader(io.NewSectionReader(s.section, 0, s.section.Size()))}
	if s.compressed {
		inflated, err := zlib.NewReader(opened.reader)
		opened.reader = bufio.NewReader(inflated)
		opened.failToRead(err)
	}
	opened.skipTo(at)
	return opened
}

func (s *stream) fail(err error) {
	if s.err == nil {
		s.err = err
	}
}

func (s *stream) failToRead(err error) {
	if err != nil && s.compressed {
		s.fail(fmt.Errorf("cannot decompress a variable: %w", packed.Explain(err)))
	}
	s.fail(packed.Explain(err))
}

func (s *stream) skipTo(at int) {
	switch distance := at - s.at; {
	case s.err != nil || distance <= 0:
		return
	case s.compressed || distance <= s.reader.Buffered():
		_, err := s.reader.Discard(distance)
		s.failToRead(err)
	default:
		s.reader.Reset(io.NewSectionReader(s.section, int64(at), s.section.Size()))
	}
	s.at = at
}

func (s *stream) fill(dst []byte) {
	if s.err == nil {
		_, err := io.ReadFull(s.reader, dst)
		s.failToRead(err)
	}
	if s.err != nil {
		clear(dst)
	}
	s.at += len(dst)
}

// numbers is a run of numbers in a source. It is a format.Vector.
type numbers struct {
	source
	packed.Type
	at, size int
	// isLast says that the source's checksum is to be verified after it.
	isLast bool
}

// Len returns how many there are.
func (n numbers) Len() int { return n.size / n.Size }

// Scan decodes them in order, some at a time.
func (n numbers) Scan(visit func(values []float64)) error {
	const batchSize = 8192
	s, values := n.open(n.at), make([]float64, min(n.Len(), batchSize))
	raw := make([]byte, len(values)*n.Size)
	for left := n.Len(); left > 0 && s.err == nil; left -= len(values) {
		values = values[:min(left, batchSize)]
		s.fill(raw[:len(values)*n.Size])
		n.Decode(values, raw)
		visit(values)
	}
	if n.isLast && n.compressed && s.err == nil {
		_, err := io.Copy(io.Discard, s.reader)
		s.failToRead(err)
	}
	return s.err
}
