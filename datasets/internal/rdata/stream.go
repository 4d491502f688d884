package rdata

import (
	"bufio"
	"io"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/internal/packed"
)

// stream reads a file forwards, and keeps count of its place in it.
type stream struct {
	reader *bufio.Reader
	place  int
}

// openStream returns the content of a file from a place on.
func openStream(f *format.File, place int) (*stream, error) {
	const bufferSize = 64 << 10
	content, err := f.Stream()
	if err != nil {
		return nil, err
	}
	if seeker, canSeek := content.(io.Seeker); canSeek {
		_, err = seeker.Seek(int64(place), io.SeekStart)
	} else {
		_, err = io.CopyN(io.Discard, content, int64(place))
	}
	return &stream{bufio.NewReaderSize(content, min(bufferSize, f.MaxSize())), place}, packed.Explain(err)
}

func (s *stream) Read(p []byte) (int, error) {
	n, err := s.reader.Read(p)
	s.place += n
	return n, err
}

// next returns n bytes, which are valid until the next read.
func (s *stream) next(n int) ([]byte, error) {
	if n > s.reader.Size() {
		return packed.ReadBytes(s, n)
	}
	content, err := s.reader.Peek(n)
	if err != nil {
		return nil, packed.Explain(err)
	}
	return content, s.skip(n)
}

func (s *stream) skip(n int) error {
	skipped, err := s.reader.Discard(n)
	s.place += skipped
	return packed.Explain(err)
}

// storedVector is a vector that is left in the file until it is scanned. It is a format.Vector.
type storedVector struct {
	file          *format.File
	number        packed.Type
	place, length int
}

// Len returns the number of values.
func (v storedVector) Len() int { return v.length }

// Scan decodes the values in order, some at a time.
func (v storedVector) Scan(visit func(values []float64)) error {
	const batchSize = 4096
	s, err := openStream(v.file, v.place)
	if err != nil {
		return err
	}
	values := make([]float64, batchSize)
	for left := v.length; left > 0; left -= len(values) {
		values = values[:min(left, batchSize)]
		raw, err := s.next(len(values) * v.number.Size)
		if err != nil {
			return err
		}
		v.number.Decode(values, raw)
		markNA(values, v.number)
		visit(values)
	}
	return nil
}
